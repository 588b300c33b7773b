//! A Blandford-McKee blast wave slows from Γ = 100 to 10 on a mesh that moves with the gas.

mod support;

use std::path::Path;
use std::process::ExitCode;

use relshock::{AtTimes, Flow, Simulation, Stepper};
use support::plot::{self, Panel};
use support::{Outcome, setups};

fn main() -> ExitCode {
    support::exit_with(run())
}

fn run() -> Outcome {
    let exact = setups::blandford_mckee()?;
    let mut simulation = setups::blast_wave(exact)?.stepper(Stepper::Explicit).build()?;
    let times: Vec<f64> = (1..=20)
        .map(|index| exact.time_at(100.0 * 0.1_f64.powf(f64::from(index) / 20.0)))
        .collect();
    let mut history = Panel::empty("Lorentz factor of the shock", "t");
    let record = |simulation: &Simulation| {
        let (time, measured) = (simulation.time(), setups::shock_lorentz(simulation));
        println!(
            "t = {time:.3}: shock Lorentz factor {measured:.2}, self-similar {:.2}",
            exact.shock_lorentz(time)
        );
        history.points.push((time, measured));
        history.line.push((time, exact.shock_lorentz(time)));
        Ok(Flow::Continue)
    };
    let end = times[times.len() - 1];
    simulation
        .run_observed(end, &mut (AtTimes::new(times, record)?, support::progress::until(end)))?;
    support::print_warnings(&simulation);

    let radius = exact.shock_radius(end);
    let [density, pressure, _, lorentz] =
        plot::profiles(&simulation, 0.98 * radius..1.005 * radius, Some(&|r| exact.sample(r, end)));
    plot::figure(
        Path::new("blast_wave.svg"),
        "Blandford-McKee: computed (points) and self-similar (line)",
        &[history, lorentz, density, pressure],
    )?;
    println!("plot: blast_wave.svg");
    Ok(())
}
