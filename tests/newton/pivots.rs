//! The factorisations by themselves: their pivots, and the rows that they blame.

use super::units::{Units, exact_factorisations, seeded, uniform};
use super::*;

fn filled(mut matrix: Matrix, mut entry: impl FnMut(usize, usize) -> f64) -> Matrix {
    for (row, col, _) in matrix.clone().entries() {
        matrix.add(row, col, entry(row, col)).unwrap();
    }
    matrix
}

fn blamed(mut lu: impl Preconditioner, matrix: &Matrix) -> usize {
    match lu.factor(matrix) {
        Err(Error::Singular { row, .. }) => row,
        other => panic!("{other:?}"),
    }
}

/// Large on a shifted diagonal of each block of `size`, so that rows must be exchanged.
fn shifted(size: usize, row: usize, col: usize) -> f64 {
    let is_large = row / size == col / size && col % size == (row + 1) % size;
    if is_large { 40.0 } else { ((row * col + 2 * row + 3 * col) % 4) as f64 }
}

#[test]
fn an_empty_or_infinite_row_is_named() {
    for (size, value) in [1, 3, 6].into_iter().flat_map(|size| [(size, 0.0), (size, f64::INFINITY)])
    {
        for pattern in [Matrix::block_banded(5, size, 1), Matrix::block_cyclic(5, size, 1)] {
            let pattern = pattern.unwrap();
            for bad in 0..pattern.size() {
                let entry = |row, col| if row == bad { value } else { shifted(size, row, col) };
                let matrix = filled(pattern.clone(), entry);
                assert_eq!(factorisations().map(|lu| blamed(lu, &matrix)), [bad; 4]);
            }
        }
    }
}

#[test]
fn a_row_missing_from_the_pattern_is_named() {
    for bad in 0..4 {
        let pattern = Matrix::sparse(4, (0..4).filter(|&i| i != bad).map(|i| (i, i))).unwrap();
        assert_eq!(blamed(SparseLu::default(), &filled(pattern, |_, _| 1.0)), bad);
    }
}

#[test]
fn one_of_two_equal_rows_is_named() {
    for size in [3, 4, 7] {
        for (first, second) in (0..size).flat_map(|a| (0..a).map(move |b| (a, b))) {
            // The pair shares two columns, and every other row has one to itself.
            let owner = |col: usize| (col + 1) % size;
            let paired = |i: usize| i == first || i == second;
            let entry =
                |row, col| f64::from(row == owner(col) || (paired(row) && paired(owner(col))));
            let matrix = filled(Matrix::block_banded(1, size, 0).unwrap(), entry);
            assert!(factorisations().into_iter().all(|lu| paired(blamed(lu, &matrix))));
        }
    }
}

#[test]
fn units_do_not_spoil_the_pivots() {
    let rng = &mut seeded();
    for size in [2, 5, 12, 40].repeat(10) {
        // Tiny entries ruin the solution if they are chosen.
        let mut entry = |row: usize, col: usize| match uniform(rng) {
            _ if col == (row + 1) % size => size as f64,
            value if value.abs() < 0.7 => 1e-15 * value,
            value => value,
        };
        let plain = filled(Matrix::block_banded(1, size, 0).unwrap(), &mut entry);
        let Units { rows, unknowns } = Units::random(size, rng);
        let scaled = |row: usize, col: usize| rows[row] * plain.get(row, col) / unknowns[col];
        let matrix = filled(Matrix::block_banded(1, size, 0).unwrap(), scaled);
        for mut lu in exact_factorisations() {
            let mut x = vec![0.0; size];
            matrix.multiply(&unknowns, &mut x).unwrap();
            lu.factor(&matrix).unwrap();
            lu.solve(&mut x);
            assert!(x.iter().zip(&unknowns).all(|(x, exact)| (x / exact - 1.0).abs() < 1e-12));
        }
    }
}

#[test]
fn faers_global_parallelism_is_never_read() {
    // Reading it panics from here on, in the other tests of this program too.
    faer::disable_global_parallelism();
    for method in METHODS {
        for lu in exact_factorisations() {
            let mut solver =
                Solver::new(Matrix::block_banded(1, 60, 0).unwrap(), lu).unwrap().method(method);
            solver.solve(&mut bratu(60, 1.0), &mut [0.0; 60]).unwrap();
        }
    }
}
