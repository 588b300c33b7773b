//! Passive tracers.

use relshock::problems::RiemannProblem;
use relshock::{Boundary, MeshMotion, Primitive, Result, Simulation, Stepper};

use crate::common::*;
use crate::support::random::mass_displacement;

#[test]
fn tracers_stay_uniform_bounded_and_conserved_through_a_strong_shock() -> Result<()> {
    let tube = RiemannProblem::tube(3)?;
    let settings = [
        (Stepper::Explicit, 0.8, MeshMotion::Fixed),
        (Stepper::CrankNicolson, 0.4, MeshMotion::Fixed),
        (Stepper::CrankNicolson, 3.0, MeshMotion::Fixed),
        (Stepper::Explicit, 0.8, MeshMotion::Fluid),
    ];
    for (stepper, courant, motion) in settings {
        let builder = tube
            .builder(unit_grid(200))
            .boundaries(Boundary::Reflecting, Boundary::Reflecting)
            .stepper(stepper)
            .courant(courant)
            .mesh(motion);
        let mut simulation =
            builder.tracer(|_| 0.3).tracer(|x| f64::from(sine(5.0 * x) > 0.0)).build()?;
        let mass = |simulation: &Simulation| {
            (&simulation.conserved().row(0) * simulation.grid().volumes())
                .dot(&simulation.tracer(1).unwrap())
        };
        let before = mass(&simulation);
        simulation.run_until(0.45)?;
        simulation.tracer(0).unwrap().for_each(|&value| assert_near(value, 0.3, 1e-14));
        assert!(
            simulation
                .tracer(1)
                .unwrap()
                .iter()
                .all(|value| (-1e-13..=1.0 + 1e-13).contains(value))
        );
        assert_near(mass(&simulation), before, 1e-12);
        assert!(simulation.tracer(2).is_none());
    }
    Ok(())
}

#[test]
fn a_tracer_travels_with_the_gas() {
    for stepper in BOTH {
        let flow = Primitive::new(1.0, 2.0, 1.0);
        let simulation = run(ring(200, |_| flow).stepper(stepper).tracer(sine).build(), 0.3);
        let exact = simulation.grid().centres().mapv(|x| sine(x - 0.3 * flow.velocity()));
        assert_below(mean_gap(simulation.tracer(0).unwrap(), exact.view()), 2e-4);
    }
}

#[test]
fn one_long_step_carries_a_tracer_any_number_of_cells_and_laps() {
    for (u, shift) in [(2.0_f64, 37.0), (-2.0, 37.0), (2.0, 100_037.0), (-2.0, 100_037.0)] {
        let flow = Primitive::new(1.0, u, 1.0);
        let time = shift / (100.0 * flow.velocity().abs());
        let builder = ring(100, move |_| flow).courant(1e6).tracer(sine);
        let start = run(ring(100, move |_| flow).tracer(sine).build(), 0.0);
        let simulation = run(builder.build(), time);
        assert_eq!(simulation.report().steps, 1);
        for (cell, &value) in start.tracer(0).unwrap().iter().enumerate() {
            let place = (cell + if u > 0.0 { 37 } else { 63 }) % 100;
            assert_below((simulation.tracer(0).unwrap()[place] - value).abs(), 1e-10);
        }
    }
}

#[test]
fn fractions_keep_their_sum_beside_other_tracers() -> Result<()> {
    let (tube, dice) = (RiemannProblem::tube(1)?, &mut Dice::new());
    let settings = [
        (Stepper::Explicit, 0.8, MeshMotion::Fixed),
        (Stepper::CrankNicolson, 3.0, MeshMotion::Fixed),
        (Stepper::Explicit, 0.8, MeshMotion::Fluid),
    ];
    for (stepper, courant, motion) in settings.into_iter().cycle().take(9) {
        let waves = [(); 4].map(|()| (dice.between(1.0, 9.0), dice.decades(-6.0, 0.0)));
        let share = move |number: usize, x: f64| {
            let (frequency, size) = waves[number];
            size * if number == 0 {
                1.1 + sine(frequency * x)
            } else {
                f64::from(sine(frequency * x) > 0.3)
            }
        };
        let builder = tube.builder(unit_grid(150)).stepper(stepper).courant(courant).mesh(motion);
        let mut builder =
            builder.boundaries(Boundary::Periodic, Boundary::Periodic).tracer(|x| 1e9 * x);
        for number in 0..4 {
            builder = builder
                .tracer(move |x| share(number, x) / (0..4).map(|n| share(n, x)).sum::<f64>());
        }
        let simulation = run(builder.build(), 0.4);
        let fractions = [1, 2, 3, 4].map(|number| simulation.tracer(number).unwrap());
        for cell in 0..simulation.grid().cells() {
            assert_near(fractions.iter().map(|fraction| fraction[cell]).sum(), 1.0, 1e-13);
            assert!(fractions.iter().all(|fraction| fraction[cell] >= -1e-15));
        }
    }
    Ok(())
}

#[test]
fn smooth_fractions_travel_at_second_order() {
    let flow = Primitive::new(1.0, 2.0, 1.0);
    let (first, second) = (|x: f64| 0.3 + 0.2 * sine(x), |x: f64| 0.3 + 0.2 * sine(2.0 * x + 0.1));
    let [coarse, fine] = [200, 400].map(|cells| {
        let builder = ring(cells, |_| flow).stepper(Stepper::Explicit).tracer(first).tracer(second);
        let simulation = run(builder.tracer(move |x| 1.0 - first(x) - second(x)).build(), 1.0);
        let exact = simulation.grid().centres().mapv(|x| first(x - flow.velocity()));
        mean_gap(simulation.tracer(0).unwrap(), exact.view())
    });
    assert!(fine < 2e-5 && coarse / fine > 3.5, "{coarse} {fine}");
}

/// The relative L1 error of a `tracer` in uniform gas that the waves of a blast have run through.
fn error_behind_waves(stepper: Stepper, cells: usize, tracer: fn(f64) -> f64) -> f64 {
    let blast = |x: f64| Primitive::new(1.0, 0.0, if x < 0.5 { 1e3 } else { 1e-2 });
    let builder = interval(cells, blast).boundaries(Boundary::Reflecting, Boundary::Reflecting);
    let builder = builder.mesh(MeshMotion::Fluid).stepper(stepper).tracer(tracer);
    let simulation = run(builder.build(), 0.45);
    // The mass to the left of any gas is where it began.
    let (mut place, mut error, mut total) = (0.0, 0.0, 0.0);
    let masses = &simulation.conserved().row(0) * simulation.grid().volumes();
    for (&mass, &value) in masses.iter().zip(simulation.tracer(0).unwrap()) {
        let exact = tracer(place + 0.5 * mass);
        error += mass * (value - exact).abs();
        (place, total) = (place + mass, total + mass * exact);
    }
    error / total
}

#[test]
fn the_moving_mesh_keeps_layers_that_only_a_tracer_marks() {
    let layers = |x: f64| f64::from((0.2..0.3).contains(&x) || (0.65..0.75).contains(&x));
    for stepper in BOTH {
        assert_below(error_behind_waves(stepper, 100, layers), 0.01);
        assert_below(error_behind_waves(stepper, 400, layers), 0.01);
        assert_below(error_behind_waves(stepper, 400, |x| 1.0 + sine(5.0 * x)), 0.05);
    }
}

#[test]
fn a_tracer_with_too_many_edges_to_track_does_the_flow_no_harm() -> Result<()> {
    let tube = RiemannProblem::tube(5)?;
    for stepper in BOTH {
        let builder = tube.builder(unit_grid(100)).mesh(MeshMotion::Fluid).stepper(stepper);
        let simulation = run(builder.tracer(|x| (33.0 * x).floor() % 2.0).build(), 0.4);
        assert_below(mass_displacement(&tube, &simulation), 1e-3);
        assert_near(largest(simulation.lorentz_factor()), 20.46737, 0.02);
    }
    Ok(())
}
