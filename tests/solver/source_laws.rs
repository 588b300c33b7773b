//! Sources with default settings, against their ordinary differential equations.

use relshock::scalar::Real;
use relshock::source::{FourForce, Local, Source};
use relshock::{Boundary, Geometry, Grid, MeshMotion, Primitive, Result, Simulation, Stepper};

use crate::common::*;
use crate::support::cases::Energy;
use crate::support::shell::weighted_median;

/// dθ/dτ over θ₁/τ₁ as a function of x = θ/θ₁ and the time over τ₁.
#[derive(Clone, Copy, Debug)]
enum Shape {
    None,
    /// Cooling as a broken power law that ends at a floor, below which the gas may be heated.
    Table {
        slopes: [f64; 2],
        knee: f64,
        floor: f64,
        heating: f64,
    },
    /// Cooling as a power law, against constant heating.
    Balance {
        slope: f64,
        heating: f64,
    },
    /// Stable at 1 and 10, and unstable at 2.
    Phases,
    /// Heating that pulses, against linear cooling.
    Pulses {
        frequency: f64,
    },
    /// Linear cooling that fades out at a floor.
    Ramp {
        floor: f64,
    },
}

impl Shape {
    #[inline(always)]
    fn rate<R: Real>(self, x: R, time: f64) -> R {
        match self {
            Self::None => R::zero(),
            Self::Table { slopes, knee, floor, heating } => {
                let [low, high] = slopes.map(|slope| (x / R::of(knee)).powf(slope));
                let cooling = R::of(knee) * R::select(x.less(R::of(knee)), low, high);
                R::select(x.greater(R::of(floor)), -cooling, R::of(heating))
            }
            Self::Balance { slope, heating } => R::of(heating) - x.powf(slope),
            Self::Phases => -(x - R::one()) * (x - R::of(2.0)) * (x - R::of(10.0)) * R::of(0.1),
            Self::Pulses { frequency } => R::of(3.0 * (frequency * time).sin().powi(2)) - x,
            Self::Ramp { floor } => -(x - R::of(floor)).max(R::zero()),
        }
    }

    /// x after each unit of time, by short explicit steps that stop at any equilibrium.
    fn history(self, mut x: f64, interval: f64, outputs: usize) -> Vec<f64> {
        let mut time = 0.0;
        let mut advance = |end: f64| {
            while time < end {
                let rate = self.rate(x, time);
                let step = (2e-4 * x / rate.abs()).min(2e-4).min(end - time);
                let middle = self.rate(x + 0.5 * step * rate, time + 0.5 * step);
                x += step * if rate * middle > 0.0 { middle } else { 0.5 * rate };
                time = if step == end - time { end } else { time + step };
            }
            x
        };
        (1..=outputs).map(|output| advance(interval * output as f64)).collect()
    }
}

/// Heating of some shape, and a force per unit rest mass that does not heat.
#[derive(Clone, Copy, Debug)]
struct Law {
    shape: Shape,
    temperature: f64,
    time: f64,
    density_exponent: f64,
    /// The force over D is (pull − drag u − well x / time) / time.
    pull: f64,
    drag: f64,
    well: f64,
}

const IDLE: Law = Law {
    shape: Shape::None,
    temperature: 1.0,
    time: 1.0,
    density_exponent: 0.0,
    pull: 0.0,
    drag: 0.0,
    well: 0.0,
};

impl Source for Law {
    #[inline(always)]
    fn heating<R: Real>(&self, at: &Local<R>) -> R {
        let rate =
            self.shape.rate(at.state.temperature() / R::of(self.temperature), at.time / self.time);
        let unit = R::of(self.temperature / self.time) * at.state.rho.powf(self.density_exponent);
        at.state.rho * at.heat_capacity * unit * rate
    }

    #[inline(always)]
    fn four_force<R: Real>(&self, at: &Local<R>) -> FourForce<R> {
        let pull = R::of(self.pull)
            - R::of(self.drag) * at.state.u
            - R::of(self.well / self.time) * at.position;
        let force = at.state.rho * at.state.lorentz_factor() * pull / R::of(self.time);
        FourForce::new(force * at.state.velocity(), force)
    }
}

fn methods() -> impl Iterator<Item = (Stepper, MeshMotion)> {
    BOTH.into_iter()
        .flat_map(|stepper| [MeshMotion::Fixed, MeshMotion::Fluid].map(|mesh| (stepper, mesh)))
}

fn uniform(
    state: Primitive,
    length: f64,
    law: Law,
    method: (Stepper, MeshMotion),
) -> Result<Simulation> {
    let builder = ring(4, |_| state).grid(Grid::uniform(0.0..length, 8)?);
    builder.stepper(method.0).mesh(method.1).source(law).build()
}

fn random_shape(dice: &mut Dice) -> (Shape, f64) {
    let table = Shape::Table {
        slopes: [dice.between(-1.0, 2.5), dice.between(-1.0, 2.5)],
        knee: dice.decades(-0.7, 0.0),
        floor: dice.decades(-3.0, -0.8),
        heating: dice.pick(&[0.0, 0.0, 0.3]),
    };
    let balance =
        Shape::Balance { slope: dice.between(0.3, 3.0), heating: dice.decades(-2.0, 1.5) };
    let departure = dice.pick(&[-0.9, 1.0]) * dice.decades(-5.0, 0.0);
    let choices = [
        (table, 1.0),
        (table, 1.0),
        (balance, dice.decades(-3.0, 1.0)),
        (Shape::Phases, 2.0 + departure),
        (Shape::Pulses { frequency: dice.decades(-0.5, 1.0) }, 1.0),
        (Shape::Ramp { floor: dice.decades(-3.0, -0.3) }, 1.0),
    ];
    dice.pick(&choices)
}

#[test]
fn random_laws_follow_their_equation_at_every_output() -> Result<()> {
    let (dice, mut worst) = (&mut Dice::new(), 0.0_f64);
    for _ in 0..120 {
        let (shape, start) = random_shape(dice);
        let law = Law {
            shape,
            temperature: dice.decades(-11.0, -5.0),
            time: dice.decades(-3.0, 17.0),
            ..IDLE
        };
        let (rho, u) = (dice.decades(-27.0, 3.0), dice.pick(&[0.0, 0.0, 0.01, 3.0]));
        // The reference takes the pulses' time for the gas's own.
        let u = if matches!(shape, Shape::Pulses { .. }) { 0.0 } else { u };
        let state = Primitive::new(rho, u, rho * start * law.temperature);
        // From far less than a step to a hundred steps for each time scale of the source.
        let speed = state.velocity() + (10.0 * law.temperature).sqrt();
        let length = speed * law.time * dice.decades(-0.5, 5.0);
        let interval = dice.decades(-1.0, 0.5);
        let history = shape.history(start, interval, 8);
        for method in methods() {
            let mut simulation = uniform(state, length, law, method.clone())?;
            for (output, expected) in history.iter().enumerate() {
                simulation.run_until(
                    (output + 1) as f64 * interval * law.time * state.lorentz_factor(),
                )?;
                for found in simulation.states() {
                    let error = (found.temperature() / law.temperature / expected - 1.0).abs();
                    assert!(
                        error < 0.01,
                        "{law:?} from {state:?}, {method:?}, output {output}: {error}"
                    );
                    worst = worst.max(error);
                }
            }
            assert_below(simulation.balance().largest_error(), 1e-12);
        }
    }
    println!("largest error: {worst:.1e}");
    Ok(())
}

#[test]
fn stiff_laws_land_where_the_gas_would_and_cost_no_steps() -> Result<()> {
    let table =
        |heating: f64| Shape::Table { slopes: [0.5, -0.7], knee: 0.3, floor: 0.01, heating };
    let landings = [
        (Shape::Phases, 2.01, 10.0),
        (Shape::Phases, 1.99, 1.0),
        (Shape::Phases, 300.0, 10.0),
        (Shape::Phases, 1e-3, 1.0),
        (Shape::Balance { slope: 0.5, heating: 0.01 }, 1.0, 1e-4),
        (Shape::Ramp { floor: 0.1 }, 1.0, 0.1),
        (table(0.0), 1.0, 0.01),
        (table(0.3), 1.0, 0.01),
        (table(0.3), 1e-3, 0.01),
    ];
    for (shape, start, end) in landings {
        for (time, method) in [1e-2, 1e-5, 1e-12]
            .into_iter()
            .flat_map(|time| methods().map(move |method| (time, method)))
        {
            let law = Law { shape, temperature: 1e-6, time, ..IDLE };
            let state = |x: f64| Primitive::new(1.0, 0.0, 1e-6 * x);
            let mut simulation = uniform(state(start), 1.0, law, method.clone())?;
            let steps = simulation.run_until(2e4)?.steps;
            assert_near(simulation.pressure()[3], 1e-6 * end, 1e-3);
            let hotter = state(f64::max(start, end));
            let without = uniform(hotter, 1.0, IDLE, method.clone())?.run_until(2e4)?.steps;
            assert!(steps <= without + 12, "{law:?} {method:?}: {steps} steps for {without}");
        }
    }
    Ok(())
}

#[test]
fn a_force_moves_cold_gas_without_heating_it() -> Result<()> {
    let lumpy =
        |temperature: f64| move |x: f64| Primitive::new(1.0 + 0.5 * sine(x), 0.0, temperature);
    for (temperature, pull) in [(1e-6, 0.3), (1e-10, 0.01), (1e-12, -1e-3)] {
        for ((stepper, mesh), energy) in methods().flat_map(|method| {
            [Energy::Total, Energy::Internal].map(|energy| (method.clone(), energy))
        }) {
            let builder = ring(32, lumpy(temperature)).stepper(stepper).mesh(mesh);
            let mut simulation = energy.build(builder.source(Law { pull, ..IDLE }))?;
            for time in [0.01, 1.0, 10.0] {
                simulation.run_until(time)?;
                for state in simulation.states() {
                    assert_near(state.u, pull * time, 1e-4);
                    assert_near(
                        state.p,
                        temperature * state.lorentz_factor().powf(-5.0 / 3.0),
                        0.01,
                    );
                }
            }
        }
    }
    Ok(())
}

#[test]
fn drag_brings_cold_gas_to_its_terminal_velocity() -> Result<()> {
    for (time, method) in
        [1e-9, 0.1, 3.0].into_iter().flat_map(|time| methods().map(move |method| (time, method)))
    {
        let law = Law { pull: 0.02, drag: 1.0, time, ..IDLE };
        let mut simulation = uniform(Primitive::new(1.0, 2.0, 1e-9), 30.0, law, method)?;
        for now in [0.1, 0.3, 1.0, 3.0, 10.0, 30.0] {
            simulation.run_until(now)?;
            let state = simulation.states().next().unwrap();
            assert_near(state.u, 0.02 + 1.98 * (-now / time).exp(), 1e-3);
            assert_near(state.p / state.rho.powf(5.0 / 3.0), 1e-9, 1e-3);
        }
    }
    Ok(())
}

#[test]
fn cold_gas_falls_into_a_well_as_free_particles_do() -> Result<()> {
    // Each particle moves as cos t, so the gas stays uniform.
    let (length, cold) = (1e-3, Primitive::new(1.0, 0.0, 1e-16));
    for (stepper, mesh) in methods() {
        let outside = move |t: f64, _| Primitive::new(1.0 / t.cos(), -length * t.tan(), cold.p);
        let builder = interval(4, |_| cold).grid(Grid::uniform(0.0..length, 100)?);
        let builder = builder.boundaries(Boundary::Reflecting, Boundary::custom(outside));
        let builder = builder.stepper(stepper).mesh(mesh).source(Law { well: 1.0, ..IDLE });
        let mut simulation = builder.build()?;
        for time in [0.3, 0.8, 1.2_f64] {
            simulation.run_until(time)?;
            // The gas that has come in from outside is left out.
            let cells = simulation.states().zip(simulation.grid().centres());
            let mut densities = Vec::new();
            for (state, x) in cells.filter(|(_, x)| (0.1..0.7).contains(&(x / length / time.cos())))
            {
                assert_near(state.u, -x * time.tan(), 0.01);
                densities.push((state.rho, 1.0));
            }
            assert_near(weighted_median(densities), 1.0 / time.cos(), 0.01);
        }
    }
    Ok(())
}

#[test]
fn expanding_gas_cools_at_the_rate_of_its_falling_density() -> Result<()> {
    // With ρ = t⁻³ in a sphere, d ln θ / dt = −2/t − 4 ρ.
    let shape = Shape::Ramp { floor: 0.0 };
    let law = Law { shape, temperature: 1e-12, time: 0.25, density_exponent: 1.0, ..IDLE };
    let exact = |r: f64, t: f64| {
        Primitive::new(t.powi(-3), r / t, 1e-12 * t.powi(-5) * (2.0 / (t * t) - 2.0).exp())
    };
    let ball = Grid::uniform(0.0..1e-3, 100)?.with_geometry(Geometry::Spherical)?;
    for (stepper, mesh) in methods() {
        let builder = interval(4, |r| exact(r, 1.0)).grid(ball.clone()).start_time(1.0);
        let mut simulation =
            Energy::Internal.build(builder.stepper(stepper).mesh(mesh).source(law))?;
        for time in [1.3, 2.0, 4.0] {
            simulation.run_until(time)?;
            let temperatures = simulation.states().map(|state| (state.temperature(), 1.0));
            assert_near(
                weighted_median(temperatures.collect()),
                exact(0.0, time).temperature(),
                0.01,
            );
        }
    }
    Ok(())
}

#[test]
fn a_shock_whose_cooling_has_a_floor_leaves_the_isothermal_slab() -> Result<()> {
    let (inflow, floor) = (Primitive::new(1.0, -0.003, 1e-6), 2e-6);
    // Slow gas: ρ v² + p is continuous in the frame of the shock, which moves at v / (ρ − 1).
    let density = (0..50).fold(2.0, |rho: f64, _| (inflow.p + 9e-6 * rho / (rho - 1.0)) / floor);
    let end = 0.6 * (density - 1.0) / 0.003;
    for (time, heating) in [(10.0, 0.0), (1e-3, 0.0), (1e-3, 1.0)] {
        for (stepper, mesh) in methods() {
            let shape = Shape::Table { slopes: [0.5, 0.5], knee: 1.0, floor: 1.0, heating };
            let law = Law { shape, temperature: floor, time, density_exponent: 1.0, ..IDLE };
            let builder = interval(40, |_| inflow).stepper(stepper).mesh(mesh);
            let builder = builder.boundaries(Boundary::Reflecting, Boundary::Inflow(inflow));
            let mut simulation = builder.source(law).max_steps(4000).build()?;
            let report = simulation.run_until(end)?;
            assert!(report.rejected < report.steps / 4, "{report:?}");
            let cells = simulation.states().zip(simulation.grid().centres());
            let slab = cells.filter(|(_, x)| *x < 0.5).map(|(state, _)| (state.p, 1.0));
            assert_near(weighted_median(slab.collect()), density * floor, 0.02);
        }
    }
    Ok(())
}
