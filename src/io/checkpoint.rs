//! The state of a run, as a file holds it.

use crate::state::Basis;
use crate::stepper::Progress;

/// Everything that a run needs to go on, apart from its settings.
#[derive(Clone, Debug, PartialEq)]
pub struct Checkpoint {
    pub(crate) progress: Progress,
    pub(crate) basis: Basis,
    pub(crate) transverse: bool,
}
