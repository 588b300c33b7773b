//! Cylinders and spheres.

use relshock::exact::ShockReflection;
use relshock::{Boundary, Geometry, Grid, MeshMotion, Primitive, Result};

use crate::common::*;
use crate::support::cases::Energy;
use crate::support::shell::weighted_median;

#[test]
fn gas_at_rest_stays_at_rest() -> Result<()> {
    for geometry in [Geometry::Planar, Geometry::Cylindrical, Geometry::Spherical] {
        for grid in [
            unit_grid(30),
            Grid::geometric(0.0..1.0, 30, 1.1)?,
            Grid::with_flanks(2.0..3.0, 2.3..2.6, 15, 15)?,
        ] {
            let grid = grid.with_geometry(geometry)?;
            for (stepper, energy) in ALL_STEPPERS
                .into_iter()
                .zip(Energy::ALL)
                .chain(BOTH.map(|stepper| (stepper, Energy::Total)))
            {
                let rest = Primitive::new(0.7, 0.0, 1.3);
                let simulation = run(
                    energy.build(interval(4, |_| rest).grid(grid.clone()).stepper(stepper)),
                    0.5,
                );
                simulation
                    .states()
                    .for_each(|state| approx::assert_abs_diff_eq!(state, rest, epsilon = 1e-13));
            }
        }
    }
    Ok(())
}

#[test]
fn cold_inflow_reflects_from_the_axis_and_the_origin() -> Result<()> {
    for (geometry, dimensions) in [(Geometry::Cylindrical, 2), (Geometry::Spherical, 3)] {
        for (u, stepper, motion) in [
            (0.5, 0, MeshMotion::Fixed),
            (10.0, 0, MeshMotion::Fixed),
            (10.0, 1, MeshMotion::Fixed),
            (700.0, 1, MeshMotion::Fixed),
            (10.0, 1, MeshMotion::Fluid),
        ] {
            let inflow = Primitive::new(1.0, -u, 1e-6);
            let exact = ShockReflection::new(gas(4.0 / 3.0), inflow, dimensions)?;
            let builder = interval(4, |_| inflow)
                .grid(unit_grid(300).with_geometry(geometry)?)
                .gas(gas(4.0 / 3.0))
                .boundaries(
                    Boundary::Reflecting,
                    Boundary::custom(move |t, _| exact.sample(1.0, t)),
                );
            let simulation =
                run(builder.stepper(BOTH[stepper]).mesh(motion).build(), 0.6 / exact.shock_speed());
            let shocked = simulation
                .states()
                .zip(simulation.grid().centres())
                .zip(simulation.grid().widths().to_vec())
                .filter(|((_, r), _)| *r < 0.6);
            let median =
                weighted_median(shocked.map(|((state, _), width)| (state.rho, width)).collect());
            assert_near(median, exact.sample(0.3, simulation.time()).rho, 0.03);
            assert_below(simulation.balance().largest_error(), 1e-11);
        }
    }
    Ok(())
}
