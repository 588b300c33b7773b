//! Newton's method on a system of one's own: Bratu's problem `u'' + λ exp(u) = 0` on [0, 1], with
//! `u = 0` at both ends.

mod bratu;

use bratu::Bratu;
use relshock::Result;
use relshock::newton::{BandedLu, Matrix, Solver};

const POINTS: usize = 199;

fn main() -> Result<()> {
    let mut solver = Solver::new(Matrix::block_banded(POINTS, 1, 1)?, BandedLu::default())?;
    // Each solution is the guess for the next λ.
    let mut u = vec![0.0; POINTS];
    for lambda in [1.0, 2.0, 3.0, 3.5] {
        let report = solver.solve(&mut Bratu::new(lambda, POINTS), &mut u)?;
        println!(
            "lambda {lambda:.1}: u(1/2) = {:.5} after {} iterations, residual {:.1e}",
            u[POINTS / 2],
            report.iterations,
            report.norm
        );
    }
    Ok(())
}
