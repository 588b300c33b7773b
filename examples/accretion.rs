//! Michel's flow onto a black hole, found by the steady solver. Run with `--help` for the flags.

mod support;

use std::fmt::Write;
use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use relshock::metric::{KerrSchild, Metric, Schwarzschild};
use relshock::{Error, Primitive, SteadySolver};
use support::accretion::Accretion;
use support::plot::{self, Panel};
use support::{Outcome, print_warnings};

#[derive(Clone, Copy, ValueEnum)]
enum Chart {
    /// From r = 3 to 100
    Schwarzschild,
    /// From r = 1.5, inside the horizon, to 100
    KerrSchild,
}

/// Solves for the steady accretion onto a hole with M = 1 of gas with p = rho^gamma, from gas at rest.
#[derive(Parser)]
#[command(name = "accretion", allow_negative_numbers = true, args_override_self = true)]
struct Flags {
    /// The coordinates
    #[arg(long, value_enum, default_value = "kerr-schild")]
    metric: Chart,
    /// The adiabatic index
    #[arg(long, default_value_t = 4.0 / 3.0)]
    gamma: f64,
    /// Where the flow passes the speed of sound
    #[arg(long, default_value_t = 8.0)]
    sonic_radius: f64,
    /// The number of cells
    #[arg(long, default_value_t = 200)]
    cells: usize,
    /// Where to write r, rho, p and dr/dtau
    #[arg(long)]
    csv: Option<PathBuf>,
    /// Where to write the plot
    #[arg(long, default_value = "accretion.svg")]
    plot: PathBuf,
}

fn main() -> ExitCode {
    support::exit_with(support::parse_flags::<Flags>().map_err(Into::into).and_then(|flags| {
        match flags.metric {
            Chart::Schwarzschild => run(&flags, Schwarzschild::new(1.0)?, 3.0..100.0),
            Chart::KerrSchild => run(&flags, KerrSchild::new(1.0)?, 1.5..100.0),
        }
    }))
}

fn run(flags: &Flags, metric: impl Metric + Copy, radii: Range<f64>) -> Outcome {
    let accretion = Accretion::new(metric, flags.gamma, flags.sonic_radius)?;
    if flags.sonic_radius <= radii.start {
        return Err(
            Error::invalid("the sonic radius", flags.sonic_radius, "beyond the inner end").into()
        );
    }
    let mut simulation = accretion.builder(radii, flags.cells)?.build()?;
    let report = simulation.solve_steady(SteadySolver::default())?;
    println!("residual: {:.1e}", report.residual);
    println!("pseudo_steps: {}", report.work.steps);
    println!("accretion_rate: {:e}", accretion.exact.accretion_rate());
    println!("largest_rate_error: {:.2e}", accretion.rate_error(&simulation));
    println!("mean_density_error: {:.2e}", accretion.errors(&simulation)?[0]);
    print_warnings(&simulation);

    let columns =
        |r: f64, state: Primitive| [state.rho, state.p, metric.at(r).four_velocity(&state)[1]];
    let mut table = String::from("x,rho,p,ur\n");
    let mut panels = ["log10 density", "log10 pressure", "log10 -dr/dtau"]
        .map(|title| Panel::empty(title, "log10 r"));
    for (r, state) in simulation.grid().centres().into_iter().zip(simulation.states()) {
        let (own @ [rho, p, ur], exact) =
            (columns(r, state), columns(r, accretion.exact.state(&metric, r)?));
        writeln!(table, "{r:?},{rho:?},{p:?},{ur:?}")?;
        for ((panel, own), exact) in panels.iter_mut().zip(own).zip(exact) {
            panel.points.push((r.log10(), own.abs().log10()));
            panel.line.push((r.log10(), exact.abs().log10()));
        }
    }
    if let Some(path) = &flags.csv {
        std::fs::write(path, table).map_err(|cause| Error::io(path, cause))?;
        println!("csv: {}", path.display());
    }
    plot::figure(&flags.plot, "Michel's flow: computed (points) and exact (line)", &panels)?;
    println!("plot: {}", flags.plot.display());
    Ok(())
}
