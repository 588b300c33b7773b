//! What a solve did.

use crate::error::Error;

/// The work that one solve took and how far it got.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
pub struct Report {
    /// Nonlinear iterations.
    pub iterations: usize,
    /// Evaluations of the residual, including those at the start and at rejected trial points.
    pub residuals: usize,
    /// Evaluations of the Jacobian, each followed by a factorisation.
    pub jacobians: usize,
    /// BiCGStab iterations; zero for the methods that have none.
    pub linear_iterations: usize,
    /// The norm of the residual at the starting point.
    pub initial_norm: f64,
    /// The norm of the residual at the last accepted iterate.
    pub norm: f64,
}

impl Report {
    /// No work done, and no norm known yet.
    pub(super) fn unstarted() -> Self {
        Self { initial_norm: f64::NAN, norm: f64::NAN, ..Self::default() }
    }

    pub(super) fn not_converged(&self, cause: &'static str) -> Error {
        Error::NotConverged { iterations: self.iterations, residual: self.norm, cause }
    }
}
