//! Numbers that live in arrays.

use super::{Dual, Real};

/// The most cells that one packet holds.
pub(crate) const MAX_LANES: usize = 8;

/// A [`Real`] that covers `LANES` neighbouring entries of an array.
pub(crate) trait Packet: Real {
    const LANES: usize;

    fn load(values: &[f64], at: usize) -> Self;
    fn store(self, values: &mut [f64], at: usize);

    /// Adds the derivative from `slopes`, if the packet carries one.
    #[inline(always)]
    fn with_slope(self, _slopes: &[f64], _at: usize) -> Self {
        self
    }
    #[inline(always)]
    fn store_slope(self, _slopes: &mut [f64], _at: usize) {}
    /// The same value, held constant in derivatives.
    #[inline(always)]
    fn frozen(self) -> Self {
        self
    }
}

impl Packet for f64 {
    const LANES: usize = 1;

    #[inline(always)]
    fn load(values: &[f64], at: usize) -> Self {
        values[at]
    }
    #[inline(always)]
    fn store(self, values: &mut [f64], at: usize) {
        values[at] = self;
    }
}

impl<P: Packet> Packet for Dual<P> {
    const LANES: usize = P::LANES;

    #[inline(always)]
    fn load(values: &[f64], at: usize) -> Self {
        Dual::constant(P::load(values, at))
    }
    #[inline(always)]
    fn store(self, values: &mut [f64], at: usize) {
        self.value.store(values, at);
    }
    #[inline(always)]
    fn with_slope(self, slopes: &[f64], at: usize) -> Self {
        Dual::new(self.value, P::load(slopes, at))
    }
    #[inline(always)]
    fn store_slope(self, slopes: &mut [f64], at: usize) {
        self.slope.store(slopes, at);
    }
    #[inline(always)]
    fn frozen(self) -> Self {
        Dual::constant(self.value)
    }
}
