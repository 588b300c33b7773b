//! Tries a step of one size, and says whether it stands and how long the next may be.

use super::control::{self, DEFAULT_CHANGE, EXPLICIT_COURANT};
use super::sources::{Request, Taken};
use super::{Driver, Excess, Progress, StepControl, Trouble, explicit};
use crate::error::Result;
use crate::spatial::Summary;

/// The most that a step chosen from the last one may grow by.
const MAX_GROWTH: f64 = 1.5;
/// A step is too long if it ends at this multiple of the Courant number it began with, as it does
/// when a source or a boundary heats cold gas.
const MAX_SPEED_UP: f64 = 4.0;
/// Beyond this Courant number the state that a step starts from is lost in rounding.
const MAX_COURANT: f64 = 1.0 / f64::EPSILON;

/// What became of a step of one size.
pub(super) enum Verdict {
    Stands { summary: Summary, next: f64, split: bool },
    Retry(Retry),
}

/// Why a step must be repeated, and at what size.
pub(super) struct Retry {
    pub step: f64,
    pub cause: &'static str,
    pub cell: usize,
}

impl Driver {
    /// Takes the step into the candidate, and surveys that if it stands.
    pub(super) fn judge(
        &mut self,
        request: Request,
        arrival: f64,
        courant: f64,
        forced: bool,
    ) -> Result<Verdict> {
        let step = request.step;
        let retry = |step: f64, cause, cell| Ok(Verdict::Retry(Retry { step, cause, cell }));
        self.integrator.sweeper.missed_shear = false;
        let outcome = self.trial(request, forced);
        if self.integrator.sweeper.missed_shear {
            self.integrator.enable_transverse(&self.progress.state, self.progress.budget)?;
            return retry(step, "transverse motion began", 0);
        }
        let (Taken { summary, split }, error) = match outcome {
            Ok(done) => done,
            Err(Trouble::Fatal(error)) => return Err(error),
            Err(Trouble::SpeedUp(reached)) => return Ok(self.slow_down(step, reached, forced)),
            Err(Trouble::Cells(cause)) => {
                self.progress.report.shortened += 1;
                return retry(0.5 * step, cause, self.integrator.worst_cell().0);
            }
        };
        self.candidate.time = arrival;
        let mut excess = split.unwrap_or_default();
        if excess.factor > 2.0 {
            let cause =
                "the sources and the flow change each other faster than any step can follow";
            return retry(step / excess.factor.min(100.0), cause, excess.cell);
        }
        excess.raise(error.factor, error.cell);
        let reviewed = self.reviews_mesh() || matches!(self.control, StepControl::Change(_));
        if reviewed {
            let allowed =
                if let StepControl::Change(cells) = self.control { cells } else { DEFAULT_CHANGE };
            let (space, start) = (&self.integrator.space, &self.progress.state);
            let change = control::change(space, start, &self.candidate, &mut self.gaps);
            excess.raise(change.factor / allowed, change.cell);
        }
        if !forced && (error.factor > 1.1 || excess.factor > 2.0) {
            let cause = "the flow changes faster than any step can follow";
            return retry(step / excess.factor.min(100.0), cause, excess.cell);
        }
        self.integrator.survey(&self.candidate)?;
        let rate = self.integrator.conditions.survey.max_rate;
        if step * rate > MAX_SPEED_UP * self.allowed_courant(forced).max(courant) {
            return Ok(self.slow_down(step, step * rate, forced));
        }
        let suggested = self.progress.suggested_step;
        let next = if self.follows_change() && !reviewed {
            suggested
        } else if reviewed || split.is_some() || matches!(self.control, StepControl::LocalError(_))
        {
            (step / excess.factor).min(MAX_GROWTH * step.max(suggested)).min(MAX_COURANT / rate)
        } else {
            0.0
        };
        Ok(Verdict::Stands { summary, next, split: split.is_some() })
    }

    fn allowed_courant(&self, forced: bool) -> f64 {
        match self.control {
            StepControl::Courant(allowed) if !forced => allowed,
            _ if self.integrator.implicit.is_none() => explicit::STABLE_COURANT,
            _ => f64::INFINITY,
        }
    }

    /// The Courant number that the sources may raise a step to before the flow moves.
    pub(super) fn max_courant(&self, courant: f64, forced: bool) -> f64 {
        match self.integrator.implicit {
            Some(_) => MAX_SPEED_UP * self.allowed_courant(forced).max(courant),
            None => explicit::STABLE_COURANT,
        }
    }

    /// The verdict on a step in which the Courant number rose to `reached`.
    fn slow_down(&self, step: f64, reached: f64, forced: bool) -> Verdict {
        let mut wanted = self.allowed_courant(forced);
        if self.integrator.implicit.is_none() {
            wanted = wanted.min(EXPLICIT_COURANT);
        }
        Verdict::Retry(Retry {
            step: step * (wanted / reached).max(0.01),
            cause: "signals speed up faster than any step can follow",
            cell: self.integrator.conditions.survey.fastest_cell(),
        })
    }

    /// The step itself, and the factor by which its error estimate finds it too long.
    fn trial(&mut self, request: Request, forced: bool) -> Result<(Taken, Excess), Trouble> {
        let (Progress { state, report, .. }, integrator) =
            (&mut self.progress, &mut self.integrator);
        let taken = integrator.take_step(state, request, &mut self.candidate, report)?;
        let (StepControl::LocalError(tolerance), false) = (self.control, forced) else {
            return Ok((taken, Excess::default()));
        };
        let [middle, end] =
            &mut **self.halves.get_or_insert_with(|| Box::new([state.clone(), state.clone()]));
        let half =
            Request { step: 0.5 * request.step, after_split: taken.split.is_some(), ..request };
        integrator.survey(state)?;
        integrator.take_step(state, half, middle, report)?;
        integrator.survey(middle)?;
        integrator.take_step(middle, half, end, report)?;
        // Doubling the difference gives a first-order step's error, and bounds a second-order one's.
        let difference = control::difference(&self.candidate, end);
        let error = 2.0 * difference.factor / tolerance;
        Ok((taken, Excess { factor: 1.1 * error.cbrt(), ..difference }))
    }
}
