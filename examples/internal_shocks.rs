//! An engine whose Lorentz factor swings between 100 and 400. Its fast gas catches up with the slow,
//! and shocks turn their relative motion into heat.

mod support;

use std::f64::consts::{PI, TAU};
use std::path::Path;
use std::process::ExitCode;

use relshock::cgs::{PROTON_MASS, SECOND};
use relshock::setup::{engine, power_law};
use relshock::{
    AtTimes, Boundary, Flow, FrontKind, Geometry, Grid, MeshMotion, Primitive, Simulation, Stepper,
    TaubMathews,
};
use support::plot::{self, Panel};
use support::{Outcome, print_warnings};

const RADIUS: f64 = 1e12;
const LUMINOSITY: f64 = 1e52 / SECOND;
const DURATION: f64 = 2.0 * SECOND;
const END: f64 = 6e14;

fn main() -> ExitCode {
    support::exit_with(run())
}

/// The share of the engine's energy that is heat.
fn heat(simulation: &Simulation) -> f64 {
    let inertia = &simulation.density() * simulation.lorentz_factor().pow2();
    let density = inertia * (&simulation.enthalpy() - 1.0) - simulation.pressure();
    4.0 * PI * density.dot(&simulation.grid().volumes()) / (LUMINOSITY * DURATION)
}

fn run() -> Outcome {
    let luminosity = |t: f64| if t < DURATION { LUMINOSITY } else { 0.0 };
    let lorentz = |t: f64| 250.0 - 150.0 * (TAU * t / SECOND).cos();
    let medium = power_law(Primitive::new(PROTON_MASS, 0.0, 1e-12), RADIUS, 0.0);
    let mut simulation = Simulation::builder()
        .grid(Grid::uniform(RADIUS..RADIUS + DURATION, 400)?.with_geometry(Geometry::Spherical)?)
        .gas(TaubMathews)
        .initial(medium)
        .boundaries(engine(RADIUS, luminosity, lorentz), Boundary::medium(medium))
        .mesh(MeshMotion::Fluid)
        .stepper(Stepper::Explicit)
        .build()?;
    let mut history = Panel::empty("share of the energy that is heat", "log10 r / cm");
    let record = |simulation: &Simulation| {
        history.points.push(((RADIUS + simulation.time()).log10(), heat(simulation)));
        Ok(Flow::Continue)
    };
    let times = (0..=50).map(|index| END * 0.1_f64.powf(f64::from(index) / 20.0));
    let report = simulation.run_observed(
        END,
        &mut (AtTimes::new(times, record)?, support::progress::in_decades(SECOND, END)),
    )?;
    let is_shock =
        |kind: FrontKind| matches!(kind, FrontKind::ForwardShock | FrontKind::ReverseShock);
    println!("steps: {}", report.steps);
    println!("shocks: {}", simulation.fronts().iter().filter(|front| is_shock(front.kind)).count());
    println!(
        "largest_heat_share: {:.3}",
        history.points.iter().fold(0.0, |most, point| point.1.max(most))
    );
    print_warnings(&simulation);

    let light = RADIUS + END;
    let [density, pressure, _, lorentz] =
        plot::profiles(&simulation, light - 1.3 * DURATION..light, None).map(|panel| {
            let points =
                panel.points.iter().map(|&(r, value)| ((r - light) / SECOND, value)).collect();
            Panel { points, x_label: "(r - c t) / light seconds", ..panel }
        });
    let panels = [history, lorentz, density.logarithmic(), pressure.logarithmic()];
    plot::figure(
        Path::new("internal_shocks.svg"),
        "Internal shocks, and the ejecta at 6e14 cm",
        &panels,
    )?;
    println!("plot: internal_shocks.svg");
    Ok(())
}
