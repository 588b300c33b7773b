//! faer's dense LU factorisation.

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut};

use super::{Preconditioner, check_finite, reciprocal};
use crate::error::{Error, Result, check_memory};
use crate::newton::Matrix;

/// The exact LU factorisation with partial pivoting, for small systems of any pattern.
///
/// It takes cubic time and allocates in every call.
#[derive(Clone, Debug, Default)]
pub struct DenseLu {
    lu: Option<PartialPivLu<f64>>,
}

impl Preconditioner for DenseLu {
    fn reserve(&mut self, matrix: &Matrix) -> Result<()> {
        // The dense copy and its two factors exist side by side.
        let entries = matrix.size().saturating_mul(matrix.size());
        check_memory("entries of a dense matrix", entries, 3 * size_of::<f64>())
    }

    fn factor(&mut self, matrix: &Matrix) -> Result<()> {
        self.lu = None;
        self.reserve(matrix)?;
        check_finite(matrix)?;
        let mut dense = Mat::zeros(matrix.size(), matrix.size());
        matrix.entries().for_each(|(row, col, value)| dense[(row, col)] = value);
        let lu = dense.partial_piv_lu();
        if let Some(row) = (0..matrix.size()).find(|&i| reciprocal(lu.U()[(i, i)]).is_none()) {
            return Err(Error::Singular { row });
        }
        self.lu = Some(lu);
        Ok(())
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        let size = rhs.len();
        match &self.lu {
            Some(lu) if lu.U().nrows() == size => {
                lu.solve_in_place(MatMut::from_column_major_slice_mut(rhs, size, 1));
            }
            _ => rhs.fill(f64::NAN),
        }
    }
}
