//! Gas at W = 10 hits a wall and radiates its heat away thousands of times faster than a step.

mod support;

use std::path::Path;
use std::process::ExitCode;

use support::shell::weighted_median;
use support::{Outcome, plot, setups};

fn main() -> ExitCode {
    support::exit_with(run())
}

fn run() -> Outcome {
    let (builder, shocked, shock_speed) = setups::radiative_shock(1e-8, 40)?;
    let mut simulation = builder.courant(2.0).build()?;
    let inflow = simulation.states().next().ok_or("the grid is empty")?;
    let front = 0.012;
    let report = simulation.run_until(front / shock_speed)?;
    let behind = simulation.states().zip(simulation.grid().centres()).filter(|(_, x)| *x < front);
    let density = weighted_median(behind.map(|(state, _)| (state.rho, 1.0)).collect());
    println!("steps: {}", report.steps);
    println!("shocked_density: {density:.1} (isothermal jump: {:.1})", shocked.rho);
    println!("energy_radiated: {:.4e}", -simulation.balance().energy.sources);
    let panels =
        plot::profiles(&simulation, 0.0..0.02, Some(&|x| if x < front { shocked } else { inflow }));
    plot::figure(
        Path::new("radiative_shock.svg"),
        "A radiative shock: computed (points) and isothermal (line)",
        &panels,
    )?;
    println!("plot: radiative_shock.svg");
    Ok(())
}
