//! The two formulations that follow the heat alone.

use super::{EnergyFormulation, Law, Work};
use crate::eos::{EquationOfState, heat_and_modulus};
use crate::error::{Error, Result};
use crate::scalar::Real;
use crate::state::Primitive;

/// The internal energy e = W ρ ε, with ∂t e + ∇·(e v) = −p (∂t W + ∇·u) + heating.
///
/// It keeps the pressure of cold, fast gas, which the total energy loses in its truncation error.
/// By default shocks are heated by the defect of the total energy, which needs no coefficient.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InternalEnergy {
    law: Law,
}

impl InternalEnergy {
    /// The paper's form, in which only artificial viscosity heats a shock. Its coefficient must
    /// then be fitted to each problem.
    pub fn without_shock_heating() -> Self {
        Self { law: Law::Adiabatic }
    }
}

impl Default for InternalEnergy {
    fn default() -> Self {
        Self { law: Law::ShockHeated }
    }
}

impl EnergyFormulation for InternalEnergy {
    #[inline(always)]
    fn variable<R: Real, G: EquationOfState>(&self, gas: &G, state: &Primitive<R>) -> R {
        let (heat, _) = heat_and_modulus(gas, state.rho, state.p);
        state.lorentz_factor() * (heat - state.p)
    }

    #[inline(always)]
    fn work<R: Real, G: EquationOfState>(&self, _gas: &G, state: &Primitive<R>) -> Work<R> {
        let lorentz = state.lorentz_factor();
        Work::new(state.p, lorentz, lorentz)
    }

    #[inline(always)]
    fn law(&self) -> Law {
        self.law
    }
}

/// The compact internal energy ē = D ln(e W^(γ−1)), with ∂t ē + ∇·(ē v) = −γ D ∇·v + D heating / e.
///
/// It has no time derivative of W, and needs a gas with a constant γ. Shocks are heated as in
/// [`InternalEnergy`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CompactInternalEnergy(InternalEnergy);

impl CompactInternalEnergy {
    /// The paper's form, in which only artificial viscosity heats a shock.
    pub fn without_shock_heating() -> Self {
        Self(InternalEnergy::without_shock_heating())
    }
}

impl EnergyFormulation for CompactInternalEnergy {
    #[inline(always)]
    fn variable<R: Real, G: EquationOfState>(&self, gas: &G, state: &Primitive<R>) -> R {
        let lorentz = state.lorentz_factor();
        let gamma = gas.adiabatic_index(state.temperature());
        state.rho * lorentz * (self.0.variable(gas, state).ln() + (gamma - R::one()) * lorentz.ln())
    }

    #[inline(always)]
    fn work<R: Real, G: EquationOfState>(&self, gas: &G, state: &Primitive<R>) -> Work<R> {
        let gamma = gas.adiabatic_index(state.temperature());
        Work::new(gamma * state.rho * state.lorentz_factor(), R::zero(), R::one())
    }

    #[inline(always)]
    fn law(&self) -> Law {
        self.0.law
    }

    fn check_gas<G: EquationOfState>(&self, gas: &G) -> Result<()> {
        let (what, with) = ("the compact internal energy", "a gas whose adiabatic index varies");
        gas.constant_index().map(drop).ok_or(Error::Incompatible { what, with })
    }
}
