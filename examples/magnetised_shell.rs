//! A cold shell with σ = 30 speeds up as t^(1/3) and coasts near W = σ, as Granot, Komissarov and
//! Spitkovsky (2011) describe.

mod support;

use std::path::Path;
use std::process::ExitCode;

use relshock::Primitive;
use support::Outcome;
use support::magnetised::{fan, means, shell};
use support::plot::{self, Panel};

const SIGMA: f64 = 30.0;
/// A time before the fan reaches the wall.
const EARLY: f64 = 0.9;

fn main() -> ExitCode {
    support::exit_with(run())
}

fn run() -> Outcome {
    let mut simulation = shell(SIGMA, 400)?.build()?;
    simulation.run_until(EARLY)?;
    let exact = |x: f64| -> Primitive { fan(SIGMA, (x - 1.0) / EARLY) };
    let [density, _, _, lorentz] = plot::profiles(&simulation, 0.0..1.0 + EARLY, Some(&exact));

    let mut speed = Panel::empty("mean W, over (σ t)^(1/3) and σ", "log10 t");
    let mut sigma = Panel::empty("mean σ", "log10 t");
    let mut bar = support::progress::in_decades(1.0, 1e7);
    for decades in (0..=28).map(|quarter| 0.25 * f64::from(quarter)) {
        simulation.run_observed(10.0_f64.powf(decades), &mut bar)?;
        let [lorentz, magnetisation] = means(&simulation);
        speed.points.push((decades, lorentz));
        speed.line.push((decades, (SIGMA * simulation.time()).cbrt().min(SIGMA)));
        sigma.points.push((decades, magnetisation));
    }
    drop(bar);
    println!("coasting_lorentz: {:.2} (sigma: {SIGMA})", means(&simulation)[0]);
    println!("steps: {}", simulation.report().steps);
    println!("balance_error: {:.1e}", simulation.balance().largest_error());
    support::print_warnings(&simulation);

    let panels = [density, lorentz, speed, sigma].map(Panel::logarithmic);
    let title = "A magnetised shell: its first fan (above), and its means by energy (below)";
    plot::figure(Path::new("magnetised_shell.svg"), title, &panels)?;
    println!("plot: magnetised_shell.svg");
    Ok(())
}
