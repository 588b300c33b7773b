//! Primitives from conserved variables.
//!
//! The unknown is the temperature θ. It fixes h, and then the normalization gives u = M / (D h) and
//! W together, so every trial is a physical state.

use super::conserved::{Basis, Conserved};
use super::field::find_temperature;
use super::primitive::Primitive;
use crate::eos::EquationOfState;
use crate::lorentz;
use crate::scalar::{Dual, Increasing, Real, is_positive, positive_root, times};

/// The mass and the momenta per mass: all but the energy.
#[derive(Clone, Copy)]
pub(crate) struct Momenta<R> {
    pub mass: R,
    /// M / D, which is h u and the field's share.
    pub along: R,
    /// Mt / D = h ut.
    pub across: R,
    /// B / D = b / ρ.
    pub field: R,
    /// The artificial pressure over the density, which adds to h.
    pub viscous: R,
}

impl<R: Real> Momenta<R> {
    #[inline(always)]
    pub fn new(
        [mass, forward, backward, transverse, field]: Conserved<R>,
        viscous: Option<R>,
    ) -> Self {
        let inverse = R::one() / mass;
        let along = R::of(0.5) * (forward - backward) * inverse;
        // Adding −0 is the one addition that the compiler may drop.
        Self {
            mass,
            along,
            across: times(transverse, inverse),
            field: times(field, inverse),
            viscous: viscous.unwrap_or(-R::zero()),
        }
    }

    /// Those of a `state` whose gas has this `enthalpy`.
    pub fn of(state: &Primitive<R>, enthalpy: R) -> Self {
        let (along, across) = ((enthalpy + state.magnetisation()) * state.u, enthalpy * state.ut);
        Self {
            mass: state.rho * state.lorentz_factor(),
            along,
            across,
            field: state.b / state.rho,
            viscous: R::zero(),
        }
    }

    /// The same with other momenta, and with derivatives.
    pub fn pushed_to(&self, along: Dual<R>, across: Dual<R>) -> Momenta<Dual<R>> {
        let [mass, field, viscous] = [self.mass, self.field, self.viscous].map(Dual::constant);
        Momenta { mass, along, across, field, viscous }
    }

    /// The state that has these momenta at the given temperature.
    #[inline(always)]
    pub fn state_at<G: EquationOfState>(&self, gas: &G, temperature: R) -> Primitive<R> {
        self.state_with(temperature, gas.thermal_enthalpy(temperature))
    }

    /// The same from the temperature and its h − 1.
    #[inline(always)]
    pub fn state_with(&self, temperature: R, heat: R) -> Primitive<R> {
        let enthalpy = R::one() + heat + self.viscous;
        let inverse_enthalpy = R::one() / enthalpy;
        let (mut u, ut) = (self.along * inverse_enthalpy, times(self.across, inverse_enthalpy));
        if !self.field.is_blank() {
            u = R::select(self.is_magnetised(), self.shared_velocity(enthalpy), u);
        }
        let rho = self.mass / lorentz::from_four_velocity(u, ut);
        Primitive { rho, u, p: rho * temperature, ut, b: times(self.field, rho) }
    }
}

/// The invariant (E² − M² − Mt²) / D² − 1 = ε (2 + ε) − θ² v², as an equation for θ.
///
/// For a causal gas it is a sum of positive terms that rises from zero, so it has one root if the
/// invariant is positive and none otherwise.
struct InvariantEquation<'a, G, R> {
    gas: &'a G,
    invariant: R,
    /// (M² + Mt²) / D².
    momentum_squared: R,
    viscous: R,
}

impl<G: EquationOfState, R: Real> Increasing<R> for InvariantEquation<'_, G, R> {
    #[inline(always)]
    fn value_and_slope(&self, temperature: R) -> (R, R) {
        let (one, two) = (R::one(), R::of(2.0));
        let energy = self.gas.thermal_enthalpy(temperature) - temperature;
        let capacity = self.gas.heat_capacity(temperature);
        let stress = temperature + self.viscous;
        let enthalpy = one + energy + stress;
        // (h W)². Both results carry its square as a factor, which saves two divisions.
        let scale = self.momentum_squared + enthalpy.squared();
        let work = stress * enthalpy;
        let at_light_speed = (energy - stress) * (energy + stress) + two * energy - self.invariant;
        let value = scale * (scale * at_light_speed + work.squared());
        let slope = scale * (scale * ((one + energy) * capacity - stress) + work * enthalpy)
            + stress * work * self.momentum_squared * (capacity + one);
        (value, two * slope)
    }
}

/// The state with the total energy of `conserved` in the lanes that are `wanted`, and where one
/// exists. Any positive `guess` of the temperature will do; a good one saves iterations.
#[inline(always)]
pub(crate) fn recover<R: Real, G: EquationOfState>(
    gas: &G,
    basis: Basis,
    conserved: Conserved<R>,
    viscous: Option<R>,
    guess: R,
    wanted: R::Mask,
) -> (Primitive<R>, R::Mask) {
    let [mass, forward, backward, ..] = conserved;
    let momenta = Momenta::new(conserved, viscous);
    let inverse = R::one() / mass;
    let (large, small) = (forward.max(backward), forward.min(backward));
    // Restoring the rest mass to the small energy first is exact where it matters.
    let small_energy = (small + R::of(basis.rest) * mass) * inverse;
    let shear = momenta.across.squared();
    let invariant = large * inverse * small_energy + R::of(basis.rest) * (small * inverse)
        - (R::of(1.0 - basis.rest) + shear);
    let momentum_squared = shear + momenta.along.squared();
    let equation = InvariantEquation { gas, invariant, momentum_squared, viscous: momenta.viscous };
    let has_root = match viscous {
        Some(_) => equation.value_and_slope(R::zero()).0.less(R::zero()),
        None => is_positive(invariant),
    };
    let possible = wanted & has_root & is_positive(mass) & is_positive(small_energy);
    let (is_magnetised, has_field) = (momenta.is_magnetised(), !momenta.field.is_blank());
    let (mut temperature, mut found) = positive_root(
        &equation,
        guess,
        if has_field { possible & !is_magnetised } else { possible },
    );
    if has_field {
        let own = find_temperature(gas, basis, conserved, momenta, guess, wanted & is_magnetised);
        (temperature, found) = (R::select(is_magnetised, own.0, temperature), found | own.1);
    }
    let state = momenta.state_at(gas, temperature);
    (state, found & state.is_physical())
}
