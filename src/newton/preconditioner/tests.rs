//! The block solvers against faer's dense LU, on matrices written through their raw storage.

use faer::Mat;
use faer::linalg::solvers::Solve;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;
use crate::newton::matrix::Band;

/// Uniform in [-1, 1].
fn uniform(rng: &mut TestRng) -> f64 {
    f64::from(rng.next_u32()) / f64::from(u32::MAX) * 2.0 - 1.0
}

fn shapes() -> impl Iterator<Item = Band> {
    [1, 2, 3, 4, 5, 6, 7, 12].into_iter().flat_map(|blocks| {
        (1..=6).flat_map(move |block_size| {
            (0..=3).flat_map(move |half_width| {
                [false, true].map(|cyclic| Band { blocks, block_size, half_width, cyclic })
            })
        })
    })
}

/// A well-conditioned dense matrix that needs pivoting, and the same with its rows and columns
/// scaled as a `Matrix`. Slots outside the matrix hold NaN.
fn random(band: Band, rows: &[f64], cols: &[f64], rng: &mut TestRng) -> (Mat<f64>, Matrix) {
    let Band { blocks, block_size: size, half_width, cyclic } = band;
    let build = if cyclic { Matrix::block_cyclic } else { Matrix::block_banded };
    let mut matrix = build(blocks, size, half_width).unwrap();
    let mut dense = Mat::zeros(band.size(), band.size());
    let slots = 2 * half_width + 1;
    for (index, stored) in matrix.band_mut().iter_mut().enumerate() {
        let (c, r, block) = (index % size, index / size % size, index / (size * size));
        let (block_row, offset) = (block / slots, (block % slots) as isize - half_width as isize);
        let column = block_row as isize + offset;
        if !cyclic && !(0..blocks as isize).contains(&column) {
            *stored = f64::NAN;
            continue;
        }
        let value = match offset {
            0 if c == (r + block_row) % size => 2.0 * (slots * size) as f64,
            // A tiny pivot ruins the solution, where a zero one would merely be passed over.
            0 if c == r => 1e-14,
            _ => uniform(rng),
        };
        let row = block_row * size + r;
        let col = column.rem_euclid(blocks as isize) as usize * size + c;
        dense[(row, col)] += value;
        *stored = rows[row] * value * cols[col];
    }
    (dense, matrix)
}

/// Compares with the oracle on the entries that `keeps(block_row, block_column)`.
fn compare(mut lu: impl Preconditioner, decades: f64, keeps: fn(usize, usize) -> bool) {
    let rng = &mut TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    for band in shapes() {
        let size = band.size();
        let [rows, cols] = [(); 2]
            .map(|()| (0..size).map(|_| 10_f64.powf(decades * uniform(rng))).collect::<Vec<_>>());
        let (dense, matrix) = random(band, &rows, &cols, rng);
        let kept = Mat::from_fn(size, size, |row, col| {
            if keeps(row / band.block_size, col / band.block_size) {
                dense[(row, col)]
            } else {
                0.0
            }
        });
        let rhs = Mat::from_fn(size, 1, |_, _| uniform(rng));
        let expected = kept.partial_piv_lu().solve(&rhs);
        let mut x: Vec<f64> = (0..size).map(|i| rows[i] * rhs[(i, 0)]).collect();
        lu.factor(&matrix).unwrap();
        lu.solve(&mut x);
        for i in 0..size {
            let error = (x[i] * cols[i] - expected[(i, 0)]).abs();
            assert!(error < 1e-13, "{band:?}: error {error:e} in row {i}");
        }
    }
}

#[test]
fn exact_factorisations_match_the_oracle() {
    compare(BandedLu::default(), 0.0, |_, _| true);
    compare(DenseLu::default(), 0.0, |_, _| true);
    compare(SparseLu::default(), 0.0, |_, _| true);
}

#[test]
fn elimination_by_rows_gives_the_answer_of_the_factors() {
    let (rng, mut thomas) =
        (&mut TestRng::deterministic_rng(RngAlgorithm::ChaCha), Thomas::default());
    for band in shapes().filter(|band| (3..=4).contains(&band.block_size)) {
        let ones = vec![1.0; band.size()];
        let (matrix, mut lu) = (random(band, &ones, &ones, rng).1, BandedLu::default());
        let mut expected: Vec<f64> = ones.iter().map(|_| uniform(rng)).collect();
        let mut found = expected.clone();
        lu.factor(&matrix).unwrap();
        lu.solve(&mut expected);
        thomas.solve(&matrix, &mut found).unwrap();
        assert_eq!(found, expected, "{band:?}");
    }
}

#[test]
fn banded_lu_does_not_depend_on_units() {
    compare(BandedLu::default(), 30.0, |_, _| true);
}

#[test]
fn block_diagonal_matches_the_oracle() {
    compare(BlockDiagonal::default(), 30.0, |row, column| row == column);
}

#[test]
fn entries_and_products_agree_with_the_storage() {
    let rng = &mut TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    for band in shapes() {
        let size = band.size();
        let (dense, matrix) = random(band, &vec![1.0; size], &vec![1.0; size], rng);
        let mut listed = Mat::<f64>::zeros(size, size);
        matrix.entries().for_each(|(row, col, value)| listed[(row, col)] += value);
        assert_eq!(listed, dense, "{band:?}");
        assert_eq!(Mat::from_fn(size, size, |row, col| matrix.get(row, col)), dense, "{band:?}");
        let x: Vec<f64> = (0..size).map(|_| uniform(rng)).collect();
        let mut product = vec![f64::NAN; size];
        matrix.multiply(&x, &mut product).unwrap();
        for (row, found) in product.into_iter().enumerate() {
            let expected: f64 = (0..size).map(|col| dense[(row, col)] * x[col]).sum();
            assert!((found - expected).abs() < 1e-12, "{band:?}");
        }
    }
}

#[test]
fn pivoting_survives_products_beyond_the_range_of_a_float() {
    for scale in [1e-200, 1e200] {
        let mut matrix = Matrix::block_banded(1, 3, 0).unwrap();
        (0..3).for_each(|row| matrix.add(row, (row + 1) % 3, scale).unwrap());
        let (mut lu, mut x) = (BandedLu::default(), [scale, 2.0 * scale, 4.0 * scale]);
        lu.factor(&matrix).unwrap();
        lu.solve(&mut x);
        approx::assert_relative_eq!(x[..], [4.0, 1.0, 2.0], max_relative = 1e-15);
    }
}
