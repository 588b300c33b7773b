//! The Markdown tables.

use relshock::problems::RiemannProblem;
use relshock::{Primitive, Simulation};

use crate::support::cases::{Case, Energy, Variant};
use crate::support::setups::{cold_wave, entropy_error};
use crate::support::shell::{median_by_position, plateau_lorentz, relative_l1, star};

pub const TUBE_HEADER: &str = "\
| Case | Viscosity | Iterations a step | Mean Courant (listed) | Fallbacks | Plateau W | Exact W | Paper's W | L1 of ρ | L1 of W |
|---|---|---|---|---|---|---|---|---|---|
";

pub const COLLISION_HEADER: &str = "
| W | Exact shocked ρ | Error of median ρ, implicit | explicit | Relative L1 of ρ, implicit | explicit | Iterations a step |
|---|---|---|---|---|---|---|
";

/// The Lorentz factors that the paper quotes.
fn quoted(tube: i32) -> &'static str {
    match tube {
        2 => "3.6",
        3 => "6",
        5 => "17",
        _ => "",
    }
}

fn iterations_per_step(simulation: &Simulation) -> f64 {
    simulation.report().iterations as f64 / simulation.report().steps as f64
}

pub fn tube_row(
    case: &Case,
    variant: Variant,
    problem: &RiemannProblem,
    simulation: &Simulation,
) -> String {
    let report = simulation.report();
    let viscous = case.viscosity > 0.0 && (variant.fitted || !case.energy.is_internal());
    let columns = [
        case.name.to_owned(),
        if viscous { case.viscosity.to_string() } else { "none".to_owned() },
        if variant.counted {
            format!("{}, fixed", case.iterations)
        } else {
            format!("{:.1}", iterations_per_step(simulation))
        },
        format!("{:.2} ({})", report.courant_mean, case.courant),
        (report.lowered_order + report.damped + report.shortened).to_string(),
        format!("{:.3}", plateau_lorentz(problem, simulation)),
        format!("{:.3}", star(problem).lorentz_factor()),
        quoted(case.tube).to_owned(),
        format!("{:.4}", problem.l1_error(simulation, |state| state.rho)),
        format!("{:.4}", problem.l1_error(simulation, Primitive::lorentz_factor)),
    ];
    format!("| {} |\n", columns.join(" | "))
}

/// `runs` holds the implicit and the explicit run.
pub fn collision_row(problem: &RiemannProblem, runs: &[Simulation; 2]) -> String {
    let (lorentz, density) = (problem.exact(0.0, 0.0).lorentz_factor(), star(problem).rho);
    let medians = runs.each_ref().map(|run| {
        format!(
            "{:.0e}",
            (median_by_position(problem, run, |state| state.rho) / density - 1.0).abs()
        )
    });
    let errors = runs.each_ref().map(|run| format!("{:.4}", relative_l1(problem, run)));
    format!(
        "| {lorentz:.1} | {density:.1} | {} | {} | {:.1} |\n",
        medians.join(" | "),
        errors.join(" | "),
        iterations_per_step(&runs[0])
    )
}

/// How well each formulation keeps the entropy of cold, fast, smooth flow.
pub fn cold_wave_table() -> relshock::Result<String> {
    let mut table = "\n| Formulation | Largest relative error of p/ρ^γ |\n|---|---|\n".to_owned();
    for energy in Energy::ALL {
        let mut simulation = energy.build(cold_wave()?)?;
        simulation.run_until(1.0)?;
        table += &format!("| {energy:?} | {:.1e} |\n", entropy_error(&simulation));
    }
    Ok(table)
}
