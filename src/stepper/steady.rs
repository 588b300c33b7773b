//! Steady states, by implicit steps in a pseudo-time that grow as the residual falls.

use super::systems::Equations;
use super::{Driver, Integrator, Ledger, Report};
use crate::error::{Error, Result, require};
use crate::newton::Stop;
use crate::spatial::mesh::Parcels;
use crate::spatial::sensors::contrast;
use crate::spatial::{Goal, Stage, State, Summary};

/// The hierarchy starts on a grid with at least this many cells.
const COARSEST: usize = 24;
/// The residual at which a grid is solved well enough to start the next.
const COARSE_TOLERANCE: f64 = 1e-4;
/// The largest contrast that a pseudo-step should make in any cell.
const TARGET_CHANGE: f64 = 2.0;
/// The most that the Courant number grows by in a step.
const MAX_GROWTH: f64 = 4.0;
/// Beyond this the step is Newton's method on the steady equations to rounding.
const MAX_COURANT: f64 = 1e10;

/// The settings of a search for a steady state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SteadySolver {
    reduction: f64,
    max_steps: usize,
    hierarchical: bool,
}

impl Default for SteadySolver {
    fn default() -> Self {
        Self { reduction: 1e-10, max_steps: 5000, hierarchical: true }
    }
}

impl SteadySolver {
    /// The factor by which the residual must fall; 1e-10 by default.
    pub fn reduction(self, reduction: f64) -> Self {
        Self { reduction, ..self }
    }

    /// The most pseudo-steps on all grids together; 5,000 by default.
    pub fn max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    /// Whether to start on a coarse grid at first order and refine, as the paper proposes. It is on
    /// by default, because a pseudo-step moves a shock by about one cell.
    pub fn hierarchical(self, hierarchical: bool) -> Self {
        Self { hierarchical, ..self }
    }
}

/// How a steady state was reached.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SteadyReport {
    /// The grids and orders passed through.
    pub levels: usize,
    /// The pseudo-steps, their Courant numbers and the work they took.
    pub work: Report,
    /// The residual of the guess: the largest relative change of any cell in the time that the
    /// fastest signal takes to cross a cell.
    pub initial_residual: f64,
    /// The residual of the answer.
    pub residual: f64,
}

/// The iteration on one grid.
struct Level<'a> {
    integrator: &'a mut Integrator,
    report: &'a mut SteadyReport,
    max_steps: usize,
    first_order: bool,
    scratch: Vec<f64>,
}

impl Level<'_> {
    /// Surveys `state` and measures its residual.
    fn residual(&mut self, state: &State, next: &mut State) -> Result<f64> {
        self.integrator.survey(state)?;
        let step = 1.0 / self.integrator.conditions.survey.max_rate;
        self.prepare(state, step, next)?;
        let Integrator { space, sweeper, conditions, .. } = &mut *self.integrator;
        self.scratch.resize(space.variables() * state.cells(), 0.0);
        let stage = Stage::at_start(state, conditions, step);
        Ok(sweeper.sweep(space, &stage, Goal::Residual(&mut self.scratch))?.misfit)
    }

    fn prepare(&mut self, state: &State, step: f64, next: &mut State) -> Result<()> {
        self.integrator.prepare(state, step, next)?;
        next.time = state.time;
        if self.first_order {
            self.integrator.conditions.first_order.fill(1.0);
            self.integrator.conditions.marked = true;
        }
        Ok(())
    }

    /// One Newton iteration of a backward-Euler step; the largest contrast that it made.
    fn pseudo_step(&mut self, state: &State, courant: f64, next: &mut State) -> Result<f64> {
        let step = courant / self.integrator.conditions.survey.max_rate;
        let crossing = 1.0 / self.integrator.conditions.survey.max_rate;
        self.prepare(state, crossing, next)?;
        let Integrator { space, sweeper, conditions, implicit } = &mut *self.integrator;
        let Some(solvers) = implicit.as_mut().map(|implicit| &mut implicit.solvers) else {
            return Err(Error::Incompatible {
                what: "the steady solver",
                with: "the explicit stepper",
            });
        };
        solvers.trial.values.clone_from(&state.primitive.values);
        let stage = Stage::at_start(state, conditions, step);
        let mut equations =
            Equations { space, sweeper, stage, summary: Summary::default(), fatal: None };
        let outcome = solvers.newton(&mut equations, Stop::Count(1), &mut self.report.work);
        equations.fatal.map_or(Ok(()), Err)?;
        let new = |cell: usize| crate::state::Primitive::from_array(solvers.trial.get(cell));
        // One iteration does not conserve exactly, and a closed box would keep the loss.
        let closed = space.boundaries.iter().all(|end| end.is_wall() || end.is_periodic());
        let mass = |of: &dyn Fn(usize) -> f64| {
            (0..state.cells()).map(|cell| of(cell) * state.grid.volume(cell)).sum::<f64>()
        };
        let scale = if closed {
            mass(&|cell| state.stored.values[cell])
                / mass(&|cell| new(cell).rho * new(cell).lorentz_factor())
        } else {
            1.0
        };
        let mut change = 0.0_f64;
        for cell in 0..state.cells() {
            let mut primitive = new(cell);
            (primitive.rho, primitive.p) = (scale * primitive.rho, scale * primitive.p);
            change = change.max(contrast(&state.cell(cell), &primitive));
            space.set_primitive(next, cell, primitive);
        }
        Ok(if outcome.is_ok() { change } else { f64::INFINITY })
    }

    /// Steps until the residual is at most `tolerance`.
    fn relax(&mut self, state: &mut State, mut courant: f64, tolerance: f64) -> Result<()> {
        let mut next = state.clone();
        self.report.levels += 1;
        self.report.residual = self.residual(state, &mut next)?;
        while self.report.residual > tolerance {
            let (work, residual) = (self.report.work, self.report.residual);
            let iterations = (work.steps + work.rejected) as usize;
            if iterations >= self.max_steps || courant < f64::EPSILON {
                return Err(Error::NotConverged {
                    iterations,
                    residual,
                    cause: "no steady state was reached",
                });
            }
            let change = self.pseudo_step(state, courant, &mut next)?;
            if change > 4.0 * TARGET_CHANGE {
                self.report.work.rejected += 1;
                courant *= 0.25;
                continue;
            }
            std::mem::swap(state, &mut next);
            self.report.work.count_step(courant);
            self.report.residual = self.residual(state, &mut next)?;
            let progress = (residual / self.report.residual).clamp(0.3, MAX_GROWTH);
            courant =
                (courant * (1.5 * progress).min(TARGET_CHANGE / change).max(0.25)).min(MAX_COURANT);
        }
        Ok(())
    }
}

impl Driver {
    /// Replaces the state by a steady one. On an error the state stays as it was.
    pub fn solve_steady(&mut self, settings: SteadySolver) -> Result<SteadyReport> {
        let reduction = settings.reduction;
        require(
            reduction > 0.0 && reduction < 1.0,
            "the reduction of the residual",
            reduction,
            "in (0, 1)",
        )?;
        let unsupported =
            |with: &'static str| Err(Error::Incompatible { what: "the steady solver", with });
        if !self.integrator.space.motion.is_fixed() {
            return unsupported("a moving mesh");
        } else if !self.progress.state.tracers.is_empty() {
            return unsupported("tracers");
        }
        self.invalidate();
        let guess = &self.progress.state;
        let mut report = SteadyReport::default();
        let (integrator, max_steps) = (&mut self.integrator, settings.max_steps);
        let mut level = Level {
            integrator,
            report: &mut report,
            max_steps,
            first_order: false,
            scratch: Vec::new(),
        };
        let mut state = guess.clone();
        let initial = level.residual(guess, &mut state)?;
        if level.integrator.sweeper.missed_shear {
            level.integrator.enable_transverse(guess, self.progress.budget)?;
            return self.solve_steady(settings);
        }
        level.report.initial_residual = initial;
        state.clone_from(guess);

        let mut finer = Vec::new();
        while settings.hierarchical && initial > COARSE_TOLERANCE && state.cells() >= 2 * COARSEST {
            let Some(coarse) = coarsened(level.integrator, &state) else { break };
            finer.push(std::mem::replace(&mut state, coarse).grid);
        }
        let mut courant = 1.0;
        if !finer.is_empty() {
            level.first_order = true;
            level.relax(&mut state, courant, COARSE_TOLERANCE)?;
            (level.first_order, courant) = (false, 10.0);
        }
        while let Some(grid) = finer.pop() {
            level.relax(&mut state, courant, COARSE_TOLERANCE)?;
            state = refined(level.integrator, &state, grid);
        }
        level.relax(&mut state, courant, reduction * initial)?;
        self.progress.ledger = Ledger::open(&state);
        (self.progress.state, self.progress.suggested_step) = (state, 0.0);
        Ok(report)
    }
}

/// `state` with its cells merged in pairs.
fn coarsened(integrator: &Integrator, state: &State) -> Option<State> {
    let mut parcels = Parcels::new(&integrator.space, state);
    (0..state.cells() / 2).all(|pair| parcels.merge(2 * pair)).then_some(())?;
    if state.cells() % 2 == 1 {
        parcels.keep(state.cells() - 1);
    }
    let mut coarse = state.clone();
    parcels.write(&mut coarse);
    Some(coarse)
}

/// `state` split back onto the grid that it was merged from.
fn refined(integrator: &Integrator, state: &State, grid: crate::grid::Grid) -> State {
    let mut parcels = Parcels::new(&integrator.space, state);
    for (cell, pair) in grid.widths.chunks(2).enumerate() {
        match pair {
            [left, right] => parcels.split(cell, left / (left + right)),
            _ => parcels.keep(cell),
        }
    }
    let mut fine = state.clone();
    parcels.write(&mut fine);
    fine.grid = grid;
    fine
}
