//! The afterglow of `afterglow.py` from Rust: `reference END_TIME SAVE_TO [RESUME_FROM]`. It prints
//! the seconds that it took.

use std::time::Instant;

use relshock::cgs::{PROTON_MASS, SECOND};
use relshock::setup::Region;
use relshock::{
    Boundary, Checkpoint, Geometry, Grid, MeshMotion, Primitive, Simulation, TaubMathews,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [end, target, source @ ..] = &arguments[..] else {
        return Err("two or three arguments are needed".into());
    };
    let started = Instant::now();
    let medium = Boundary::medium(|_| Primitive::new(PROTON_MASS, 0.0, 1e-10 * PROTON_MASS));
    let builder = Simulation::builder()
        .gas(TaubMathews)
        .boundaries(Boundary::Cavity, medium)
        .mesh(MeshMotion::Fluid);
    let mut simulation = if let [source] = source {
        builder.resume(Checkpoint::load(source)?).build()?
    } else {
        let shell = Region::shell(1e53, 300.0, 100.0 * SECOND..110.0 * SECOND)?;
        let grid = Grid::uniform(shell.range(), 200)?.with_geometry(Geometry::Spherical)?;
        builder.grid(grid).start_time(shell.range().end).initial_state(shell).build()?
    };
    simulation.run_until(end.parse()?)?;
    println!("{}", started.elapsed().as_secs_f64());
    Ok(simulation.checkpoint().save(target)?)
}
