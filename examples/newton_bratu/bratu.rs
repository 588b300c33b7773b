//! The discrete equations of Bratu's problem.

use relshock::Result;
use relshock::newton::{Jacobian, Matrix, Residual};

/// Central differences, multiplied by the square of the spacing `h`.
pub struct Bratu {
    /// `λ h²`.
    source: f64,
}

impl Bratu {
    pub fn new(lambda: f64, points: usize) -> Self {
        Self { source: lambda / ((points + 1) as f64).powi(2) }
    }
}

impl Residual for Bratu {
    fn residual(&mut self, u: &[f64], residual: &mut [f64]) -> Result<()> {
        for i in 0..u.len() {
            let left = if i > 0 { u[i - 1] } else { 0.0 };
            let right = u.get(i + 1).unwrap_or(&0.0);
            residual[i] = left - 2.0 * u[i] + right + self.source * u[i].exp();
        }
        Ok(())
    }
}

impl Jacobian for Bratu {
    fn jacobian(&mut self, u: &[f64], matrix: &mut Matrix) -> Result<()> {
        for (i, u) in u.iter().enumerate() {
            matrix.add(i, i, self.source * u.exp() - 2.0)?;
            if i > 0 {
                matrix.add(i, i - 1, 1.0)?;
                matrix.add(i - 1, i, 1.0)?;
            }
        }
        Ok(())
    }
}
