//! The five cells that a scheme may read.

use crate::scalar::Real;

/// How far a face value may go towards the next cell's. If it went all the way, the flux out of a
/// cell would not depend on the cell, and the equations of a long implicit step would be singular.
const NEIGHBOUR_SHARE: f64 = 0.8;

/// Five cells in a row, numbered −2 to 2. The wanted face lies between cells 0 and 1.
///
/// A method that is given a cell beyond these reads the outermost one.
#[derive(Clone, Copy, Debug)]
pub struct Stencil<R> {
    values: [R; 5],
    differences: [R; 4],
    widths: [R; 5],
    /// These are found once for both faces, and not at all if no scheme asks.
    gradients: [R; 4],
    /// One over the width of the middle three.
    pub(super) inverse_span: R,
}

impl<R: Real> Stencil<R> {
    /// A stencil from the values and the widths of its cells, with the face ahead of the third.
    #[inline(always)]
    pub fn new(values: [R; 5], widths: [R; 5]) -> Self {
        let [q0, q1, q2, q3, q4] = values;
        let differences @ [d0, d1, d2, d3] = [q1 - q0, q2 - q1, q3 - q2, q4 - q3];
        let ([h0, h1, h2, h3, h4], two) = (widths, R::of(2.0));
        let gradients = [
            d0 * (two / (h0 + h1)),
            d1 * (two / (h1 + h2)),
            d2 * (two / (h2 + h3)),
            d3 * (two / (h3 + h4)),
        ];
        Self { values, differences, widths, gradients, inverse_span: R::one() / (h2 + (h1 + h3)) }
    }

    /// The stencil for the cell's other face.
    #[inline(always)]
    pub fn mirrored(&self) -> Self {
        let [q0, q1, q2, q3, q4] = self.values;
        let [d0, d1, d2, d3] = self.differences;
        let [h0, h1, h2, h3, h4] = self.widths;
        let [g0, g1, g2, g3] = self.gradients;
        Self {
            gradients: [-g3, -g2, -g1, -g0],
            inverse_span: self.inverse_span,
            values: [q4, q3, q2, q1, q0],
            differences: [-d3, -d2, -d1, -d0],
            widths: [h4, h3, h2, h1, h0],
        }
    }

    /// The value in a cell.
    #[inline(always)]
    pub fn value(&self, cell: isize) -> R {
        self.values[(cell.clamp(-2, 2) + 2) as usize]
    }

    /// The width of a cell, in units common to the stencil.
    #[inline(always)]
    pub fn width(&self, cell: isize) -> R {
        self.widths[(cell.clamp(-2, 2) + 2) as usize]
    }

    /// The value in `cell + 1` less that in `cell`: a for −1 and b for 0.
    #[inline(always)]
    pub fn difference(&self, cell: isize) -> R {
        self.differences[(cell.clamp(-2, 1) + 2) as usize]
    }

    /// The same difference over the distance between the two centres.
    #[inline(always)]
    pub fn gradient(&self, cell: isize) -> R {
        self.gradients[(cell.clamp(-2, 1) + 2) as usize]
    }

    /// The monotonicity limiter: clamps `offset` between zero and the smaller of a and 0.8 b, and
    /// to zero at an extremum.
    #[inline(always)]
    pub fn limit(&self, offset: R) -> R {
        clamp_to_smaller(offset, self.difference(-1), R::of(NEIGHBOUR_SHARE) * self.difference(0))
    }

    /// `weight` times the difference across three cells, kept within the difference to either
    /// neighbour, so that it suits both faces of the middle one.
    #[inline(always)]
    pub(crate) fn central_offset([behind, own, ahead]: [R; 3], weight: R) -> R {
        clamp_to_smaller(weight * (ahead - behind), own - behind, ahead - own)
    }

    /// `offset`, kept within both differences.
    #[inline(always)]
    pub(crate) fn clamp(offset: R, a: R, b: R) -> R {
        clamp_to_smaller(offset, a, b)
    }

    #[inline(always)]
    pub(super) fn limit_if(&self, limited: bool, offset: R) -> R {
        if limited { self.limit(offset) } else { offset }
    }
}

/// Clamps `offset` between zero and whichever of `a` and `b` is nearer to zero, if they agree in
/// sign; zero otherwise.
#[inline(always)]
pub(super) fn clamp_to_smaller<R: Real>(offset: R, a: R, b: R) -> R {
    let upper = a.min(b).max(R::zero());
    let lower = a.max(b).min(R::zero());
    offset.max(lower).min(upper)
}
