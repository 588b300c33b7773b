//! Newton's correction of one cell, bounded so that every iterate is physical.

use super::primitive::Primitive;

/// The most that one correction may change a rapidity.
const MAX_TURN: f64 = 0.5;
/// The largest factor by which it may lower a density or a pressure.
const MAX_FALL: f64 = 10.0;

impl Primitive {
    /// `self − fraction × correction`, within the bounds. Small corrections pass unchanged.
    #[inline(always)]
    pub(crate) fn corrected(&self, fraction: f64, correction: &Self) -> Self {
        let reach = MAX_TURN * self.lorentz_factor();

        let fallen = |value: f64, by: f64| (value - fraction * by).max(value / MAX_FALL);
        let turned = |value: f64, by: f64| value - (fraction * by).max(-reach).min(reach);
        Self {
            rho: fallen(self.rho, correction.rho),
            u: turned(self.u, correction.u),
            p: fallen(self.p, correction.p),
            ut: turned(self.ut, correction.ut),
            b: self.b - self.field_fall(fraction * correction.b),
        }
    }

    /// A field that bears the pressure may fall no further than that would.
    #[inline(always)]
    fn field_fall(&self, fall: f64) -> f64 {
        if fall == 0.0 {
            return fall;
        }
        let (sign, share) = (self.b.signum(), 1.0 - MAX_FALL.sqrt().recip());
        sign * (sign * fall).min(share * self.b.abs() + self.p.sqrt())
    }

    /// The square of the largest relative change of velocity in a `correction`.
    #[inline(always)]
    pub(crate) fn turn_squared(&self, correction: &Self) -> f64 {
        correction.u.powi(2).max(correction.ut.powi(2)) / self.velocity_scale_squared()
    }
}
