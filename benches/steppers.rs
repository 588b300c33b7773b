//! The time and the error of each stepper, on a fixed grid and on a mesh that moves with the gas.

#[path = "../examples/support/mod.rs"]
mod support;

use std::time::Instant;

use relshock::cgs::{GRAM, PROTON_MASS, SECOND};
use relshock::problems::RiemannProblem;
use relshock::{Flow, Grid, MeshMotion, Primitive, Result, Simulation, Stepper};
use support::afterglow::{Afterglow, forward_shock};
use support::shell::shell_error;

const STEPPERS: [Stepper; 3] = [Stepper::Explicit, Stepper::CrankNicolson, Stepper::Sdirk2];

/// The logarithms of the forward shock's radius and of u behind it, until that is 0.01.
struct Track {
    points: Vec<[f64; 2]>,
    steps: u64,
    seconds: f64,
}

impl Track {
    fn new(afterglow: &Afterglow, cells: usize, stepper: Stepper) -> Result<Self> {
        let (started, mut simulation) =
            (Instant::now(), afterglow.builder(cells)?.stepper(stepper).build()?);
        // Finding the fronts costs a good part of an explicit step.
        let mut watch = |simulation: &Simulation| {
            let is_over = simulation.report().steps.is_multiple_of(16)
                && forward_shock(simulation).is_some_and(|shock| shock.left.u < 0.01);
            Ok(if is_over { Flow::Stop } else { Flow::Continue })
        };
        let steps = simulation.run_observed(1e40, &mut watch)?.steps;
        let history =
            simulation.forward_shock_history().into_iter().filter(|shock| shock.left.u > 0.01);
        let points = history.map(|shock| [shock.position.ln(), shock.left.u.ln()]).collect();
        Ok(Self { points, steps, seconds: started.elapsed().as_secs_f64() })
    }

    fn at(&self, place: f64) -> f64 {
        let next =
            self.points.partition_point(|point| point[0] < place).clamp(1, self.points.len() - 1);
        let [before, after] = [self.points[next - 1], self.points[next]];
        before[1] + (place - before[0]) / (after[0] - before[0]) * (after[1] - before[1])
    }

    /// The relative errors of u that half and nine tenths of the radii stay below, once it is under
    /// `fastest`.
    fn errors(&self, reference: &Self, fastest: f64) -> [f64; 2] {
        let slowed =
            reference.points.iter().rposition(|point| point[1] > fastest.ln()).unwrap_or(0);
        let [first, last] =
            [slowed, reference.points.len() - 1].map(|point| reference.points[point][0]);
        let places = (0..1000).map(|part| first + (last - first) * f64::from(part) / 1000.0);
        let mut errors: Vec<f64> =
            places.map(|place| (self.at(place) - reference.at(place)).abs()).collect();
        errors.sort_by(f64::total_cmp);
        [errors[500], errors[900]]
    }
}

fn afterglows() -> Result<()> {
    let uniform = Afterglow {
        energy: 1e53,
        lorentz: 300.0,
        width: 10.0 * SECOND,
        scale: PROTON_MASS,
        k: 0.0,
    };
    let afterglows = [
        uniform,
        Afterglow { scale: 5e11 * GRAM, k: 2.0, ..uniform },
        Afterglow { energy: 1e52, lorentz: 100.0, width: SECOND, ..uniform },
        Afterglow { lorentz: 1000.0, width: 100.0 * SECOND, ..uniform },
    ];
    let references =
        afterglows.iter().map(|afterglow| Track::new(afterglow, 800, Stepper::Explicit));
    let references = references.collect::<Result<Vec<_>>>()?;
    for (cells, stepper) in [70, 100, 140, 200, 400]
        .into_iter()
        .flat_map(|cells| STEPPERS.map(|stepper| (cells, stepper)))
    {
        let (mut steps, mut seconds, mut errors) = (0, 0.0, [100.0; 2]);
        for (afterglow, reference) in afterglows.iter().zip(&references) {
            let track = Track::new(afterglow, cells, stepper)?;
            let own = track.errors(reference, 0.5 * afterglow.lorentz);
            (steps, seconds) = (steps + track.steps, seconds + track.seconds);
            errors = [0, 1].map(|kind| errors[kind] * own[kind].powf(0.25));
        }
        println!(
            "four afterglows, {cells} cells, {stepper:?}: {steps} steps, {seconds:.2} s, errors {errors:.3?}%"
        );
    }
    Ok(())
}

fn tube() -> Result<()> {
    let tube = RiemannProblem::tube(5)?;
    for (cells, stepper) in
        [400, 1600].into_iter().flat_map(|cells| STEPPERS.map(|stepper| (cells, stepper)))
    {
        let (started, builder) = (Instant::now(), tube.builder(Grid::uniform(0.0..1.0, cells)?));
        let mut simulation = builder.mesh(MeshMotion::Fluid).stepper(stepper).build()?;
        let (report, seconds) = (simulation.run_until(0.2)?, started.elapsed().as_secs_f64());
        println!(
            "tube 5, {cells} cells, {stepper:?}: {} steps at Courant {:.0}, {seconds:.2} s, L1 of W {:.1e}, shell {:.1e}",
            report.steps,
            report.courant_mean,
            tube.l1_error(&simulation, Primitive::lorentz_factor),
            shell_error(&tube, &simulation, 1)
        );
    }
    Ok(())
}

fn blast() -> Result<()> {
    let blast = RiemannProblem::blast()?;
    for (stepper, courant) in
        [(Stepper::Explicit, 0.8), (Stepper::CrankNicolson, 0.4), (Stepper::CrankNicolson, 4.0)]
    {
        let (started, builder) = (Instant::now(), blast.builder(Grid::uniform(0.0..1.0, 4000)?));
        let mut simulation = builder.stepper(stepper).courant(courant).build()?;
        let (steps, seconds) = (simulation.run_until(0.4)?.steps, started.elapsed().as_secs_f64());
        let error = blast.l1_error(&simulation, |state| state.rho);
        println!(
            "blast, 4000 fixed cells, {stepper:?} at {courant}: {steps} steps, {seconds:.2} s, L1 of density {error:.1e}"
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    blast()?;
    tube()?;
    afterglows()
}
