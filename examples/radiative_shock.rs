//! Gas at W = 10 hits a wall and radiates its heat away, leaving a cold, dense slab.

mod support;

use std::path::Path;
use std::process::ExitCode;

use relshock::Simulation;
use relshock::source::{LaboratoryFrame, ThermalRelaxation};
use support::radiative::{self, LENGTH, Slab, TEMPERATURE};
use support::{Outcome, plot};

fn main() -> ExitCode {
    support::exit_with(run())
}

/// Runs until the slab fills two fifths of the grid, and returns its density and pressure panels.
fn grow(name: &str, mut simulation: Simulation, slab: Slab) -> Outcome<[plot::Panel; 2]> {
    let front = 0.4 * LENGTH;
    let end = front / slab.speed;
    let report = simulation.run_observed(end, &mut support::progress::until(end))?;
    let density = slab.median(&simulation, |state| state.rho);
    println!(
        "{name}: slab density {density:.1} (exact {:.1}) after {} steps",
        slab.state.rho, report.steps
    );
    support::print_warnings(&simulation);
    let [density, pressure, ..] = plot::profiles(
        &simulation,
        0.0..LENGTH,
        Some(&|x| if x < front { slab.state } else { radiative::inflow() }),
    );
    Ok([density, pressure]
        .map(|panel| plot::Panel { title: format!("{name}: {}", panel.title), ..panel }))
}

fn run() -> Outcome {
    // The cooling time is a hundred thousand times shorter than a step.
    let instant = LaboratoryFrame(ThermalRelaxation::new(TEMPERATURE, 1e-8)?);
    let stiff = grow(
        "isothermal jump",
        radiative::builder(60)?.source(instant).courant(2.0).build()?,
        Slab::isothermal()?,
    )?;
    // Radiation that is isotropic in the fluid frame takes momentum from the layer where the gas
    // cools, so that layer must be resolved.
    let gradual = ThermalRelaxation::new(TEMPERATURE, 0.02)?;
    let resolved = grow(
        "cooling layer",
        radiative::builder(200)?.source(gradual).courant(10.0).build()?,
        Slab::behind_cooling_layer()?,
    )?;
    let panels: Vec<plot::Panel> = stiff.into_iter().chain(resolved).collect();
    plot::figure(
        Path::new("radiative_shock.svg"),
        "Radiative shocks: computed (points) and the thin-layer limit (line)",
        &panels,
    )?;
    println!("plot: radiative_shock.svg");
    Ok(())
}
