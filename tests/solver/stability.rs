//! Random ripples on steady states stay as small as they began.

use std::cell::RefCell;

use relshock::exact::StandingShock;
use relshock::reconstruction::{Data, Luis, Muscl, Sharp, Upwind};
use relshock::{Boundary, Geometry, Grid, MeshMotion, Primitive, Result, Simulation, Stepper};

use crate::common::*;

const RIPPLE: f64 = 1e-8;
/// Sound that converges on the origin gains about this much in passing. An unstable ripple gains a
/// million times more.
const FOCUSING: f64 = 20.0;

fn rippled(state: Primitive, dice: &mut Dice) -> Primitive {
    let [rho, u, p] = [(); 3].map(|()| RIPPLE * dice.between(-1.0, 1.0));
    let sound = state.temperature().min(0.3).sqrt() * state.lorentz_factor();
    Primitive::new(state.rho * (1.0 + rho), state.u + sound * u, state.p * (1.0 + p))
}

fn random_grid(dice: &mut Dice, start: f64) -> Result<Grid> {
    let mut faces = vec![start];
    (0..30).for_each(|face| faces.push(faces[face] + dice.between(0.5, 1.5) / 30.0));
    let grids = [
        Grid::uniform(start..start + 1.0, 40)?,
        Grid::geometric(start..start + 1.0, 30, dice.between(0.9, 1.15))?,
        Grid::geometric(start..start + 1.0, 10, dice.between(0.6, 1.6))?,
        Grid::from_faces(faces)?,
    ];
    Ok(dice.pick(&grids))
}

fn take_steps(built: Result<Simulation>, steps: usize) -> Result<Simulation> {
    let mut simulation = built?;
    (0..steps).try_for_each(|_| simulation.step().map(drop)).map(|()| simulation)
}

#[test]
fn gas_at_rest_in_every_geometry() -> Result<()> {
    let dice = RefCell::new(Dice::new());
    for case in 0..420 {
        let mut roll = dice.borrow_mut();
        let geometry = [Geometry::Planar, Geometry::Cylindrical, Geometry::Spherical][case % 3];
        let start = roll.pick(&[0.0, 0.0, 0.003, 1.0]);
        let grid = random_grid(&mut roll, start)?.with_geometry(geometry)?;
        let (rest, any) =
            (Primitive::new(1.0, 0.0, roll.decades(-8.0, 3.0)), roll.between(0.05, 1.0));
        let (courant, gamma) = (roll.pick(&[any, 0.8, 1.0]), roll.between(1.1, 2.0));
        let outer = roll.pick(&[Boundary::Reflecting, Boundary::Outflow]);
        drop(roll);
        let builder =
            interval(4, |_| rippled(rest, &mut dice.borrow_mut())).grid(grid).gas(gas(gamma));
        let builder = builder
            .boundaries(Boundary::Reflecting, outer)
            .stepper(Stepper::Explicit)
            .courant(courant);
        let builder = match case % 7 {
            0 => builder.reconstruction(Upwind),
            1 => builder.reconstruction(Sharp),
            2 => builder.reconstruction(Muscl::default().unlimited()),
            3 => builder.reconstruction(Luis::new(4, Data::CellAverages)?),
            4 => builder.stepper(Stepper::CrankNicolson),
            5 => builder.mesh(MeshMotion::Fluid),
            _ => builder,
        };
        let worst =
            largest((&take_steps(builder.build(), 600)?.pressure() / rest.p - 1.0).abs().view());
        assert!(worst < FOCUSING * RIPPLE, "case {case}: {worst:e}");
    }
    Ok(())
}

#[test]
fn winds_and_streams() -> Result<()> {
    let dice = &mut Dice::new();
    for case in 0..60 {
        let is_wind = case % 2 == 0;
        let speed = if is_wind { dice.decades(0.1, 2.0) } else { dice.decades(-2.0, 2.0) };
        let inflow = Primitive::new(1.0, speed, dice.decades(-2.0, 1.0));
        let wind =
            is_wind.then(|| StandingShock::new(gas(4.0 / 3.0), 1.0, inflow, 1e3)).transpose()?;
        let geometry = if is_wind { Geometry::Spherical } else { Geometry::Planar };
        let grid = random_grid(dice, 1.0)?.with_geometry(geometry)?;
        let courant = dice.pick(&[0.3, 0.8, 1.0]);
        let start = || {
            let builder =
                interval(4, |r| wind.map_or(inflow, |wind| wind.sample(r))).grid(grid.clone());
            let builder =
                builder.gas(gas(4.0 / 3.0)).boundaries(Boundary::Inflow(inflow), Boundary::Outflow);
            take_steps(builder.stepper(Stepper::Explicit).courant(courant).build(), 300)
        };
        let (steady, mut disturbed) = (start()?, start()?);
        disturbed.update(|_, state| rippled(state, dice))?;
        let [steady, disturbed] = [steady, disturbed].map(|run| take_steps(Ok(run), 600));
        let worst = largest((&disturbed?.pressure() / &steady?.pressure() - 1.0).abs().view());
        assert!(worst < FOCUSING * RIPPLE, "case {case}: {worst:e}");
    }
    Ok(())
}
