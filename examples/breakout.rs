//! An explosion in a compact star. Its shock speeds up through the thin outer layers until it is
//! relativistic, and then follows Johnson and McKee's law u ∝ ρ^−0.232.

mod support;

use std::f64::consts::PI;
use std::path::Path;
use std::process::ExitCode;

use relshock::cgs::{GRAM, SECOND, SOLAR_MASS};
use relshock::setup::{InitialState, Region};
use relshock::{
    Boundary, Flow, Front, Geometry, Grid, IdealGas, MeshMotion, Primitive, Simulation, Stepper,
};
use support::afterglow::forward_shock;
use support::plot::{self, Panel};
use support::{Outcome, print_warnings};

const RADIUS: f64 = 1e10;
const ENERGY: f64 = 1e53;
/// The density is this times (1 − r/R)³, which makes one solar mass.
const CENTRAL_DENSITY: f64 = 15.0 * SOLAR_MASS / (PI * RADIUS * RADIUS * RADIUS);
/// The depth at which the star is transparent, as a share of its radius.
const SURFACE: f64 = 1e-5;

fn main() -> ExitCode {
    support::exit_with(run())
}

fn run() -> Outcome {
    let density = |r: f64| CENTRAL_DENSITY * (1.0 - r / RADIUS).powi(3);
    let pressure = ENERGY / (4.0 * PI * (0.1 * RADIUS).powi(3));
    let core = Region::new(0.0..0.1 * RADIUS, move |r| Primitive::new(density(r), 0.0, pressure))?;
    let depths = Grid::logarithmic(0.3 * SURFACE * RADIUS..RADIUS, 400)?;
    let faces: Vec<f64> = depths.faces().iter().rev().map(|depth| RADIUS - depth).collect();
    let mut simulation = Simulation::builder()
        .grid(Grid::from_faces(faces)?.with_geometry(Geometry::Spherical)?)
        .gas(IdealGas::new(4.0 / 3.0)?)
        .initial_state(
            InitialState::new(move |r| Primitive::new(density(r), 0.0, 1e-14 * density(r)))
                .with(core),
        )
        .boundaries(Boundary::Reflecting, Boundary::Vacuum)
        .mesh(MeshMotion::Fluid)
        .stepper(Stepper::Explicit)
        .build()?;
    let mut until_surface = |simulation: &Simulation| {
        let is_out = forward_shock(simulation)
            .is_some_and(|shock| shock.position > (1.0 - SURFACE) * RADIUS);
        Ok(if is_out { Flow::Stop } else { Flow::Continue })
    };
    let report = simulation.run_observed(100.0 * RADIUS, &mut until_surface)?;

    let history = simulation.forward_shock_history();
    let point = |front: &Front| ((front.right.rho / GRAM).log10(), front.left.u.log10());
    let fast = history.iter().find(|front| front.left.u > 5.0).ok_or("the shock stays slow")?;
    let last = history.last().unwrap_or(fast);
    let [from, to] = [fast, last].map(point);
    println!("steps: {}", report.steps);
    println!("breakout_time_s: {:.4}", last.time / SECOND);
    println!("breakout_u: {:.1}", last.left.u);
    println!("slope: {:.3} (Johnson and McKee: -0.232)", (to.1 - from.1) / (to.0 - from.0));
    print_warnings(&simulation);

    let mut speed = Panel::empty("log10 u behind the shock", "log10 density ahead, g/cm3");
    speed.points.extend(history.iter().step_by(2).map(point));
    speed.line = vec![(from.0, to.1 - 0.232 * (from.0 - to.0)), to];
    let mut profile = Panel::empty("log10 u at breakout", "log10 depth below the shock / cm");
    let behind = simulation.grid().centres().into_iter().zip(simulation.four_velocity());
    profile.points.extend(
        behind
            .filter(|&(r, &u)| r < last.position && u > 0.01)
            .map(|(r, u)| ((last.position - r).log10(), u.log10())),
    );
    plot::figure(
        Path::new("breakout.svg"),
        "Shock breakout: computed (points) and self-similar (line)",
        &[speed, profile],
    )?;
    println!("plot: breakout.svg");
    Ok(())
}
