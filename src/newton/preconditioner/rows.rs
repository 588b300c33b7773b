//! What block elimination does with one row of a band that does not wrap around.
//!
//! A row's `blocks` become those of `L`, the factorised diagonal one, and those of a `U` whose own
//! diagonal is the identity.

use super::block;
use crate::error::{Error, Result};
use crate::newton::matrix::Band;

/// The blocks to the right of the diagonal that lie in the matrix.
#[inline(always)]
pub(super) fn reach(band: Band, row: usize) -> usize {
    band.half_width.min(band.blocks - 1 - row)
}

/// Subtracts the rows above, whose blocks of `U` are given by `uppers`.
#[inline(always)]
pub(super) fn subtract_above<'a>(
    band: Band,
    row: usize,
    blocks: &mut [f64],
    uppers: impl Fn(usize) -> &'a [f64],
) {
    let Band { block_size: size, half_width: middle, .. } = band;
    let area = size * size;
    for distance in (1..=middle.min(row)).rev() {
        let (lower, targets) = blocks[(middle - distance) * area..].split_at_mut(area);
        let upper = uppers(row - distance);
        for start in (0..reach(band, row - distance)).map(|ahead| ahead * area) {
            block::subtract_product(&mut targets[start..], lower, &upper[start..], size, size);
        }
    }
}

/// Factorises the diagonal block, and divides those to its right by it.
#[inline(always)]
pub(super) fn divide(
    band: Band,
    row: usize,
    blocks: &mut [f64],
    swaps: &mut [usize],
    scratch: &mut [f64],
) -> Result<()> {
    let (size, area) = (band.block_size, band.block_size * band.block_size);
    let (diagonal, uppers) = blocks[band.half_width * area..].split_at_mut(area);
    if let Err(step) = block::factor(diagonal, swaps, size, scratch) {
        let within = block::dependent_row(diagonal, swaps, size, step);
        return Err(Error::Singular { row: row * size + within });
    }
    for ahead in 0..reach(band, row) {
        block::solve(diagonal, swaps, &mut uppers[ahead * area..], size, size);
    }
    Ok(())
}

/// Takes the row's step of the forward substitution. `scales` are those of its equations, if any.
///
/// The nearest neighbour comes last here and on the way back, because its value is ready last.
#[inline(always)]
pub(super) fn forward(
    band: Band,
    row: usize,
    (blocks, swaps, scales): (&[f64], &[usize], &[f64]),
    rhs: &mut [f64],
) {
    let Band { block_size: size, half_width: middle, .. } = band;
    let (done, current) = rhs.split_at_mut(row * size);
    for slot in middle.saturating_sub(row)..middle {
        let known = &done[band.span(row + slot - middle)];
        block::subtract_product(current, &blocks[band.block(0, slot)], known, size, 1);
    }
    current.iter_mut().zip(scales).for_each(|(value, scale)| *value *= scale);
    block::solve(&blocks[band.block(0, middle)], swaps, current, size, 1);
}

/// Takes its step of the back substitution, with its blocks of `U`.
#[inline(always)]
pub(super) fn backward(band: Band, row: usize, uppers: &[f64], rhs: &mut [f64]) {
    let size = band.block_size;
    let (current, done) = rhs[row * size..].split_at_mut(size);
    for ahead in (0..reach(band, row)).rev() {
        let known = &done[band.span(ahead)];
        block::subtract_product(current, &uppers[band.block(0, ahead)], known, size, 1);
    }
    block::flush_subnormals(current);
}
