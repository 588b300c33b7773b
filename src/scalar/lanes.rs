//! Eight doubles in two AVX2 registers.
//!
//! Two registers give the processor independent work while a division or a square root is under
//! way. No operation is fused, so every lane gets exactly the bits that `f64` would.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use num_traits::{One, Zero};
use pulp::{cast, f64x4, m64x4, x86::V3};

use super::{Packet, Real, sealed::Sealed};

/// The proof that pulp asks for with every instruction.
///
/// `Real::of` has no value to take one from, and detecting the processor again for each operation
/// puts thousands of branches in every kernel, which then takes minutes to compile.
#[inline(always)]
#[allow(unsafe_code)]
fn avx2() -> V3 {
    // SAFETY: `Lanes` is private to `scalar`, and only `Simd::run` names it, after detection.
    unsafe { V3::new_unchecked() }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lanes([f64x4; 2]);

#[derive(Clone, Copy)]
pub(super) struct LaneMask([m64x4; 2]);

macro_rules! pairwise {
    ($instruction:ident, $($operand:expr),+) => {
        [avx2().$instruction($($operand.0[0]),+), avx2().$instruction($($operand.0[1]),+)]
    };
}

macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident $instruction:ident),*) => {$(
        impl $trait for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(pairwise!($instruction, self, other))
            }
        }
    )*};
}
operators!(Lanes: Add add add_f64x4, Sub sub sub_f64x4, Mul mul mul_f64x4, Div div div_f64x4);
operators!(LaneMask: BitAnd bitand and_m64x4, BitOr bitor or_m64x4);

impl Not for LaneMask {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(pairwise!(not_m64x4, self))
    }
}

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(pairwise!(xor_f64x4, self, Self::of(-0.0)))
    }
}

impl Lanes {
    #[inline(always)]
    fn to_array(self) -> [f64; 8] {
        cast(self.0)
    }

    #[inline(always)]
    fn each(self, function: impl Fn(f64) -> f64) -> Self {
        Self(cast(self.to_array().map(function)))
    }
}

impl Zero for Lanes {
    #[inline(always)]
    fn zero() -> Self {
        Self::of(0.0)
    }
    fn is_zero(&self) -> bool {
        self.to_array() == [0.0; 8]
    }
}

impl One for Lanes {
    #[inline(always)]
    fn one() -> Self {
        Self::of(1.0)
    }
}

impl Sealed for Lanes {}

impl Real for Lanes {
    type Mask = LaneMask;

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self([avx2().splat_f64x4(value); 2])
    }
    #[inline(always)]
    fn less(self, other: Self) -> LaneMask {
        LaneMask(pairwise!(cmp_lt_f64x4, self, other))
    }
    #[inline(always)]
    fn select(mask: LaneMask, if_true: Self, if_false: Self) -> Self {
        Self(pairwise!(select_f64x4, mask, if_true, if_false))
    }
    #[inline(always)]
    fn any(mask: LaneMask) -> bool {
        let either = avx2().or_m64x4(mask.0[0], mask.0[1]);
        avx2().avx._mm256_movemask_pd(cast(either)) != 0
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(pairwise!(sqrt_f64x4, self))
    }
    #[inline(always)]
    fn ln(self) -> Self {
        self.each(f64::ln)
    }
    #[inline(always)]
    fn exp(self) -> Self {
        self.each(f64::exp)
    }
    #[inline(always)]
    fn powf(self, exponent: f64) -> Self {
        self.each(|x| x.powf(exponent))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(pairwise!(min_f64x4, self, other))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(pairwise!(max_f64x4, self, other))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(pairwise!(andnot_f64x4, Self::of(-0.0), self))
    }
}

impl Packet for Lanes {
    const LANES: usize = 8;

    #[inline(always)]
    fn load(values: &[f64], at: usize) -> Self {
        let mut lanes = [0.0; 8];
        lanes.copy_from_slice(&values[at..at + 8]);
        Self(cast(lanes))
    }
    #[inline(always)]
    fn store(self, values: &mut [f64], at: usize) {
        values[at..at + 8].copy_from_slice(&self.to_array());
    }
}
