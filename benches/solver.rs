//! The residual with each reconstruction, the recovery, and whole runs.

#[path = "../examples/support/mod.rs"]
mod support;

use std::hint::black_box;

use relshock::energy::{EnergyFormulation, Evolved, InternalEnergy, TotalEnergy};
use relshock::newton::Method;
use relshock::problems::RiemannProblem;
use relshock::reconstruction::{Luis, Muscl, Sharp, SigmaMuscl, Upwind};
use relshock::{Grid, IdealGas, Iteration, MeshMotion, Primitive, Result, Stepper};
use support::setups::smooth_wave;
use support::timing::report;

const CELLS: usize = 4000;

fn residual() -> Result<()> {
    let wave = || smooth_wave(CELLS).unwrap();
    let builders = [
        ("upwind", wave().reconstruction(Upwind)),
        ("muscl", wave().reconstruction(Muscl::default())),
        ("sigma_muscl", wave().reconstruction(SigmaMuscl::default())),
        ("luis", wave().reconstruction(Luis::default())),
        ("luis_muscl", wave()),
        ("luis_muscl_scalar", wave().simd(false)),
        ("sharp", wave().reconstruction(Sharp)),
    ];
    for (name, builder) in builders {
        let mut simulation = builder.build()?;
        report(&format!("residual of a cell, {name}"), CELLS, || simulation.residual())?;
    }
    Ok(())
}

fn recovery(name: &str, formulation: impl EnergyFormulation) -> Result<()> {
    let gas = IdealGas::new(4.0 / 3.0)?;
    for (regime, state) in
        [("mild", Primitive::new(1.0, 1.0, 0.3)), ("cold and fast", Primitive::new(1.0, 1e6, 1e-6))]
    {
        let evolved = Evolved::from_primitive(&formulation, &gas, state)?;
        report(&format!("recovery, {name}, {regime}"), 1, || {
            black_box(&evolved).recover(&formulation, &gas)
        })?;
    }
    Ok(())
}

fn runs() -> Result<()> {
    let blast = RiemannProblem::blast()?;
    let settings = [
        ("explicit", Stepper::Explicit, Iteration::Automatic, MeshMotion::Fixed),
        ("implicit", Stepper::CrankNicolson, Iteration::Automatic, MeshMotion::Fixed),
        (
            "implicit_full_newton",
            Stepper::CrankNicolson,
            Iteration::Always(Method::Newton),
            MeshMotion::Fixed,
        ),
        ("explicit_moving", Stepper::Explicit, Iteration::Automatic, MeshMotion::Fluid),
        ("implicit_moving", Stepper::CrankNicolson, Iteration::Automatic, MeshMotion::Fluid),
    ];
    for (name, stepper, iteration, motion) in settings {
        report(&format!("the blast on 400 cells, {name}"), 1, || {
            let builder = blast.builder(Grid::uniform(0.0..1.0, 400)?).stepper(stepper);
            builder.iteration(iteration).mesh(motion.clone()).build()?.run_until(0.4)
        })?;
    }
    Ok(())
}

fn main() -> Result<()> {
    residual()?;
    recovery("total", TotalEnergy)?;
    recovery("internal", InternalEnergy::default())?;
    runs()
}
