//! Checkpoints and snapshots.

mod checkpoint;

pub use checkpoint::Checkpoint;
