//! Newton's method on a system of one's own: Bratu's problem `u'' + λ exp(u) = 0` on [0, 1], with
//! `u = 0` at both ends.

use relshock::Result;
use relshock::newton::{BandedLu, Jacobian, Matrix, Residual, Solver};

const POINTS: usize = 199;

/// Central differences, multiplied by the square of the spacing `h`.
struct Bratu {
    /// `λ h²`.
    source: f64,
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

fn main() -> Result<()> {
    let spacing = 1.0 / (POINTS + 1) as f64;
    let mut solver = Solver::new(Matrix::block_banded(POINTS, 1, 1)?, BandedLu::default())?;
    // Each solution is the guess for the next λ.
    let mut u = vec![0.0; POINTS];
    for lambda in [1.0, 2.0, 3.0, 3.5] {
        let report = solver.solve(&mut Bratu { source: lambda * spacing * spacing }, &mut u)?;
        println!(
            "lambda {lambda:.1}: u(1/2) = {:.5} after {} iterations, residual {:.1e}",
            u[POINTS / 2],
            report.iterations,
            report.norm
        );
    }
    Ok(())
}
