//! Primitives from mass, momentum and a formulation's own variable.

use super::EnergyFormulation;
use crate::eos::EquationOfState;
use crate::scalar::{Dual, Increasing, Real, is_positive, positive_root};
use crate::state::{Momenta, Primitive};

/// q + c a, the quantity under the time derivative once c is held fixed over a step.
#[inline(always)]
pub(crate) fn held<R: Real, G: EquationOfState, F: EnergyFormulation>(
    formulation: &F,
    gas: &G,
    state: &Primitive<R>,
    coefficient: R,
) -> R {
    formulation.variable(gas, state) + coefficient * formulation.work(gas, state).stored
}

/// q + c a = `target` at fixed mass and momentum, as an equation for the temperature.
pub(crate) struct OwnEquation<'a, F, G, R> {
    pub formulation: &'a F,
    pub gas: &'a G,
    pub momenta: Momenta<R>,
    pub coefficient: R,
    pub target: R,
}

impl<F: EnergyFormulation, G: EquationOfState, R: Real> OwnEquation<'_, F, G, R> {
    /// The state that satisfies it in the lanes that are `wanted`, and where one was found.
    #[inline(always)]
    pub fn solve(&self, guess: R, wanted: R::Mask) -> (Primitive<R>, R::Mask) {
        let finite = self.target.abs().less(R::of(f64::INFINITY));
        let (temperature, found) =
            positive_root(self, guess, wanted & finite & is_positive(self.momenta.mass));
        let state = self.momenta.state_at(self.gas, temperature);
        (state, found & state.is_physical())
    }
}

impl<F: EnergyFormulation, G: EquationOfState, R: Real> Increasing<R> for OwnEquation<'_, F, G, R> {
    #[inline(always)]
    fn value_and_slope(&self, temperature: R) -> (R, R) {
        let Momenta { mass, along, across, field, viscous } = self.momenta;
        let momenta = Momenta {
            mass: Dual::constant(mass),
            along: Dual::constant(along),
            across: Dual::constant(across),
            field: Dual::constant(field),
            viscous: Dual::constant(viscous),
        };
        let state = momenta.state_at(self.gas, Dual::variable(temperature));
        let held = held(self.formulation, self.gas, &state, Dual::constant(self.coefficient));
        (held.value - self.target, held.slope)
    }
}
