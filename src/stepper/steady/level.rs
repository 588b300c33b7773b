//! The search for a steady state on one grid.

use super::SteadyReport;
use crate::error::{Error, Result};
use crate::newton::Stop;
use crate::spatial::sensors::contrast;
use crate::spatial::{Fields, Goal, Space, Stage, State};
use crate::state::Primitive;
use crate::stepper::control::EXPLICIT_COURANT;
use crate::stepper::systems::Equations;
use crate::stepper::{Integrator, explicit};

/// The largest contrast that a pseudo-step should make in any cell. One that makes three times
/// that is rejected.
const TARGET_CHANGE: f64 = 1.5;
/// Beyond this Courant number a step is Newton's method on the steady equations, to rounding.
const MAX_COURANT: f64 = 1e10;
/// A shock's cells can fall into a cycle under one kind of pseudo-step. So after every so many the
/// Newton iterations in each change, from one to two to three and back.
const PATIENCE: usize = 30;
/// The share of both neighbours' pressure below which that of a cell has collapsed.
const COLLAPSE: f64 = 0.01;
/// Explicit steps after a refinement: enough for sound to cross a shock's cells.
const SMOOTHING_STEPS: usize = 10;

pub(super) struct Level<'a> {
    pub integrator: &'a mut Integrator,
    pub report: SteadyReport,
    pub max_steps: usize,
    pub first_order: bool,
}

impl Level<'_> {
    /// Surveys `state` and measures its residual. `next` is scratch.
    pub fn residual(&mut self, state: &State, next: &mut State) -> Result<f64> {
        let crossing = self.prepare(state, next)?;
        let Integrator { space, sweeper, conditions, .. } = &mut *self.integrator;
        let stage = Stage::at_start(state, conditions, crossing);
        let scratch = &mut next.stored.values[..space.variables() * state.cells()];
        Ok(sweeper.sweep(space, &stage, Goal::Residual(scratch))?.misfit)
    }

    /// Sets the conditions for steps from `state`, and returns the step at Courant 1.
    fn prepare(&mut self, state: &State, next: &mut State) -> Result<f64> {
        self.integrator.survey(state)?;
        let crossing = 1.0 / self.integrator.conditions.survey.max_rate;
        self.integrator.prepare(state, crossing, next)?;
        next.time = state.time;
        if self.first_order {
            self.integrator.conditions.first_order.fill(1.0);
            self.integrator.conditions.marked = true;
        }
        Ok(crossing)
    }

    /// A roughly solved backward-Euler step from the state whose residual was last measured. It
    /// returns the largest contrast that it made.
    fn pseudo_step(
        &mut self,
        state: &State,
        courant: f64,
        iterations: usize,
        next: &mut State,
    ) -> Result<f64> {
        let Integrator { space, sweeper, conditions, implicit, .. } = &mut *self.integrator;
        let solvers =
            &mut implicit.as_mut().ok_or(super::unsupported("the explicit stepper"))?.solvers;
        solvers.trial.values.clone_from(&state.primitive.values);
        let stage = Stage::at_start(state, conditions, courant / conditions.survey.max_rate);
        let mut equations = Equations::new(space, sweeper, stage);
        let outcome =
            solvers.newton(&mut equations, Stop::Count(iterations), &mut self.report.work);
        equations.fatal.map_or(Ok(()), Err)?;
        adopt(space, state, &solvers.trial, next);
        // The pressure of cold gas rises by orders of magnitude ahead of a shock, harmlessly.
        let moved = |cell: usize| {
            contrast(&Primitive { p: next.cell(cell).p, ..state.cell(cell) }, &next.cell(cell))
        };
        Ok(if outcome.is_ok() {
            (0..state.cells()).map(moved).fold(0.0, f64::max)
        } else {
            f64::INFINITY
        })
    }

    /// Lets a shock that refinement has blurred find its shape again by explicit steps, which cost
    /// far less than the short pseudo-steps that would otherwise do it.
    pub fn smooth(&mut self, state: &mut State) -> Result<()> {
        let mut next = state.clone();
        for _ in 0..SMOOTHING_STEPS {
            let step = EXPLICIT_COURANT * self.prepare(state, &mut next)?;
            let Integrator { space, sweeper, conditions, .. } = &mut *self.integrator;
            if !explicit::follows_sources(conditions, step)
                || explicit::step(space, sweeper, conditions, state, step, &mut next).is_err()
            {
                break;
            }
            std::mem::swap(state, &mut next);
            self.report.work.relaxations += 1;
        }
        Ok(())
    }

    /// Steps until the residual is at most `tolerance`.
    pub fn relax(&mut self, state: &mut State, mut courant: f64, tolerance: f64) -> Result<()> {
        let mut next = state.clone();
        self.report.levels += 1;
        self.report.residual = self.residual(state, &mut next)?;
        let mut attempts = 0;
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
            let change =
                self.pseudo_step(state, courant, 1 + attempts / PATIENCE % 3, &mut next)?;
            attempts += 1;
            if change > 3.0 * TARGET_CHANGE {
                self.report.work.rejected += 1;
                courant *= 0.25;
                continue;
            }
            std::mem::swap(state, &mut next);
            self.report.work.count_step(courant);
            self.report.residual = self.residual(state, &mut next)?;
            let growth = 2.0 * (residual / self.report.residual).clamp(1.0, 4.0);
            courant = (courant * growth.min(TARGET_CHANGE / change)).min(MAX_COURANT);
        }
        Ok(())
    }
}

/// Makes `next` the state with Newton's primitives, mended where its linearisation misleads. This
/// changes only the route: the answer must still have a small residual.
fn adopt(space: &Space, old: &State, trial: &Fields<4>, next: &mut State) {
    let cells = old.cells();
    let new = |cell: usize| {
        let state = Primitive::from_array(trial.get(cell));
        // At the foot of a shock Newton's method can chase a root with a negative pressure.
        let [left, _, right] = old.grid.neighbourhood(cell).map(|cell| old.cell(cell).p);
        let collapsed = state.p < COLLAPSE * left.min(right);
        Primitive { p: if collapsed { left.sqrt() * right.sqrt() } else { state.p }, ..state }
    };
    // An unconverged step does not conserve exactly, and a closed box would keep the loss.
    let mass = |density: &dyn Fn(usize) -> f64| {
        (0..cells).map(|cell| density(cell) * old.grid.volume(cell)).sum::<f64>()
    };
    let scale = if space.is_closed() {
        mass(&|cell| old.stored.values[cell])
            / mass(&|cell| new(cell).rho * new(cell).lorentz_factor())
    } else {
        1.0
    };
    for cell in 0..cells {
        let state = new(cell);
        space.set_primitive(
            next,
            cell,
            Primitive { rho: scale * state.rho, p: scale * state.p, ..state },
        );
    }
}
