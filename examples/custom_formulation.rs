//! A fifth energy formulation: the entropy D p / ρ^γ, which smooth flow simply carries along.

use relshock::energy::EnergyFormulation;
use relshock::eos::EquationOfState;
use relshock::problems::RiemannProblem;
use relshock::scalar::Real;
use relshock::{Grid, Primitive};

#[derive(Clone)]
struct Entropy {
    gamma: f64,
}

// The provided methods say that the equation has no work term and that shocks heat themselves.
impl EnergyFormulation for Entropy {
    #[inline(always)]
    fn variable<R: Real, G: EquationOfState>(&self, _gas: &G, state: &Primitive<R>) -> R {
        state.lorentz_factor() * state.p * state.rho.powf(1.0 - self.gamma)
    }
}

fn main() -> relshock::Result<()> {
    let tube = RiemannProblem::tube(0)?;
    let mut simulation =
        tube.builder(Grid::uniform(0.0..1.0, 400)?).energy(Entropy { gamma: 5.0 / 3.0 }).build()?;
    simulation.run_until(0.4)?;
    println!("l1_rho: {:.4}", tube.l1_error(&simulation, |state| state.rho));
    simulation.warnings().iter().for_each(|warning| println!("warning: {warning}"));
    Ok(())
}
