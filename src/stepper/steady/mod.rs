//! Steady states, by implicit steps in a pseudo-time that grow as the residual falls.

mod hierarchy;
mod level;
mod settings;
mod transfer;

pub(super) use hierarchy::solve;
pub use settings::{SteadyReport, SteadySolver};
