//! Implicit steps: the stages of each method, and the route by which a stage is solved.

use super::rows::Rows;
use super::systems::{Equations, Linearised, Update};
use super::{Iteration, NO_STATE, Report, Stepper, Trouble, explicit, weights};
use crate::error::{Error, Result};
use crate::grid::Geometry;
use crate::newton::{Matrix, Method, Preconditioner, Solver, Stop};
use crate::spatial::{
    Conditions, Fields, Finish, Goal, Past, Space, Stage, State, Summary, Sweeper,
};
use crate::state::Primitive;

/// The diagonal weight that makes the two-stage method L-stable.
const SDIRK_DIAGONAL: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
/// The largest θ × Courant number at which the plain update is a contraction.
const CONTRACTING_COURANT: f64 = 0.51;
/// Up to this Courant number one update of an explicit guess is stable, however weak the waves.
const UNSOLVED_COURANT: f64 = 0.5;
/// Above this Courant number relaxation sweeps cost more than the Newton iterations they save.
const RELAXING_COURANT: f64 = 16.0;
/// The misfit at which they hand over to Newton's method.
const RELAXED: f64 = 1e-2;
/// Relaxation sweeps allowed for each cell that a signal crosses in the step.
const SWEEPS_PER_COURANT: f64 = 40.0;

/// The share of the tolerance below which an iteration leaves a cell alone.
const SETTLED: f64 = 0.25;

/// What one attempt works on.
pub(super) struct Step<'a> {
    pub space: &'a Space,
    pub sweeper: &'a mut Sweeper,
    pub start: &'a State,
    pub step: f64,
    pub end: &'a mut State,
}

/// The solvers and arrays of an implicit run.
pub(crate) struct Implicit {
    stepper: Stepper,
    past: Past,
    pub(super) solvers: Solvers,
}

pub(super) struct Solvers {
    iteration: Iteration,
    stop: Stop,
    newton: Solver,

    /// The guess at the new primitives.
    pub trial: Fields<4>,
    unknowns: Vec<f64>,
    unsettled: Vec<bool>,
    rows: Rows,
}

fn matrix_for(space: &Space, cells: usize) -> Result<Matrix> {
    let shape = if space.is_periodic() { Matrix::block_cyclic } else { Matrix::block_banded };
    shape(cells, space.variables(), space.half_bandwidth())
}

impl Implicit {
    pub fn new(
        space: &Space,
        geometry: Geometry,
        cells: usize,
        stepper: Stepper,
        iteration: Iteration,
        stop: Stop,
        preconditioner: Box<dyn Preconditioner>,
    ) -> Result<Self> {
        let method = match iteration {
            Iteration::Always(method) => method,
            Iteration::Automatic => Method::Newton,
        };
        let solvers = Solvers {
            iteration,
            stop: stop.validated()?,
            // The scaled residual is no merit function: a front's first iterations raise it.
            newton: Solver::new(matrix_for(space, cells)?, preconditioner)?
                .method(method)
                .line_search(false)
                .keeping_entries()
                .with_room(4 * cells)?,

            trial: Fields::zeros(cells),
            unknowns: Vec::with_capacity(space.variables() * cells),
            unsettled: Vec::with_capacity(cells),
            rows: Rows::new(cells),
        };
        Ok(Self { stepper, past: Past::new(space, geometry, cells), solvers })
    }

    /// Follows a change in the number of unknowns in a cell.
    pub fn reshape(&mut self, space: &Space, cells: usize) -> Result<()> {
        *self.solvers.newton.matrix_mut() = matrix_for(space, cells)?;
        Ok(())
    }

    /// How far the implicit weight of a step exceeds the 1/2 of second order.
    pub fn bias(&self, conditions: &Conditions, step: f64) -> f64 {
        match self.stepper {
            Stepper::CrankNicolson => weights::damped_half(conditions, step) - 0.5,
            Stepper::BackwardEuler => 0.5,
            Stepper::Sdirk2 | Stepper::Explicit => 0.0,
        }
    }

    pub(super) fn step(
        &mut self,
        mut step: Step<'_>,
        conditions: &mut Conditions,
        outside: Option<[Primitive; 2]>,
        report: &mut Report,
    ) -> Result<Summary, Trouble> {
        let (space, start, size) = (step.space, step.start, step.step);
        self.past.resize(start.cells());
        if space.motion.is_fluid() {
            weights::flatten_thin_cells(conditions, size);
        }
        let base = match self.stepper {
            Stepper::BackwardEuler | Stepper::Explicit => {
                return self.solvers.solve(&mut step, conditions, None, 1.0, report);
            }
            Stepper::CrankNicolson => {
                step.sweeper.sweep(
                    space,
                    &Stage::at_start(start, conditions, size),
                    Goal::Record(&mut self.past),
                )?;
                weights::damped_half(conditions, size)
            }
            Stepper::Sdirk2 => {
                step.step = SDIRK_DIAGONAL * size;
                self.solvers.solve(&mut step, conditions, None, 1.0, report)?;
                let (trial, time) = (self.solvers.trial.rows(), start.time + step.step);
                let stage = Stage { trial, time, ..Stage::at_start(start, conditions, size) };
                step.sweeper.sweep(space, &stage, Goal::Record(&mut self.past))?;
                step.step = size;
                SDIRK_DIAGONAL
            }
        };
        weights::set(space, conditions, start, outside, size, base);
        self.solvers.solve(&mut step, conditions, Some(&self.past), base, report)
    }
}

impl Solvers {
    /// Solves one stage, and ends it with a flux-form update, so that conservation does not depend
    /// on how well it was solved.
    fn solve(
        &mut self,
        step: &mut Step<'_>,
        conditions: &Conditions,
        past: Option<&Past>,
        share: f64,
        report: &mut Report,
    ) -> Result<Summary, Trouble> {
        let Step { space, start, step: size, .. } = *step;
        let courant = conditions.survey.courant(size);
        let mild = explicit::follows_sources(conditions, size);
        let predicted = mild
            && courant <= explicit::STABLE_COURANT
            && explicit::step(space, step.sweeper, conditions, start, size, step.end).is_ok();
        self.trial.values.clone_from(if predicted {
            &step.end.primitive.values
        } else {
            &start.primitive.values
        });

        let stage =
            Stage { past, time: start.time + size, ..Stage::at_start(start, conditions, size) };
        let mut equations = Equations::new(space, step.sweeper, stage);
        let is_stable_unsolved = predicted && courant <= UNSOLVED_COURANT;
        if let (Stop::Tolerance { tolerance, .. }, false) = (self.stop, is_stable_unsolved) {
            equations.insist_on_progress(tolerance);
        }
        let automatic = self.iteration == Iteration::Automatic;
        if automatic && mild && share * courant <= CONTRACTING_COURANT {
            if self.iterate(
                &mut equations,
                Finish::Iterate,
                self.stop,
                step.end,
                &mut report.iterations,
            ) {
                return Ok(equations.summary);
            } else if !equations.summary.misfit.is_finite() {
                return Err(equations.fatal.map_or(Trouble::Cells(NO_STATE), Trouble::Fatal));
            }
        }
        if mild && courant <= RELAXING_COURANT && (automatic || !predicted) {
            // Newton's method moves a front through cold gas by about a cell an iteration; these
            // sweeps do the same for a thirtieth of the cost.
            let stop = Stop::Tolerance {
                tolerance: RELAXED,
                max_iterations: (SWEEPS_PER_COURANT * courant.max(1.0)) as usize,
            };
            self.iterate(&mut equations, Finish::Relax, stop, step.end, &mut report.relaxations);
        }

        let outcome = self.newton(&mut equations, self.stop, report).and_then(|()| {
            equations
                .sweep(&self.trial.values, &[], Goal::Advance(Finish::Implicit, step.end))
                .map_err(|_| NO_STATE)
        });
        match equations.fatal {
            Some(error) => Err(Trouble::Fatal(error)),
            None => outcome.map(|()| equations.summary).map_err(Trouble::Cells),
        }
    }

    /// Repeats the flux-form update on the trial state, and says whether it met `stop`.
    fn iterate(
        &mut self,
        equations: &mut Equations<'_>,
        finish: Finish,
        stop: Stop,
        end: &mut State,
        count: &mut u64,
    ) -> bool {
        self.newton.set_stop(stop);
        self.unsettled.clear();
        let settled =
            if let Stop::Tolerance { tolerance, .. } = stop { SETTLED * tolerance } else { 0.0 };
        let mut update = Update { equations, finish, end, settled, unsettled: &mut self.unsettled };
        let outcome = self.newton.solve_without_jacobian(&mut update, &mut self.trial.values);
        *count += self.newton.last_report().iterations as u64;
        outcome.is_ok()
    }

    /// Improves the trial state with the exact Jacobian.
    pub fn newton(
        &mut self,
        equations: &mut Equations<'_>,
        stop: Stop,
        report: &mut Report,
    ) -> Result<(), &'static str> {
        self.newton.matrix_mut().set_blocks(equations.stage.start.cells());
        self.newton.set_stop(stop);
        self.rows.forget();
        let rows = (self.iteration == Iteration::Automatic).then_some(&mut self.rows);
        let mut system = Linearised {
            equations,
            trial: &mut self.trial,
            last_misfit: f64::INFINITY,
            last_turn: 1.0,
            rows,
        };
        system.unknowns(&mut self.unknowns);
        let outcome = self.newton.solve(&mut system, &mut self.unknowns);
        let spent = self.newton.last_report();
        report.iterations += spent.iterations as u64;
        report.jacobians += spent.jacobians as u64;
        outcome.map(drop).map_err(|error| {
            if !matches!(error, Error::NotConverged { .. } | Error::Singular { .. }) {
                equations.fatal.get_or_insert(error);
            }
            "the nonlinear iteration did not converge"
        })
    }
}
