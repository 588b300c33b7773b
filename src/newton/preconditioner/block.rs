//! Kernels on small row-major blocks. They are inlined so that constant sizes unroll them.

use super::{pivot, reciprocal};

/// What rounding leaves of a difference that should be zero.
const CANCELLED: f64 = 8.0 * f64::EPSILON;

/// `target -= left × right`, where `left` is square and the others have `columns` columns.
#[inline(always)]
pub(super) fn subtract_product(
    target: &mut [f64],
    left: &[f64],
    right: &[f64],
    size: usize,
    columns: usize,
) {
    let (target, right) = (&mut target[..size * columns], &right[..size * columns]);
    let left = &left[..size * size];
    for row in 0..size {
        for col in 0..columns {
            let mut value = target[row * columns + col];
            for inner in 0..size {
                value -= left[row * size + inner] * right[inner * columns + col];
            }
            target[row * columns + col] = value;
        }
    }
}

/// Replaces `block` by its LU factors, with the reciprocals of the pivots on the diagonal, and
/// records the row swaps. The error is the first step without a usable pivot.
#[inline(always)]
pub(super) fn factor(
    block: &mut [f64],
    swaps: &mut [usize],
    size: usize,
    scratch: &mut [f64],
) -> Result<(), usize> {
    let (block, swaps) = (&mut block[..size * size], &mut swaps[..size]);
    // The compiler does not unroll a loop with so large a body, so small blocks are spelled out.
    if size <= 4 {
        eliminate(block, swaps, size, 0, scratch)?;
        eliminate(block, swaps, size, 1, scratch)?;
        eliminate(block, swaps, size, 2, scratch)?;
        eliminate(block, swaps, size, 3, scratch)
    } else {
        (0..size).try_for_each(|step| eliminate(block, swaps, size, step, scratch))
    }
}

/// One step of [`factor`]; nothing beyond the last.
#[inline(always)]
fn eliminate(
    block: &mut [f64],
    swaps: &mut [usize],
    size: usize,
    step: usize,
    scratch: &mut [f64],
) -> Result<(), usize> {
    if step >= size {
        return Ok(());
    }
    swaps[step] = pivot::choose(block, size, step, scratch);
    swap_rows(block, step, swaps[step], size);
    let inverse = reciprocal(block[step * size + step]).ok_or(step)?;
    block[step * size + step] = inverse;
    for row in step + 1..size {
        let multiplier = block[row * size + step] * inverse;
        block[row * size + step] = multiplier;
        for col in step + 1..size {
            block[row * size + col] -= multiplier * block[step * size + col];
        }
    }
    Ok(())
}

/// The row, as it was numbered before the swaps, to blame for the failure of [`factor`] at `step`.
/// It eliminates what is left row by row, which stops at one that depends on those before it.
#[cold]
pub(super) fn dependent_row(block: &mut [f64], swaps: &[usize], size: usize, step: usize) -> usize {
    let mut place = step;
    while place + 1 < size {
        let (above, below) = block[..size * size].split_at_mut((place + 1) * size);
        let pivots = &above[place * size..][step..];
        let (col, _) = pivot::largest(pivots.len(), |col| pivots[col].abs());
        let Some(inverse) = reciprocal(pivots[col]) else { break };
        for row in below.chunks_exact_mut(size) {
            let multiplier = row[step + col] * inverse;
            for (value, pivot) in row[step..].iter_mut().zip(pivots) {
                let left = *value - multiplier * pivot;
                *value = if left.abs() <= CANCELLED * value.abs() { 0.0 } else { left };
            }
        }
        place += 1;
    }
    swaps[..=step].iter().enumerate().rev().fold(place, |place, (first, &second)| {
        if place == first {
            second
        } else if place == second {
            first
        } else {
            place
        }
    })
}

/// Solves with a factorised block for the `columns` columns of `rhs`.
///
/// Multiplying by an explicit inverse would lose the block's condition number twice over.
#[inline(always)]
pub(super) fn solve(lu: &[f64], swaps: &[usize], rhs: &mut [f64], size: usize, columns: usize) {
    let (lu, rhs) = (&lu[..size * size], &mut rhs[..size * columns]);
    for (row, &other) in swaps[..size - 1].iter().enumerate() {
        swap_rows(rhs, row, other, columns);
    }
    for row in 1..size {
        for inner in 0..row {
            subtract_row(rhs, row, lu[row * size + inner], inner, columns);
        }
    }
    for row in (0..size).rev() {
        for inner in row + 1..size {
            subtract_row(rhs, row, lu[row * size + inner], inner, columns);
        }
        for col in 0..columns {
            rhs[row * columns + col] *= lu[row * size + row];
        }
    }
    flush_subnormals(rhs);
}

/// Values that decay along a band can stick at the smallest subnormal number, on which
/// arithmetic is many times slower.
#[inline(always)]
pub(super) fn flush_subnormals(values: &mut [f64]) {
    for value in values {
        *value = if value.abs() < f64::MIN_POSITIVE { 0.0 } else { *value };
    }
}

#[inline(always)]
fn subtract_row(values: &mut [f64], row: usize, multiplier: f64, other: usize, columns: usize) {
    for col in 0..columns {
        values[row * columns + col] -= multiplier * values[other * columns + col];
    }
}

#[inline(always)]
fn swap_rows(values: &mut [f64], row: usize, other: usize, columns: usize) {
    if row != other {
        for col in 0..columns {
            values.swap(row * columns + col, other * columns + col);
        }
    }
}
