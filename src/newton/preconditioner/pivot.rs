//! The choice of a pivot row within a block.
//!
//! The largest entry of a column is a poor guide when the equations have very different units,
//! and scaling each row by its largest entry fails when the unknowns have too.

const BALANCING_SWEEPS: usize = 4;

/// The pivot row for column `step` of a row-major block. `scratch` holds `2 size` values.
///
/// With up to four rows left, it is the row that starts the largest product of one entry from
/// each row and column. Scaling a row or a column multiplies all those products alike, so the
/// choice does not depend on units at all.
#[inline(always)]
pub(super) fn choose(block: &[f64], size: usize, step: usize, scratch: &mut [f64]) -> usize {
    let left = size - step;
    let entry = |row: usize, col: usize| block[(step + row) * size + step + col].abs();
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    // The largest products in the last two and three columns, from the given rows.
    let two = |a: usize, b: usize| {
        larger(entry(a, left - 2) * entry(b, left - 1), entry(b, left - 2) * entry(a, left - 1))
    };
    let three = |a: usize, b: usize, c: usize| {
        let first_two = larger(entry(a, 1) * two(b, c), entry(b, 1) * two(a, c));
        larger(first_two, entry(c, 1) * two(a, b))
    };
    let weights = match left {
        1 => return step,
        2 => [entry(1, 1), entry(0, 1), 0.0, 0.0],
        3 => [two(1, 2), two(0, 2), two(0, 1), 0.0],
        4 => [three(1, 2, 3), three(0, 2, 3), three(0, 1, 3), three(0, 1, 2)],
        _ => return choose_balanced(block, size, step, scratch),
    };
    let (row, product) = largest(left, |row| entry(row, 0) * weights[row]);
    if product.is_normal() { step + row } else { choose_balanced(block, size, step, scratch) }
}

/// The row with the largest entry after the rows and columns have been scaled towards unit sums.
/// It serves large blocks, and those whose products leave the range of a float.
#[inline(never)]
fn choose_balanced(block: &[f64], size: usize, step: usize, scratch: &mut [f64]) -> usize {
    let left = size - step;
    let entry = |row: usize, col: usize| block[(step + row) * size + step + col].abs();
    let (rows, cols) = scratch[..2 * left].split_at_mut(left);
    rows.fill(1.0);
    for _ in 0..BALANCING_SWEEPS {
        for (col, scale) in cols.iter_mut().enumerate() {
            *scale = (0..left).map(|row| entry(row, col) * rows[row]).sum::<f64>().recip();
        }
        for (row, scale) in rows.iter_mut().enumerate() {
            *scale = (0..left).map(|col| entry(row, col) * cols[col]).sum::<f64>().recip();
        }
    }
    step + largest(left, |row| entry(row, 0) * rows[row]).0
}

/// The first of `count` rows with the highest score, and that score.
#[inline(always)]
pub(super) fn largest(count: usize, score: impl Fn(usize) -> f64) -> (usize, f64) {
    let mut best = (0, score(0));
    for row in 1..count {
        if score(row) > best.1 {
            best = (row, score(row));
        }
    }
    best
}
