//! Observers, and what a host code needs.

use relshock::problems::RiemannProblem;
use relshock::{AtTimes, Flow, Primitive, Result, Simulation, Stepper};

use crate::common::*;
use crate::support::setups::smooth_wave;

#[test]
fn observers_see_exact_times_and_can_stop_a_run() -> Result<()> {
    let (mut simulation, mut seen) = (smooth_wave(32)?.build()?, Vec::new());
    let record = |simulation: &Simulation| {
        seen.push(simulation.time());
        Ok(Flow::Continue)
    };
    let stop = |simulation: &Simulation| {
        Ok(if simulation.time() > 0.25 { Flow::Stop } else { Flow::Continue })
    };
    simulation.run_observed(1.0, &mut (AtTimes::new([0.2, 0.0, 0.0123, 0.9], record)?, stop))?;
    assert_eq!(seen, [0.0, 0.0123, 0.2]);
    assert!((0.25..0.28).contains(&simulation.time()));
    Ok(())
}

#[test]
fn a_step_of_a_given_size_covers_exactly_that() -> Result<()> {
    for (stepper, steps) in [(Stepper::CrankNicolson, 1..2), (Stepper::Explicit, 2..5)] {
        let mut simulation = smooth_wave(32)?.stepper(stepper).build()?;
        simulation.step_by(0.1)?;
        assert_eq!(simulation.time(), 0.1);
        assert!(steps.contains(&simulation.report().steps));
    }
    Ok(())
}

#[test]
fn a_host_can_integrate_the_residual_itself() -> Result<()> {
    let tube = RiemannProblem::tube(0)?;
    let (mut simulation, step) = (tube.builder(unit_grid(200)).build()?, 0.002);
    for _ in 0..200 {
        let start = simulation.conserved();
        let predicted = &start + step * simulation.residual()?;
        simulation.set_conserved(predicted.view())?;
        let corrected = 0.5 * (start + predicted + step * simulation.residual()?);
        simulation.set_conserved(corrected.view())?;
        simulation.set_time(simulation.time() + step)?;
    }
    assert_below(density_error(&tube, &simulation), 0.07);
    Ok(())
}

#[test]
fn edits_show_in_the_fields_and_the_balance() -> Result<()> {
    let mut simulation = ring(16, |_| Primitive::new(1.0, 0.75, 1.0)).tracer(|_| 0.0).build()?;
    assert_eq!((simulation.lorentz_factor()[0], simulation.velocity()[0]), (1.25, 0.6));
    assert_near(simulation.enthalpy()[0], 3.5, 1e-15);
    simulation.update(|_, state| Primitive::new(2.0, 0.0, state.p).with_transverse(0.75))?;
    simulation.set_tracer(0, simulation.grid().centres().view())?;
    simulation.run_until(0.1)?;
    assert_near(simulation.transverse_four_velocity()[3], 0.75, 1e-14);
    assert_eq!(simulation.tracer(0).unwrap(), simulation.grid().centres());
    assert_near(simulation.balance().mass.sources, 1.25, 1e-14);
    assert_below(simulation.balance().largest_error(), 1e-14);
    Ok(())
}

#[test]
fn an_output_within_rounding_of_the_end_is_delivered() -> Result<()> {
    let summed = |count: usize| {
        std::iter::successors(Some(0.001), |time| Some(time + 0.001)).take(count).collect()
    };
    let multiples: Vec<f64> = (1..=3).map(|k| 0.1 * f64::from(k)).collect();
    for (times, end) in [(multiples, 0.3), (summed(700), 0.7)] {
        assert!(times[times.len() - 1] > end);
        let (mut simulation, mut seen) = (smooth_wave(8)?.build()?, Vec::new());
        let record = |simulation: &Simulation| {
            seen.push(simulation.time());
            Ok(Flow::Continue)
        };
        simulation.run_observed(
            end,
            &mut AtTimes::new(times.iter().copied().chain([end + 1e-9]), record)?,
        )?;
        assert_eq!((seen, simulation.time()), (times, end));
    }
    Ok(())
}
