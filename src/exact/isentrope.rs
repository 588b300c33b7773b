//! The states in a rarefaction that runs to the right into gas with no motion along the grid.
//!
//! They are labelled by the cooling x = ln(θ/θ₀) ≤ 0, which stays in range long after density and
//! pressure have underflowed. Along the wave h ut is constant, d ln ρ = c_v dx, and the rapidity
//! changes by dφ = dp / (ρ h m² λ), where λ is the speed of sound along the grid.

use crate::eos::EquationOfState;
use crate::error::{Result, require};
use crate::flux::kinematics::{rapidity, sound_four_velocity, times_exp, transverse_lorentz};
use crate::scalar::{quadrature, search};
use crate::state::Primitive;

/// The width in x of one quadrature panel. The integrands of physical gases are analytic within
/// π/2 of the real axis, so this is exact to rounding.
const PANEL: f64 = 0.5;

/// The rapidity that cold gas can still gain falls as exp(x/2), to below rounding at this depth.
const COLD_DEPTH: f64 = 76.0;

/// The largest h ut, whose square must not overflow.
const MAX_TRANSVERSE_MOMENTUM: f64 = 1e100;

/// The integral of a function from 0 down to the edge of each panel.
#[derive(Clone, Debug)]
struct RunningIntegral(Vec<f64>);

impl RunningIntegral {
    fn new(integrand: impl Fn(f64) -> f64, lowest: f64) -> Self {
        let mut sums = vec![0.0];
        for panel in 0..(-lowest / PANEL).ceil() as usize {
            let edge = -PANEL * panel as f64;
            sums.push(sums[panel] - PANEL * quadrature::mean(&integrand, edge, edge - PANEL));
        }
        Self(sums)
    }

    /// The integral from 0 to `x`, which must not be below the lowest value.
    fn at(&self, integrand: impl Fn(f64) -> f64, x: f64) -> f64 {
        let panel = (-x / PANEL) as usize;
        let edge = -PANEL * panel as f64;
        self.0[panel] + (x - edge) * quadrature::mean(integrand, edge, x)
    }
}

/// The isentrope through one state.
#[derive(Clone, Debug)]
pub(super) struct Isentrope<G> {
    gas: G,
    origin: Primitive,
    /// The invariant h ut.
    transverse_momentum: f64,
    /// The cooling below which the motion no longer changes.
    coldest: f64,
    /// The integrals that have no closed form.
    log_density: Option<RunningIntegral>,
    kick: Option<RunningIntegral>,
}

impl<G: EquationOfState> Isentrope<G> {
    pub fn new(gas: G, origin: Primitive) -> Result<Self> {
        let enthalpy = origin.enthalpy(&gas);
        let transverse_momentum = enthalpy * origin.ut;
        let fits = transverse_momentum.abs() <= MAX_TRANSVERSE_MOMENTUM;
        require(
            fits,
            "the transverse momentum h ut",
            transverse_momentum,
            "at most 1e100 in size",
        )?;
        let coldest = -COLD_DEPTH - enthalpy.ln();
        let has_index = gas.constant_index().is_some();
        let mut curve =
            Self { gas, origin, transverse_momentum, coldest, log_density: None, kick: None };
        if !has_index {
            curve.log_density = Some(RunningIntegral::new(|x| curve.heat_capacity(x), coldest));
        }
        if !has_index || origin.ut != 0.0 {
            curve.kick = Some(RunningIntegral::new(|x| curve.kick_rate(x), coldest));
        }
        let escape = -curve.kick(coldest);
        let rule = "positive and finite, which needs a causal gas at all lower temperatures";
        require(escape > 0.0 && escape.is_finite(), "the gas's escape rapidity", escape, rule)?;
        Ok(curve)
    }

    pub fn gas(&self) -> &G {
        &self.gas
    }

    /// The cooling at which the pressure has changed by the factor exp(`strength`) ≤ 1.
    pub fn cooling_at_pressure(&self, strength: f64) -> f64 {
        if self.log_density.is_none() || strength == f64::NEG_INFINITY {
            return strength / (1.0 + self.heat_capacity(0.0));
        }
        search::between(|x| x + self.log_density(x) - strength, strength, 0.0)
    }

    /// The cooling, not below `lowest`, on the characteristic that has the rapidity `target`.
    pub fn cooling_on_characteristic(&self, target: f64, lowest: f64) -> f64 {
        search::between(|x| self.kick(x) + self.sound(x) - target, lowest.max(self.coldest), 0.0)
    }

    /// The state, with `u` left at zero. A cooling of −∞ gives the edge of a vacuum.
    pub fn state(&self, cooling: f64) -> Primitive {
        let log_density = self.log_density(cooling);
        let rho = times_exp(self.origin.rho, log_density);
        Primitive::new(rho, 0.0, times_exp(self.origin.p, log_density + cooling))
            .with_transverse(self.transverse(self.temperature(cooling)))
    }

    /// The rapidity of the gas, which is not positive.
    pub fn kick(&self, cooling: f64) -> f64 {
        let cooling = cooling.max(self.coldest);
        if let Some(integral) = &self.kick {
            return integral.at(|x| self.kick_rate(x), cooling);
        }
        // The jump of 2 √c_v arsinh √(h − 1), with the two arsinh joined into one.
        let heat = self.gas.thermal_enthalpy(self.origin.temperature());
        let decay = (0.5 * cooling).exp();
        let sum = decay * (1.0 + heat).sqrt() + (1.0 + heat * decay * decay).sqrt();
        2.0 * self.heat_capacity(0.0).sqrt() * (heat.sqrt() * cooling.exp_m1() / sum).asinh()
    }

    /// The rapidity of sound along the grid, relative to the gas.
    pub fn sound(&self, cooling: f64) -> f64 {
        let temperature = self.temperature(cooling);
        rapidity(sound_four_velocity(&self.gas, temperature), self.transverse(temperature))
    }

    /// ln(ρ/ρ₀).
    fn log_density(&self, cooling: f64) -> f64 {
        let Some(integral) = &self.log_density else {
            return self.heat_capacity(0.0) * cooling;
        };
        let tabulated = cooling.max(self.coldest);
        integral.at(|x| self.heat_capacity(x), tabulated)
            + self.heat_capacity(tabulated) * (cooling - tabulated)
    }

    /// dφ/dx = c_v s √(m² + s²) / ((1 + s²) m²), where s is the four-velocity of sound.
    fn kick_rate(&self, cooling: f64) -> f64 {
        let temperature = self.temperature(cooling);
        let sound = sound_four_velocity(&self.gas, temperature);
        let m = transverse_lorentz(self.transverse(temperature));
        let rate = sound / (1.0 + sound * sound) * (m.hypot(sound) / m) / m;
        self.gas.heat_capacity(temperature) * rate
    }

    fn temperature(&self, cooling: f64) -> f64 {
        times_exp(self.origin.temperature(), cooling)
    }

    fn heat_capacity(&self, cooling: f64) -> f64 {
        self.gas.heat_capacity(self.temperature(cooling))
    }

    fn transverse(&self, temperature: f64) -> f64 {
        self.transverse_momentum / (1.0 + self.gas.thermal_enthalpy(temperature))
    }
}
