//! A sweep over the paper's tubes, one simulation to a thread. Needs `--features rayon`.

use rayon::prelude::*;
use relshock::problems::RiemannProblem;
use relshock::{Grid, MeshMotion, Result, Stepper};

/// The largest Lorentz factor in tube `k`, and the exact one of its shell.
fn peak_lorentz(k: i32) -> Result<(f64, f64)> {
    let tube = RiemannProblem::tube(k)?;
    let mut simulation = tube
        .builder(Grid::uniform(0.0..1.0, 400)?)
        .mesh(MeshMotion::Fluid)
        .stepper(Stepper::Explicit)
        .build()?;
    simulation.run_until(0.2)?;
    simulation.warnings().iter().for_each(|warning| println!("warning: tube {k}: {warning}"));
    let exact = tube.solution().star().map_or(f64::NAN, |(_, shell)| shell.lorentz_factor());
    Ok((simulation.lorentz_factor().fold(1.0, |most, &lorentz| lorentz.max(most)), exact))
}

fn main() -> Result<()> {
    let peaks = (0..=5).into_par_iter().map(peak_lorentz).collect::<Result<Vec<_>>>()?;
    for (k, (computed, exact)) in peaks.into_iter().enumerate() {
        println!("tube {k}: W = {computed:.3}, exact {exact:.3}");
    }
    Ok(())
}
