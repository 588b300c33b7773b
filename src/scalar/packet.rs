//! Numbers that live in arrays, and the run-time choice of their width.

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

/// A loop written once for every kind of packet. Implementations must be `#[inline(always)]`.
pub(crate) trait OnPackets {
    type Output;
    fn run<P: Packet>(self, out: &mut Self::Output);
}

/// The instructions that kernels run on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Simd {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
}

impl Simd {
    /// The widest instructions that this processor has.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            return Self::Avx2(avx2);
        }
        Self::Scalar
    }

    /// Runs `work` on plain values.
    pub fn run<K: OnPackets>(self, work: K, out: &mut K::Output) {
        match self {
            Self::Scalar => run_scalar(work, out),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.vectorize(OnLanes(work, out)),
        }
    }

    /// Runs `work` on values and, if `dual`, their derivatives.
    pub fn run_dual<K: OnPackets>(self, dual: bool, work: K, out: &mut K::Output) {
        if dual { self.run(OnDuals(work), out) } else { self.run(work, out) }
    }
}

/// As an argument, `out` is known to overlap no input, which lets the compiler vectorise by itself.
#[inline(never)]
fn run_scalar<K: OnPackets>(work: K, out: &mut K::Output) {
    work.run::<f64>(out);
}

struct OnDuals<K>(K);

impl<K: OnPackets> OnPackets for OnDuals<K> {
    type Output = K::Output;

    #[inline(always)]
    fn run<P: Packet>(self, out: &mut K::Output) {
        self.0.run::<Dual<P>>(out);
    }
}

#[cfg(target_arch = "x86_64")]
struct OnLanes<'a, K: OnPackets>(K, &'a mut K::Output);

#[cfg(target_arch = "x86_64")]
impl<K: OnPackets> pulp::NullaryFnOnce for OnLanes<'_, K> {
    type Output = ();
    #[inline(always)]
    fn call(self) {
        self.0.run::<super::lanes::Lanes>(self.1);
    }
}
