//! Standing shocks.

use relshock::energy::InternalEnergy;
use relshock::exact::StandingShock;
use relshock::{
    Boundary, Error, Geometry, Grid, Primitive, Result, Simulation, SteadySolver, Stepper,
};

use crate::common::*;
use crate::support::cases::Energy;
use crate::support::setups::{OUTER_PRESSURE, shock_radius, standing_shock, wind, wind_error};

#[test]
fn the_shock_is_found_from_either_side() -> Result<()> {
    let exact = wind(4.0)?.2;
    for guess in [2.0, 7.0] {
        for mut simulation in [
            standing_shock(guess, 1000)?.build()?,
            standing_shock(guess, 1000)?.energy(InternalEnergy::default()).build()?,
        ] {
            let report = simulation.solve_steady(SteadySolver::default())?;
            assert!(report.initial_residual > 1.0);
            assert_below(report.residual, 1e-10);
            assert!(report.work.courant_mean > 100.0);
            assert_below((shock_radius(&simulation) - 4.0).abs(), 2.0 * 0.009);
            assert_below(wind_error(&simulation, &exact), 0.005);

            let steady = simulation.density().to_owned();
            simulation.run_until(0.5)?;
            assert_below(mean_gap(simulation.density(), steady.view()), 1e-6);
        }
    }
    Ok(())
}

/// On the way the shock may leave the grid, and the outer pressure must then drive it back in.
#[test]
fn other_winds_reach_their_steady_states() -> Result<()> {
    let winds = [
        (2.0, Energy::Total),
        (10.0, Energy::Total),
        (10.0, Energy::Compact),
        (100.0, Energy::Total),
    ];
    for ((u, energy), (guess, radius)) in winds
        .into_iter()
        .flat_map(|wind| [(1.3, 6.1), (9.0, 2.2), (4.0, 8.5)].map(|radii| (wind, radii)))
    {
        let inflow = Primitive::new(1.0, u, 1e-4);
        let [start, exact] = [guess, radius]
            .map(|radius| StandingShock::new(gas(4.0 / 3.0), 1.0, inflow, radius).unwrap());
        let builder = Simulation::builder()
            .grid(Grid::uniform(1.0..10.0, 333)?.with_geometry(Geometry::Spherical)?)
            .gas(gas(4.0 / 3.0))
            .initial(|r| start.sample(r))
            .boundaries(Boundary::Inflow(inflow), Boundary::Pressure(exact.sample(10.0).p));
        let mut simulation = energy.build(builder)?;
        simulation.solve_steady(SteadySolver::default())?;
        assert_below((shock_radius(&simulation) - radius).abs(), 2.0 * 9.0 / 333.0);
    }
    Ok(())
}

#[test]
fn a_failed_search_leaves_the_state_as_it_was() -> Result<()> {
    let mut simulation = standing_shock(2.0, 200)?.build()?;
    let before = simulation.checkpoint();
    assert!(matches!(
        simulation.solve_steady(SteadySolver::default().max_steps(5)),
        Err(Error::NotConverged { .. })
    ));
    assert_eq!(simulation.checkpoint(), before);
    let mut closed = ring(8, |x| Primitive::new(1.0, 0.0, 2.0 + sine(x))).build()?;
    assert!(matches!(
        closed.solve_steady(SteadySolver::default()),
        Err(Error::Incompatible { .. })
    ));
    Ok(())
}

#[test]
fn long_steps_follow_a_slowly_varying_outer_pressure() -> Result<()> {
    let mut steady = standing_shock(4.0, 1000)?.build()?;
    steady.solve_steady(SteadySolver::default())?;
    let (gas, inflow, _) = wind(4.0)?;
    let follow = |stepper: Stepper, courant: f64| {
        let rising = |t: f64, inside: Primitive| {
            Primitive::new(
                inside.rho,
                inside.u,
                OUTER_PRESSURE * (1.0 + 0.1 * (t / 150.0).sin().powi(2)),
            )
        };
        let builder = Simulation::builder()
            .resume(steady.checkpoint())
            .gas(gas)
            .boundaries(Boundary::Inflow(inflow), Boundary::custom(rising));
        run(builder.stepper(stepper).courant(courant).build(), 200.0)
    };
    let reference = follow(Stepper::Explicit, 0.9);
    assert!(shock_radius(&reference) < 3.9);
    for stepper in [Stepper::CrankNicolson, Stepper::Sdirk2] {
        let long = follow(stepper, 120.0);
        assert!(long.report().courant_mean >= 100.0, "{:?}", long.report());
        assert_near(shock_radius(&long), shock_radius(&reference), 0.01);
        for ((state, small_steps), r) in
            long.states().zip(reference.states()).zip(long.grid().centres())
        {
            if (r - shock_radius(&reference)).abs() > 0.1 {
                approx::assert_relative_eq!(state, small_steps, max_relative = 0.01);
            }
        }
    }
    Ok(())
}
