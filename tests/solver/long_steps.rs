//! Implicit steps that carry a fast shock over several cells of a fixed grid.

use relshock::energy::{CompactInternalEnergy, InternalEnergy};
use relshock::ndarray::s;
use relshock::problems::{RiemannProblem, paper_grid};
use relshock::{Boundary, Flow, Geometry, Grid, Primitive, Result, Simulation};

use crate::common::*;
use crate::support::cases::Energy;
use crate::support::shell::{mirrored, star};

#[test]
fn the_tubes_have_their_lorentz_factors_at_the_courant_numbers_of_the_paper() -> Result<()> {
    let mut dice = Dice::new();
    for (k, courant, limit) in [(2, 1.5, 0.02), (3, 2.0, 0.045), (5, 4.0, 0.1)] {
        let tube = RiemannProblem::tube(k)?;
        let image = mirrored(&tube, 5.0 / 3.0)?;
        for energy in Energy::ALL {
            let (problem, grid) = dice.pick(&[
                (&tube, paper_grid(620)?),
                (&tube, unit_grid(1000)),
                (&image, unit_grid(1000)),
            ]);
            let simulation = run(energy.build(problem.builder(grid).courant(courant)), 0.2);
            let (peak, exact) =
                (largest(simulation.lorentz_factor()), star(&tube).lorentz_factor());
            if k == 5 {
                assert!((17.0..1.05 * exact).contains(&peak), "{peak}");
            } else {
                assert_near(peak, exact, 0.02);
            }
            assert_below(problem.l1_error(&simulation, Primitive::lorentz_factor), limit);
            assert_below(0.9 * courant, simulation.report().courant_mean);
            assert_below(simulation.balance().mass.relative_error.abs(), 1e-13);
        }
    }
    Ok(())
}

#[test]
fn nothing_outruns_light_from_a_tube_a_slab_or_a_sphere() -> Result<()> {
    let mut dice = Dice::new();
    let shapes = [
        (Geometry::Planar, -1.0..0.5),
        (Geometry::Planar, 0.48..0.52),
        (Geometry::Spherical, -1.0..0.3),
    ];
    for (geometry, hot) in shapes.iter().cycle().take(12) {
        let (tube, courant) =
            (RiemannProblem::tube(dice.pick(&[2, 3, 5, 8]))?, dice.decades(0.0, 2.0));
        let initial = |x: f64| tube.exact(if hot.contains(&x) { 0.0 } else { 1.0 }, 0.0);
        let builder = interval(4, initial).grid(unit_grid(500).with_geometry(*geometry)?);
        let mut simulation = dice.pick(&Energy::ALL).build(builder.courant(courant))?;
        simulation.run_observed(0.2, &mut |simulation: &Simulation| {
            for (&lorentz, x) in simulation.lorentz_factor().iter().zip(simulation.grid().centres())
            {
                let lead = (x - hot.end).max(hot.start - x) - simulation.time();
                assert!(lorentz < 1.01 || lead < 3.0 / 500.0, "{courant}: {lorentz} at {x}");
            }
            Ok(Flow::Continue)
        })?;
    }
    Ok(())
}

#[test]
fn nor_from_a_jet_at_the_pressure_of_its_medium_or_below() {
    for (pressure, courant) in [(1e-6, 3.3), (1e-6, 40.0), (1e-8, 11.0)] {
        let initial = |x: f64| {
            if x < 0.5 {
                Primitive::new(100.0, 30.0, pressure)
            } else {
                Primitive::new(1.0, 0.0, 1e-6)
            }
        };
        let simulation = run(interval(500, initial).courant(courant).build(), 0.2);
        assert_below(largest(simulation.lorentz_factor().slice(s![353..])), 1.01);
    }
}

#[test]
fn default_steps_are_as_accurate_as_explicit_ones() -> Result<()> {
    for (problem, limit) in [(RiemannProblem::tube(0)?, 0.024), (RiemannProblem::blast()?, 0.071)] {
        assert_below(
            density_error(&problem, &run(problem.builder(unit_grid(400)).build(), 0.4)),
            limit,
        );
    }
    Ok(())
}

#[test]
fn shocks_that_meet_and_reach_walls_conserve_and_keep_their_tracers() {
    let blasts = |x: f64| {
        Primitive::new(
            1.0,
            0.0,
            if x < 0.1 {
                1000.0
            } else if x > 0.9 {
                100.0
            } else {
                0.01
            },
        )
    };
    for ends in [Boundary::Reflecting, Boundary::Periodic] {
        let builder = || interval(400, blasts).boundaries(ends.clone(), ends.clone()).tracer(sine);
        let held = |simulation: &Simulation| {
            simulation.tracer(0).unwrap().dot(&simulation.conserved().row(0))
        };
        let (start, long) = (run(builder().build(), 0.0), run(builder().courant(5.0).build(), 0.7));
        assert_below(long.balance().largest_error(), 1e-12);
        assert_below((held(&long) - held(&start)).abs(), 1e-10);
        assert_below(largest(long.tracer(0).unwrap()), 1.0);
        assert!(long.report().limits().any(|(name, steps)| name == "front" && steps > 0));
        let [long, short] = [long, run(builder().build(), 0.7)].map(|simulation| {
            let peak = largest(simulation.density());
            simulation.density().iter().position(|&density| density == peak).unwrap()
        });
        assert!(long.abs_diff(short) <= 10, "the shell is in cell {long}, not {short}");
    }
}

#[test]
fn viscosity_alone_runs_the_hard_tubes_over_a_range_of_coefficients() -> Result<()> {
    for (k, courant, peaks) in [(3, 2.0, 6.0..7.3), (5, 4.0, 17.0..20.5)] {
        for coefficient in [10.0, 50.0] {
            let builder = RiemannProblem::tube(k)?.builder(paper_grid(620)?).courant(courant);
            let builder = builder.energy(InternalEnergy::without_shock_heating());
            let simulation = run(builder.viscosity(coefficient).build(), 0.2);
            assert!(peaks.contains(&largest(simulation.lorentz_factor())), "{k} {coefficient}");
            assert_below(0.9 * courant, simulation.report().courant_mean);
        }
    }
    Ok(())
}

#[test]
fn the_compact_form_has_no_shock_within_its_rarefaction() -> Result<()> {
    let tube = RiemannProblem::tube(1)?;
    for grid in [paper_grid(620)?, Grid::uniform(0.0..1.0, 2000)?] {
        let builder = tube.builder(grid).energy(CompactInternalEnergy::without_shock_heating());
        let simulation = run(builder.viscosity(2.5).build(), 0.175);
        let tail = 0.5 + 0.175 * tube.solution().left_wave().tail;
        let fan = simulation.grid().centres().iter().filter(|&&x| x < tail).count();
        for pair in simulation.pressure().to_vec()[..fan].windows(2) {
            assert_below(pair[1], 1.001 * pair[0]);
        }
    }
    Ok(())
}
