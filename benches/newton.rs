//! A Newton solve, and the banded LU factorisation inside it.

#[path = "../examples/newton_bratu/bratu.rs"]
mod bratu;
#[path = "../examples/support/mod.rs"]
mod support;

use std::hint::black_box;

use relshock::Result;
use relshock::newton::{BandedLu, Matrix, Preconditioner, Solver};
use support::timing::report;

const BLOCKS: usize = 1000;

/// Fills the pattern with irregular entries and a dominant diagonal.
fn filled(mut matrix: Matrix) -> Matrix {
    for (row, col, _) in matrix.clone().entries() {
        let value = if row == col { 30.0 } else { ((7 * row + 13 * col) as f64).sin() };
        matrix.add(row, col, value).unwrap();
    }
    matrix
}

fn banded_lu() -> Result<()> {
    for (cyclic, size, half_width) in
        [(false, 3, 2), (false, 3, 3), (false, 4, 2), (false, 4, 3), (false, 5, 2), (true, 3, 2)]
    {
        let build = if cyclic { Matrix::block_cyclic } else { Matrix::block_banded };
        let matrix = filled(build(BLOCKS, size, half_width).unwrap());
        let pattern = if cyclic { "cyclic" } else { "banded" };
        let shape = format!("{pattern}_{size}x{size}_half_width_{half_width}");
        let mut lu = BandedLu::default();
        report(&format!("factors of a block row, {shape}"), BLOCKS, || {
            lu.factor(black_box(&matrix))
        })?;
        let mut rhs = vec![0.0; matrix.size()];
        report(&format!("solve of a block row, {shape}"), BLOCKS, || {
            rhs.fill(1.0);
            lu.solve(black_box(&mut rhs));
            Ok(())
        })?;
    }
    Ok(())
}

fn main() -> Result<()> {
    banded_lu()?;
    let mut solver = Solver::new(Matrix::block_banded(BLOCKS, 1, 1)?, BandedLu::default())?;
    let mut system = bratu::Bratu::new(3.0, BLOCKS);
    report("Bratu's problem", 1, || solver.solve(&mut system, &mut [0.0; BLOCKS]))
}
