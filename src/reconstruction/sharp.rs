//! A low-diffusion scheme that keeps contacts a few cells wide.

use super::muscl::kappa_offset;
use super::stencil::clamp_to_smaller;
use super::{Reconstruction, Stencil};
use crate::scalar::{Real, smoothstep};

/// THINC's steepness β, the usual value for a jump three to four cells wide.
const STEEPNESS: f64 = 1.6;

/// Fifth-order face values, with a THINC step in their place where the density jumps.
///
/// THINC (Xiao, Honma and Kono) fits a hyperbolic tangent in the cell. It is chosen, after Sun,
/// Inaba and Xiao, where it leaves smaller jumps at the cell's faces than a parabola does, which on
/// smooth data it never does. On a stretched grid the polynomial is third order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sharp;

/// A Padé form of the exponential. Like it, it turns into its reciprocal when x changes sign.
#[inline(always)]
fn rational_exp<R: Real>(x: R) -> R {
    let even = R::of(12.0) + x.squared();
    let odd = R::of(6.0) * x;
    (even + odd) / (even - odd)
}

/// The offset of the THINC profile that joins the two neighbours; zero at an extremum.
#[inline(always)]
fn step_offset<R: Real>(a: R, b: R) -> R {
    let top = rational_exp(STEEPNESS);
    let rise = R::of(top) - rational_exp(R::of(STEEPNESS) * (b - a) / (a + b));
    let offset = (a + b) * rise * R::of(1.0 / (top - 1.0 / top)) - a;
    R::select((a * b).greater(R::zero()), offset, R::zero())
}

/// The jumps left at a cell's two faces if it and both its neighbours use the same profile.
macro_rules! boundary_variation {
    ($offset:expr, $stencil:expr) => {{
        let d = |cell: isize| $stencil.difference(cell);
        let behind = d(-1) - ($offset(d(-2), d(-1)) + $offset(d(0), d(-1)));
        let ahead = d(0) - ($offset(d(-1), d(0)) + $offset(d(1), d(0)));
        behind.abs() + ahead.abs()
    }};
}

#[inline(always)]
fn parabola_offset<R: Real>(a: R, b: R) -> R {
    clamp_to_smaller(kappa_offset(R::of(1.0 / 3.0), a, b), a, b)
}

impl Reconstruction for Sharp {
    #[inline(always)]
    fn offset<R: Real>(&self, stencil: &Stencil<R>) -> R {
        let slopes = R::of(-2.0 / 60.0) * stencil.gradient(-2)
            + R::of(11.0 / 60.0) * stencil.gradient(-1)
            + R::of(24.0 / 60.0) * stencil.gradient(0)
            - R::of(3.0 / 60.0) * stencil.gradient(1);
        // The bound of Suresh and Huynh with α = 2, the most that stays monotone at Courant 1.
        clamp_to_smaller(
            slopes * stencil.width(0),
            R::of(2.0) * stencil.difference(-1),
            stencil.difference(0),
        )
    }

    #[inline(always)]
    fn contact_offset<R: Real>(&self, stencil: &Stencil<R>) -> R {
        let (a, b) = (stencil.difference(-1), stencil.difference(0));
        let with_step = boundary_variation!(step_offset, stencil);
        let with_parabola = boundary_variation!(parabola_offset, stencil);
        // A continuous choice, which an implicit step can converge on.
        let weight = smoothstep(R::of(4.0) * (with_parabola - with_step) / with_parabola);
        let weight = R::select(with_step.less(with_parabola), weight, R::zero());
        let smooth = self.offset(stencil);
        smooth + weight * (step_offset(a, b) - smooth)
    }
}
