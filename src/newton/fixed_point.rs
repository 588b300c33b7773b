//! The loop without a Jacobian.

use super::iteration::{Corrector, Iteration};
use super::{Report, Residual, Stop};
use crate::error::Result;

/// The iteration `x ← x - F(x)`, which converges where `dF/dx` is close to the identity.
///
/// It stores no matrix and has no line search.
#[derive(Clone, Debug)]
pub struct FixedPoint {
    iteration: Iteration,
}

impl FixedPoint {
    /// Reserves storage for `size` unknowns. A solve may have any number of them, and allocates
    /// only if it has more than any before.
    ///
    /// # Errors
    ///
    /// If the storage cannot be allocated.
    pub fn new(size: usize) -> Result<Self> {
        Ok(Self { iteration: Iteration::new(size, false)? })
    }

    /// Sets the stopping rule.
    #[must_use]
    pub fn stop(mut self, stop: Stop) -> Self {
        self.set_stop(stop);
        self
    }

    /// Solves `F(x) = 0` from the guess in `x`. On success the last call of
    /// [`Residual::residual`] was at the returned `x`.
    ///
    /// # Errors
    ///
    /// Those of [`Solver::solve`](super::Solver::solve) that involve no matrix. `x` then holds the
    /// last accepted iterate.
    pub fn solve(&mut self, system: &mut impl Residual, x: &mut [f64]) -> Result<Report> {
        self.iteration.solve::<dyn Residual>(system, &mut Unchanged, x)
    }

    pub(crate) fn set_stop(&mut self, stop: Stop) {
        self.iteration.stop = stop;
    }

    /// The report of the last solve. It counts the iteration in which a solve failed.
    pub(crate) fn last_report(&self) -> Report {
        self.iteration.report
    }
}

/// The residual is the correction.
struct Unchanged;

impl<S: ?Sized> Corrector<S> for Unchanged {
    fn correct(
        &mut self,
        _system: &mut S,
        _x: &[f64],
        _vector: &mut [f64],
        _refresh: bool,
        _report: &mut Report,
    ) -> Result<()> {
        Ok(())
    }
}
