//! The error in the shells of tubes 0 to 8 on a mesh that moves with the gas, for several budgets.

#[path = "../examples/support/mod.rs"]
mod support;

use relshock::problems::RiemannProblem;
use relshock::{Grid, MeshMotion, Result, Stepper};
use support::shell::shell_error;

fn main() -> Result<()> {
    for stepper in [Stepper::Explicit, Stepper::CrankNicolson] {
        for cells in [100, 200, 400, 1600] {
            let mut errors = Vec::new();
            for (k, time) in (0..=8).flat_map(|k| [0.01, 0.07, 0.4].map(|time| (k, time))) {
                let tube = RiemannProblem::tube(k)?;
                let builder = tube.builder(Grid::uniform(0.0..1.0, cells)?).mesh(MeshMotion::Fluid);
                let mut simulation = builder.stepper(stepper).build()?;
                simulation.run_until(time)?;
                errors.push(shell_error(&tube, &simulation, 1));
            }
            errors.sort_by(f64::total_cmp);
            let (median, largest) = (errors[errors.len() / 2], errors[errors.len() - 1]);
            println!("{stepper:?}, {cells} cells: median {median:.1e}, largest {largest:.1e}");
        }
    }
    Ok(())
}
