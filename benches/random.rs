//! Ten thousand seeded random Riemann problems with each stepper, against their exact solutions.
//!
//! The argument `fluid` runs them on a mesh that moves with the gas, and `field` gives them a magnetic
//! field.

#[path = "../examples/support/mod.rs"]
mod support;

use relshock::{Grid, MeshMotion, Result, Stepper};
use support::random::{magnetised_problems, mass_displacement, problems};

const PROBLEMS: usize = 10_000;

/// Three cells. A problem whose mass is further out of place is run again on a finer grid.
const OUTLIER: f64 = 0.03;

fn main() -> Result<()> {
    let is_asked = |wanted: &str| std::env::args().any(|word| word == wanted);
    let problems: Vec<_> = if is_asked("field") {
        magnetised_problems(PROBLEMS).collect()
    } else {
        problems(PROBLEMS).collect()
    };
    let mesh = if is_asked("fluid") { MeshMotion::Fluid } else { MeshMotion::Fixed };
    for stepper in [Stepper::Explicit, Stepper::CrankNicolson] {
        let (mut displacements, mut balance, mut vacuums, mut laddered) =
            (Vec::new(), 0.0_f64, 0, 0);
        let mut refined = Vec::new();
        for (index, problem) in problems.iter().enumerate() {
            let start = |cells: usize| {
                problem
                    .builder(Grid::uniform(0.0..1.0, cells)?)
                    .mesh(mesh.clone())
                    .stepper(stepper)
                    .build()
            };
            let mut simulation = start(100)?;
            match simulation.run_until(0.4) {
                Ok(report) => {
                    laddered +=
                        usize::from(report.lowered_order + report.damped + report.shortened > 0)
                }
                Err(error) => {
                    println!("problem {index} failed: {error}");
                    continue;
                }
            }
            simulation.states().try_for_each(|state| state.validated().map(drop))?;
            vacuums += usize::from(problem.solution().star().is_none());
            balance = balance.max(simulation.balance().largest_error());
            let displacement = mass_displacement(problem, &simulation);
            displacements.push(displacement);
            if displacement > OUTLIER {
                let mut finer = start(800)?;
                finer.run_until(0.4)?;
                refined.push(mass_displacement(problem, &finer));
            }
        }
        displacements.sort_by(f64::total_cmp);
        let quantile =
            |share: f64| displacements[(share * (displacements.len() - 1) as f64) as usize];
        println!(
            "{stepper:?}: {} of {PROBLEMS} finished, {vacuums} with a vacuum, {laddered} with a fallback",
            displacements.len()
        );
        println!("  largest balance error {balance:.1e}");
        println!(
            "  mass displacement: median {:.1e}, 99% {:.1e}, largest {:.1e}",
            quantile(0.5),
            quantile(0.99),
            quantile(1.0)
        );
        println!(
            "  {} above {OUTLIER}; their largest on 800 cells is {:.1e}",
            refined.len(),
            refined.iter().copied().fold(0.0, f64::max)
        );
    }
    Ok(())
}
