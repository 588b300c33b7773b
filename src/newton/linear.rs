//! From a residual to a correction.

use super::iteration::Corrector;
use super::krylov::{Krylov, SharedPreconditioner};
use super::preconditioner::Thomas;
use super::system::max_norm;
use super::{Jacobian, Matrix, Preconditioner, Report};
use crate::error::Result;
use crate::error::check_length;

/// How the correction follows from the residual `F`, the Jacobian `J` and the preconditioner `P`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// `P⁻¹ F`, with a new Jacobian in every iteration.
    ///
    /// With an exact LU this is Newton's method and converges quadratically. With an inexact `P`
    /// it converges linearly at best, and its steps need not lower the norm as the line search
    /// demands; prefer [`NewtonKrylov`](Self::NewtonKrylov) then.
    #[default]
    Newton,
    /// `P⁻¹ F`, with `P` factorised once per solve and renewed only when an iteration fails or
    /// leaves more than a quarter of the error. It converges linearly, with cheap iterations.
    DefectCorrection,
    /// `J⁻¹ F` by BiCGStab, preconditioned from the left, with a new Jacobian in every iteration.
    ///
    /// Each linear solve aims at a relative residual of `1e-8`. If 1000 iterations do not reach
    /// that, the correction is used as it stands.
    NewtonKrylov,
}

/// The Jacobian and the means to solve with it.
pub(super) struct Linear {
    pub matrix: Matrix,
    pub method: Method,
    pub keeps_entries: bool,
    /// What solves in place of the preconditioner, if anything.
    pub thomas: Option<Thomas>,
    preconditioner: SharedPreconditioner,
    krylov: Krylov,
    /// The size of matrix that the storage is set up for.
    prepared: Option<usize>,
}

impl Linear {
    pub fn new(matrix: Matrix, preconditioner: Box<dyn Preconditioner>) -> Result<Self> {
        let mut linear = Self {
            matrix,
            method: Method::default(),
            keeps_entries: false,
            thomas: None,
            preconditioner: SharedPreconditioner::new(preconditioner),
            krylov: Krylov::default(),
            prepared: None,
        };
        linear.prepare(linear.matrix.size())?;
        Ok(linear)
    }

    /// Gets ready for a solve with `size` unknowns.
    pub fn prepare(&mut self, size: usize) -> Result<()> {
        check_length("the vector of unknowns", size, self.matrix.size())?;
        self.matrix.allocate()?;
        if self.prepared != Some(size) {
            self.prepared = None;
            self.preconditioner.lock().reserve(&self.matrix)?;
            self.prepared = Some(size);
        }
        if self.method == Method::NewtonKrylov {
            self.krylov.reserve(&self.matrix, &self.preconditioner)?;
        }
        Ok(())
    }

    /// Has the system write its Jacobian at `x`.
    pub fn assemble<S: Jacobian + ?Sized>(
        &mut self,
        system: &mut S,
        x: &[f64],
        report: &mut Report,
    ) -> Result<()> {
        report.jacobians += 1;
        if !self.keeps_entries {
            self.matrix.clear();
        }
        system.jacobian(x, &mut self.matrix)?;
        // The system could have put another matrix in its place.
        check_length("a row of the Jacobian", self.matrix.size(), x.len())
    }

    pub fn factor(&mut self) -> Result<()> {
        self.matrix.keeps_units = self.keeps_entries;
        self.preconditioner.lock().factor(&self.matrix)
    }

    /// Turns `vector` from `F` into `P⁻¹ F`.
    pub fn precondition(&self, vector: &mut [f64]) {
        self.preconditioner.lock().solve(vector);
    }

    /// Turns `vector` from `P⁻¹ F` into the method's correction.
    pub fn finish(&mut self, vector: &mut [f64], report: &mut Report) -> Result<()> {
        if self.method == Method::NewtonKrylov {
            self.krylov.solve(&self.matrix, &self.preconditioner, vector, report)?;
        }
        if max_norm(vector).is_finite() {
            Ok(())
        } else {
            Err(report.not_converged("the correction is not finite"))
        }
    }
}

impl<S: Jacobian + ?Sized> Corrector<S> for Linear {
    fn correct(
        &mut self,
        system: &mut S,
        x: &[f64],
        vector: &mut [f64],
        refresh: bool,
        report: &mut Report,
    ) -> Result<()> {
        if refresh || self.method != Method::DefectCorrection {
            self.assemble(system, x, report)?;
            self.factor()?;
        }
        match &mut self.thomas {
            Some(thomas) => thomas.solve(&self.matrix, vector)?,
            None => self.precondition(vector),
        }
        self.finish(vector, report)
    }

    fn keeps_jacobian(&self) -> bool {
        self.method == Method::DefectCorrection
    }
}
