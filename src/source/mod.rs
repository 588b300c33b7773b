//! Heating, cooling and forces.

mod cooling;
mod frame;

use crate::flux::Forcing;
use crate::scalar::Real;
use crate::state::Primitive;
pub use cooling::{PowerLawCooling, ThermalRelaxation};
pub use frame::LaboratoryFrame;

/// The right-hand side of ∇μ T^μν = Q u^ν + G^ν. Implement either method or both.
///
/// The solver differentiates them for its Jacobian, and applies them in every energy formulation.
/// They may be arbitrarily stiff, and have kinks and jumps.
///
/// ```
/// use relshock::scalar::Real;
/// use relshock::source::{Local, Source};
///
/// /// Heats each particle at a rate that falls off with distance.
/// struct Lamp;
///
/// impl Source for Lamp {
///     #[inline(always)]
///     fn heating<R: Real>(&self, at: &Local<R>) -> R {
///         at.state.rho / (R::one() + at.position.squared())
///     }
/// }
/// ```
pub trait Source: Send + Sync + 'static {
    /// Q, the heat per volume and time in the fluid frame; negative for cooling. It is isotropic
    /// there, so it exerts no force. Moving gas is still accelerated by the fall of its own pressure,
    /// by a share of about Δp / ρh of its four-velocity.
    #[inline(always)]
    fn heating<R: Real>(&self, _at: &Local<R>) -> R {
        R::zero()
    }

    /// G^ν, a four-force density in the laboratory frame.
    #[inline(always)]
    fn four_force<R: Real>(&self, _at: &Local<R>) -> FourForce<R> {
        FourForce::new(R::zero(), R::zero())
    }
}

/// The gas at the place and time for which a source is asked.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Local<R> {
    /// The state.
    pub state: Primitive<R>,
    /// The specific enthalpy h.
    pub enthalpy: R,
    /// The heat capacity at constant volume, c_v = dε/dθ.
    pub heat_capacity: R,
    /// The centre of the cell.
    pub position: R,
    /// The time.
    pub time: f64,
}

/// What a force adds per volume and time in the laboratory frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FourForce<R> {
    /// G^t, added to E.
    pub energy: R,
    /// G^x, added to M.
    pub momentum: R,
    /// Added to the transverse momentum.
    pub transverse_momentum: R,
}

impl<R: Real> FourForce<R> {
    /// A force along the grid. One that does not heat has `energy` = v × `momentum`.
    #[inline(always)]
    pub fn new(energy: R, momentum: R) -> Self {
        Self { energy, momentum, transverse_momentum: R::zero() }
    }

    /// The same force with a component across the grid.
    #[inline(always)]
    pub fn with_transverse(self, transverse_momentum: R) -> Self {
        Self { transverse_momentum, ..self }
    }
}

/// Both parts of a source, with the four-force projected along and across the four-velocity.
#[inline(always)]
pub(crate) fn forcing<R: Real, S: Source>(source: &S, at: &Local<R>) -> Forcing<R> {
    let (force, Primitive { u, ut, .. }) = (source.four_force(at), at.state);
    let power = at.state.lorentz_factor() * force.energy;
    let heat = power - u * force.momentum - ut * force.transverse_momentum;
    // What is left of a force that only does work is rounding, which cold gas would feel.
    let is_rounding = heat.abs().less(R::of(8.0 * f64::EPSILON) * power.abs());
    let heat = R::select(is_rounding, R::zero(), heat);
    Forcing {
        heating: source.heating(at) + heat,
        along: force.momentum - heat * u,
        across: force.transverse_momentum - heat * ut,
    }
}
