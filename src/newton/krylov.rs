//! faer's BiCGStab on the preconditioned Jacobian.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use faer::dyn_stack::{MemStack, StackReq};
use faer::matrix_free::bicgstab::{BicgParams, bicgstab, bicgstab_scratch};
use faer::matrix_free::{IdentityPrecond, LinOp};
use faer::{MatMut, MatRef, Par};

use super::storage::{Scratch, resize};
use super::system::max_norm;
use super::{Matrix, Preconditioner, Report};
use crate::error::Result;

/// Small enough not to spoil quadratic convergence before rounding does.
const RELATIVE_TOLERANCE: f64 = 1e-8;
/// faer runs on after a breakdown, so short cycles bound the waste and a restart cures it.
const CYCLE_LENGTH: usize = 100;
const MAX_CYCLES: usize = 10;

/// A preconditioner behind the `Sync` shared reference that faer asks of an operator.
pub(super) struct SharedPreconditioner(Mutex<Box<dyn Preconditioner>>);

impl SharedPreconditioner {
    pub fn new(preconditioner: Box<dyn Preconditioner>) -> Self {
        Self(Mutex::new(preconditioner))
    }

    pub fn lock(&self) -> MutexGuard<'_, Box<dyn Preconditioner>> {
        // Every solve factorises afresh, so an earlier panic leaves nothing that is relied on.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The storage of BiCGStab.
#[derive(Default)]
pub(super) struct Krylov {
    iterate: Vec<f64>,
    last_finite: Vec<f64>,
    scratch: Scratch,
}

impl Krylov {
    pub fn reserve(
        &mut self,
        matrix: &Matrix,
        preconditioner: &SharedPreconditioner,
    ) -> Result<()> {
        let size = matrix.size();
        resize(&mut self.iterate, size)?;
        resize(&mut self.last_finite, size)?;
        let identity = IdentityPrecond { dim: size };
        let operator = Preconditioned { matrix, preconditioner };
        self.scratch.reserve(bicgstab_scratch::<f64>(identity, identity, operator, 1, Par::Seq))
    }

    /// Turns `vector` from `P⁻¹ F` into `J⁻¹ F`.
    pub fn solve(
        &mut self,
        matrix: &Matrix,
        preconditioner: &SharedPreconditioner,
        vector: &mut [f64],
        report: &mut Report,
    ) -> Result<()> {
        // At unit size the inner products neither overflow nor underflow.
        let scale = max_norm(vector);
        if !scale.is_normal() {
            return Ok(());
        }
        vector.iter_mut().for_each(|value| *value /= scale);
        let size = vector.len();
        let identity = IdentityPrecond { dim: size };
        let params = BicgParams {
            rel_tolerance: RELATIVE_TOLERANCE,
            max_iters: CYCLE_LENGTH,
            ..Default::default()
        };
        self.last_finite.fill(0.0);
        for _ in 0..MAX_CYCLES {
            self.iterate.copy_from_slice(&self.last_finite);
            let mut useful = 0;
            let outcome = bicgstab(
                MatMut::from_column_major_slice_mut(&mut self.iterate, size, 1),
                identity,
                identity,
                Preconditioned { matrix, preconditioner },
                MatRef::from_column_major_slice(vector, size, 1),
                params,
                |iterate| {
                    if iterate.is_all_finite() {
                        useful += 1;
                        MatMut::from_column_major_slice_mut(&mut self.last_finite, size, 1)
                            .copy_from(iterate);
                    }
                },
                Par::Seq,
                self.scratch.stack(),
            );
            report.linear_iterations += outcome.map_or(CYCLE_LENGTH, |info| info.iter_count);
            if outcome.is_ok() && max_norm(&self.iterate).is_finite() {
                self.last_finite.copy_from_slice(&self.iterate);
                break;
            } else if useful == 0 {
                return Err(report.not_converged("BiCGStab broke down"));
            }
        }
        vector.iter_mut().zip(&self.last_finite).for_each(|(value, unit)| *value = scale * unit);
        Ok(())
    }
}

/// The operator `P⁻¹ J`. Unlike `J`, it does not depend on the units of the equations.
struct Preconditioned<'a> {
    matrix: &'a Matrix,
    preconditioner: &'a SharedPreconditioner,
}

impl fmt::Debug for Preconditioned<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Preconditioned").finish_non_exhaustive()
    }
}

impl LinOp<f64> for Preconditioned<'_> {
    fn apply_scratch(&self, _columns: usize, _par: Par) -> StackReq {
        StackReq::EMPTY
    }

    fn nrows(&self) -> usize {
        self.matrix.size()
    }

    fn ncols(&self) -> usize {
        self.matrix.size()
    }

    fn apply(&self, out: MatMut<'_, f64>, x: MatRef<'_, f64>, _par: Par, _stack: &mut MemStack) {
        const LAYOUT: &str = "BiCGStab passes contiguous columns";
        let x = x.col(0).try_as_col_major().expect(LAYOUT).as_slice();
        let out = out.col_mut(0).try_as_col_major_mut().expect(LAYOUT).as_slice_mut();
        self.matrix.write_product(x, out);
        self.preconditioner.lock().solve(out);
    }

    fn conj_apply(&self, out: MatMut<'_, f64>, x: MatRef<'_, f64>, par: Par, stack: &mut MemStack) {
        self.apply(out, x, par, stack);
    }
}
