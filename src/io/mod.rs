//! Checkpoints and snapshots.

mod atomic;
mod checkpoint;
mod format;
mod snapshot;

pub use checkpoint::Checkpoint;
