//! Tries a step of one size, and says whether it stands and how long the next may be.

use super::control::{self, DEFAULT_CHANGE};
use super::{Driver, Progress, StepControl, Trouble, explicit};
use crate::error::Result;
use crate::spatial::Summary;

/// The most that a step chosen from the last one may grow by.
const MAX_GROWTH: f64 = 1.5;
/// A step is too long if it ends at this multiple of the Courant number it began with, as it does
/// when a source or a boundary heats cold gas.
const MAX_SPEED_UP: f64 = 4.0;

/// What became of a step of one size.
pub(super) enum Verdict {
    Stands {
        summary: Summary,
        next: f64,
    },
    /// It must be repeated at this size, for this reason.
    Retry(f64, &'static str),
}

impl Driver {
    /// Takes the step into the candidate, and surveys that if it stands.
    pub(super) fn judge(
        &mut self,
        step: f64,
        arrival: f64,
        courant: f64,
        forced: bool,
    ) -> Result<Verdict> {
        let outcome = self.trial(step, forced);
        if self.integrator.sweeper.missed_shear {
            self.integrator.enable_transverse(&self.progress.state, self.progress.budget)?;
            return Ok(Verdict::Retry(step, "transverse motion began"));
        }
        let (summary, error) = match outcome {
            Ok(done) => done,
            Err(Trouble::Fatal(error)) => return Err(error),
            Err(Trouble::Cells(cause)) => {
                self.progress.report.shortened += 1;
                return Ok(Verdict::Retry(0.5 * step, cause));
            }
        };
        self.candidate.time = arrival;
        // How many times longer than the control wants the step was.
        let mut excess = error;
        let reviewed = self.reviews_mesh() || matches!(self.control, StepControl::Change(_));
        if reviewed {
            let allowed =
                if let StepControl::Change(cells) = self.control { cells } else { DEFAULT_CHANGE };
            let change = control::change(
                &self.integrator.space,
                &self.progress.state,
                &self.candidate,
                &mut self.gaps,
            );
            excess = excess.max(change / allowed);
        }
        if !forced && (error > 1.1 || excess > 2.0) {
            return Ok(Verdict::Retry(
                step / excess.min(100.0),
                "the flow changes faster than any step can follow",
            ));
        }
        self.integrator.survey(&self.candidate)?;
        let reached = step * self.integrator.conditions.survey.max_rate;
        let allowed = match self.control {
            StepControl::Courant(allowed) if !forced => allowed,
            _ if self.integrator.implicit.is_none() => explicit::STABLE_COURANT,
            _ => f64::INFINITY,
        };
        if reached > MAX_SPEED_UP * allowed.max(courant) {
            return Ok(Verdict::Retry(
                step * (allowed / reached).max(0.01),
                "signals speed up faster than any step can follow",
            ));
        }
        let ceiling = MAX_GROWTH * step.max(self.progress.suggested_step);
        let unchanged = self.follows_change() && !reviewed;
        let next =
            if unchanged { self.progress.suggested_step } else { (step / excess).min(ceiling) };
        Ok(Verdict::Stands { summary, next })
    }

    /// The step itself, and the factor by which its error estimate finds it too long.
    fn trial(&mut self, step: f64, forced: bool) -> Result<(Summary, f64), Trouble> {
        let (Progress { state, report, .. }, integrator) =
            (&mut self.progress, &mut self.integrator);
        let summary = integrator.climb(state, step, &mut self.candidate, report)?;
        let (StepControl::LocalError(tolerance), false) = (self.control, forced) else {
            return Ok((summary, 0.0));
        };
        let [middle, end] =
            &mut **self.halves.get_or_insert_with(|| Box::new([state.clone(), state.clone()]));
        integrator.climb(state, 0.5 * step, middle, report)?;
        integrator.survey(middle)?;
        integrator.climb(middle, 0.5 * step, end, report)?;
        // Doubling the difference gives a first-order step's error, and bounds a second-order one's.
        let error = 2.0 * control::difference(&self.candidate, end) / tolerance;
        Ok((summary, 1.1 * error.cbrt()))
    }
}
