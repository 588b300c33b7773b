//! Ten thousand seeded random Riemann problems with each stepper, against their exact solutions.
//!
//! The argument `fluid` runs them on a mesh that moves with the gas, and `field` gives them a magnetic
//! field. `explicit` or `implicit` leaves out the other stepper, and a number runs only the first so many.

#[path = "../examples/support/mod.rs"]
mod support;

use relshock::{Grid, MeshMotion, Result, Stepper};
use support::random::{
    contact_error, magnetised_problems, mass_displacement, problems, rapidity_error,
};

const PROBLEMS: usize = 10_000;

/// Three cells. A problem whose mass is further out of place is run again on a finer grid.
const OUTLIER: f64 = 0.03;

/// An error in rapidity that counts as wrong: a tenth of W.
const ASTRAY: f64 = 0.1;

fn main() -> Result<()> {
    let is_asked = |wanted: &str| std::env::args().any(|word| word == wanted);
    let count = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(PROBLEMS);
    let problems: Vec<_> = if is_asked("field") {
        magnetised_problems(count).collect()
    } else {
        problems(count).collect()
    };
    let mesh = if is_asked("fluid") { MeshMotion::Fluid } else { MeshMotion::Fixed };
    let steppers = [(Stepper::Explicit, "implicit"), (Stepper::CrankNicolson, "explicit")];
    for (stepper, _) in steppers.into_iter().filter(|(_, other)| !is_asked(other)) {
        let (mut displacements, mut balance, mut vacuums, mut laddered) =
            (Vec::new(), 0.0_f64, 0, 0);
        let (mut refined, mut contacts, mut warned) = (Vec::new(), Vec::new(), 0);
        // Each with whether its run has a warning.
        let mut rapidities: Vec<(f64, bool)> = Vec::new();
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
            contacts.extend(contact_error(problem, &simulation));
            let is_warned = !simulation.warnings().is_empty();
            warned += usize::from(is_warned);
            if matches!(mesh, MeshMotion::Fluid) {
                rapidities
                    .extend(rapidity_error(problem, &simulation).map(|error| (error, is_warned)));
            }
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
            "{stepper:?}: {} of {count} finished, {vacuums} with a vacuum, {laddered} with a fallback, {warned} with a warning",
            displacements.len()
        );
        println!("  largest balance error {balance:.1e}");
        if !rapidities.is_empty() {
            print_rapidities(&contacts, rapidities);
        }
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

fn print_rapidities(contacts: &[f64], mut means: Vec<(f64, bool)>) {
    let astray = contacts.iter().filter(|&&error| error > ASTRAY).count();
    println!("  {astray} of {} contacts are off by over {ASTRAY} in rapidity", contacts.len());
    means.sort_by(|a, b| a.0.total_cmp(&b.0));
    let astray = &means[means.partition_point(|&(error, _)| error <= ASTRAY)..];
    println!(
        "  mean error of rapidity: median {:.1e}; {} of {} above {ASTRAY}, {} of them with no warning",
        means[means.len() / 2].0,
        astray.len(),
        means.len(),
        astray.iter().filter(|(_, is_warned)| !is_warned).count()
    );
}
