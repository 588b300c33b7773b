//! Checks that a formulation's equation is one that the gas obeys.

use super::{EnergyFormulation, Law, OwnEquation, TotalEnergy};
use crate::eos::{AGREEMENT, EquationOfState};
use crate::error::{Result, finite, require};
use crate::flux::Quasilinear;
use crate::scalar::{Dual, Increasing};
use crate::state::{Basis, Fluid, Momenta, Primitive};

/// Checks `formulation` at the density and pressure of `state`.
pub(crate) fn check<F: EnergyFormulation, G: EquationOfState>(
    formulation: &F,
    gas: &G,
    state: Primitive,
) -> Result<()> {
    finite("the formulation's variable", formulation.variable(gas, &state))?;
    // At a moderate speed no term is lost in another's rounding.
    let state = Primitive::new(state.rho, 0.5, state.p);
    let variable = formulation.variable(gas, &state);
    if let Law::Conservative { pressure_share } = formulation.law() {
        let share = finite("the formulation's share of the pressure", pressure_share)?;
        let expected = TotalEnergy.variable(gas, &state) + share * state.p;
        let agrees = (variable - expected).abs() <= AGREEMENT * expected.abs();
        let rule = "E plus its share of the pressure, as its law says";
        return require(agrees, "the formulation's variable", variable, rule).map(drop);
    }
    let fluid = Fluid::new(gas, state, None);
    let momenta = Momenta::new(fluid.conserved(Basis::SLOW), None);
    let equation = OwnEquation { formulation, gas, momenta, coefficient: 0.0, target: variable };
    let slope = equation.value_and_slope(state.temperature()).1;
    require(slope > 0.0, "the slope of the formulation's variable with p/rho", slope, "positive")?;
    [[state.rho, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, state.p]].into_iter().try_for_each(
        |[rho, u, p]| {
            let terms = terms(formulation, gas, &fluid, Primitive::new(rho, u, p));
            let size = terms.iter().fold(variable.abs(), |size, term| size + term.abs());
            let defect = terms.iter().sum::<f64>() / size;
            let name = "the relative defect of the formulation's equation in adiabatic flow";
            require(defect.abs() <= AGREEMENT, name, defect, "zero").map(drop)
        },
    )
}

/// ∂t q, ∂x(q v), c ∂t a and c ∂x(b v) in smooth flow with this gradient.
fn terms<F: EnergyFormulation, G: EquationOfState>(
    formulation: &F,
    gas: &G,
    fluid: &Fluid<f64>,
    gradient: Primitive,
) -> [f64; 4] {
    let (equations, state) = (Quasilinear::new(fluid), fluid.state);
    let in_time = state.with_slope(&equations.gradient_rates(&gradient, equations.velocity()));
    let in_space = state.with_slope(&gradient);
    let coefficient = Dual::constant(formulation.work(gas, &state).coefficient);
    [
        formulation.variable(gas, &in_time),
        formulation.variable(gas, &in_space) * in_space.velocity(),
        coefficient * formulation.work(gas, &in_time).stored,
        coefficient * formulation.work(gas, &in_space).carried * in_space.velocity(),
    ]
    .map(|term| term.slope)
}
