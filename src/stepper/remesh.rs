//! When a run reviews its moving mesh, and the limits that it gives the review.

use super::{Driver, StepControl};
use crate::spatial::mesh::{Adaptation, adapt};

/// The Courant number, at the step that the flow allows, above which a moving cell is merged.
const MERGE_COURANT: f64 = 6.0;
/// The same where the step does not depend on the Courant number, and only rounding limits it.
const MERGE_COURANT_FREE: f64 = 1e4;
/// Explicit steps from one review to the next. A review costs about as much as such a step, in
/// which little changes.
const REVIEW_INTERVAL: u64 = 4;

impl Driver {
    /// Whether cells are split and merged after the step now being taken.
    pub(super) fn reviews_mesh(&self) -> bool {
        let short =
            self.integrator.implicit.is_none() && matches!(self.control, StepControl::Courant(_));
        self.integrator.space.motion.is_fluid()
            && (!short || self.progress.report.steps.is_multiple_of(REVIEW_INTERVAL))
    }

    /// Splits and merges the cells of the current state, which must have been surveyed.
    pub(super) fn review_mesh(&mut self) {
        let courant = match self.control {
            StepControl::Courant(courant) => MERGE_COURANT * courant.max(1.0),
            _ if self.integrator.implicit.is_some() => MERGE_COURANT_FREE,
            _ => MERGE_COURANT,
        };
        let progress = &mut self.progress;
        let limits = Adaptation {
            budget: progress.budget,
            rate: &self.integrator.conditions.survey.rate,
            max_rate: courant / progress.suggested_step,
        };
        let (splits, merges) =
            adapt(&self.integrator.space, &progress.state, &limits, &mut self.candidate);
        if splits + merges > 0 {
            std::mem::swap(&mut progress.state, &mut self.candidate);
            progress.report.splits += splits;
            progress.report.merges += merges;
            self.invalidate();
        }
    }
}
