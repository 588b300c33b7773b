//! The runs that docs/performance.md sets against other codes. Each prints its best time.

#[path = "../examples/support/mod.rs"]
mod support;

use relshock::problems::RiemannProblem;
use relshock::{Geometry, Grid, MeshMotion, Result, Stepper, TaubMathews};
use support::setups::{FastBlast, smooth_wave, sound_wave};
use support::timing::{best_of, per_cell, step};

const CELLS: usize = 40_000;

fn explicit_steps() -> Result<()> {
    let explicit = || smooth_wave(CELLS).map(|builder| builder.stepper(Stepper::Explicit));
    let sphere = Grid::logarithmic(1.0..3.0, CELLS)?.with_geometry(Geometry::Spherical)?;
    let sphere = relshock::Simulation::builder().grid(sphere).gas(TaubMathews).initial(sound_wave);
    let simulations = [
        explicit()?.build()?,
        sphere.stepper(Stepper::Explicit).build()?,
        explicit()?.mesh(MeshMotion::Fluid).build()?,
    ];
    let [plain, sphere, moving] = per_cell(simulations, step)?;
    println!("explicit steps, ns a cell: plain {plain:.1}, sphere {sphere:.1}, moving {moving:.1}");
    Ok(())
}

fn blast() -> Result<()> {
    let blast = RiemannProblem::blast()?;
    for cells in [16, 20, 40] {
        let (seconds, simulation) = best_of(|| {
            let mut simulation =
                blast.builder(Grid::uniform(0.0..1.0, cells)?).mesh(MeshMotion::Fluid).build()?;
            simulation.run_until(0.4).map(|_| simulation)
        })?;
        println!(
            "blast on {cells} moving cells: L1 {:.4} in {seconds:.4} s",
            blast.l1_error(&simulation, |state| state.rho)
        );
    }
    Ok(())
}

fn blast_wave() -> Result<()> {
    let wave = FastBlast::new()?;
    for cells in [100, 400] {
        let (seconds, simulation) = best_of(|| wave.run(cells))?;
        let [front, cell] =
            wave.errors(&simulation).map(|errors| errors.map(|error| 100.0 * error));
        println!(
            "W = 114 to 11 on {cells} cells: {seconds:.3} s; W and p off by {front:.2?}% at the front, {cell:.2?}% in the best cell"
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    explicit_steps()?;
    blast()?;
    blast_wave()
}
