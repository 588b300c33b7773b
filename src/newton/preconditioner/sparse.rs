//! faer's sparse LU factorisation.

use faer::MatMut;
use faer::linalg::solvers::{ShapeCore, Solve};
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::solvers::{Lu, SymbolicLu};
use faer::sparse::{SparseColMat, SymbolicSparseColMat, Triplet};

use super::{Preconditioner, check_finite};
use crate::error::{Error, Result};
use crate::newton::Matrix;

/// The exact LU factorisation with partial pivoting and a fill-reducing order, for any pattern.
///
/// The order is kept for as long as the pattern stays the same. It allocates in every call.
#[derive(Clone, Debug, Default)]
pub struct SparseLu {
    analysed: Option<(SymbolicSparseColMat<usize>, SymbolicLu<usize>)>,
    lu: Option<Lu<usize, f64>>,
}

impl SparseLu {
    /// The symbolic factorisation, or `None` if memory runs out.
    fn analyse(&mut self, matrix: &SparseColMat<usize, f64>) -> Option<SymbolicLu<usize>> {
        if let Some((pattern, symbolic)) = &self.analysed
            && pattern.col_ptr() == matrix.col_ptr()
            && pattern.row_idx() == matrix.row_idx()
        {
            return Some(symbolic.clone());
        }
        let symbolic = SymbolicLu::try_new(matrix.symbolic()).ok()?;
        self.analysed = Some((matrix.symbolic().to_owned().ok()?, symbolic.clone()));
        Some(symbolic)
    }
}

impl Preconditioner for SparseLu {
    fn factor(&mut self, matrix: &Matrix) -> Result<()> {
        self.lu = None;
        check_finite(matrix)?;
        let size = matrix.size();
        let too_large = || Error::TooLarge { what: "rows of a sparse factorisation", count: size };
        let triplets: Vec<_> =
            matrix.entries().map(|(row, col, value)| Triplet::new(row, col, value)).collect();
        let columns =
            SparseColMat::try_new_from_triplets(size, size, &triplets).map_err(|_| too_large())?;
        let symbolic = self.analyse(&columns).ok_or_else(too_large)?;
        let lu = match Lu::try_new_with_symbolic(symbolic, columns.as_ref()) {
            Ok(lu) => lu,
            Err(LuError::SymbolicSingular { index }) => return Err(Error::Singular { row: index }),
            Err(LuError::Generic(_)) => return Err(too_large()),
        };
        // faer neither reports nor shows a zero pivot, but dividing by one spoils any solution.
        let mut probe = vec![0.0; size];
        lu.solve_in_place(MatMut::from_column_major_slice_mut(&mut probe, size, 1));
        if let Some(row) = probe.iter().position(|value: &f64| !value.is_finite()) {
            return Err(Error::Singular { row });
        }
        self.lu = Some(lu);
        Ok(())
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        let size = rhs.len();
        match &self.lu {
            Some(lu) if lu.nrows() == size => {
                lu.solve_in_place(MatMut::from_column_major_slice_mut(rhs, size, 1));
            }
            _ => rhs.fill(f64::NAN),
        }
    }
}
