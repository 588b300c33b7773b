//! Ten thousand seeded random Riemann problems with each stepper, against their exact solutions.

#[path = "../examples/support/mod.rs"]
mod support;

use relshock::{Grid, Result, Stepper};
use support::random::{mass_displacement, problems};

const PROBLEMS: usize = 10_000;

fn main() -> Result<()> {
    for stepper in [Stepper::Explicit, Stepper::CrankNicolson] {
        let (mut displacements, mut balance, mut vacuums, mut laddered) =
            (Vec::new(), 0.0_f64, 0, 0);
        for (index, problem) in problems(PROBLEMS).enumerate() {
            let mut simulation =
                problem.builder(Grid::uniform(0.0..1.0, 100)?).stepper(stepper).build()?;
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
            displacements.push(mass_displacement(&problem, &simulation));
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
    }
    Ok(())
}
