//! Van Leer's κ-scheme and the paper's σ modification of it.

use super::{Reconstruction, Stencil};
use crate::error::{Result, require};
use crate::scalar::{Real, is_positive};

/// The κ that makes MUSCL third order.
const THIRD_ORDER: f64 = 1.0 / 3.0;

/// The share of a cell's value below which its differences count as no jump.
const SMALL_JUMP: f64 = 0.05;

fn checked_kappa(kappa: f64) -> Result<f64> {
    require(kappa.abs() <= 1.0, "MUSCL's kappa", kappa, "in [-1, 1]")
}

/// a and b rescaled to the cell's own width, so that a line is exact on any grid.
#[inline(always)]
fn scaled_differences<R: Real>(stencil: &Stencil<R>) -> (R, R) {
    (stencil.gradient(-1) * stencil.width(0), stencil.gradient(0) * stencil.width(0))
}

#[inline(always)]
pub(super) fn kappa_offset<R: Real>(kappa: R, a: R, b: R) -> R {
    R::of(0.25) * ((a + b) + kappa * (b - a))
}

/// κ-MUSCL: q + \[(1 − κ) a + (1 + κ) b\] / 4.
///
/// Third order at the default κ = 1/3 and second order at any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Muscl {
    kappa: f64,
    limited: bool,
}

impl Muscl {
    /// The limited scheme with `kappa` in \[−1, 1\].
    pub fn new(kappa: f64) -> Result<Self> {
        Ok(Self { kappa: checked_kappa(kappa)?, limited: true })
    }

    /// The same scheme without the monotonicity limiter.
    pub fn unlimited(self) -> Self {
        Self { limited: false, ..self }
    }
}

impl Default for Muscl {
    #[inline(always)]
    fn default() -> Self {
        Self { kappa: THIRD_ORDER, limited: true }
    }
}

impl Reconstruction for Muscl {
    #[inline(always)]
    fn offset<R: Real>(&self, stencil: &Stencil<R>) -> R {
        let (a, b) = scaled_differences(stencil);
        stencil.limit_if(self.limited, kappa_offset(R::of(self.kappa), a, b))
    }

    fn reach(&self) -> usize {
        1
    }
}

/// The σ-modified MUSCL of Hujeirat and Fehlmann: [`Muscl`] with σ = 2κ a b / (a² + b²) for κ.
///
/// σ equals κ on smooth data and falls to zero at a jump, where the scheme still needs its limiter.
/// In place of the paper's ε, σ = κ \[1 − (a − b)² / max(a² + b², (q/20)²)\], which is the same at jumps
/// and keeps the third order at smooth extrema.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SigmaMuscl(Muscl);

impl SigmaMuscl {
    /// The limited scheme with `kappa` in \[−1, 1\]; the default is 1/3.
    pub fn new(kappa: f64) -> Result<Self> {
        Muscl::new(kappa).map(Self)
    }

    /// The same scheme without the monotonicity limiter.
    pub fn unlimited(self) -> Self {
        Self(self.0.unlimited())
    }

    #[inline(always)]
    pub(super) fn raw_offset<R: Real>(&self, stencil: &Stencil<R>) -> R {
        let (a, b) = scaled_differences(stencil);
        let size =
            (a.squared() + b.squared()).max((R::of(SMALL_JUMP) * stencil.value(0)).squared());
        let roughness = R::select(is_positive(size), (a - b).squared() / size, R::zero());
        let sigma = R::of(self.0.kappa) * (R::one() - roughness);
        kappa_offset(sigma, a, b)
    }
}

impl Reconstruction for SigmaMuscl {
    #[inline(always)]
    fn offset<R: Real>(&self, stencil: &Stencil<R>) -> R {
        stencil.limit_if(self.0.limited, self.raw_offset(stencil))
    }

    fn reach(&self) -> usize {
        1
    }
}
