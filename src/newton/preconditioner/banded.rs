//! The LU factorisation of banded and cyclic matrices.

use super::block_lu::BlockLu;
use super::{Preconditioner, check_finite};
use crate::error::{Error, Result};
use crate::newton::Matrix;
use crate::newton::matrix::Band;
use crate::newton::storage::resize;

/// The exact LU factorisation of a block-banded or block-cyclic matrix, in linear time.
///
/// Rows are exchanged within a block row but not between block rows. That suits matrices with
/// strong diagonal blocks, such as those of implicit time steps. A regular matrix whose diagonal
/// block turns singular during elimination gives [`Error::Singular`]; use
/// [`SparseLu`](super::SparseLu) for it. For blocks of up to four rows, which are also the fast
/// ones, the pivots do not depend on the units of the equations or the unknowns. Larger blocks
/// have their rows scaled to the same end.
///
/// A cyclic matrix is solved as a band of twice the width. Dense and sparse patterns give
/// [`Error::Incompatible`].
#[derive(Clone, Debug, Default)]
pub struct BandedLu {
    lu: BlockLu,
    /// The shape of the matrix as it was given.
    band: Band,
    folded_rhs: Vec<f64>,
}

impl Preconditioner for BandedLu {
    fn reserve(&mut self, matrix: &Matrix) -> Result<()> {
        self.lu.discard();
        let (band, _) = band_of(matrix)?;
        if band.cyclic {
            resize(&mut self.folded_rhs, band.size())?;
        }
        self.band = band;
        self.lu.reshape(unwrapped(band)).map(drop)
    }

    fn factor(&mut self, matrix: &Matrix) -> Result<()> {
        self.reserve(matrix)?;
        let (band, values) = band_of(matrix)?;
        let storage = self.lu.reshape(unwrapped(band))?;
        if band.cyclic {
            fold_matrix(band, values, storage);
        } else {
            storage.copy_from_slice(values);
        }
        self.lu.factor().or_else(|error| {
            // An entry that is not finite shows only in a later pivot.
            check_finite(matrix)?;
            Err(match error {
                Error::Singular { row } if band.cyclic => {
                    Error::Singular { row: unfolded_row(band, row) }
                }
                other => other,
            })
        })
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        let band = self.band;
        if !band.cyclic || rhs.len() != band.size() {
            return self.lu.solve(rhs);
        }
        for (position, block) in self.folded_rhs.chunks_exact_mut(band.block_size).enumerate() {
            block.copy_from_slice(&rhs[band.span(unfolded(band, position))]);
        }
        self.lu.solve(&mut self.folded_rhs);
        for (position, block) in self.folded_rhs.chunks_exact(band.block_size).enumerate() {
            rhs[band.span(unfolded(band, position))].copy_from_slice(block);
        }
    }
}

fn band_of(matrix: &Matrix) -> Result<(Band, &[f64])> {
    matrix.band().ok_or(Error::Incompatible { what: "BandedLu", with: "a dense or sparse matrix" })
}

/// The shape that is factorised. In the order 0, n-1, 1, n-2, … neighbours on a ring are at most
/// two places apart, so a cyclic band becomes a plain one.
fn unwrapped(band: Band) -> Band {
    if band.cyclic { Band { half_width: 2 * band.half_width, cyclic: false, ..band } } else { band }
}

/// The place of a block in the folded order.
fn folded(band: Band, block: usize) -> usize {
    (2 * block).min(2 * (band.blocks - block) - 1)
}

/// The block at a place in the folded order.
fn unfolded(band: Band, position: usize) -> usize {
    if position.is_multiple_of(2) { position / 2 } else { band.blocks - 1 - position / 2 }
}

fn unfolded_row(band: Band, row: usize) -> usize {
    unfolded(band, row / band.block_size) * band.block_size + row % band.block_size
}

fn fold_matrix(band: Band, values: &[f64], storage: &mut [f64]) {
    let wide = unwrapped(band);
    storage.fill(0.0);
    for row in 0..band.blocks {
        let position = folded(band, row);
        for (slot, column) in band.columns(row) {
            let target = wide.block(position, wide.half_width + folded(band, column) - position);
            band.add_block(values, row, slot, &mut storage[target]);
        }
    }
}
