//! Riemann problems on the moving mesh whose shells and fans are far thinner than the first cells.

use relshock::problems::RiemannProblem;
use relshock::{Checkpoint, MeshMotion, Primitive, Result, Simulation, Stepper, WarningKind};

use crate::common::*;
use crate::support::magnetised::shell;
use crate::support::random::{
    contact_error, magnetised_problems, mass_displacement, rapidity_error,
};

fn seeded(index: usize) -> RiemannProblem {
    magnetised_problems(index + 1).last().unwrap()
}

/// The problem at t = 0.4, within a number of steps.
#[track_caller]
fn solved(problem: &RiemannProblem, cells: usize, stepper: Stepper, steps: u64) -> Simulation {
    let builder = problem.builder(unit_grid(cells)).mesh(MeshMotion::Fluid);
    run(builder.stepper(stepper).max_steps(steps).build(), 0.4)
}

#[track_caller]
fn by_default(problem: &RiemannProblem, cells: usize) -> Simulation {
    solved(problem, cells, Stepper::default(), 500)
}

fn kinds(simulation: &Simulation) -> Vec<WarningKind> {
    simulation.warnings().iter().map(|warning| warning.kind).collect()
}

#[test]
fn a_shell_too_thin_for_explicit_steps_is_given_up_with_a_warning() -> Result<()> {
    let (driver, medium) = (magnetised(4e4, 3.0, 2e7, 1e5), magnetised(1e-5, 0.0, 1e-7, 1.0));
    let problem = RiemannProblem::new(gas(4.0 / 3.0), driver, medium)?;
    let [implicit, explicit] = BOTH.map(|stepper| solved(&problem, 100, stepper, 50_000));
    assert_eq!(kinds(&implicit), []);
    assert!(kinds(&explicit).contains(&WarningKind::UnresolvedShell));
    for simulation in [implicit, explicit] {
        assert_below(mass_displacement(&problem, &simulation), 0.005);
    }
    Ok(())
}

#[test]
fn nothing_of_a_shell_that_is_given_up_holds_the_steps_back() {
    // In the second the fan behind it is left with a few coarse cells.
    for problem in [630, 1008].map(seeded) {
        let simulation = solved(&problem, 100, Stepper::Explicit, 100_000);
        assert!(kinds(&simulation).contains(&WarningKind::UnresolvedShell));
        assert_below(mass_displacement(&problem, &simulation), 1e-5);
    }
}

#[test]
fn a_fan_that_thins_beyond_the_range_of_the_solver_is_followed() {
    let problem = seeded(2530);
    assert_below(problem.solution().star().unwrap().0.rho, 1e-150);
    assert_below(mass_displacement(&problem, &by_default(&problem, 100)), 1e-5);
}

#[test]
fn deep_fans_give_the_contact_its_speed() {
    // The first three want more cells than the start can free, and the others a thin layer at a head.
    for problem in [88, 236, 318, 6789, 8284].map(seeded) {
        assert_below(contact_error(&problem, &by_default(&problem, 100)).unwrap(), 0.1);
    }
}

#[test]
fn a_head_too_thin_for_any_step_is_given_up_with_a_warning() {
    // Its layer is 10⁻¹² of the fan.
    let simulation = solved(&seeded(710), 100, Stepper::default(), 2000);
    assert_eq!(kinds(&simulation), [WarningKind::UnresolvedFan]);
}

#[test]
fn cold_gas_that_moves_starts_with_the_exact_waves() -> Result<()> {
    let sides = [
        [magnetised(0.02, -87.0, 2e-6, 0.02), magnetised(3.6e5, 2.9, 9.0, 1.6e4)],
        [magnetised(8e-6, -17.0, 5e-11, 6e-4), magnetised(2.7, 156.0, 4e5, 375.0)],
    ];
    for [left, right] in sides {
        let problem = RiemannProblem::new(gas(1.5), left, right)?;
        let simulation = solved(&problem, 800, Stepper::default(), 10_000);
        assert_below(contact_error(&problem, &simulation).unwrap(), 0.03);
    }
    Ok(())
}

#[test]
fn fans_are_right_throughout() -> Result<()> {
    let sides = [
        // A head whose layer is 10⁻⁵ of the fan.
        [magnetised(1.0, -0.4, 0.1, 300.0), magnetised(1e-4, 80.0, 1e-6, 1e-3)],
        // Fans that end in a vacuum.
        [magnetised(1.0, -0.3, 1e-9, 0.03), magnetised(700.0, 700.0, 5.0, 30.0)],
        [Primitive::new(1.0, -1.0, 1e-4), Primitive::new(10.0, 300.0, 3.0)],
        // Fast gas whose field would magnify any squeeze that makes room for the waves.
        [magnetised(8e3, 670.0, 16.0, 1.5e4), magnetised(0.4, -8.0, 1e-10, 0.01)],
    ];
    for [left, right] in sides {
        let problem = RiemannProblem::new(gas(1.5), left, right)?;
        let simulation = by_default(&problem, 200);
        assert_below(rapidity_error(&problem, &simulation).unwrap(), 0.03);
        assert_eq!(kinds(&simulation), []);
    }
    Ok(())
}

#[test]
fn a_head_too_thin_for_explicit_steps_leaves_a_warning() -> Result<()> {
    // The head reaches the wall at t = 1, and is gone.
    for time in [0.3, 3.0] {
        let [implicit, explicit] =
            BOTH.map(|stepper| run(shell(1e3, 100).unwrap().stepper(stepper).build(), time));
        assert_eq!(kinds(&implicit), []);
        assert_eq!(kinds(&explicit), [WarningKind::UnresolvedFan]);
        let path = scratch("fan").join("run.chk");
        explicit.checkpoint().save(&path)?;
        assert_eq!(Checkpoint::load(path)?, explicit.checkpoint());
    }
    Ok(())
}
