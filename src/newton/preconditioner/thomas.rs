//! The block Thomas algorithm, which gives the answer of [`BandedLu`](super::BandedLu) from two
//! fifths of the memory. It keeps no `L`, so it eliminates anew for each right-hand side.
//!
//! The rows of a folded ring are twice as long. Only half of them are kept at a time, and the first
//! half is eliminated a second time on the way back.

use super::folding::{Folding, fold_row};
use super::rows;
use crate::error::{Error, Result};
use crate::newton::Matrix;
use crate::newton::matrix::Band;
use crate::newton::storage::resize;

#[derive(Default)]
pub(in crate::newton) struct Thomas {
    folding: Folding,
    /// The row that is being eliminated, and the blocks of `U` of the latest rows.
    row: Vec<f64>,
    uppers: Vec<f64>,
}

impl Thomas {
    /// Replaces `rhs` by the solution, for a matrix with blocks of three or four rows.
    pub fn solve(&mut self, matrix: &Matrix, rhs: &mut [f64]) -> Result<()> {
        let Self { folding, row, uppers } = self;
        let ((plain, values), given) = (folding.reshape(matrix)?, folding.given());
        resize(row, Band { blocks: 1, ..plain }.stored())?;
        resize(uppers, kept_rows([given, plain]) * plain.half_width * plain.block_size.pow(2))?;
        let sweeps = match plain.block_size {
            3 => sweeps::<3>,
            4 => sweeps::<4>,
            _ => return Err(Error::Incompatible { what: "a solve by rows", with: "this matrix" }),
        };
        let solved = folding.solve(rhs, |rhs| sweeps([given, plain], values, [row, uppers, rhs]));
        solved.map_err(|error| folding.unfold(error))
    }
}

/// A row needs the `half_width` ones above it.
fn kept_rows([given, plain]: [Band; 2]) -> usize {
    if given.cyclic { plain.blocks.div_ceil(2).max(plain.half_width) } else { plain.blocks }
}

fn sweeps<const SIZE: usize>(
    bands: [Band; 2],
    values: &[f64],
    [blocks, uppers, rhs]: [&mut [f64]; 3],
) -> Result<()> {
    let [given, band] = bands.map(|band| Band { block_size: SIZE, ..band });
    let (length, mut swaps, mut scratch) = (band.half_width * SIZE * SIZE, [0; SIZE], [0.0; 8]);
    let kept = kept_rows(bands);
    let start = |row: usize| length * if row < kept { row } else { row - kept };
    for end in [band.blocks, band.blocks.saturating_sub(kept)] {
        for row in 0..end {
            fold_row(given, values, row, blocks);
            rows::subtract_above(band, row, blocks, |above| &uppers[start(above)..]);
            rows::divide(band, row, blocks, &mut swaps, &mut scratch)?;
            if end == band.blocks {
                rows::forward(band, row, (blocks, &swaps, &[]), rhs);
            }
            uppers[start(row)..][..length].copy_from_slice(&blocks[blocks.len() - length..]);
        }
        for row in (end.saturating_sub(kept)..end).rev() {
            rows::backward(band, row, &uppers[start(row)..], rhs);
        }
    }
    Ok(())
}
