//! The residual with each reconstruction, the recovery, and whole runs.

#[path = "../examples/support/mod.rs"]
mod support;

use std::hint::black_box;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use relshock::energy::{EnergyFormulation, Evolved, InternalEnergy, TotalEnergy};
use relshock::newton::Method;
use relshock::problems::RiemannProblem;
use relshock::reconstruction::{Luis, Muscl, Sharp, SigmaMuscl, Upwind};
use relshock::{Grid, IdealGas, Iteration, MeshMotion, Primitive, Stepper};
use support::setups::smooth_wave;

const CELLS: usize = 4000;

fn residual(criterion: &mut Criterion) {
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
    let mut group = criterion.benchmark_group("residual");
    group.throughput(Throughput::Elements(CELLS as u64));
    for (name, builder) in builders {
        let mut simulation = builder.build().unwrap();
        group.bench_function(name, |bencher| bencher.iter(|| simulation.residual().unwrap()));
    }
    group.finish();
}

fn recovery(criterion: &mut Criterion) {
    fn measure(criterion: &mut Criterion, name: &str, formulation: impl EnergyFormulation) {
        let gas = IdealGas::new(4.0 / 3.0).unwrap();
        for (regime, state) in
            [("mild", Primitive::new(1.0, 1.0, 0.3)), ("cold_fast", Primitive::new(1.0, 1e6, 1e-6))]
        {
            let evolved = Evolved::from_primitive(&formulation, &gas, state).unwrap();
            criterion.bench_function(&format!("recovery/{name}/{regime}"), |bencher| {
                bencher.iter(|| black_box(&evolved).recover(&formulation, &gas).unwrap())
            });
        }
    }
    measure(criterion, "total", TotalEnergy);
    measure(criterion, "internal", InternalEnergy::default());
}

fn runs(criterion: &mut Criterion) {
    let blast = RiemannProblem::blast().unwrap();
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
    let mut group = criterion.benchmark_group("blast_400_cells");
    group.sample_size(10);
    for (name, stepper, iteration, motion) in settings {
        let start = || {
            blast
                .builder(Grid::uniform(0.0..1.0, 400).unwrap())
                .stepper(stepper)
                .iteration(iteration)
                .mesh(motion.clone())
                .build()
                .unwrap()
        };
        group.bench_function(name, |bencher| {
            bencher.iter_batched_ref(
                start,
                |simulation| simulation.run_until(0.4).unwrap(),
                BatchSize::PerIteration,
            )
        });
    }
    group.finish();
}

criterion_group!(benches, residual, recovery, runs);
criterion_main!(benches);
