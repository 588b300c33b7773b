//! The equations of an implicit stage, in the two forms that [`crate::newton`] solves.

use super::rows::Rows;
use crate::error::{Error, Result};
use crate::newton::{Jacobian, Matrix, Residual};
use crate::spatial::{Fields, Finish, Goal, Space, Stage, State, Summary, Sweeper};
use crate::state::Primitive;

/// The most that one Newton correction may change a rapidity.
const MAX_TURN: f64 = 0.5;
/// The largest factor by which it may lower a density or a pressure.
const MAX_FALL: f64 = 10.0;
/// The share of a correction that is taken after one that did not halve the misfit.
const STALLED_FRACTION: f64 = 0.6;
/// The factor by which the misfit of a long step must fall, whatever the tolerance.
const LEAST_PROGRESS: f64 = 1e-3;
/// The misfit below which no more progress is asked for.
const ROUNDING: f64 = 1e-13;

/// What both forms share. The norm of either is the largest relative misfit of any cell.
pub(super) struct Equations<'a> {
    pub space: &'a Space,
    pub sweeper: &'a mut Sweeper,
    pub stage: Stage<'a>,
    /// The last sweep's findings.
    pub summary: Summary,
    /// The error of a user's function, which no iteration or ladder can mend.
    pub fatal: Option<Error>,
    /// The tolerance, until the first sweep has shown whether it is tight enough.
    tolerance: Option<f64>,
    /// The factor that tightens it.
    strictness: f64,
}

impl<'a> Equations<'a> {
    pub fn new(space: &'a Space, sweeper: &'a mut Sweeper, stage: Stage<'a>) -> Self {
        Self {
            space,
            sweeper,
            stage,
            summary: Summary::default(),
            fatal: None,
            tolerance: None,
            strictness: 1.0,
        }
    }

    /// Also demands that the misfit fall from its first value. A wave weaker than `tolerance` would
    /// otherwise pass unsolved, and take an unstable explicit step.
    pub fn insist_on_progress(&mut self, tolerance: f64) {
        self.tolerance = Some(tolerance);
    }

    fn norm(&self) -> f64 {
        self.strictness * self.summary.misfit
    }

    /// Sweeps with `trial` as the new state.
    pub fn sweep(&mut self, trial: &[f64], focus: &[bool], goal: Goal<'_>) -> Result<()> {
        let stage = Stage { trial: crate::spatial::rows_of(trial), focus, ..self.stage };
        match self.sweeper.sweep(self.space, &stage, goal) {
            Ok(summary) => self.summary = summary,
            Err(error) => {
                self.fatal = Some(error);
                self.summary.misfit = f64::INFINITY;
            }
        }
        if let Some(tolerance) = self.tolerance.take().filter(|_| self.summary.misfit > 0.0) {
            self.strictness =
                (tolerance / (LEAST_PROGRESS * self.summary.misfit).max(ROUNDING)).max(1.0);
        }
        if self.summary.misfit.is_finite() {
            return Ok(());
        }
        Err(Error::NotConverged { iterations: 0, residual: f64::INFINITY, cause: super::NO_STATE })
    }
}

/// x − G(x) = 0, where G is the flux-form update with the fluxes of x.
///
/// Correcting x by this residual is defect correction with the identity matrix in conserved
/// variables. The unknowns are rows of primitives, and `end` always holds the last G(x).
pub(super) struct Update<'a, 'b> {
    pub equations: &'b mut Equations<'a>,
    pub finish: Finish,
    pub end: &'b mut State,
    /// A cell whose misfit is below this is left alone, which lets the sweeps skip settled tiles.
    pub settled: f64,
    /// The cells that the next correction moves; empty before the first sweep.
    pub unsettled: &'b mut Vec<bool>,
}

impl Residual for Update<'_, '_> {
    fn residual(&mut self, x: &[f64], residual: &mut [f64]) -> Result<()> {
        self.equations.sweep(x, self.unsettled, Goal::Advance(self.finish, self.end))?;
        let (misfit, settled) =
            (&self.equations.sweeper.misfit, self.settled / self.equations.strictness);
        self.unsettled.clear();
        self.unsettled.extend(misfit.iter().map(|&misfit| misfit > settled));
        let rows = residual
            .chunks_exact_mut(misfit.len())
            .zip(x.chunks_exact(misfit.len()))
            .zip(self.end.primitive.rows());
        for ((residual, x), updated) in rows {
            for (((residual, x), updated), &misfit) in
                residual.iter_mut().zip(x).zip(updated).zip(misfit)
            {
                *residual = if misfit > settled { x - updated } else { 0.0 };
            }
        }
        Ok(())
    }

    fn norm(&self, _residual: &[f64]) -> f64 {
        self.equations.norm()
    }
}

/// The stage's equations with their exact Jacobian. The unknowns are primitives, cell by cell.
pub(super) struct Linearised<'a, 'b> {
    pub equations: &'b mut Equations<'a>,
    /// The last x, in rows.
    pub trial: &'b mut Fields<4>,
    /// The misfit before the last correction.
    pub last_misfit: f64,
    /// The square of that correction's largest relative change of velocity, which estimates what it
    /// left; 1 before the first.
    pub last_turn: f64,
    /// The age of the matrix's rows, if it may keep those that are still good.
    pub rows: Option<&'b mut Rows>,
}

impl Linearised<'_, '_> {
    /// The trial state as a vector of unknowns.
    pub fn unknowns(&self, x: &mut Vec<f64>) {
        let (size, rows) = (self.equations.space.variables(), self.trial.rows());
        x.resize(size * rows[0].len(), 0.0);
        for (cell, block) in x.chunks_exact_mut(size).enumerate() {
            block.iter_mut().zip(rows).for_each(|(unknown, row)| *unknown = row[cell]);
        }
    }
}

impl Residual for Linearised<'_, '_> {
    fn residual(&mut self, x: &[f64], residual: &mut [f64]) -> Result<()> {
        let size = self.equations.space.variables();
        for (variable, row) in self.trial.rows_mut().into_iter().enumerate().take(size) {
            row.iter_mut()
                .zip(x.chunks_exact(size))
                .for_each(|(value, block)| *value = block[variable]);
        }
        self.equations.sweep(&self.trial.values, &[], Goal::Residual(residual))
    }

    /// The rounding of a stiff source can drown the residual of the momentum, so then the velocity
    /// must also have stopped changing.
    fn norm(&self, _residual: &[f64]) -> f64 {
        let is_stiff = self.equations.stage.step * self.equations.summary.stiffness > 1.0;
        self.equations.norm().max(if is_stiff { self.last_turn } else { 0.0 })
    }

    /// Bounds each cell's correction by itself, so that every iterate is physical and one bad cell
    /// does not hold back the rest. Small corrections pass unchanged.
    fn update(&mut self, x: &[f64], correction: &[f64], fraction: f64, next: &mut [f64]) {
        let (size, misfit) = (self.equations.space.variables(), self.equations.summary.misfit);
        // Full corrections can jump back and forth across a limiter's kink for ever.
        let stalled = misfit > 0.5 * std::mem::replace(&mut self.last_misfit, misfit);
        let fraction = if stalled { STALLED_FRACTION * fraction } else { fraction };
        self.last_turn = 0.0;
        for ((next, x), correction) in
            next.chunks_exact_mut(size).zip(x.chunks_exact(size)).zip(correction.chunks_exact(size))
        {
            for variable in [0, 2] {
                next[variable] =
                    (x[variable] - fraction * correction[variable]).max(x[variable] / MAX_FALL);
            }
            let state =
                Primitive::new(x[0], x[1], x[2]).with_transverse(x.get(3).copied().unwrap_or(0.0));
            let lorentz = state.lorentz_factor();
            for variable in (1..size).step_by(2) {
                self.last_turn = self
                    .last_turn
                    .max(correction[variable].powi(2) / state.velocity_scale_squared());
                next[variable] = x[variable]
                    - (fraction * correction[variable])
                        .max(-MAX_TURN * lorentz)
                        .min(MAX_TURN * lorentz);
            }
        }
    }
}

impl Jacobian for Linearised<'_, '_> {
    fn jacobian(&mut self, _x: &[f64], matrix: &mut Matrix) -> Result<()> {
        let summary = self.equations.summary;
        let mut focus = &[][..];
        if let Some(rows) = &mut self.rows {
            rows.review(
                self.equations.space,
                self.trial,
                &self.equations.sweeper.misfit,
                summary.misfit,
            );
            focus = &rows.stale;
        }
        if focus.is_empty() {
            matrix.clear();
        }
        self.equations.sweep(&self.trial.values, focus, Goal::Jacobian(matrix.band_mut()))?;
        self.equations.summary = summary;
        Ok(())
    }
}
