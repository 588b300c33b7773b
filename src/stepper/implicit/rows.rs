//! Which rows of the Jacobian are worth building again.
//!
//! A row costs as much as ten residuals, and after the first iteration only those near a front
//! are far out of date.

use crate::solution::Vectors;
use crate::solution::sensors::flag_range;
use crate::state::contrast::has_drifted;
use crate::state::{Layout, Primitive};
use crate::sweep::Scheme;

/// The relative change of a cell that outdates the rows which depend on it.
const DRIFT: f64 = 0.1;
/// The share of the largest misfit from which a row is rebuilt anyway, as a limiter may have switched,
/// after an iteration that left more than the second share of that misfit.
const UNSOLVED: f64 = 0.01;
const SLOW: f64 = 0.1;

pub(super) struct RowAges {
    /// The state for which each row was last built.
    built_for: Vectors,
    stale: Vec<bool>,
    built: bool,
    /// The largest misfit at the last review.
    worst: f64,
}

impl RowAges {
    pub fn new(layout: Layout, cells: usize) -> Self {
        Self {
            built_for: Vectors::zeros(layout, cells),
            stale: Vec::with_capacity(cells),
            built: false,
            worst: 0.0,
        }
    }

    /// Outdates every row.
    pub fn forget(&mut self) {
        self.built = false;
    }

    /// Flags the rows to build for `trial`, or gives none for all, and notes that they have been.
    pub fn review(
        &mut self,
        scheme: &Scheme,
        trial: &Vectors,
        misfit: &[f64],
        worst: f64,
    ) -> &[bool] {
        self.stale.clear();
        let is_slow = worst > SLOW * std::mem::replace(&mut self.worst, worst);
        if !std::mem::replace(&mut self.built, true) {
            self.built_for.copy_from(trial);
            return &[];
        }
        self.stale.resize(misfit.len(), false);
        let reach = scheme.half_bandwidth() as isize;
        for (cell, &misfit) in misfit.iter().enumerate() {
            let (old, new) = (
                Primitive::from_array(self.built_for.get(cell)),
                Primitive::from_array(trial.get(cell)),
            );
            if is_slow && misfit > UNSOLVED * worst || has_drifted(&old, &new, DRIFT) {
                let cell = cell as isize;
                flag_range(
                    &mut self.stale,
                    cell - reach..cell + reach + 1,
                    scheme.is_periodic(),
                    true,
                );
            }
        }
        for cell in (0..misfit.len()).filter(|&cell| self.stale[cell]) {
            self.built_for.set(cell, trial.get(cell));
        }
        &self.stale
    }
}
