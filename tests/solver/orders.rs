//! Measured orders of accuracy.

use std::f64::consts::TAU;

use relshock::ndarray::{Array1, array, s};
use relshock::newton::Stop;
use relshock::reconstruction::{
    Data, Luis, LuisMuscl, Muscl, Reconstruction, Sharp, SigmaMuscl, Upwind,
};
use relshock::{Primitive, Result, Stepper};

use crate::common::*;
use crate::support::setups::smooth_wave;

#[track_caller]
fn assert_order([coarse, fine]: [f64; 2], least: f64) {
    let order = (coarse / fine).log2();
    assert!(order >= least, "order {order} from the errors {coarse:e} and {fine:e}");
}

/// The mean error at both faces for exp(x), on a grid that is smoothly stretched by `stretch`.
fn face_error(scheme: &impl Reconstruction, data: Data, stretch: f64, cells: usize) -> f64 {
    let faces = Array1::linspace(0.0, 1.0, cells + 1).mapv(|x: f64| x + stretch * sine(x) / TAU);
    let (left, right) = (faces.slice(s![..-1]), faces.slice(s![1..]));
    let widths = &right - &left;
    let values = match data {
        Data::PointValues => (0.5 * (&left + &right)).exp(),
        _ => left.exp() * widths.mapv(|width| width.exp_m1() / width),
    };
    let edges = scheme.reconstruct(values.view(), widths.view()).unwrap();
    let errors = (edges.left - left.exp()).abs() + (edges.right - right.exp()).abs();
    errors.slice(s![2..cells - 2]).mean().unwrap()
}

#[track_caller]
fn check_order(scheme: impl Reconstruction, data: Data, [uniform, stretched]: [f64; 2]) {
    for (stretch, order) in [(0.0, uniform), (0.4, stretched)] {
        assert_order(
            [80, 160].map(|cells| face_error(&scheme, data, stretch, cells)),
            order - 0.15,
        );
    }
}

#[test]
fn each_reconstruction_has_its_design_order() -> Result<()> {
    let averages = Data::CellAverages;
    check_order(Upwind, averages, [1.0; 2]);
    check_order(Muscl::new(-1.0)?.unlimited(), averages, [2.0; 2]);
    check_order(Muscl::default().unlimited(), averages, [3.0; 2]);
    check_order(SigmaMuscl::default().unlimited(), averages, [3.0; 2]);
    check_order(LuisMuscl::default().unlimited(), averages, [3.0; 2]);
    check_order(LuisMuscl::default(), averages, [3.0; 2]);
    check_order(Sharp, averages, [5.0, 3.0]);
    for (cells, data) in
        [3, 4].into_iter().flat_map(|cells| [(cells, averages), (cells, Data::PointValues)])
    {
        check_order(Luis::new(cells, data)?.unlimited(), data, [cells as f64; 2]);
    }
    Ok(())
}

#[test]
fn limiters_make_no_new_extrema_in_single_precision() -> Result<()> {
    let (values, widths) = (
        array![0.0_f32, 0.0, 0.1, 1.0, 1.0, 0.2, 0.2],
        array![1.0_f32, 2.0, 0.5, 1.0, 3.0, 1.0, 1.0],
    );
    let (values, widths) = (values.view(), widths.view());
    let limited = [
        Muscl::default().reconstruct(values, widths)?,
        SigmaMuscl::default().reconstruct(values, widths)?,
        Luis::new(4, Data::CellAverages)?.reconstruct(values, widths)?,
        LuisMuscl::default().reconstruct(values, widths)?,
        Sharp.reconstruct(values, widths)?,
    ];
    for edges in limited {
        assert!(edges.left.iter().chain(&edges.right).all(|value| (0.0..=1.0).contains(value)));
    }
    assert!(
        SigmaMuscl::default()
            .unlimited()
            .reconstruct(values, widths)?
            .right
            .iter()
            .any(|&value| value > 1.0)
    );
    Ok(())
}

fn bump(x: f64) -> Primitive {
    Primitive::new(1.0 + 0.5 * sine(x), 1.0, 1.0)
}

fn advection_error(
    scheme: impl Reconstruction,
    stepper: Stepper,
    courant: f64,
    cells: usize,
) -> f64 {
    let stop = Stop::Tolerance { tolerance: 1e-11, max_iterations: 30 };
    let simulation = run(
        ring(cells, bump)
            .reconstruction(scheme)
            .stepper(stepper)
            .courant(courant)
            .stop(stop)
            .build(),
        0.5,
    );
    let exact = simulation.grid().centres().mapv(|x| bump(x - 0.5 * bump(0.0).velocity()).rho);
    mean_gap(simulation.density(), exact.view())
}

#[test]
fn unlimited_schemes_advect_at_third_order_in_space() {
    fn check(scheme: impl Reconstruction) {
        assert_order(
            [32, 64]
                .map(|cells| advection_error(scheme.clone(), Stepper::CrankNicolson, 0.02, cells)),
            2.8,
        );
    }
    check(Muscl::default().unlimited());
    check(Luis::default().unlimited());
    check(LuisMuscl::default().unlimited());
    check(SigmaMuscl::default().unlimited());
}

#[test]
fn sharp_is_second_order_on_smooth_waves_and_makes_no_steps() {
    assert_order([64, 128].map(|cells| advection_error(Sharp, Stepper::Explicit, 0.8, cells)), 1.9);
    let simulation =
        run(ring(128, bump).reconstruction(Sharp).stepper(Stepper::Explicit).build(), 5.0);
    let density = simulation.density();
    let steepest = largest((&density.slice(s![1..]) - &density.slice(s![..-1])).abs().view());
    assert_near(steepest, 0.5 * TAU / 128.0, 0.05);
}

#[test]
fn implicit_steppers_have_their_order_in_time() {
    for (stepper, order) in
        [(Stepper::CrankNicolson, 1.9), (Stepper::Sdirk2, 1.9), (Stepper::BackwardEuler, 0.9)]
    {
        let solve = |steps: u32| {
            let stop = Stop::Tolerance { tolerance: 1e-11, max_iterations: 30 };
            let builder = smooth_wave(32).unwrap().reconstruction(LuisMuscl::default().unlimited());
            let mut simulation = builder.stepper(stepper).stop(stop).build().unwrap();
            (0..steps).for_each(|_| simulation.step_by(0.3 / f64::from(steps)).unwrap());
            simulation
        };
        let [coarse, middle, fine] = [32, 64, 128].map(solve);
        assert_order(
            [
                mean_gap(coarse.density(), middle.density()),
                mean_gap(middle.density(), fine.density()),
            ],
            order,
        );
    }
}

#[test]
fn a_nonlinear_wave_converges_at_second_order_with_defaults() {
    for stepper in BOTH {
        let [coarse, middle, fine] = [128, 256, 512]
            .map(|cells| run(smooth_wave(cells).unwrap().stepper(stepper).build(), 0.3));
        assert_order([gap_to_finer(&coarse, &middle), gap_to_finer(&middle, &fine)], 1.9);
    }
}
