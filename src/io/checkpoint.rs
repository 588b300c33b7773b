//! The state of a run, and its way to and from a file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{atomic, format};
use crate::error::{Error, Result};
use crate::grid::Grid;
use crate::simulation::Simulation;
use crate::state::Basis;
use crate::stepper::Progress;

/// Everything that a run needs to go on, apart from its settings.
///
/// Get one from [`Simulation::checkpoint`] or [`load`](Self::load), and give it to
/// [`Builder::resume`](crate::Builder::resume).
#[derive(Clone, Debug, PartialEq)]
pub struct Checkpoint {
    pub(crate) progress: Progress,
    pub(crate) basis: Basis,
    pub(crate) transverse: bool,
}

impl Simulation {
    /// A copy of the run's state, from which it can be resumed.
    pub fn checkpoint(&self) -> Checkpoint {
        let space = &self.driver.integrator.space;
        Checkpoint {
            progress: self.driver.progress.clone(),
            basis: space.basis,
            transverse: space.transverse,
        }
    }
}

impl Checkpoint {
    /// Writes the checkpoint. If that fails or is interrupted, an earlier file at `path` stays whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        atomic::replace(path, &format::encode(self)).map_err(|cause| Error::io(path, cause))
    }

    /// Reads a checkpoint of this or any earlier version of the format.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let unreadable = |cause: std::io::Error| Error::io(path, cause);
        let unusable = |cause: String| Error::Checkpoint { path: path.to_owned(), cause };
        let mut file = File::open(path).map_err(unreadable)?;
        let mut bytes = Vec::new();
        // The header must account for the file's length before any more is read.
        file.by_ref()
            .take(format::HEADER_BYTES as u64)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        let length = file.metadata().map_err(unreadable)?.len();
        format::Header::read(&bytes, length).map_err(unusable)?;
        file.read_to_end(&mut bytes).map_err(unreadable)?;
        format::decode(&bytes).map_err(unusable)
    }

    /// The time of the state.
    pub fn time(&self) -> f64 {
        self.progress.state.time
    }

    /// Its cells.
    pub fn grid(&self) -> &Grid {
        &self.progress.state.grid
    }
}
