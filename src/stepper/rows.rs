//! Which rows of the Jacobian are worth building again.
//!
//! A row costs as much as forty residuals, and after the first iteration only those near a front
//! are far out of date.

use crate::spatial::sensors::flag_range;
use crate::spatial::{Fields, Space};

/// The relative change of a cell that outdates the rows which depend on it.
const DRIFT: f64 = 0.02;
/// The share of the largest misfit from which a row is rebuilt anyway, as a limiter may have switched.
const UNSOLVED: f64 = 0.01;

/// The state for which each row was last built.
pub(super) struct Rows {
    state: Fields<4>,
    /// The rows to build next; empty for all.
    pub stale: Vec<bool>,
    built: bool,
}

impl Rows {
    pub fn new(cells: usize) -> Self {
        Self { state: Fields::zeros(cells), stale: Vec::with_capacity(cells), built: false }
    }

    /// Outdates every row.
    pub fn forget(&mut self) {
        self.built = false;
    }

    /// Chooses the rows to build for `trial`, and notes that they have been.
    pub fn review(&mut self, space: &Space, trial: &Fields<4>, misfit: &[f64], worst: f64) {
        self.stale.clear();
        if !std::mem::replace(&mut self.built, true) {
            return self.state.values.clone_from(&trial.values);
        }
        let ([rho, u, p, ut], [old_rho, old_u, old_p, old_ut]) = (trial.rows(), self.state.rows());
        let reach = space.half_bandwidth() as isize;
        self.stale.resize(misfit.len(), false);
        for cell in 0..misfit.len() {
            let turn = (u[cell] - old_u[cell]).abs() + (ut[cell] - old_ut[cell]).abs();
            if misfit[cell] > UNSOLVED * worst
                || (rho[cell] - old_rho[cell]).abs() > DRIFT * rho[cell]
                || (p[cell] - old_p[cell]).abs() > DRIFT * p[cell]
                || turn > DRIFT * (1.0 + u[cell].abs())
            {
                let cell = cell as isize;
                flag_range(
                    &mut self.stale,
                    cell - reach..cell + reach + 1,
                    space.is_periodic(),
                    true,
                );
            }
        }
        for cell in (0..misfit.len()).filter(|&cell| self.stale[cell]) {
            self.state.set(cell, trial.get(cell));
        }
    }
}
