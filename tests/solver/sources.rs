//! Heating, cooling and forces.

use relshock::newton::Stop;
use relshock::scalar::Real;
use relshock::source::{
    FourForce, LaboratoryFrame, Local, PowerLawCooling, Source, ThermalRelaxation,
};
use relshock::{Grid, Primitive, Result, Simulation, Stepper};

use crate::common::*;
use crate::support::cases::Energy;
use crate::support::radiative::{self, Slab};

fn hot(_: f64) -> Primitive {
    Primitive::new(1.0, 3.0, 1.0)
}

#[test]
fn stiff_cooling_lands_on_its_equilibrium_without_ringing() -> Result<()> {
    let step = 0.01;
    for (stepper, energy) in
        ALL_STEPPERS[..3].iter().flat_map(|&stepper| Energy::ALL.map(|energy| (stepper, energy)))
    {
        for ratio in [1e-8, 1e-4, 1e-2, 0.1, 0.3, 1.0, 1e2] {
            let mut simulation = energy.build(
                ring(4, hot).stepper(stepper).source(ThermalRelaxation::new(1e-3, ratio * step)?),
            )?;
            let mut before = 1.0;
            for _ in 0..(100.0 * f64::max(ratio, 0.1)) as usize {
                simulation.step_by(step)?;
                let now = simulation.states().next().unwrap().temperature();
                assert!(
                    now <= before * (1.0 + 1e-6) && now >= 1e-3 * (1.0 - 1e-4),
                    "{stepper:?} {energy:?} {ratio}: {before} to {now}"
                );
                before = now;
            }
            assert_near(before, 1e-3, 0.02);

            assert_below(simulation.balance().mass.relative_error.abs(), 1e-13);
        }
    }
    Ok(())
}

/// Uniform gas after `steps` steps to t = `time` under Q = −Λ ρ² √θ.
fn cooled(
    start: Primitive,
    strength: f64,
    (stepper, energy): (Stepper, Energy),
    steps: u32,
    time: f64,
) -> Primitive {
    let builder = ring(4, |_| start).grid(Grid::uniform(0.0..100.0, 4).unwrap()).stepper(stepper);
    let stop = Stop::Tolerance { tolerance: 1e-11, max_iterations: 30 };
    let mut simulation = energy
        .build(builder.stop(stop).source(PowerLawCooling::new(strength, 2.0, 0.5).unwrap()))
        .unwrap();
    (0..steps).for_each(|_| simulation.step_by(time / f64::from(steps)).unwrap());
    simulation.states().next().unwrap()
}

fn second_order_methods() -> impl Iterator<Item = (Stepper, Energy)> {
    [Stepper::CrankNicolson, Stepper::Sdirk2, Stepper::Explicit]
        .into_iter()
        .flat_map(|stepper| Energy::ALL.map(|energy| (stepper, energy)))
}

#[test]
fn resolved_cooling_follows_the_analytic_curve_at_second_order_and_exerts_no_force() {
    // With c_v = 3/2, √θ falls by Λ/3 per proper time.
    for (start, strength) in
        [(Primitive::new(1.0, 3.0, 1e-8), 1e-4), (Primitive::new(1.0, 0.0, 4.0), 2.0)]
    {
        for method in second_order_methods() {
            let [coarse, fine] = [16, 32].map(|steps| {
                let end = cooled(start, strength, method, steps, 1.5 * start.lorentz_factor());
                assert_below((end.u - start.u).abs(), 1e-7);
                (end.p / (0.25 * start.p) - 1.0).abs()
            });
            assert!(
                fine < 1e-3 && (fine < 1e-6 || coarse / fine > 3.7),
                "{method:?}: {coarse} {fine}"
            );
        }
    }
}

#[test]
fn hot_moving_gas_is_accelerated_only_by_its_falling_pressure() {
    // dM = v dE with M = D h u and E = D h W − p, integrated in the pressure: ρ h du = −u dp.
    let start = hot(0.0);
    for method in second_order_methods() {
        let end = cooled(start, 1.0, method, 200, 4.0);
        let (mut u, fall) = (start.u, (start.p - end.p) / 1e4);
        for part in 0..10_000 {
            let p = start.p - (f64::from(part) + 0.5) * fall;
            u += u * fall / (start.lorentz_factor() / u.hypot(1.0) + 2.5 * p);
        }
        assert!(end.p < 0.5 * start.p);
        assert_near(end.u, u, 1e-4);
    }
}

/// Adds momentum at the rate t, and across the grid at the rate 1, without heating.
struct Push;

impl Source for Push {
    fn four_force<R: Real>(&self, at: &Local<R>) -> FourForce<R> {
        let (along, state) = (R::of(at.time), at.state);
        FourForce::new((state.u * along + state.ut) / state.lorentz_factor(), along)
            .with_transverse(R::one())
    }
}

#[test]
fn a_four_force_adds_its_momentum_and_no_entropy() {
    for (energy, stepper) in
        Energy::ALL.into_iter().flat_map(|energy| BOTH.map(|stepper| (energy, stepper)))
    {
        let simulation = run(
            energy.build(
                ring(40, |_| Primitive::new(1.0, 0.0, 0.1))
                    .stepper(stepper)
                    .max_step(0.005)
                    .source(Push),
            ),
            2.0,
        );
        let (conserved, state) = (simulation.conserved(), simulation.states().next().unwrap());
        assert_near(conserved[[1, 0]], 2.0, 1e-3);
        assert_near(conserved[[3, 0]], 2.0, 1e-3);
        assert_near(state.p / state.rho.powf(5.0 / 3.0), 0.1, 0.01);
        assert_near(simulation.balance().momentum.sources, conserved[[1, 0]], 1e-12);
    }
}

#[track_caller]
fn check_slab(built: Result<Simulation>, slab: Slab) {
    let simulation = run(built, 0.4 * radiative::LENGTH / slab.speed);
    assert_near(slab.median(&simulation, |state| state.rho), slab.state.rho, 0.01);
    assert_near(slab.median(&simulation, |state| state.p), slab.state.p, 0.01);
    assert_below(simulation.balance().largest_error(), 1e-11);
}

#[test]
fn a_strongly_cooled_shock_reaches_the_isothermal_jump() -> Result<()> {
    let instant = LaboratoryFrame(ThermalRelaxation::new(radiative::TEMPERATURE, 1e-8)?);
    check_slab(radiative::builder(60)?.source(instant).courant(2.0).build(), Slab::isothermal()?);
    let gradual = ThermalRelaxation::new(radiative::TEMPERATURE, 0.02)?;
    check_slab(
        radiative::builder(200)?.source(gradual).courant(10.0).build(),
        Slab::behind_cooling_layer()?,
    );
    Ok(())
}

#[test]
fn a_stiff_source_leaves_weak_isothermal_sound_waves_intact() -> Result<()> {
    let (temperature, amplitude) = (0.01, 1e-6);
    let speed = f64::sqrt(temperature / (1.0 + 2.5 * temperature));
    let wave = |x: f64| {
        let excess = amplitude * sine(x);
        Primitive::new(1.0 + excess, speed * excess, temperature * (1.0 + excess))
    };
    for (stepper, time) in
        [(Stepper::CrankNicolson, 1e-6), (Stepper::CrankNicolson, 1e-11), (Stepper::Sdirk2, 1e-11)]
    {
        let simulation = run(
            ring(100, wave)
                .stepper(stepper)
                .source(ThermalRelaxation::new(temperature, time)?)
                .build(),
            0.5 / speed,
        );
        assert_near(simulation.four_velocity()[25], -speed * amplitude, 0.02);
    }
    Ok(())
}

#[test]
fn the_momentum_that_a_stiff_source_gives_does_not_depend_on_its_strength() -> Result<()> {
    let [mild, strong] = [1e3, 1e10].map(|strength| {
        let law = PowerLawCooling::new(strength, 2.0, -0.5).unwrap().with_equilibrium(1.0).unwrap();
        run(ring(8, |_| Primitive::new(1.0, 1.0, 1e-6)).source(law).build(), 1.0).four_velocity()[0]
    });
    assert_near(strong, mild, 0.05);
    Ok(())
}

#[test]
fn a_stiff_source_is_coupled_again_as_soon_as_its_transient_is_over() -> Result<()> {
    let wave = |x: f64| Primitive::new(1.0, 0.1 * sine(x), 3.0);
    let simulation = run(ring(100, wave).source(ThermalRelaxation::new(1.0, 1e-8)?).build(), 0.3);
    assert!((1..=2).contains(&simulation.report().split_source_steps));
    Ok(())
}
