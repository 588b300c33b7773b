//! A cold wind at W = 10 against an outer pressure: the steady solver finds where its shock stands,
//! and implicit steps at Courant 100 then follow the shock as that pressure slowly rises.

mod support;

use std::path::Path;
use std::process::ExitCode;

use relshock::{Boundary, Primitive, Simulation, SteadySolver, Stepper};
use support::setups::{OUTER_PRESSURE, shock_radius, standing_shock, wind};
use support::{Outcome, plot};

fn main() -> ExitCode {
    support::exit_with(run())
}

fn run() -> Outcome {
    let mut simulation = standing_shock(2.0, 1000)?.build()?;
    let report = simulation.solve_steady(SteadySolver::default())?;
    println!("residual: {:.1e} -> {:.1e}", report.initial_residual, report.residual);
    println!("pseudo_steps: {} on {} levels", report.work.steps, report.levels);
    println!("courant_mean: {:.0}", report.work.courant_mean);
    println!("shock_radius: {:.4} (exact: 4)", shock_radius(&simulation));
    support::print_warnings(&simulation);
    let (gas, inflow, exact) = wind(4.0)?;
    let [density, pressure, velocity, lorentz] =
        plot::profiles(&simulation, 1.0..10.0, Some(&|r| exact.sample(r)));
    let panels = [density.logarithmic(), pressure.logarithmic(), velocity, lorentz];
    plot::figure(
        Path::new("standing_shock.svg"),
        "A standing shock: computed (points) and exact (line)",
        &panels,
    )?;
    println!("plot: standing_shock.svg");

    let rising = |t: f64, inside: Primitive| {
        Primitive::new(inside.rho, inside.u, OUTER_PRESSURE * (1.0 + t / 5000.0))
    };
    let mut simulation = Simulation::builder()
        .resume(simulation.checkpoint())
        .gas(gas)
        .boundaries(Boundary::Inflow(inflow), Boundary::custom(rising))
        .stepper(Stepper::Sdirk2)
        .courant(100.0)
        .build()?;
    let report = simulation.run_observed(300.0, &mut support::progress::until(300.0))?;
    println!(
        "shock_radius_at_t_300: {:.4}, after {} steps at Courant {:.0}",
        shock_radius(&simulation),
        report.steps,
        report.courant_mean
    );
    support::print_warnings(&simulation);
    Ok(())
}
