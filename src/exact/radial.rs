//! The states that the solutions in curved geometry accept.

use crate::error::{Result, require};
use crate::state::Primitive;

/// `state` if it is valid and has no transverse motion or field.
pub(super) fn radial(state: Primitive) -> Result<Primitive> {
    require(state.ut == 0.0, "the transverse four-velocity", state.ut, "zero in this solution")?;
    require(state.b == 0.0, "the magnetic field", state.b, "zero in this solution")?;
    state.validated()
}
