//! The paper's hardest tube, whose shell is 0.0002 wide, on 400 cells that move with the gas.

mod support;

use std::path::Path;
use std::process::ExitCode;

use relshock::problems::RiemannProblem;
use relshock::{Grid, MeshMotion};
use support::Outcome;
use support::plot::{self, Panel};
use support::shell::{shell_error, star};

const TIME: f64 = 0.2;

fn main() -> ExitCode {
    support::exit_with(run())
}

fn run() -> Outcome {
    let tube = RiemannProblem::tube(5)?;
    let mut simulation =
        tube.builder(Grid::uniform(0.0..1.0, 400)?).mesh(MeshMotion::Fluid).build()?;
    let report = simulation.run_until(TIME)?;
    let peak = simulation.lorentz_factor().fold(1.0, |most, &lorentz| lorentz.max(most));
    println!("shell_lorentz: {peak:.3} (exact: {:.3})", star(&tube).lorentz_factor());
    println!("shell_error: {:.1e}", shell_error(&tube, &simulation, 1));
    println!("steps: {}", report.steps);
    println!("courant_max: {:.0}", report.courant_max);
    support::print_warnings(&simulation);

    let (exact, front) =
        (|x: f64| tube.exact(x, TIME), 0.5 + tube.solution().right_wave().head * TIME);
    let [_, pressure, _, lorentz] = plot::profiles(&simulation, 0.0..1.0, Some(&exact));
    let [near_density, _, _, near_lorentz] =
        plot::profiles(&simulation, front - 3.5e-4..front + 1.5e-4, Some(&exact));
    let near = |panel: Panel| Panel { title: format!("{} at the shell", panel.title), ..panel };
    let panels = [lorentz, pressure.logarithmic(), near(near_lorentz), near(near_density)];
    plot::figure(
        Path::new("thin_shell.svg"),
        "Tube 5 on 400 moving cells: computed (points) and exact (line)",
        &panels,
    )?;
    println!("plot: thin_shell.svg");
    Ok(())
}
