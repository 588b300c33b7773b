//! A bracketed Newton iteration that runs on every lane at once.

use super::Real;

/// A correction this small, relative to the root, leaves an error near its square: rounding.
const LAST_CORRECTION: f64 = 3e-8;
/// The factor by which the search moves while one end of the bracket is still open.
const STRIDE: f64 = 64.0;
/// Enough to cross the whole range of doubles in strides and then bisect.
const MAX_ITERATIONS: usize = 256;

/// A function that is negative below its root and positive above it.
pub(crate) trait Increasing<R> {
    /// The value and the derivative at `x`, up to a common positive factor.
    fn value_and_slope(&self, x: R) -> (R, R);
}

/// The positive root of `function` in the lanes that are `wanted`, and where it was found.
///
/// A lane stops changing once it has converged, so its result does not depend on its neighbours.
#[inline(always)]
pub(crate) fn positive_root<R: Real>(
    function: &impl Increasing<R>,
    guess: R,
    wanted: R::Mask,
) -> (R, R::Mask) {
    let (mut low, mut high) = (R::zero(), R::of(f64::INFINITY));
    let mut x = guess;
    let mut searching = wanted;
    for _ in 0..MAX_ITERATIONS {
        let (value, slope) = function.value_and_slope(x);
        let below = value.less(R::zero());
        low = R::select(below, x, low);
        high = R::select(below, high, x);
        let correction = value / slope;
        let mut next = x - correction;
        let is_finite = slope.less(R::of(f64::INFINITY));
        let mut settled = correction.abs().less(R::of(LAST_CORRECTION) * x) & is_finite;
        let trusted = settled | (next.greater(low) & next.less(high.min(R::of(STRIDE) * x)));
        if R::any(searching & !trusted) {
            let middle = low.sqrt() * high.sqrt();
            let stride = middle.max(R::of(1.0 / STRIDE) * x).min(R::of(STRIDE) * x);
            next = R::select(trusted, next, stride);
            // A bracket that closes on the edge of overflow holds no root.
            let is_root = (value.abs() + slope.abs()).less(R::of(1e300));
            settled = settled | (is_root & (high - low).less(R::of(4.0 * f64::EPSILON) * low));
        }
        x = R::select(searching, next, x);
        searching = searching & !settled;
        if !R::any(searching) {
            break;
        }
    }
    (x, wanted & !searching)
}
