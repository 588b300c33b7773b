//! Forward-mode automatic differentiation.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_traits::{One, Zero};

use super::{Real, sealed::Sealed};

/// A value and its derivative along one direction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dual<R> {
    pub value: R,
    pub slope: R,
}

impl<R: Real> Dual<R> {
    #[inline(always)]
    pub fn new(value: R, slope: R) -> Self {
        Self { value, slope }
    }

    /// A number that does not depend on the variable.
    #[inline(always)]
    pub fn constant(value: R) -> Self {
        Self::new(value, R::zero())
    }

    /// The variable itself.
    #[inline(always)]
    pub fn variable(value: R) -> Self {
        Self::new(value, R::one())
    }
}

impl<R: Real> Add for Dual<R> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.value + other.value, self.slope + other.slope)
    }
}

impl<R: Real> Sub for Dual<R> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.value - other.value, self.slope - other.slope)
    }
}

impl<R: Real> Mul for Dual<R> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let slope = self.slope * other.value + self.value * other.slope;
        Self::new(self.value * other.value, slope)
    }
}

impl<R: Real> Div for Dual<R> {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let value = self.value / other.value;
        Self::new(value, (self.slope - value * other.slope) / other.value)
    }
}

impl<R: Real> Neg for Dual<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.value, -self.slope)
    }
}

impl<R: Real> Zero for Dual<R> {
    #[inline(always)]
    fn zero() -> Self {
        Self::of(0.0)
    }
    fn is_zero(&self) -> bool {
        self.value.is_zero()
    }
}

impl<R: Real> One for Dual<R> {
    #[inline(always)]
    fn one() -> Self {
        Self::of(1.0)
    }
}

impl<R: Real> Sealed for Dual<R> {
    #[inline(always)]
    fn is_blank(&self) -> bool {
        self.value.is_blank() && self.slope.is_blank()
    }
}

impl<R: Real> Real for Dual<R> {
    type Mask = R::Mask;

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::constant(R::of(value))
    }
    #[inline(always)]
    fn less(self, other: Self) -> R::Mask {
        self.value.less(other.value)
    }
    #[inline(always)]
    fn select(mask: R::Mask, if_true: Self, if_false: Self) -> Self {
        Self::new(
            R::select(mask, if_true.value, if_false.value),
            R::select(mask, if_true.slope, if_false.slope),
        )
    }
    #[inline(always)]
    fn any(mask: R::Mask) -> bool {
        R::any(mask)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        // At zero the derivative is unbounded; zero keeps a Jacobian finite.
        let slope = R::select(root.greater(R::zero()), self.slope / (root + root), R::zero());
        Self::new(root, slope)
    }
    #[inline(always)]
    fn ln(self) -> Self {
        Self::new(self.value.ln(), self.slope / self.value)
    }
    #[inline(always)]
    fn exp(self) -> Self {
        let value = self.value.exp();
        Self::new(value, value * self.slope)
    }
    #[inline(always)]
    fn powf(self, exponent: f64) -> Self {
        let derivative = R::of(exponent) * self.value.powf(exponent - 1.0);
        let moves = self.slope.abs().greater(R::zero());
        let slope = R::select(moves, derivative * self.slope, R::zero());
        Self::new(self.value.powf(exponent), slope)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn formula<R: Real>(x: R) -> R {
        (x.sqrt() * x.ln() - x.exp() / x.powf(2.5)).abs().max(-x)
    }

    #[test]
    fn slope_matches_a_central_difference() {
        for x in [0.3, 1.7, 9.0] {
            let difference = (formula(x + 1e-6) - formula(x - 1e-6)) / 2e-6;
            let slope = formula(Dual::variable(x)).slope;
            approx::assert_relative_eq!(slope, difference, max_relative = 1e-7);
        }
    }
}
