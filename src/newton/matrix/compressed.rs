//! Where the entries of a matrix with an arbitrary pattern are stored.

use std::ops::Range;

use crate::error::Result;
use crate::newton::storage::zeros;

/// Compressed rows, with increasing columns in each.
#[derive(Clone, Debug)]
pub(super) struct Compressed {
    row_starts: Vec<usize>,
    columns: Vec<usize>,
}

impl Compressed {
    /// The `count` `positions` must be sorted, distinct and inside the matrix.
    pub fn new(
        size: usize,
        count: usize,
        positions: impl Iterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let (mut row_starts, mut columns) = (zeros(size + 1)?, zeros(count)?);
        for (column, (row, col)) in columns.iter_mut().zip(positions) {
            *column = col;
            row_starts[row + 1] += 1;
        }
        (0..size).for_each(|row| row_starts[row + 1] += row_starts[row]);
        Ok(Self { row_starts, columns })
    }

    pub fn stored(&self) -> usize {
        self.columns.len()
    }

    pub fn size(&self) -> usize {
        self.row_starts.len() - 1
    }

    fn row(&self, row: usize) -> Range<usize> {
        self.row_starts[row]..self.row_starts[row + 1]
    }

    /// The stored value of an entry. `row` must lie in the matrix.
    pub fn index(&self, row: usize, col: usize) -> Option<usize> {
        let offset = self.columns[self.row(row)].binary_search(&col).ok()?;
        Some(self.row_starts[row] + offset)
    }

    /// Every position in the pattern, in the order of storage.
    pub fn positions(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.size())
            .flat_map(|row| self.columns[self.row(row)].iter().map(move |&col| (row, col)))
    }

    #[inline]
    pub fn visit(
        &self,
        values: &[f64],
        rows: Range<usize>,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        for row in rows {
            self.row(row).for_each(|index| visit(row, self.columns[index], values[index]));
        }
    }

    pub fn multiply(&self, values: &[f64], x: &[f64], out: &mut [f64]) {
        for (row, out) in out.iter_mut().enumerate() {
            *out = self.row(row).map(|index| values[index] * x[self.columns[index]]).sum();
        }
    }
}
