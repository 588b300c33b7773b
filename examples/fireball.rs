//! A hot ball of gas turns its heat into motion, with W growing like the radius, and then coasts.

mod support;

use std::path::Path;
use std::process::ExitCode;

use relshock::{
    AtTimes, Flow, Geometry, Grid, IdealGas, MeshMotion, Primitive, Simulation, Stepper,
};
use support::Outcome;
use support::plot::{self, Panel};

const END: f64 = 300.0;

fn main() -> ExitCode {
    support::exit_with(run())
}

/// The means over the ball's own mass of W, and of h W, which is what W can become.
fn means(simulation: &Simulation) -> [f64; 2] {
    let Some(ball) = simulation.tracer(0) else { return [f64::NAN; 2] };
    let lorentz = simulation.lorentz_factor();
    let mass = &simulation.density() * &lorentz * simulation.grid().volumes() * ball;
    [mass.dot(&lorentz), mass.dot(&(&lorentz * &simulation.enthalpy()))].map(|sum| sum / mass.sum())
}

fn run() -> Outcome {
    let mut simulation = Simulation::builder()
        .grid(Grid::uniform(0.0..1.1 * END, 600)?.with_geometry(Geometry::Spherical)?)
        .gas(IdealGas::new(4.0 / 3.0)?)
        .initial(|r| {
            if r < 1.0 { Primitive::new(1.0, 0.0, 5.0) } else { Primitive::new(1e-13, 0.0, 1e-19) }
        })
        .tracer(|r| if r < 1.0 { 1.0 } else { 0.0 })
        .mesh(MeshMotion::Fluid)
        .stepper(Stepper::Explicit)
        .build()?;
    let mut history = Panel::empty("mean W (points) and h W (line)", "log10 t");
    let record = |simulation: &Simulation| {
        let [lorentz, limit] = means(simulation);
        history.points.push((simulation.time().log10(), lorentz));
        history.line.push((simulation.time().log10(), limit));
        Ok(Flow::Continue)
    };
    let times = (0..=35).map(|index| END * 0.1_f64.powf(f64::from(index) / 10.0));
    let report = simulation.run_observed(END, &mut AtTimes::new(times, record)?)?;
    let [lorentz, limit] = means(&simulation);
    println!("steps: {}", report.steps);
    println!("mean_lorentz: {lorentz:.2} (with the heat that is left: {limit:.2})");
    support::print_warnings(&simulation);
    let [density, pressure, _, profile] = plot::profiles(&simulation, END - 8.0..END + 2.0, None);
    plot::figure(
        Path::new("fireball.svg"),
        "A fireball accelerates, then coasts",
        &[history, profile, density.logarithmic(), pressure.logarithmic()],
    )?;
    println!("plot: fireball.svg");
    Ok(())
}
