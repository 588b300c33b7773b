//! A Newton solve, and the banded LU factorisation inside it.

#[path = "../examples/newton_bratu/bratu.rs"]
mod bratu;

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use relshock::newton::{BandedLu, Matrix, Preconditioner, Solver};

const BLOCKS: usize = 1000;

/// Fills the pattern with irregular entries and a dominant diagonal.
fn filled(mut matrix: Matrix) -> Matrix {
    for (row, col, _) in matrix.clone().entries() {
        let value = if row == col { 30.0 } else { ((7 * row + 13 * col) as f64).sin() };
        matrix.add(row, col, value).unwrap();
    }
    matrix
}

fn banded_lu(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("banded_lu");
    group.throughput(Throughput::Elements(BLOCKS as u64));
    for (cyclic, size, half_width) in
        [(false, 3, 2), (false, 3, 3), (false, 4, 2), (false, 4, 3), (false, 5, 2), (true, 3, 2)]
    {
        let build = if cyclic { Matrix::block_cyclic } else { Matrix::block_banded };
        let matrix = filled(build(BLOCKS, size, half_width).unwrap());
        let pattern = if cyclic { "cyclic" } else { "banded" };
        let shape = format!("{pattern}_{size}x{size}_half_width_{half_width}");
        let mut lu = BandedLu::default();
        lu.factor(&matrix).unwrap();
        group.bench_function(format!("factor/{shape}"), |bencher| {
            bencher.iter(|| lu.factor(black_box(&matrix)).unwrap());
        });
        let mut rhs = vec![0.0; matrix.size()];
        group.bench_function(format!("solve/{shape}"), |bencher| {
            bencher.iter(|| {
                rhs.fill(1.0);
                lu.solve(black_box(&mut rhs));
            });
        });
    }
    group.finish();
}

fn newton(criterion: &mut Criterion) {
    let mut solver =
        Solver::new(Matrix::block_banded(BLOCKS, 1, 1).unwrap(), BandedLu::default()).unwrap();
    let mut system = bratu::Bratu::new(3.0, BLOCKS);
    criterion.bench_function("newton/bratu", |bencher| {
        bencher.iter(|| solver.solve(&mut system, &mut [0.0; BLOCKS]).unwrap())
    });
}

criterion_group!(benches, banded_lu, newton);
criterion_main!(benches);
