//! The Taub-Mathews gas and transverse motion.

use relshock::energy::InternalEnergy;
use relshock::eos::EquationOfState;
use relshock::problems::RiemannProblem;
use relshock::{Primitive, Result, TaubMathews};

use crate::common::*;
use crate::support::shell::{median_by_position, star};

#[test]
fn taub_mathews_has_both_limits() {
    assert_near(TaubMathews.adiabatic_index(1e-9), 5.0 / 3.0, 1e-8);
    assert_near(TaubMathews.adiabatic_index(1e9), 4.0 / 3.0, 1e-8);
}

fn check_convergence<G: EquationOfState>(gas: G, shear: [f64; 2]) -> Result<()> {
    let [left, right] = [
        Primitive::new(10.0, 0.2, 20.0).with_transverse(shear[0]),
        Primitive::new(1.0, 0.0, 1e-3).with_transverse(shear[1]),
    ];
    let problem = RiemannProblem::new(gas, left, right)?;
    for stepper in BOTH {
        let builder = |cells: usize| problem.builder(unit_grid(cells)).stepper(stepper);
        let [coarse, fine] = [200, 800].map(|cells| run(builder(cells).build(), 0.4));
        assert_below(density_error(&problem, &fine), 0.45 * density_error(&problem, &coarse));
        assert_below(fine.balance().largest_error(), 1e-12);
        for simulation in [fine, run(builder(800).energy(InternalEnergy::default()).build(), 0.4)] {
            assert_near(
                median_by_position(&problem, &simulation, |state| state.p),
                star(&problem).p,
                0.01,
            );
        }
    }
    Ok(())
}

#[test]
fn both_gases_converge_with_and_without_shear() -> Result<()> {
    check_convergence(TaubMathews, [0.0, 0.0])?;
    check_convergence(TaubMathews, [0.3, -1.0])?;
    check_convergence(gas(5.0 / 3.0), [0.3, 2.0])
}

#[test]
fn the_blast_into_sheared_gas_has_the_right_shell() -> Result<()> {
    let blast = RiemannProblem::new(
        gas(5.0 / 3.0),
        Primitive::new(1.0, 0.0, 1000.0),
        Primitive::from_velocities(1.0, 0.0, 0.99, 0.01)?,
    )?;
    for stepper in BOTH {
        let simulation = run(blast.builder(unit_grid(1600)).stepper(stepper).build(), 0.4);
        assert_near(median_by_position(&blast, &simulation, |state| state.p), star(&blast).p, 0.02);
    }
    Ok(())
}
