//! The ratios in docs/performance.md. The things compared are timed in turn, and each keeps its
//! best time.

#[path = "../examples/support/mod.rs"]
mod support;

use std::hint::black_box;
use std::time::Instant;

use relshock::problems::RiemannProblem;
use relshock::{Grid, MeshMotion, Result, Simulation, SteadySolver, Stepper, TaubMathews};
use support::setups::{shock_radius, smooth_wave, standing_shock, wind, wind_error};

const ROUNDS: usize = 5;

fn seconds(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let started = Instant::now();
    work().map(|()| started.elapsed().as_secs_f64())
}

/// The nanoseconds that `work` takes for a cell of each simulation.
fn per_cell<const N: usize>(
    mut simulations: [Simulation; N],
    work: fn(&mut Simulation) -> Result<()>,
) -> Result<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
        for (best, simulation) in best.iter_mut().zip(&mut simulations) {
            let cells = simulation.grid().cells();
            let repeats = (4_000_000 / cells).max(3);
            let time = seconds(|| (0..repeats).try_for_each(|_| work(simulation)))?;
            *best = best.min(1e9 * time / (repeats * cells) as f64);
        }
    }
    Ok(best)
}

fn step(simulation: &mut Simulation) -> Result<()> {
    simulation.step().map(drop)
}

fn wave(cells: usize, stepper: Stepper) -> Result<Simulation> {
    smooth_wave(cells)?.stepper(stepper).build()
}

fn vectors_and_threads() -> Result<()> {
    let pair = [smooth_wave(4000)?.build()?, smooth_wave(4000)?.simd(false).build()?];
    let [vector, scalar] =
        per_cell(pair, |simulation| simulation.residual().map(|rows| drop(black_box(rows))))?;
    println!(
        "residual: {vector:.1} ns a cell with SIMD, {scalar:.1} without: {:.2}x",
        scalar / vector
    );
    for stepper in [Stepper::Explicit, Stepper::CrankNicolson] {
        let [small, large] = per_cell([wave(10_000, stepper)?, wave(1_000_000, stepper)?], step)?;
        println!(
            "{stepper:?}: {small:.1} ns a cell at 1e4 cells, {large:.1} at 1e6: {:.2}x",
            large / small
        );
        if cfg!(feature = "rayon") {
            let [one, two] = per_cell(
                [
                    wave(100_000, stepper)?,
                    smooth_wave(100_000)?.stepper(stepper).threads(2).build()?,
                ],
                step,
            )?;
            println!("{stepper:?}: two threads at 1e5 cells: {:.2}x", one / two);
        }
    }
    Ok(())
}

/// The nanoseconds that `operation` takes for each number when the vector units do nothing else.
fn throughput(operation: impl Fn(f64) -> f64 + Copy) -> f64 {
    let (input, mut output, repeats) = ([1.2345; 1024], [0.0; 1024], 50_000);
    let started = Instant::now();
    for _ in 0..repeats {
        let (input, output) = (black_box(&input), black_box(&mut output));
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || output.iter_mut().zip(input).for_each(|(result, &x)| *result = operation(x)),
        );
    }
    1e9 * started.elapsed().as_secs_f64() / f64::from(1024 * repeats)
}

fn options() -> Result<()> {
    let explicit = || smooth_wave(4000).map(|builder| builder.stepper(Stepper::Explicit));
    let mut sheared = explicit()?.build()?;
    sheared.update(|_, state| state.with_transverse(0.5))?;
    let simulations = [
        explicit()?.build()?,
        explicit()?.gas(TaubMathews).build()?,
        sheared,
        explicit()?.tracer(|x| x).build()?,
    ];
    let [plain, gas, shear, tracer] = per_cell(simulations, step)?;
    println!(
        "explicit step: {plain:.1} ns a cell; Taub-Mathews {:.2}x, transverse {:.2}x, a tracer {:.2}x",
        gas / plain,
        shear / plain,
        tracer / plain
    );
    // Counted in the kernels of a plain explicit step, with two iterations of the recovery.
    let limit = 18.0 * throughput(|x| 1.0 / x) + 9.0 * throughput(f64::sqrt);
    println!(
        "its 18 divisions and 9 square roots alone: {limit:.1} ns, {:.0}% of the step",
        100.0 * limit / plain
    );
    Ok(())
}

fn steady_state() -> Result<()> {
    let exact = wind(4.0)?.2;
    for guess in [2.0, 7.0] {
        let mut implicit = f64::INFINITY;
        for _ in 0..ROUNDS {
            let mut simulation = standing_shock(guess, 1000)?.build()?;
            implicit = implicit
                .min(seconds(|| simulation.solve_steady(SteadySolver::default()).map(drop))?);
        }
        // The shock swings about its place, so the explicit run is accurate only once it stays so.
        let mut simulation = standing_shock(guess, 1000)?.stepper(Stepper::Explicit).build()?;
        let (mut spent, mut explicit) = (0.0, 0.0);
        for stage in 1..=120 {
            spent += seconds(|| simulation.run_until(5.0 * f64::from(stage)).map(drop))?;
            if (shock_radius(&simulation) - 4.0).abs() > 0.018
                || wind_error(&simulation, &exact) > 0.005
            {
                explicit = spent;
            }
        }
        println!(
            "standing shock from r = {guess}: {implicit:.3} s steady, {explicit:.2} s explicit: {:.0}x",
            explicit / implicit
        );
    }
    Ok(())
}

fn blast() -> Result<()> {
    let (blast, mut best, mut error) = (RiemannProblem::blast()?, f64::INFINITY, f64::NAN);
    for _ in 0..ROUNDS {
        let mut simulation = blast
            .builder(Grid::uniform(0.0..1.0, 160)?)
            .mesh(MeshMotion::Fluid)
            .stepper(Stepper::Explicit)
            .build()?;
        best = best.min(seconds(|| simulation.run_until(0.4).map(drop))?);
        error = blast.l1_error(&simulation, |state| state.rho);
    }
    println!("blast on 160 moving cells: L1 {error:.4} in {best:.4} s");
    Ok(())
}

fn main() -> Result<()> {
    vectors_and_threads()?;
    options()?;
    steady_state()?;
    blast()
}
