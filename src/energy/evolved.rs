//! Conversion between primitives and the variables of a formulation, for use outside the solver.

use super::{EnergyFormulation, Law, OwnEquation};
use crate::eos::{self, EquationOfState};
use crate::error::{Error, Result, finite};
use crate::state::{self, Basis, Conserved, FIELD, Fluid, Momenta, Primitive, Vector};

/// The mass D, the momenta and the energy variable of one cell.
///
/// A value made by [`from_primitive`](Self::from_primitive) also keeps the light-cone energies
/// that the solver works with, so it returns the pressure of gas too fast and cold for E and M.
///
/// ```
/// use relshock::energy::{Evolved, TotalEnergy};
/// use relshock::{IdealGas, Primitive};
///
/// let gas = IdealGas::new(4.0 / 3.0)?;
/// let evolved = Evolved::from_primitive(&TotalEnergy, &gas, Primitive::new(1.0, 1e6, 1e-6))?;
/// assert!((evolved.recover(&TotalEnergy, &gas)?.p / 1e-6 - 1.0).abs() < 1e-8);
/// assert!(Evolved::new(1.0, 3.0, 2.0).recover(&TotalEnergy, &gas).is_err());
/// # Ok::<(), relshock::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Evolved {
    /// D, M, q, the transverse momentum and b W.
    values: Vector,
    light_cone: Option<(Basis, Conserved)>,
}

impl Evolved {
    /// D = ρ W, M = ρ h W u and the formulation's variable q.
    pub fn new(mass: f64, momentum: f64, energy: f64) -> Self {
        Self { values: [mass, momentum, energy, 0.0, 0.0], light_cone: None }
    }

    /// The same D, M and q with the transverse momentum ρ h W ut.
    pub fn with_transverse(self, momentum: f64) -> Self {
        Self {
            values: [self.mass(), self.momentum(), self.energy(), momentum, self.values[FIELD]],
            light_cone: None,
        }
    }

    /// The variables that `formulation` evolves for `state`.
    pub fn from_primitive<F: EnergyFormulation, G: EquationOfState>(
        formulation: &F,
        gas: &G,
        state: Primitive,
    ) -> Result<Self> {
        formulation.check_gas(gas)?;
        eos::check(gas, state.validated()?.temperature())?;
        let basis = Basis::suited_to([state].into_iter());
        let fluid = Fluid::new(gas, state, None);
        let conserved = fluid.conserved(basis);
        let momentum = fluid.inertia() * fluid.lorentz * state.u;
        let values = [
            conserved[0],
            momentum,
            formulation.variable(gas, &state),
            conserved[3],
            conserved[FIELD],
        ];
        for value in values.into_iter().chain(conserved) {
            finite("a conserved variable", value)?;
        }
        Ok(Self { values, light_cone: Some((basis, conserved)) })
    }

    /// The laboratory-frame density D.
    pub fn mass(&self) -> f64 {
        self.values[0]
    }

    /// The momentum density M.
    pub fn momentum(&self) -> f64 {
        self.values[1]
    }

    /// The formulation's variable q.
    pub fn energy(&self) -> f64 {
        self.values[2]
    }

    /// The transverse momentum density.
    pub fn transverse_momentum(&self) -> f64 {
        self.values[3]
    }

    /// The state that has these variables, or [`Error::Unphysical`] if none has.
    ///
    /// The search is bracketed and always ends.
    pub fn recover<F: EnergyFormulation, G: EquationOfState>(
        &self,
        formulation: &F,
        gas: &G,
    ) -> Result<Primitive> {
        formulation.check_gas(gas)?;
        let [mass, momentum, energy, transverse, field] = self.values;
        let total = formulation.law() == Law::Conservative { pressure_share: 0.0 };
        let given = total.then(|| (Basis::SLOW, Basis::SLOW.to_light_cone(self.values)));
        let (state, found) = match self.light_cone.or(given) {
            Some((basis, conserved)) if !formulation.law().is_thermal() => {
                state::recover(gas, basis, conserved, None, 1.0, true)
            }
            _ => {
                let momenta = Momenta::new([mass, momentum, -momentum, transverse, field], None);
                OwnEquation { formulation, gas, momenta, coefficient: 0.0, target: energy }
                    .solve(1.0, true)
            }
        };
        if found { Ok(state) } else { Err(Error::Unphysical { mass, momentum, energy }) }
    }
}
