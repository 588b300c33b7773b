//! A cyclic band as a plain one of twice the width.
//!
//! In the order 0, n-1, 1, n-2, … neighbours on a ring are at most two places apart.

use crate::error::{Error, Result};
use crate::newton::Matrix;
use crate::newton::matrix::Band;
use crate::newton::storage::resize;

/// Leaves a band that does not wrap around as it is.
#[derive(Clone, Debug, Default)]
pub(super) struct Folding {
    /// The shape of the matrix as it was given.
    band: Band,
    rhs: Vec<f64>,
}

impl Folding {
    /// Takes the shape of `matrix`, and gives the plain one with the values as they are stored.
    pub fn reshape<'a>(&mut self, matrix: &'a Matrix) -> Result<(Band, &'a [f64])> {
        let (band, values) = matrix
            .band()
            .ok_or(Error::Incompatible { what: "BandedLu", with: "a dense or sparse matrix" })?;
        if band.cyclic {
            resize(&mut self.rhs, band.size())?;
        }
        self.band = band;
        let half_width = if band.cyclic { 2 * band.half_width } else { band.half_width };
        Ok((Band { half_width, cyclic: false, ..band }, values))
    }

    /// Lets `solve` work on `rhs` in the folded order.
    pub fn solve<T>(&mut self, rhs: &mut [f64], solve: impl FnOnce(&mut [f64]) -> T) -> T {
        let band = self.band;
        if !band.cyclic || rhs.len() != band.size() {
            return solve(rhs);
        }
        for (position, block) in self.rhs.chunks_exact_mut(band.block_size).enumerate() {
            block.copy_from_slice(&rhs[band.span(unfolded(band, position))]);
        }
        let outcome = solve(&mut self.rhs);
        for (position, block) in self.rhs.chunks_exact(band.block_size).enumerate() {
            rhs[band.span(unfolded(band, position))].copy_from_slice(block);
        }
        outcome
    }

    pub fn given(&self) -> Band {
        self.band
    }

    /// `error` with the row as it was given.
    pub fn unfold(&self, error: Error) -> Error {
        let size = self.band.block_size;
        match error {
            Error::Singular { row } if self.band.cyclic => {
                Error::Singular { row: unfolded(self.band, row / size) * size + row % size }
            }
            other => other,
        }
    }
}

/// Writes the block row at a `position` of the plain band, from the `values` of the given `band`.
#[inline(always)]
pub(super) fn fold_row(band: Band, values: &[f64], position: usize, target: &mut [f64]) {
    if !band.cyclic {
        return target.copy_from_slice(&values[band.row(position)]);
    }
    let (row, area) = (unfolded(band, position), band.block_size * band.block_size);
    target.fill(0.0);
    for (slot, column) in band.columns(row) {
        let place = 2 * band.half_width + folded(band, column) - position;
        band.add_block(values, row, slot, &mut target[place * area..][..area]);
    }
}

/// The place of a block in the folded order.
fn folded(band: Band, block: usize) -> usize {
    (2 * block).min(2 * (band.blocks - block) - 1)
}

/// The block at a place in the folded order.
fn unfolded(band: Band, position: usize) -> usize {
    if position.is_multiple_of(2) { position / 2 } else { band.blocks - 1 - position / 2 }
}
