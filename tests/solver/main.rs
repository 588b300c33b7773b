//! Whole simulations, through the public API. One binary, so that the kernels compile once.

mod bad_input;
mod checkpoints;
mod common;
mod extension;
mod formulations;
mod geometry;
mod host;
mod machine;
mod moving_mesh;
mod orders;
mod physics;
mod restarts;
mod robustness;
mod snapshots;
mod source_laws;
mod sources;
mod stability;
mod steady;
mod step_limits;
#[path = "../../examples/support/mod.rs"]
mod support;
mod tracers;
mod tubes;
