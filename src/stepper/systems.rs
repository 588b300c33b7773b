//! The equations of an implicit stage, in the two forms that [`crate::newton`] solves.

use crate::error::{Error, Result};
use crate::newton::{Jacobian, Matrix, Residual};
use crate::spatial::{Fields, Finish, Goal, Space, Stage, State, Summary, Sweeper};

/// The most that one Newton correction may change a rapidity.
const MAX_TURN: f64 = 0.5;
/// The largest factor by which it may lower a density or a pressure.
const MAX_FALL: f64 = 10.0;

/// What both forms share. The norm of either is the largest relative misfit of any cell.
pub(super) struct Equations<'a> {
    pub space: &'a Space,
    pub sweeper: &'a mut Sweeper,
    pub stage: Stage<'a>,
    /// The last sweep's findings.
    pub summary: Summary,
    /// The error of a user's function, which no iteration or ladder can mend.
    pub fatal: Option<Error>,
}

impl Equations<'_> {
    /// Sweeps with `trial` as the new state.
    pub fn sweep(&mut self, trial: &[f64], goal: Goal<'_>) -> Result<()> {
        let stage = Stage { trial: crate::spatial::rows_of(trial), ..self.stage };
        match self.sweeper.sweep(self.space, &stage, goal) {
            Ok(summary) => self.summary = summary,
            Err(error) => {
                self.fatal = Some(error);
                self.summary.misfit = f64::INFINITY;
            }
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
}

impl Residual for Update<'_, '_> {
    fn residual(&mut self, x: &[f64], residual: &mut [f64]) -> Result<()> {
        self.equations.sweep(x, Goal::Advance(self.finish, self.end))?;
        for ((residual, x), updated) in residual.iter_mut().zip(x).zip(&self.end.primitive.values) {
            *residual = x - updated;
        }
        Ok(())
    }

    fn norm(&self, _residual: &[f64]) -> f64 {
        self.equations.summary.misfit
    }
}

/// The stage's equations with their exact Jacobian. The unknowns are primitives, cell by cell.
pub(super) struct Linearised<'a, 'b> {
    pub equations: &'b mut Equations<'a>,
    /// The last x, in rows.
    pub trial: &'b mut Fields<4>,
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
        self.equations.sweep(&self.trial.values, Goal::Residual(residual))
    }

    fn norm(&self, _residual: &[f64]) -> f64 {
        self.equations.summary.misfit
    }

    /// Bounds each cell's correction by itself, so that every iterate is physical and one bad cell
    /// does not hold back the rest. Small corrections pass unchanged.
    fn update(&mut self, x: &[f64], correction: &[f64], fraction: f64, next: &mut [f64]) {
        let size = self.equations.space.variables();
        for ((next, x), correction) in
            next.chunks_exact_mut(size).zip(x.chunks_exact(size)).zip(correction.chunks_exact(size))
        {
            for variable in [0, 2] {
                next[variable] =
                    (x[variable] - fraction * correction[variable]).max(x[variable] / MAX_FALL);
            }
            let lorentz =
                crate::lorentz::from_four_velocity(x[1], if size == 4 { x[3] } else { 0.0 });
            for variable in (1..size).step_by(2) {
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
        self.equations.sweep(&self.trial.values, Goal::Jacobian(matrix.band_mut()))?;
        self.equations.summary = summary;
        Ok(())
    }
}
