//! What the solver needs to know about a system of equations.

use super::Matrix;
use crate::error::Result;

/// A system `F(x) = 0` with as many equations as unknowns.
pub trait Residual {
    /// Writes `F(x)` to every entry of `residual`.
    ///
    /// # Errors
    ///
    /// An error at the starting point ends the solve with that error. At a trial point, an error
    /// or a norm that is not finite makes the solver halve the step, up to 20 times and even with
    /// the line search off. The solve fails if that does not help.
    fn residual(&mut self, x: &[f64], residual: &mut [f64]) -> Result<()>;

    /// The size of the residual just written. By default its largest magnitude, or NaN if any
    /// entry is NaN.
    fn norm(&self, residual: &[f64]) -> f64 {
        max_norm(residual)
    }

    /// Writes the next trial point, by default `next = x - fraction * correction`.
    ///
    /// Override it to keep the iterates in the domain of `F`. `fraction` is in (0, 1].
    fn update(&mut self, x: &[f64], correction: &[f64], fraction: f64, next: &mut [f64]) {
        for ((next, x), correction) in next.iter_mut().zip(x).zip(correction) {
            *next = x - fraction * correction;
        }
    }
}

/// A system that can give its derivative.
pub trait Jacobian: Residual {
    /// Fills `matrix`, which the solver has zeroed, with `dF/dx` at `x`.
    ///
    /// It is always called right after [`residual`](Residual::residual) at the same `x`, so it may
    /// reuse what that call computed.
    ///
    /// # Errors
    ///
    /// An error ends the solve.
    fn jacobian(&mut self, x: &[f64], matrix: &mut Matrix) -> Result<()>;
}

/// The largest magnitude, or NaN if any value is NaN.
pub(super) fn max_norm(values: &[f64]) -> f64 {
    // Magnitudes are ordered as their bits are, with NaN on top; `f64::max` would drop it.
    f64::from_bits(values.iter().map(|value| value.abs().to_bits()).fold(0, u64::max))
}
