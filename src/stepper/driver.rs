//! Chooses each step, retries it until it stands, and only then commits it.

use super::control::{EXPLICIT_COURANT, IMPLICIT_COURANT};
use super::judge::{Retry, Verdict};
use super::sources::Request;
use super::{Integrator, Ledger, Report, StepControl, explicit};
use crate::error::{Error, Result};

use crate::spatial::{State, Summary};

/// Retries of one step. Halving this often spans fifteen orders of magnitude.
const MAX_RETRIES: usize = 50;
/// The bounds that keep a run from hanging.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    pub min_step: f64,
    pub max_step: Option<f64>,
    pub max_steps: Option<u64>,
}

/// Everything that a run must remember to go on: what a checkpoint holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Progress {
    pub state: State,
    pub ledger: Ledger,
    pub report: Report,
    /// The step that the flow's change or the error estimate allows next; zero if unknown.
    pub suggested_step: f64,
    /// The most cells that a moving mesh may have.
    pub budget: usize,
    /// Whether the last step had the sources split off.
    pub split: bool,
}

pub(crate) struct Driver {
    pub progress: Progress,
    pub integrator: Integrator,
    pub control: StepControl,
    pub limits: Limits,
    /// The next state, until it is accepted.
    pub(super) candidate: State,
    /// The two half steps of an error estimate.
    pub(super) halves: Option<Box<[State; 2]>>,
    /// Scratch for measuring a step's change.
    pub(super) gaps: Vec<[f64; 3]>,
    /// Whether the integrator's survey is that of the current state.
    surveyed: bool,
}

/// A step that is ready to be committed.
struct Accepted {
    summary: Summary,
    step: f64,
    courant: f64,
    /// The size suggested for the step after it.
    next: f64,
    split: bool,
}

impl Driver {
    pub fn new(
        progress: Progress,
        integrator: Integrator,
        control: StepControl,
        limits: Limits,
    ) -> Self {
        let candidate = progress.state.clone();
        Self {
            progress,
            integrator,
            control,
            limits,
            candidate,
            halves: None,
            gaps: Vec::new(),
            surveyed: false,
        }
    }

    /// Must follow any change to the state or the equations between steps.
    pub fn invalidate(&mut self) {
        self.surveyed = false;
    }

    pub fn survey(&mut self) -> Result<()> {
        if !self.surveyed {
            self.integrator.survey(&self.progress.state)?;
        }
        self.surveyed = true;
        Ok(())
    }

    /// The longest step that the explicit method, if it is in use, can take.
    fn stable_step(&self, courant: f64) -> f64 {
        let survey = &self.integrator.conditions.survey;
        match self.integrator.implicit {
            Some(_) => f64::INFINITY,
            None => courant / survey.max_rate,
        }
    }

    fn proposed_step(&self) -> f64 {
        let (crossing, suggested) =
            (1.0 / self.integrator.conditions.survey.max_rate, self.progress.suggested_step);
        let step = match self.control {
            StepControl::Courant(courant)
                if suggested > 0.0 && (self.follows_change() || self.progress.split) =>
            {
                (courant * crossing).min(suggested)
            }
            StepControl::Courant(courant) => courant * crossing,
            _ if suggested > 0.0 => suggested.min(self.stable_step(EXPLICIT_COURANT)),
            _ => IMPLICIT_COURANT * crossing,
        };
        step.min(self.stable_step(explicit::STABLE_COURANT))
            .min(self.limits.max_step.unwrap_or(f64::INFINITY))
    }

    pub(super) fn follows_change(&self) -> bool {
        matches!(self.control, StepControl::Change(_)) || self.integrator.space.motion.is_fluid()
    }

    /// The most steps that one call may take.
    pub fn step_limit(&self) -> u64 {
        self.limits.max_steps.unwrap_or((100 * self.progress.budget as u64).max(1_000_000))
    }

    /// Takes one step that ends no later than `until`, and returns its size.
    pub fn step(&mut self, until: f64) -> Result<f64> {
        let accepted = self.find_step(until, false)?;
        Ok(self.commit(accepted))
    }

    /// Reaches `until` in one step if it can, and otherwise in several or not at all.
    pub fn step_to(&mut self, until: f64) -> Result<()> {
        let (limit, mut before) = (self.step_limit(), None);
        let mut error = Error::StepLimit { limit, time: self.progress.state.time };
        for _ in 0..limit {
            match self.find_step(until, true) {
                Ok(accepted) if self.candidate.time == until => {
                    self.commit(accepted);
                    return Ok(());
                }
                Ok(accepted) => {
                    before.get_or_insert_with(|| self.progress.clone());
                    self.commit(accepted);
                }
                Err(failure) => {
                    error = failure;
                    break;
                }
            }
        }
        if let Some(before) = before {
            (self.progress, self.surveyed) = (before, false);
        }
        Err(error)
    }

    /// Leaves a step that stands in the candidate. With `forced`, it tries to reach `until` at once
    /// and leaves the step control out.
    fn find_step(&mut self, until: f64, forced: bool) -> Result<Accepted> {
        self.survey()?;
        let time = self.progress.state.time;
        let mut retry = Retry {
            step: if forced {
                self.stable_step(explicit::STABLE_COURANT)
            } else {
                self.proposed_step()
            },
            cause: "the step control asks for less than the smallest step allowed",
            cell: self.integrator.conditions.survey.fastest_cell(),
        };
        for attempt in 0..MAX_RETRIES {
            // The slack saves a sliver of a step when rounding leaves one.
            let arrives = retry.step * (1.0 + 1e-9) >= until - time;
            let arrival = if arrives { until } else { time + retry.step };
            let step = arrival - time;
            if !(step > 0.0 && step.is_finite()) || (step < self.limits.min_step && !arrives) {
                break;
            }
            self.survey()?;
            let courant = step * self.integrator.conditions.survey.max_rate;
            self.surveyed = false;
            // A step that failed when split may do better coupled.
            let after_split = self.progress.split && attempt == 0;
            let request =
                Request { step, after_split, max_courant: self.max_courant(courant, forced) };
            match self.judge(request, arrival, courant, forced)? {
                Verdict::Stands { summary, next, split } => {
                    // A step cut short to land on time says little about the next one.
                    let keeps = arrives && next > 0.0;
                    let next = if keeps { next.max(self.progress.suggested_step) } else { next };
                    return Ok(Accepted { summary, step, courant, next, split });
                }
                Verdict::Retry(shorter) => retry = shorter,
            }
            self.progress.report.rejected += 1;
        }
        Err(self.failure(retry))
    }

    fn commit(&mut self, Accepted { summary, step, courant, next, split }: Accepted) -> f64 {
        let reviews_mesh = self.reviews_mesh();
        let progress = &mut self.progress;
        std::mem::swap(&mut progress.state, &mut self.candidate);
        progress.ledger.book_step(&summary);
        progress.report.count_step(courant);
        progress.report.face_fallbacks += summary.fallbacks.faces;
        progress.report.kept_temperatures += summary.fallbacks.kept_temperatures;
        progress.report.split_source_steps += u64::from(split);
        (progress.suggested_step, progress.split) = (next, split);
        self.surveyed = true;
        if reviews_mesh {
            self.review_mesh();
        }
        step
    }

    /// The error for a step that could not be made to stand.
    fn failure(&self, Retry { step, cause, cell }: Retry) -> Error {
        let (state, residual) = (&self.progress.state, self.integrator.sweeper.misfit[cell]);
        let (position, primitive) = (state.grid.centre(cell), state.cell(cell).to_array());
        Error::StepFailed {
            time: state.time,
            step,
            cell,
            position,
            state: primitive,
            residual,
            cause,
        }
    }
}
