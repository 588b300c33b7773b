//! The Lorentz factor from the normalization of the four-velocity.
//!
//! Hujeirat and Fehlmann write u^μ u_μ = −1 with one factor taken from the transport velocity and
//! the other from the momentum, which gives a quadratic for W = u^t. No function here subtracts
//! nearly equal numbers, so each keeps full precision at any W.

use crate::error::{Result, finite, positive, require};
use crate::scalar::Real;

/// The positive root of W² − b W − 1 = 0, with b = v·M / (D h): the normalization in flat space.
///
/// `v` must belong to the same state as M. Iterating with an older `v` converges very slowly; the
/// solver's recovery finds the two together.
///
/// ```
/// let (u, w) = (1e6_f64, 1e6_f64.hypot(1.0));
/// assert!((relshock::lorentz::from_normalization(u * u / w) / w - 1.0).abs() < 1e-15);
/// ```
#[inline(always)]
pub fn from_normalization<R: Real>(b: R) -> R {
    let half = R::of(0.5) * b;
    let larger = half.abs() + (half.squared() + R::one()).sqrt();
    let negative = b.less(R::zero());
    // The roots multiply to −1. Only inconsistent input has b < 0, so the division is rare.
    if R::any(negative) { R::select(negative, R::one() / larger, larger) } else { larger }
}

/// W = √(1 + u² + ut²): the normalization when the four-velocity is known.
#[inline(always)]
pub fn from_four_velocity<R: Real>(u: R, ut: R) -> R {
    (R::one() + ut.squared() + u.squared()).sqrt()
}

/// The two contravariant coefficients of a stationary, axisymmetric metric that the normalization
/// needs, with signature (−, +, +, +). It is for host codes; a run takes a
/// [`Metric`](crate::metric::Metric).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StationaryMetric {
    g_tt: f64,
    g_t_phi: f64,
}

impl StationaryMetric {
    /// Flat space: g^tt = −1 and g^tφ = 0.
    pub const FLAT: Self = Self { g_tt: -1.0, g_t_phi: 0.0 };

    /// A metric from g^tt, which must be negative, and g^tφ.
    pub fn new(g_tt: f64, g_t_phi: f64) -> Result<Self> {
        require(g_tt < 0.0 && g_tt.is_finite(), "g^tt", g_tt, "negative and finite")?;
        Ok(Self { g_tt, g_t_phi: finite("g^t phi", g_t_phi)? })
    }

    /// u^t, the positive root of A W² + B W + 1 = 0 with A = 1 / g^tt and
    /// B = (V^i M_i − g^tφ M_φ / g^tt) / (D h).
    ///
    /// `velocity` holds the transport velocities V^i and `momentum` the covariant M_i, each in the
    /// order r, θ, φ. `inertia` is D h.
    pub fn lorentz_factor(
        &self,
        velocity: [f64; 3],
        momentum: [f64; 3],
        inertia: f64,
    ) -> Result<f64> {
        positive("the inertia D h", inertia)?;
        let dragging = [0.0, 0.0, self.g_t_phi / self.g_tt];
        let mut b = 0.0;
        for axis in 0..3 {
            let relative = finite("a transport velocity", velocity[axis])? - dragging[axis];
            b += relative * (finite("a momentum", momentum[axis])? / inertia);
        }
        // In units of the inverse lapse the quadratic is the flat one.
        let inverse_lapse = (-self.g_tt).sqrt();
        finite("the Lorentz factor", inverse_lapse * from_normalization(b * inverse_lapse))
    }
}
