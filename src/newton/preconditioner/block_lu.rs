//! Block elimination of a band that does not wrap around.

use super::balance::Balance;
use super::block;
use crate::error::{Error, Result};
use crate::newton::matrix::Band;
use crate::newton::storage::resize;

/// The block size that stands for one known only at run time.
const ANY: usize = 0;
/// The largest block size with code of its own.
const LARGEST_FIXED: usize = 4;

/// A band and then, in its place, `L U` with identity blocks on the diagonal of `U`.
#[derive(Clone, Debug, Default)]
pub(super) struct BlockLu {
    band: Band,
    values: Vec<f64>,
    swaps: Vec<usize>,
    scratch: Vec<f64>,
    /// The scales of the rows of blocks that are too large for exact pivoting; else empty.
    row_scales: Vec<f64>,
    balance: Balance,
    factored: bool,
}

/// Calls the version of a method that is compiled for the block size.
macro_rules! by_block_size {
    ($lu:ident.$method:ident($($argument:expr),*)) => {
        match $lu.band.block_size {
            1 => $lu.$method::<1>($($argument),*),
            2 => $lu.$method::<2>($($argument),*),
            3 => $lu.$method::<3>($($argument),*),
            4 => $lu.$method::<4>($($argument),*),
            _ => $lu.$method::<ANY>($($argument),*),
        }
    };
}

impl BlockLu {
    /// Drops the factors and returns storage for `band`, to be filled before [`Self::factor`].
    pub fn reshape(&mut self, band: Band) -> Result<&mut [f64]> {
        self.factored = false;
        resize(&mut self.values, band.stored())?;
        resize(&mut self.swaps, band.size())?;
        resize(&mut self.scratch, 2 * band.block_size)?;
        if band.block_size > LARGEST_FIXED {
            resize(&mut self.row_scales, band.size())?;
            self.balance.reserve(band.block_size, band.block_size.pow(2))?;
        }
        self.band = band;
        Ok(&mut self.values)
    }

    pub fn discard(&mut self) {
        self.factored = false;
    }

    pub fn factor(&mut self) -> Result<()> {
        by_block_size!(self.eliminate())?;
        self.factored = true;
        Ok(())
    }

    pub fn solve(&self, rhs: &mut [f64]) {
        if self.factored && rhs.len() == self.band.size() {
            by_block_size!(self.substitute(rhs));
        } else {
            rhs.fill(f64::NAN);
        }
    }

    #[inline(always)]
    fn sized<const SIZE: usize>(&self) -> Band {
        if SIZE == ANY { self.band } else { Band { block_size: SIZE, ..self.band } }
    }

    fn eliminate<const SIZE: usize>(&mut self) -> Result<()> {
        let band = self.sized::<SIZE>();
        let Band { blocks, block_size: size, half_width: middle, .. } = band;
        let area = size * size;
        let reach = |row: usize| middle.min(blocks - 1 - row);
        for row in 0..blocks {
            let (done, current) = self.values.split_at_mut(band.block(row, 0).start);
            for distance in (1..=middle.min(row)).rev() {
                let above = row - distance;
                let (lower, targets) = current[(middle - distance) * area..].split_at_mut(area);
                for ahead in 0..reach(above) {
                    let upper = &done[band.block(above, middle + 1 + ahead)];
                    block::subtract_product(&mut targets[ahead * area..], lower, upper, size, size);
                }
            }
            if SIZE == ANY {
                let blocks = &mut current[middle * area..][..(1 + reach(row)) * area];
                balance_rows(blocks, &mut self.balance, &mut self.row_scales[band.span(row)]);
            }
            let (diagonal, uppers) = current[middle * area..].split_at_mut(area);
            let swaps = &mut self.swaps[band.span(row)];
            if let Err(step) = block::factor(diagonal, swaps, size, &mut self.scratch) {
                let within = block::dependent_row(diagonal, swaps, size, step);
                return Err(Error::Singular { row: row * size + within });
            }
            for ahead in 0..reach(row) {
                block::solve(diagonal, swaps, &mut uppers[ahead * area..], size, size);
            }
        }
        Ok(())
    }

    fn substitute<const SIZE: usize>(&self, rhs: &mut [f64]) {
        let band = self.sized::<SIZE>();
        let Band { blocks, block_size: size, half_width: middle, .. } = band;
        let block_at = |row: usize, slot: usize| &self.values[band.block(row, slot)];
        // The nearest neighbour comes last in both sweeps, because its value is ready last.
        for row in 0..blocks {
            let (done, current) = rhs.split_at_mut(row * size);
            for slot in middle.saturating_sub(row)..middle {
                let known = &done[band.span(row + slot - middle)];
                block::subtract_product(current, block_at(row, slot), known, size, 1);
            }
            if SIZE == ANY {
                let scales = &self.row_scales[band.span(row)];
                current.iter_mut().zip(scales).for_each(|(value, scale)| *value *= scale);
            }
            block::solve(block_at(row, middle), &self.swaps[band.span(row)], current, size, 1);
        }
        for row in (0..blocks).rev() {
            let (current, done) = rhs[row * size..].split_at_mut(size);
            for ahead in (0..middle.min(blocks - 1 - row)).rev() {
                let known = &done[band.span(ahead)];
                block::subtract_product(current, block_at(row, middle + 1 + ahead), known, size, 1);
            }
            block::flush_subnormals(current);
        }
    }
}

/// Scales the rows of `blocks` as suits the first of them, and records the `scales`.
fn balance_rows(blocks: &mut [f64], balance: &mut Balance, scales: &mut [f64]) {
    let size = scales.len();
    let fitted = balance.fit(&|row, visit| {
        blocks[row * size..][..size].iter().enumerate().for_each(|(col, &value)| visit(col, value));
    });
    // The elimination will find out a singular block by itself.
    for (row, scale) in scales.iter_mut().enumerate() {
        *scale = if fitted.is_ok() { balance.row_scale(row) } else { 1.0 };
    }
    for (row, scale) in blocks.chunks_exact_mut(size).zip(scales.iter().cycle()) {
        row.iter_mut().for_each(|value| *value *= scale);
    }
}
