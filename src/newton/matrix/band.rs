//! Where the entries of a block-banded matrix are stored.

use std::ops::Range;

/// Each block row has `2 half_width + 1` slots, from left to right, each a row-major block.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::newton) struct Band {
    pub blocks: usize,
    pub block_size: usize,
    pub half_width: usize,
    pub cyclic: bool,
}

impl Band {
    /// The number of stored values, saturating so that an absurd shape fails to allocate.
    pub fn stored(self) -> usize {
        let slots = self.half_width.saturating_mul(2).saturating_add(1);
        [self.block_size, self.block_size, slots]
            .into_iter()
            .fold(self.blocks, usize::saturating_mul)
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        self.blocks * self.block_size
    }

    #[inline(always)]
    pub fn slots(self) -> usize {
        2 * self.half_width + 1
    }

    /// The stored values of one slot.
    #[inline(always)]
    pub fn block(self, block_row: usize, slot: usize) -> Range<usize> {
        let area = self.block_size * self.block_size;
        let start = (block_row * self.slots() + slot) * area;
        start..start + area
    }

    /// Those of all the slots of a block row.
    #[inline(always)]
    pub fn row(self, block_row: usize) -> Range<usize> {
        self.block(block_row, 0).start..self.block(block_row + 1, 0).start
    }

    /// The rows of one block row, or the columns of one block column.
    #[inline(always)]
    pub fn span(self, block: usize) -> Range<usize> {
        block * self.block_size..(block + 1) * self.block_size
    }

    /// The slots of a block row that lie in the matrix, each with its block column.
    #[inline(always)]
    pub fn columns(self, block_row: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..self.slots()).filter_map(move |slot| {
            let column = (block_row + slot) as isize - self.half_width as isize;
            if (0..self.blocks as isize).contains(&column) {
                Some((slot, column as usize))
            } else {
                self.cyclic.then(|| (slot, column.rem_euclid(self.blocks as isize) as usize))
            }
        })
    }

    /// The stored values that add up to an entry: none outside the band, and several where a
    /// cyclic band is wider than the matrix. `row` and `col` must lie in the matrix.
    pub fn indices(self, row: usize, col: usize) -> impl Iterator<Item = usize> {
        let block_row = row / self.block_size;
        let within = row % self.block_size * self.block_size + col % self.block_size;
        let slot = (col / self.block_size + self.half_width) as isize - block_row as isize;
        let (first, stride) = if self.cyclic {
            (slot.rem_euclid(self.blocks as isize) as usize, self.blocks)
        } else {
            (usize::try_from(slot).unwrap_or(self.slots()), self.slots())
        };
        (first..self.slots())
            .step_by(stride)
            .map(move |slot| self.block(block_row, slot).start + within)
    }

    /// Every position in the band, once.
    pub fn positions(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.size()).flat_map(move |row| {
            // Any further slots repeat a block column.
            let distinct = self.columns(row / self.block_size).take(self.blocks);
            distinct.flat_map(move |(_, column)| self.span(column).map(move |col| (row, col)))
        })
    }

    /// Adds the block in one slot to `sum`.
    #[inline(always)]
    pub fn add_block(self, values: &[f64], block_row: usize, slot: usize, sum: &mut [f64]) {
        for (sum, value) in sum.iter_mut().zip(&values[self.block(block_row, slot)]) {
            *sum += value;
        }
    }

    /// Calls `visit(row, col, value)` for what is stored in `rows`, block by block.
    #[inline]
    pub fn visit(
        self,
        values: &[f64],
        rows: Range<usize>,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        for block_row in rows.start / self.block_size..rows.end.div_ceil(self.block_size) {
            let span = self.span(block_row);
            for (slot, column) in self.columns(block_row) {
                let block = &values[self.block(block_row, slot)];
                for row in span.start.max(rows.start)..span.end.min(rows.end) {
                    let stored = &block[self.span(row - span.start)];
                    self.span(column).zip(stored).for_each(|(col, &value)| visit(row, col, value));
                }
            }
        }
    }

    pub fn multiply(self, values: &[f64], x: &[f64], out: &mut [f64]) {
        for (block_row, out) in out.chunks_exact_mut(self.block_size).enumerate() {
            out.fill(0.0);
            for (slot, column) in self.columns(block_row) {
                let x = &x[self.span(column)];
                let rows = values[self.block(block_row, slot)].chunks_exact(self.block_size);
                for (out, row) in out.iter_mut().zip(rows) {
                    *out += row.iter().zip(x).map(|(entry, x)| entry * x).sum::<f64>();
                }
            }
        }
    }
}
