//! Chooses each step, retries it until it stands, and only then commits it.

use super::integrator::Integrator;
use super::ledger::Ledger;
use super::limits::{self, Bound, Gaps, Outlook, Reached, Suggestion, Trial};
use super::progress::Progress;
use super::remesh::Remesher;
use super::settings::{Bounds, DEFAULT_CHANGE, STABLE_COURANT, StepControl};
use super::sources::{Coupling, Request, SourceStepper, Taken};
use super::steady::{self, SteadyReport, SteadySolver};
use super::trouble::{Excess, Trouble};
use crate::diagnostics::Watch;
use crate::error::{Error, Result, check_memory};
use crate::mesh::Horizon;
use crate::solution::{Solution, Vectors};
use crate::state::Layout;

/// Retries of one step. Halving this often spans fifteen orders of magnitude.
const MAX_RETRIES: usize = 50;

/// Explicit steps from one look at the fronts to the next.
const GLANCES: u64 = 4;

pub(crate) struct Controller {
    pub progress: Progress,
    pub integrator: Integrator,
    pub control: StepControl,
    bounds: Bounds,
    sources: SourceStepper,
    remesher: Remesher,
    /// The next solution, until it is accepted.
    candidate: Solution,
    /// The two half steps of an error estimate.
    halves: Option<Box<[Solution; 2]>>,
    gaps: Gaps,
    /// Whether the operator's survey is that of the current solution.
    surveyed: bool,
}

/// A step that is ready to be committed.
struct Accepted {
    taken: Taken,
    step: f64,
    courant: f64,
    /// The limit that decided its size.
    limit: &'static str,
    next: Option<Suggestion>,
    /// Whether it ends a run.
    arrives: bool,
}

/// What became of a step of one size.
enum Verdict {
    /// With the ruling on the next step, if there is one.
    Stands(Taken, Option<Bound>),
    Shorten(Bound),
    /// It set other components going, and must be repeated with them.
    Widened,
}

impl Controller {
    pub fn new(
        progress: Progress,
        integrator: Integrator,
        control: StepControl,
        bounds: Bounds,
    ) -> Self {
        Self {
            sources: SourceStepper::new(&integrator.operator.scheme, &progress.solution),
            remesher: Remesher::new(&integrator.operator.scheme, &progress.solution),
            candidate: progress.solution.clone(),
            progress,
            integrator,
            control,
            bounds,
            halves: None,
            gaps: Gaps::new(),
            surveyed: false,
        }
    }

    /// Must follow any change to the solution or the scheme between steps.
    pub fn invalidate(&mut self) {
        self.surveyed = false;
    }

    fn survey(&mut self) -> Result<()> {
        if !self.surveyed {
            self.integrator.operator.survey(&self.progress.solution)?;
        }
        self.surveyed = true;
        Ok(())
    }

    /// The most steps that one call may take.
    pub fn max_steps(&self) -> u64 {
        self.bounds.max_steps.unwrap_or((100 * self.progress.budget as u64).max(1_000_000))
    }

    /// Takes one step that ends no later than `until`, and returns its size.
    pub fn step(&mut self, until: f64) -> Result<f64> {
        let accepted = self.find_step(until, Some(self.control))?;
        Ok(self.commit(accepted))
    }

    /// Reaches `until` in one step if it can, and otherwise in several or not at all.
    pub fn step_to(&mut self, until: f64) -> Result<()> {
        let mut before = None;
        let outcome = self.steps_to(until, &mut before);
        if let (Err(_), Some(before)) = (&outcome, before) {
            (self.progress, self.surveyed) = (before, false);
        }
        outcome
    }

    /// Keeps the progress in `before` ahead of any step that does not arrive.
    fn steps_to(&mut self, until: f64, before: &mut Option<Progress>) -> Result<()> {
        let (limit, time) = (self.max_steps(), self.progress.solution.time);
        for _ in 0..limit {
            let accepted = self.find_step(until, None)?;
            let arrives = self.candidate.time == until;
            if !arrives && before.is_none() {
                check_memory("cells", self.candidate.cells(), self.candidate.bytes_per_cell())?;
                self.remesher.undo(&mut before.insert(self.progress.clone()).solution);
            }
            self.commit(accepted);
            if arrives {
                return Ok(());
            }
        }
        Err(Error::StepLimit { limit, time })
    }

    /// What is known before a step.
    fn outlook(&self, until: f64, control: Option<StepControl>) -> Outlook {
        let rides = self.integrator.operator.scheme.motion.is_fluid();
        let chosen = if let StepControl::Change(cells) = self.control { Some(cells) } else { None };
        let remaining = until - self.progress.solution.time;
        let wanted =
            self.progress.suggestion.filter(|_| rides).map(|next| next.step.min(remaining));
        let flow = self.integrator.operator.scheme.flow(&self.progress.solution);
        Outlook {
            control,
            bounds: self.bounds,
            is_explicit: self.integrator.implicit.is_none(),
            allowed_change: chosen
                .or((rides && self.integrator.implicit.is_some()).then_some(DEFAULT_CHANGE)),
            basis: self.integrator.operator.scheme.equations.basis,
            steps: self.progress.report.steps,
            budget: self.progress.budget,
            suggestion: self.progress.suggestion,
            max_rate: self.integrator.operator.coefficients.signals.max_rate,
            closing: self.integrator.operator.coefficients.motion.closing,
            has_fast_shock: self
                .integrator
                .operator
                .convoy
                .as_ref()
                .is_some_and(|convoy| !convoy.is_empty()),
            inflow: wanted.and_then(|wanted| flow.inflow_step(wanted)),
            remaining,
        }
    }

    /// Adapts the mesh, and leaves a step that stands in the candidate. Without a `control` it tries
    /// to reach `until`.
    fn find_step(&mut self, until: f64, control: Option<StepControl>) -> Result<Accepted> {
        self.survey()?;
        let outcome = self.adapt(until, control).and_then(|()| self.size_step(until, control));
        if outcome.is_err() {
            self.remesher.undo(&mut self.progress.solution);
            self.surveyed = false;
        }
        outcome
    }

    /// Gives a mesh that moves with the gas its cells for the step that no front holds back.
    fn adapt(&mut self, until: f64, control: Option<StepControl>) -> Result<()> {
        if !self.integrator.operator.scheme.motion.is_fluid() {
            return Ok(());
        }
        let unhindered = || {
            let outlook = Outlook { closing: 0.0, ..self.outlook(until, control) };
            limits::propose(&outlook, &self.progress.solution).ruling.longest
        };
        let horizon = Horizon {
            remaining: until - self.progress.solution.time,
            min_step: self.bounds.min_step,
            step: self.integrator.implicit.is_some().then(unhindered),
        };
        let is_short =
            self.integrator.implicit.is_none() && matches!(self.control, StepControl::Courant(_));
        let Self { remesher, integrator, progress, candidate, .. } = self;
        self.surveyed =
            !remesher.adapt(&integrator.operator, horizon, is_short, progress, candidate)?;
        Ok(())
    }

    /// Tries ever shorter steps until one stands.
    fn size_step(&mut self, until: f64, control: Option<StepControl>) -> Result<Accepted> {
        self.survey()?;
        let (time, outlook) = (self.progress.solution.time, self.outlook(until, control));
        let mut bound = limits::propose(&outlook, &self.progress.solution);
        for attempt in 0..MAX_RETRIES {
            // The slack saves a sliver of a step when rounding leaves one.
            let arrives = bound.ruling.longest * (1.0 + 1e-9) >= outlook.remaining;
            let arrival = if arrives { until } else { time + bound.ruling.longest };
            let step = arrival - time;
            if !(step > 0.0 && step.is_finite()) || (step < self.bounds.min_step && !arrives) {
                break;
            }
            // A step that failed when split may do better coupled.
            let coupling = Coupling::after(if attempt == 0 { self.progress.split } else { 0 });
            match self.judge(&outlook, step, arrival, coupling)? {
                Verdict::Stands(taken, next) => {
                    let next = next.map(|next| next.suggestion(&outlook, arrives));
                    return Ok(Accepted {
                        taken,
                        step,
                        courant: step * outlook.max_rate,
                        limit: bound.limit,
                        next,
                        arrives: arrives && control.is_some(),
                    });
                }
                Verdict::Shorten(shorter) => bound = shorter,
                Verdict::Widened => {}
            }
            self.progress.report.rejected += 1;
        }
        Err(self.failure(bound))
    }

    /// Takes a step into the candidate and lets the limits judge it. One that stands is surveyed.
    fn judge(
        &mut self,
        outlook: &Outlook,
        step: f64,
        arrival: f64,
        coupling: Coupling,
    ) -> Result<Verdict> {
        self.survey()?;
        self.surveyed = false;
        self.integrator.operator.workspace.take_needed();
        let max_courant =
            if outlook.is_explicit { STABLE_COURANT } else { outlook.final_courant(step) };
        let outcome = self.try_step(outlook.control, Request { step, coupling, max_courant });
        if self.widen_as_needed()? {
            return Ok(Verdict::Widened);
        }
        let (taken, difference) = match outcome {
            Ok(done) => done,
            Err(trouble) => {
                return self.after_trouble(outlook, step, trouble).map(Verdict::Shorten);
            }
        };
        self.candidate.time = arrival;
        let (start, end, gaps) = (&self.progress.solution, &self.candidate, &mut self.gaps);
        let next = limits::review(&mut Trial {
            outlook,
            step,
            start,
            end,
            difference,
            split: taken.split,
            gaps,
        });
        if let Some(bound) = next.filter(|bound| !bound.ruling.stands) {
            return Ok(Verdict::Shorten(bound));
        }
        self.integrator.operator.survey(end)?;
        let courant = step * self.integrator.operator.coefficients.signals.max_rate;
        let refusal = limits::review_reached(&Reached { outlook, step, courant });
        Ok(refusal.map_or(Verdict::Stands(taken, next), Verdict::Shorten))
    }

    /// The step itself, and its difference from two half steps if the control needs that.
    fn try_step(
        &mut self,
        control: Option<StepControl>,
        request: Request,
    ) -> Result<(Taken, Option<Excess>), Trouble> {
        let Self {
            progress: Progress { solution: start, report, .. }, integrator, sources, ..
        } = self;
        let taken = sources.step(integrator, start, request, &mut self.candidate, report)?;
        let Some(StepControl::LocalError(_)) = control else { return Ok((taken, None)) };
        let [middle, end] =
            &mut **self.halves.get_or_insert_with(|| Box::new([start.clone(), start.clone()]));
        let coupling = if taken.split.is_some() { Coupling::Skip } else { Coupling::Insist };
        let half = Request { step: 0.5 * request.step, coupling, ..request };
        integrator.operator.survey(start)?;
        sources.step(integrator, start, half, middle, report)?;
        integrator.operator.survey(middle)?;
        sources.step(integrator, middle, half, end, report)?;
        Ok((taken, Some(limits::difference(&self.candidate, end))))
    }

    fn after_trouble(&mut self, outlook: &Outlook, step: f64, trouble: Trouble) -> Result<Bound> {
        match trouble {
            Trouble::Fatal(error) => Err(error),
            Trouble::SpeedUp(courant) => Ok(limits::slow_down(&Reached { outlook, step, courant })),
            Trouble::Cells(cause) => {
                self.progress.report.shortened += 1;
                Ok(limits::after_failure(
                    step,
                    cause,
                    self.integrator.operator.workspace.worst_cell().0,
                ))
            }
        }
    }

    fn commit(&mut self, Accepted { taken, step, courant, limit, next, arrives }: Accepted) -> f64 {
        let progress = &mut self.progress;
        std::mem::swap(&mut progress.solution, &mut self.candidate);
        progress.ledger.book_step(&taken.tally);
        progress.report.count_step(courant);
        self.remesher.count(progress);
        progress.report.count_causes(limit, &taken.tally, taken.split.is_some());
        progress.suggestion = next;
        progress.split = taken.split.map_or(0, |_| progress.split + 1);
        self.surveyed = true;
        self.look_back(arrives);
        step
    }

    /// Keeps the history of the fronts, and watches for harm that outlasts its sign.
    fn look_back(&mut self, has_arrived: bool) {
        let (Progress { solution, report, history, watch, .. }, scheme) =
            (&mut self.progress, &self.integrator.operator.scheme);
        let is_due = self.integrator.implicit.is_some() || report.steps.is_multiple_of(GLANCES);
        if scheme.motion.is_fluid() && (is_due || has_arrived) {
            history.record(scheme.flow(solution), has_arrived);
            watch.check_fans(scheme.flow(solution));
        }
        if report.steps.is_multiple_of(4 * GLANCES) {
            watch.check_light(solution);
        }
    }

    /// The error for a step that could not be made to stand.
    fn failure(&self, Bound { ruling, .. }: Bound) -> Error {
        let (solution, operator) = (&self.progress.solution, &self.integrator.operator);
        let cell = ruling.cell.unwrap_or_else(|| operator.coefficients.signals.fastest_cell());
        Error::StepFailed {
            time: solution.time,
            step: ruling.longest,
            cell,
            position: solution.grid.centre(cell),
            state: {
                let [flow @ .., _] = solution.cell(cell).to_array();
                flow
            },
            residual: operator.workspace.misfit[cell],
            cause: ruling.cause,
        }
    }

    /// Gives the run any components that boundaries or sources have set going, and says if so.
    fn widen_as_needed(&mut self) -> Result<bool> {
        let layout = self.progress.solution.layout();
        let wider = layout.join(self.integrator.operator.workspace.take_needed());
        if wider != layout {
            self.admit(wider)?;
            self.progress.solution.widen(wider);
        }
        Ok(wider != layout)
    }

    fn admit(&mut self, layout: Layout) -> Result<()> {
        self.invalidate();
        self.progress.solution.check_layout(layout)?;
        self.integrator.admit(layout, self.progress.budget)
    }

    /// Takes a solution that was changed from outside, and books the change as a source.
    pub fn replace(&mut self, solution: Solution) -> Result<()> {
        if solution.layout() != self.progress.solution.layout() {
            self.admit(solution.layout())?;
        }
        self.progress.watch.light_cone = None;
        self.progress.ledger.book_edit(
            &self.progress.solution,
            &solution,
            self.integrator.operator.scheme.equations.basis,
        );
        (self.progress.solution, self.surveyed) = (solution, false);
        Ok(())
    }

    /// The time derivative of the conserved variables on a fixed mesh.
    pub fn rate_of_change(&mut self) -> Result<Vectors> {
        self.invalidate();
        self.integrator.operator.workspace.take_needed();
        self.survey()?;
        let solution = &self.progress.solution;
        check_memory("cells", solution.cells(), solution.bytes_per_cell())?;
        let mut change = Vectors::zeros(solution.layout(), solution.cells());
        let (stage, workspace) = self.integrator.operator.stage(solution, 1.0);
        workspace.change(&stage, &mut change)?;
        if self.widen_as_needed()? { self.rate_of_change() } else { Ok(change) }
    }

    /// Replaces the solution by a steady one. On an error it stays as it was.
    pub fn solve_steady(&mut self, settings: SteadySolver) -> Result<SteadyReport> {
        // This finds the components that the sources set going.
        self.rate_of_change()?;
        self.invalidate();
        let (solution, report) =
            steady::solve(&mut self.integrator, &self.progress.solution, settings)?;
        let progress = &mut self.progress;
        progress.watch = Watch::default();
        (progress.ledger, progress.solution, progress.suggestion) = (
            Ledger::open(&solution, self.integrator.operator.scheme.equations.basis),
            solution,
            None,
        );
        Ok(report)
    }
}
