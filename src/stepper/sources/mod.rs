//! The two ways in which a step can take the sources, and the choice between them.
//!
//! Coupled, they are terms of the step's equations. That keeps steady states and stiff equilibria
//! exact, but follows a changing source only roughly, so an audit checks every such step. Split,
//! each cell's gas follows them by itself for half a step before the flow moves and half a step
//! after. That is exact for uniform gas under any law, and second order otherwise.

mod audit;
mod ode;
mod parcel;
mod split;

use super::{Excess, Integrator, Report, Trouble, explicit};
use crate::spatial::{Fields, State, Summary};

/// After a coupled step has failed, the next is tried at a multiple of this many steps.
const RETRY_INTERVAL: u64 = 32;

/// The arrays that the audit and a split step work in.
pub(crate) struct Scratch {
    middle: State,
    tendencies: [Fields<5>; 3],
    /// Each cell's mean velocity during the first half of a split step.
    mean_velocity: Vec<f64>,
}

impl Scratch {
    pub fn new(state: &State) -> Self {
        Self {
            middle: state.clone(),
            tendencies: [(); 3].map(|()| Fields::zeros(state.cells())),
            mean_velocity: vec![0.0; state.cells()],
        }
    }
}

/// What a step is asked to be.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub step: f64,
    /// Whether the step before was split.
    pub after_split: bool,
    /// The Courant number beyond which the flow is not worth stepping.
    pub max_courant: f64,
}

/// A step that gave a state.
pub(super) struct Taken {
    pub summary: Summary,
    /// How much too long the step was for splitting, if it was split.
    pub split: Option<Excess>,
}

impl Integrator {
    /// A step from `start`, which must have been surveyed, with the sources coupled if that works.
    pub(super) fn take_step(
        &mut self,
        start: &State,
        request: Request,
        end: &mut State,
        report: &mut Report,
    ) -> Result<Taken, Trouble> {
        let Some(mut scratch) = self.source_scratch.take() else {
            return Ok(Taken {
                summary: self.climb(start, request.step, end, report)?,
                split: None,
            });
        };
        let taken = match self.coupled_step(start, request, end, &mut scratch, report) {
            Ok(Some(summary)) => Ok(Taken { summary, split: None }),
            Ok(None) => self.split_step(start, request, end, &mut scratch, report),
            Err(trouble) => Err(trouble),
        };
        self.source_scratch = Some(scratch);
        taken
    }

    /// A coupled step, if one is worth trying, can be solved and passes its audit.
    fn coupled_step(
        &mut self,
        start: &State,
        Request { step, after_split, .. }: Request,
        end: &mut State,
        scratch: &mut Scratch,
        report: &mut Report,
    ) -> Result<Option<Summary>, Trouble> {
        let is_due = !after_split || report.steps.is_multiple_of(RETRY_INTERVAL);
        let is_stable =
            self.implicit.is_some() || explicit::follows_sources(&self.conditions, step);
        if !is_due || !is_stable {
            return Ok(None);
        }
        // While splitting works, the ladder is not worth its cost.
        let outcome = if after_split {
            self.conditions.clear_marks(start.cells());
            self.attempt(start, step, end, report)
        } else {
            self.climb(start, step, end, report)
        };
        match outcome {
            Ok(summary) if self.audit(start, step, end, scratch)? => return Ok(Some(summary)),
            Ok(_) | Err(Trouble::Cells(_)) => report.rejected += 1,
            Err(trouble) => return Err(trouble),
        }
        Ok(None)
    }
}

/// How much the flow can change a cell in a step: the scale of the errors that it makes anyway.
/// `rate` is the cell's Courant number per unit time.
fn stirring(state: &State, cell: usize, step: f64, rate: f64) -> f64 {
    let [left, own, right] = state.grid.neighbourhood(cell).map(|cell| state.cell(cell));
    let gap = |a: f64, b: f64| (a - b).abs() / a.max(b);
    let pushed = gap(left.p, own.p).max(gap(own.p, right.p));
    let passing = (own.velocity().abs() / state.grid.widths[cell]).min(rate);
    let carried = 0.5 * gap(left.temperature(), right.temperature());
    ((step * rate).min(1.0) * pushed + step * passing * carried).min(1.0)
}
