//! Four doubles in the two-lane registers that every 64-bit processor has: NEON, SSE2 or WebAssembly's.

use wide::{CmpLt, f64x2};

super::lanes!(4 in f64x2, [0 1]);

impl Register for f64x2 {
    type Mask = Self;

    inlined! {
        fn splat(value: f64) -> Self { Self::new([value; 2]) }
        fn sum(self, other: Self) -> Self { self + other }
        fn difference(self, other: Self) -> Self { self - other }
        fn product(self, other: Self) -> Self { self * other }
        fn quotient(self, other: Self) -> Self { self / other }
        fn negative(self) -> Self { self ^ Self::new([-0.0; 2]) }
        fn size(self) -> Self { self.abs() }
        fn root(self) -> Self { self.sqrt() }
        fn below(self, other: Self) -> Self { self.cmp_lt(other) }
        fn choose(mask: Self, yes: Self, no: Self) -> Self { mask.blend(yes, no) }
        fn both(first: Self, second: Self) -> Self { first & second }
        fn either(first: Self, second: Self) -> Self { first | second }
        fn opposite(mask: Self) -> Self { !mask }
        fn is_set(mask: Self) -> bool { mask.any() }
        // Only x86's own minimum and maximum treat NaN and signed zeros as a comparison does.
        fn smaller(self, other: Self) -> Self {
            if cfg!(target_feature = "sse2") { self.fast_min(other) } else { self.below(other).blend(self, other) }
        }
        fn larger(self, other: Self) -> Self {
            if cfg!(target_feature = "sse2") { self.fast_max(other) } else { other.below(self).blend(self, other) }
        }
    }
}
