//! Meshes that move with the gas or as the user says.

use relshock::ndarray::{ArrayView1, s};
use relshock::problems::RiemannProblem;
use relshock::source::ThermalRelaxation;
use relshock::{Boundary, Geometry, Grid, MeshMotion, Primitive, Result, Stepper};

use crate::common::*;
use crate::support::cases::Energy;
use crate::support::setups::{blandford_mckee, blast_wave, shock_lorentz};
use crate::support::shell::{median_by_mass, star};

#[test]
fn thin_shells_are_resolved_on_400_cells() -> Result<()> {
    for (k, stepper) in [0, 2, 3, 5, 8].into_iter().flat_map(|k| BOTH.map(|stepper| (k, stepper))) {
        let tube = RiemannProblem::tube(k)?;
        let simulation =
            run(tube.builder(unit_grid(400)).mesh(MeshMotion::Fluid).stepper(stepper).build(), 0.2);
        let density_limit = if (k, stepper) == (8, Stepper::Explicit) { 0.06 } else { 0.03 };
        let (exact, report) = (star(&tube), simulation.report());
        assert_near(
            median_by_mass(&tube, &simulation, Primitive::lorentz_factor),
            exact.lorentz_factor(),
            0.01,
        );
        assert_near(median_by_mass(&tube, &simulation, |state| state.p), exact.p, 0.01);
        assert_near(
            median_by_mass(&tube, &simulation, |state| state.rho),
            exact.rho,
            density_limit,
        );
        assert_below(largest(simulation.lorentz_factor()), 1.03 * exact.lorentz_factor());
        assert_below(simulation.balance().largest_error(), 1e-11);
        assert!(simulation.grid().cells() <= 400 && report.splits > 0 && report.merges > 0);
        assert!(
            stepper == Stepper::Explicit || (report.courant_max > 100.0 && report.steps <= 3000)
        );
    }
    Ok(())
}

#[test]
fn the_blast_is_as_accurate_as_on_thousands_of_fixed_cells() -> Result<()> {
    let blast = RiemannProblem::blast()?;
    for (stepper, limit) in [(Stepper::Explicit, 0.006), (Stepper::CrankNicolson, 0.008)] {
        let simulation = run(
            blast.builder(unit_grid(400)).mesh(MeshMotion::Fluid).stepper(stepper).build(),
            0.4,
        );
        assert_below(density_error(&blast, &simulation), limit);
    }
    Ok(())
}

#[test]
fn every_formulation_resolves_a_shell() -> Result<()> {
    let tube = RiemannProblem::tube(3)?;
    for (energy, stepper) in
        Energy::ALL[1..].iter().flat_map(|&energy| BOTH.map(|stepper| (energy, stepper)))
    {
        let simulation = run(
            energy.build(tube.builder(unit_grid(300)).mesh(MeshMotion::Fluid).stepper(stepper)),
            0.2,
        );
        assert_near(
            median_by_mass(&tube, &simulation, Primitive::lorentz_factor),
            star(&tube).lorentz_factor(),
            0.01,
        );
        assert_near(median_by_mass(&tube, &simulation, |state| state.rho), star(&tube).rho, 0.03);
    }
    Ok(())
}

#[test]
fn uniform_flow_stays_uniform_under_any_motion() -> Result<()> {
    let wobble = || MeshMotion::prescribed(|x, t| 0.3 * sine(x) * sine(t) + 0.1);
    for (stepper, energy) in ALL_STEPPERS
        .into_iter()
        .flat_map(|stepper| [Energy::Total, Energy::Internal].map(|energy| (stepper, energy)))
    {
        let (flow, rest) = (Primitive::new(2.0, 5.0, 0.5), Primitive::new(2.0, 0.0, 0.5));
        let uniform = |state: Primitive| interval(40, move |_| state).stepper(stepper);
        let joined = || uniform(flow).boundaries(Boundary::Periodic, Boundary::Periodic);
        let shell = Grid::uniform(1.0..2.0, 40)?.with_geometry(Geometry::Spherical)?;
        let builders = [
            (joined().mesh(wobble()), flow),
            (joined().mesh(MeshMotion::Fluid), flow),
            (uniform(flow).mesh(MeshMotion::Fluid), flow),
            (uniform(rest).grid(shell).mesh(wobble()), rest),
        ];
        for (builder, expected) in builders {
            let simulation = run(energy.build(builder), 0.7);
            simulation.states().for_each(|state| {
                approx::assert_relative_eq!(state, expected, max_relative = 1e-11, epsilon = 1e-12)
            });
            assert_below(simulation.balance().largest_error(), 1e-11);
        }
    }
    Ok(())
}

#[test]
fn a_piston_drives_the_exact_shock() -> Result<()> {
    let (ambient, piston) =
        (Primitive::new(1.0, 0.0, 1e-3), Primitive::from_velocity(1.0, 0.6, 1e-3)?);
    let collision = RiemannProblem::new(gas(5.0 / 3.0), piston, piston.mirrored())?;
    for stepper in BOTH {
        let builder = interval(200, |_| ambient)
            .boundaries(Boundary::Reflecting, Boundary::Outflow)
            .mesh(MeshMotion::prescribed(|_, _| 0.6));
        let simulation = run(builder.stepper(stepper).build(), 2.0);
        assert_near(simulation.grid().faces()[0], 1.2, 1e-12);
        let shocked = |field: ArrayView1<'_, f64>| field.slice(s![..40]).mean().unwrap();
        assert_near(shocked(simulation.pressure()), star(&collision).p, 3e-3);
        assert_near(shocked(simulation.velocity()), 0.6, 3e-3);
    }
    Ok(())
}

#[test]
fn widths_a_trillionth_of_their_position_stay_accurate() -> Result<()> {
    let tube = RiemannProblem::tube(3)?;
    let initial = |x: f64| tube.exact(x - 1e8, 0.0);
    let builder = interval(4, initial)
        .grid(Grid::uniform(1e8..1e8 + 1.0, 400)?)
        .mesh(MeshMotion::Fluid)
        .stepper(Stepper::Explicit);
    let simulation = run(builder.build(), 0.2);
    assert!(simulation.grid().widths().iter().any(|&width| width < 1e-12 * 1e8));
    assert_near(median_by_mass(&tube, &simulation, |state| state.rho), star(&tube).rho, 0.01);
    Ok(())
}

#[test]
fn sources_and_tracers_ride_a_spherical_mesh() -> Result<()> {
    for stepper in BOTH {
        let solve = |motion: MeshMotion, cells: usize| {
            let ball = |r: f64| Primitive::new(1.0, 0.0, if r < 0.3 { 10.0 } else { 0.1 });
            let builder = interval(4, ball)
                .grid(unit_grid(cells).with_geometry(Geometry::Spherical).unwrap())
                .mesh(motion)
                .stepper(stepper);
            run(
                builder
                    .source(ThermalRelaxation::new(0.1, 0.5).unwrap())
                    .tracer(|r| f64::from(r < 0.3))
                    .build(),
                0.25,
            )
        };
        let (moving, fixed) = (solve(MeshMotion::Fluid, 200), solve(MeshMotion::Fixed, 600));
        assert_near(moving.balance().energy.sources, fixed.balance().energy.sources, 0.01);
        assert_below(moving.balance().largest_error(), 1e-11);
        assert_near(
            (&moving.conserved().row(0) * moving.grid().volumes()).dot(&moving.tracer(0).unwrap()),
            0.009,
            1e-10,
        );
    }
    Ok(())
}

#[test]
fn the_blandford_mckee_shock_slows_as_it_should() -> Result<()> {
    let exact = blandford_mckee()?;
    let mut simulation = blast_wave(exact)?.stepper(Stepper::Explicit).build()?;
    for lorentz in
        [99.9, 99.7, 99.4, 99.0, 97.0, 95.0, 90.0, 80.0, 65.0, 50.0, 35.0, 25.0, 15.0, 10.0]
    {
        simulation.run_until(exact.time_at(lorentz))?;
        assert_near(shock_lorentz(&simulation), lorentz, 0.03);
        assert!(simulation.grid().cells() <= 1000);
    }
    Ok(())
}
