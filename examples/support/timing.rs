//! Timing for the benchmarks. The things compared are timed in turn, and each keeps its best time.

use std::hint::black_box;
use std::time::Instant;

use relshock::{Result, Simulation};

const ROUNDS: usize = 9;

/// The seconds that `work` takes, with its result.
pub fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(f64, T)> {
    let started = Instant::now();
    work().map(|result| (started.elapsed().as_secs_f64(), result))
}

/// The least of those in several rounds.
pub fn best_of<T>(mut work: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
    (1..ROUNDS).try_fold(timed(&mut work)?, |(best, _), _| {
        timed(&mut work).map(|(seconds, result)| (best.min(seconds), result))
    })
}

/// Prints the nanoseconds that `work` takes for each of the `units` that it deals with.
pub fn report<T>(name: &str, units: usize, mut work: impl FnMut() -> Result<T>) -> Result<()> {
    let repeats = (0.05 / timed(&mut work)?.0).clamp(1.0, 1e6) as usize;
    let (seconds, ()) =
        best_of(|| (0..repeats).try_for_each(|_| work().map(|result| drop(black_box(result)))))?;
    println!("{name}: {:.1} ns", 1e9 * seconds / (repeats * units) as f64);
    Ok(())
}

/// The nanoseconds that `work` takes for a cell of each simulation.
pub fn per_cell<const N: usize>(
    mut simulations: [Simulation; N],
    work: fn(&mut Simulation) -> Result<()>,
) -> Result<[f64; N]> {
    per_cell_of(simulations.each_mut(), work)
}

/// The same for simulations that are to be looked at afterwards.
pub fn per_cell_of<const N: usize>(
    mut simulations: [&mut Simulation; N],
    work: fn(&mut Simulation) -> Result<()>,
) -> Result<[f64; N]> {
    /// Long enough for a moving mesh to adapt, and too short for the sound wave to steepen.
    const CROSSED: f64 = 0.01;
    let mut best = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
        for (best, simulation) in best.iter_mut().zip(&mut simulations) {
            let (start, most, mut cells) =
                (simulation.time(), (4 * simulation.grid().cells()).max(16_000_000), 0);
            let (seconds, ()) = timed(|| {
                let started = Instant::now();
                while simulation.time() < start + CROSSED
                    && cells < most
                    && started.elapsed().as_secs() < 1
                {
                    work(simulation)?;
                    cells += simulation.grid().cells();
                }
                Ok(())
            })?;
            *best = best.min(1e9 * seconds / cells as f64);
        }
    }
    Ok(best)
}

pub fn step(simulation: &mut Simulation) -> Result<()> {
    simulation.step().map(drop)
}
