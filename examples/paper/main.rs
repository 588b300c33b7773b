//! Every case of the paper and the collision series: a plot for each and three tables.
//!
//! The files go to the directory given as the only argument, or to `plots`.

#[path = "../support/mod.rs"]
mod support;
mod tables;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};
use relshock::problems::RiemannProblem;
use relshock::{Grid, Simulation, Stepper};
use support::cases::{CASES, COLLISIONS, collision};
use support::{Outcome, plot};

fn main() -> ExitCode {
    support::exit_with(run())
}

fn draw(
    directory: &Path,
    name: &str,
    problem: &RiemannProblem,
    simulation: &Simulation,
    range: std::ops::Range<f64>,
) -> Outcome {
    simulation.warnings().iter().for_each(|warning| println!("warning: {name}: {warning}"));
    let panels = plot::profiles(simulation, range, Some(&|x| problem.exact(x, simulation.time())));
    plot::figure(
        &directory.join(format!("{name}.svg")),
        &format!("{name}: computed (points) and exact (line)"),
        &panels,
    )
}

fn run() -> Outcome {
    let directory = match &std::env::args().skip(1).collect::<Vec<String>>()[..] {
        [] => PathBuf::from("plots"),
        [directory] if !directory.starts_with('-') => PathBuf::from(directory),
        _ => return Err("usage: paper [DIRECTORY]".into()),
    };
    std::fs::create_dir_all(&directory).map_err(|cause| relshock::Error::io(&directory, cause))?;
    let runs = CASES.iter().flat_map(|case| case.variants()).count() + COLLISIONS.len();
    let progress = ProgressBar::new(runs as u64)
        .with_style(ProgressStyle::with_template("{bar:40} {pos}/{len} {msg}")?);

    let mut table = tables::TUBE_HEADER.to_owned();
    for case in CASES {
        for variant in case.variants() {
            progress.set_message(case.name);
            let (problem, mut simulation) = case.start(variant)?;
            simulation.run_until(case.time)?;
            table += &tables::tube_row(&case, variant, &problem, &simulation);
            if !variant.counted {
                let name = format!("{}{}", case.name, if variant.fitted { "-fitted" } else { "" });
                draw(&directory, &name, &problem, &simulation, 0.3..0.76)?;
            }
            progress.inc(1);
        }
    }

    table += tables::COLLISION_HEADER;
    for nines in COLLISIONS {
        let (name, problem) = (format!("collision-{nines}"), collision(nines)?);
        progress.set_message(name.clone());
        let run = |stepper: Stepper| -> relshock::Result<Simulation> {
            let mut simulation = problem
                .builder(Grid::uniform(0.0..1.0, 400)?)
                .stepper(stepper)
                .courant(0.3)
                .build()?;
            simulation.run_until(1.0).map(|_| simulation)
        };
        let runs = [run(Stepper::CrankNicolson)?, run(Stepper::Explicit)?];
        table += &tables::collision_row(&problem, &runs);
        draw(&directory, &name, &problem, &runs[0], 0.0..1.0)?;
        progress.inc(1);
    }
    progress.finish_and_clear();
    table += &tables::cold_wave_table()?;

    let path = directory.join("table.md");
    std::fs::write(&path, &table).map_err(|cause| relshock::Error::io(&path, cause))?;
    println!("{table}\nplots and table: {}", directory.display());
    Ok(())
}
