//! The one-stage Hancock step.

use super::{Trouble, physical};
use crate::spatial::{Conditions, Finish, Goal, Space, Stage, State, Summary, Sweeper};

/// The largest Courant number at which the step is stable.
pub(super) const STABLE_COURANT: f64 = 1.0;
/// The largest product of step and source rate at which the sources can be among its terms.
pub(super) const STABLE_STIFFNESS: f64 = 0.25;

/// Whether the sources are slow enough for a step of this size.
pub(super) fn follows_sources(conditions: &Conditions, step: f64) -> bool {
    step * conditions.survey.max_stiffness <= STABLE_STIFFNESS
}

pub(super) fn step(
    space: &Space,
    sweeper: &mut Sweeper,
    conditions: &Conditions,
    start: &State,
    step: f64,
    end: &mut State,
) -> Result<Summary, Trouble> {
    let stage = Stage {
        time: start.time + 0.5 * step,
        predict: true,
        ..Stage::at_start(start, conditions, step)
    };
    physical(sweeper.sweep(space, &stage, Goal::Advance(Finish::Explicit, end))?)
}
