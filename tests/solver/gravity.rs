//! Runs in a metric, and rotation.

use relshock::energy::{CompactInternalEnergy, InternalEnergy, PseudoTotalEnergy};
use relshock::exact::Michel;
use relshock::lorentz::StationaryMetric;
use relshock::metric::{Coefficients, Kerr, KerrSchild, Metric, Schwarzschild};
use relshock::scalar::Real;
use relshock::source::{Local, Source};
use relshock::{
    Boundary, Checkpoint, Geometry, Grid, MeshMotion, Primitive, Result, Simulation, SteadySolver,
    Stepper, TaubMathews,
};

use crate::common::*;
use crate::support::accretion::{Accretion, shells};
use crate::support::setups::Ready;

struct Minkowski;

impl Metric for Minkowski {
    fn at<R: Real>(&self, r: R) -> Coefficients<R> {
        Coefficients::new(R::one(), R::one(), r)
    }
}

fn hole() -> Schwarzschild {
    Schwarzschild::new(1.0).unwrap()
}

fn through() -> KerrSchild {
    KerrSchild::new(1.0).unwrap()
}

fn around<I: Fn(f64) -> Primitive>(metric: impl Metric, grid: Grid, initial: I) -> Ready<I> {
    Simulation::builder().grid(grid).gas(gas(4.0 / 3.0)).metric(metric).initial(initial)
}

fn walled<I: Fn(f64) -> Primitive>(builder: Ready<I>) -> Ready<I> {
    builder.boundaries(Boundary::Reflecting, Boundary::Reflecting)
}

fn worst(errors: impl Iterator<Item = f64>) -> f64 {
    errors.map(f64::abs).max_by(f64::total_cmp).unwrap()
}

#[test]
fn the_exact_michel_flow_is_the_tabulated_one() -> Result<()> {
    let flow = Michel::new(gas(4.0 / 3.0), 1.0, 8.0)?;
    for [r, rho, p, radial] in rows(include_str!("../data/michel.csv")) {
        let state = flow.state(&through(), r)?;
        let found =
            [state.rho / rho, state.p / p, through().at(r).four_velocity(&state)[1] / radial];
        assert_below(
            worst(found.iter().map(|ratio| ratio - 1.0)),
            if r == 8.0 { 1e-7 } else { 1e-10 },
        );
    }
    refusal(Michel::new(gas(1.2), 1.0, 3.5), &["sonic radius", "3.5"]);
    Ok(())
}

#[test]
fn four_velocities_obey_the_normalization_quadratic() -> Result<()> {
    let metric = Kerr::new(1.0, 0.9)?.at(2.5);
    let state = metric.state(1.0, -0.7, 1.0, 3.0)?;
    let [time, radial, angular] = metric.four_velocity(&state);
    assert_near(radial, -0.7, 1e-14);
    // Boyer-Lindquist g^tt and g^tφ, written out.
    let (delta, girth) = (6.25 - 5.0 + 0.81, 6.25 + 0.81 + 1.62 / 2.5);
    let quadratic = StationaryMetric::new(-girth / delta, -1.8 / (2.5 * delta))?;
    let momentum = [6.25 / delta * radial * time, 0.0, 3.0 * time];
    assert_near(
        quadratic.lorentz_factor([radial / time, 0.0, angular / time], momentum, time)?,
        time,
        1e-14,
    );
    refusal(through().at(1.5).state(1.0, -0.1, 1.0, 0.0), &["u^r", "-0.1"]);
    Ok(())
}

fn steady_errors(
    accretion: Accretion<impl Metric + Copy>,
    radii: [f64; 2],
    cells: usize,
) -> Result<[f64; 2]> {
    let mut simulation = accretion.builder(radii[0]..radii[1], cells)?.build()?;
    simulation.solve_steady(SteadySolver::default())?;
    accretion.errors(&simulation)
}

#[test]
fn michel_flow_converges_at_second_order_in_both_charts() -> Result<()> {
    let (outside, inside) =
        (Accretion::new(hole(), 4.0 / 3.0, 8.0)?, Accretion::new(through(), 4.0 / 3.0, 8.0)?);
    let mut last = [f64::INFINITY; 3];
    for (cells, athena) in [(64, 4.3e-3), (128, 1.4e-3), (256, 2.8e-4)] {
        let errors = [
            steady_errors(outside, [3.0, 20.0], cells)?[1],
            steady_errors(inside, [3.0, 20.0], cells)?[1],
            steady_errors(inside, [1.0, 20.0], cells)?[1],
        ];
        for (error, last) in errors.into_iter().zip(last) {
            assert_below(error, (last / 3.5).min(athena));
        }
        last = errors;
    }
    Ok(())
}

#[test]
fn any_michel_flow_is_found_from_gas_at_rest() -> Result<()> {
    for gamma in [1.2, 1.3, 1.45, 1.6] {
        for sonic in [6.0, 15.0, 40.0] {
            assert_below(
                steady_errors(Accretion::new(hole(), gamma, sonic)?, [3.0, 100.0], 200)?[0],
                1e-3,
            );
            assert_below(
                steady_errors(Accretion::new(through(), gamma, sonic)?, [1.5, 100.0], 200)?[0],
                1e-3,
            );
        }
    }
    Ok(())
}

#[test]
fn accretion_settles_over_five_decades_of_radius() -> Result<()> {
    for (gamma, cells) in [(4.0 / 3.0, 400), (1.5, 600), (1.2, 500)] {
        let accretion = Accretion::new(through(), gamma, 1e3)?;
        let mut simulation = accretion.builder(1.5..1e5, cells)?.build()?;
        simulation.solve_steady(SteadySolver::default())?;
        assert_below(accretion.rate_error(&simulation), 5e-3);
    }
    Ok(())
}

#[test]
fn every_formulation_stepper_and_mesh_keeps_michel_flow() -> Result<()> {
    let accretion = Accretion::new(through(), 4.0 / 3.0, 8.0)?;
    let exact = move |r: f64| accretion.exact.state(&accretion.metric, r).unwrap();
    for stepper in BOTH {
        for (mesh, inner, bound) in [(MeshMotion::Fixed, 1.5, 1e-3), (MeshMotion::Fluid, 3.0, 1e-2)]
        {
            let builder = || {
                Ok::<_, relshock::Error>(
                    accretion
                        .builder(inner..20.0, 100)?
                        .initial(exact)
                        .stepper(stepper)
                        .mesh(mesh.clone()),
                )
            };
            let built = [
                builder()?.build(),
                builder()?.energy(PseudoTotalEnergy).build(),
                builder()?.energy(InternalEnergy::default()).build(),
                builder()?.energy(CompactInternalEnergy::default()).build(),
            ];
            for (number, simulation) in built.map(|built| run(built, 60.0)).iter().enumerate() {
                assert_below(accretion.errors(simulation)?[0], bound);
                let balance = simulation.balance();
                assert_below(
                    if number < 2 {
                        balance.largest_error()
                    } else {
                        balance.mass.relative_error.abs()
                    },
                    1e-11,
                );
            }
        }
    }
    Ok(())
}

/// Eight decades of density with p ∝ ρ^`index` between r = 6 and 12, for γ = 4/3.
fn atmosphere(index: f64) -> impl Fn(f64) -> Primitive {
    let depth = |r: f64| (hole().at(12.0).lapse / hole().at(r).lapse).ln();
    // dp / (ρ h) = −d ln α, with h = 1 + 4 θ.
    let (power, contrast) = (4.0 * (index - 1.0) / index, 1e8_f64.powf(index - 1.0));
    let top = match index {
        1.0 => 1.0 / (1e8_f64.ln() / depth(6.0) - 4.0),
        _ => (power * depth(6.0)).exp_m1() / (4.0 * (contrast - (power * depth(6.0)).exp())),
    };
    move |r| {
        let temperature = top + (0.25 + top) * (power * depth(r)).exp_m1();
        let rho = match index {
            1.0 => (depth(r) * (1.0 / top + 4.0)).exp(),
            _ => (temperature / top).powf(1.0 / (index - 1.0)),
        };
        Primitive::new(rho, 0.0, rho * temperature)
    }
}

#[test]
fn atmospheres_stay_at_rest_for_a_thousand_crossings() -> Result<()> {
    let settings = [
        (1.0, Stepper::Explicit, 0.8),
        (1.0, Stepper::CrankNicolson, 50.0),
        (1.1, Stepper::Explicit, 0.8),
        (1.1, Stepper::Sdirk2, 50.0),
    ];
    for (index, stepper, courant) in settings {
        let (state, sound) =
            (atmosphere(index), |state: Primitive| (4.0 / 3.0 * state.temperature()).sqrt());
        assert_near(state(6.0).rho / state(12.0).rho, 1e8, 1e-9);
        let time = 1000.0 * 6.0 / (sound(state(9.0)) * hole().at(9.0_f64).lapse.powi(2));
        let simulation = run(
            walled(around(hole(), shells(6.0..12.0, 48)?, state))
                .stepper(stepper)
                .courant(courant)
                .build(),
            time,
        );
        assert_below(worst(simulation.states().map(|state| state.u / sound(state))), 1e-9);
    }
    Ok(())
}

/// Dust that fell from rest at infinity has u^r = −√(2M/r).
fn falls_freely(metric: impl Metric + Copy, inner: f64) -> Result<()> {
    let dust = move |r: f64| {
        metric
            .at(r)
            .state(r.powf(-1.5), -(2.0 / r).sqrt(), 1e-10 * r.powf(-2.0) * 10.0, 0.0)
            .unwrap()
    };
    let error = |simulation: &Simulation| {
        let radial = &simulation.coordinate_four_velocity()[1];
        worst(
            radial.iter().zip(simulation.grid().centres()).map(|(u, r)| u / (2.0 / r).sqrt() + 1.0),
        )
    };
    let builder = || {
        Ok::<_, relshock::Error>(
            around(metric, shells(inner..100.0, 200)?, dust)
                .boundaries(Boundary::Outflow, Boundary::Inflow(dust(100.0))),
        )
    };
    for stepper in BOTH {
        let simulation = run(builder()?.stepper(stepper).build(), 60.0);
        assert_below(error(&simulation), 1e-3);
        assert_below(simulation.balance().largest_error(), 1e-11);
        let simulation =
            run(builder()?.stepper(stepper).energy(InternalEnergy::default()).build(), 60.0);
        assert_below(error(&simulation), 1e-3);
    }
    let mut simulation = builder()?.build()?;
    simulation.solve_steady(SteadySolver::default())?;
    assert_below(error(&simulation), 1e-3);
    Ok(())
}

#[test]
fn cold_gas_falls_freely() -> Result<()> {
    falls_freely(hole(), 3.0)?;
    falls_freely(through(), 1.5)
}

#[test]
fn cold_gas_falls_from_rest_along_geodesics() -> Result<()> {
    for (stepper, mesh) in BOTH
        .into_iter()
        .flat_map(|stepper| [MeshMotion::Fixed, MeshMotion::Fluid].map(|mesh| (stepper, mesh)))
    {
        let builder = around(hole(), shells(4.0..60.0, 300)?, |_| Primitive::new(1.0, 0.0, 1e-10))
            .tracer(|r| r);
        let simulation = run(builder.stepper(stepper).mesh(mesh).build(), 40.0);
        // The tracer is the radius from which the gas has fallen.
        let (radial, from) =
            (&simulation.coordinate_four_velocity()[1], simulation.tracer(0).unwrap());
        let cells = simulation
            .grid()
            .centres()
            .into_iter()
            .zip(radial)
            .zip(from)
            .filter(|((r, _), _)| (4.5..40.0).contains(r));
        assert_below(
            worst(cells.map(|((r, u), from)| u / (2.0 / r - 2.0 / from).sqrt() + 1.0)),
            1e-2,
        );
        assert_below(simulation.balance().largest_error(), 1e-11);
    }
    Ok(())
}

#[test]
fn a_rotating_inflow_holds_its_shock() -> Result<()> {
    let table = rows::<4>(include_str!("../data/rotating_shock.csv"));
    let state = move |r: f64| {
        let next = table.partition_point(|row| row[0] < r).clamp(1, table.len() - 1);
        let [before, after] = [table[next - 1], table[next]];
        let share = (r / before[0]).ln() / (after[0] / before[0]).ln();
        let [_, rho, p, radial] =
            std::array::from_fn(|q| before[q] * (after[q] / before[q]).powf(share));
        hole().at(r).state(rho, radial, p, 3.45 * 1.005 / (1.0 + 4.0 * p / rho)).unwrap()
    };
    let ends = [Boundary::Outflow, Boundary::Inflow(state(1000.0))];
    let mut simulation = around(hole(), shells(2.2..1000.0, 1000)?, state)
        .boundaries(ends[0].clone(), ends[1].clone())
        .build()?;
    simulation.solve_steady(SteadySolver::default())?;
    for time in [0.0, 20.0] {
        simulation.run_until(time)?;
        assert_near(
            simulation.fronts()[0].position,
            26.908,
            2.0 * (1000.0_f64 / 2.2).ln() / 1000.0,
        );
    }
    assert_below(simulation.balance().largest_error(), 1e-11);
    Ok(())
}

#[test]
fn a_cold_ring_stays_on_its_kerr_orbit() -> Result<()> {
    let kerr = Kerr::new(1.0, 0.9)?;
    let ring = move |r: f64| {
        // The angular momentum of Bardeen, Press and Teukolsky (1972).
        let angular = (r * r - 1.8 * r.sqrt() + 0.81)
            / (r.powf(0.75) * (r.powf(1.5) - 3.0 * r.sqrt() + 1.8).sqrt());
        kerr.at(r)
            .state(if (4.5..5.5).contains(&r) { 1.0 } else { 1e-4 }, 0.0, 1e-12, angular)
            .unwrap()
    };
    for (stepper, mesh) in BOTH
        .into_iter()
        .flat_map(|stepper| [MeshMotion::Fixed, MeshMotion::Fluid].map(|mesh| (stepper, mesh)))
    {
        let builder =
            walled(around(kerr, shells(3.0..8.0, 100)?, ring)).stepper(stepper).mesh(mesh);
        // Ten orbits.
        let simulation = run(builder.build(), 760.0);
        let (radii, masses) =
            (simulation.grid().centres(), simulation.grid().volumes() * simulation.density());
        let strayed: f64 = radii
            .iter()
            .zip(&masses)
            .filter(|(r, _)| !(4.4..5.6).contains(*r))
            .map(|(_, mass)| mass)
            .sum();
        assert_below(strayed / masses.sum(), 1e-3);
        assert_below(
            worst(simulation.states().filter(|state| state.rho > 0.1).map(|state| state.u)),
            1e-3,
        );
        assert_below(simulation.balance().largest_error(), 1e-11);
    }
    Ok(())
}

#[test]
fn a_flat_cylinder_turns_rigidly() -> Result<()> {
    // At one temperature, dp / (ρ h) = d ln W.
    let rigid = |r: f64| {
        let lorentz = 1.0 / (1.0 - 0.49 * r * r).sqrt();
        Primitive::new(lorentz.powi(6), 0.0, 0.5 * lorentz.powi(6))
            .with_transverse(0.7 * r * lorentz)
    };
    for stepper in BOTH {
        let [coarse, fine] = [40, 80].map(|cells| {
            let grid = unit_grid(cells).with_geometry(Geometry::Cylindrical).unwrap();
            let simulation = run(
                walled(interval(4, rigid).grid(grid).gas(gas(4.0 / 3.0))).stepper(stepper).build(),
                2.0,
            );
            assert_below(simulation.balance().largest_error(), 1e-11);
            assert_near(
                simulation.balance().transverse_momentum.current,
                simulation.balance().transverse_momentum.initial,
                1e-12,
            );
            mean_gap(
                simulation.density(),
                simulation.grid().centres().mapv(|r| rigid(r).rho).view(),
            )
        });
        assert_below(fine, (coarse / 3.0).min(2e-3));
    }
    Ok(())
}

#[test]
fn a_boundary_can_set_a_sphere_rotating() -> Result<()> {
    let stirs = |t: f64, _| Primitive::new(1.0, -0.3, 1.0).with_transverse(f64::from(t > 0.05));
    let builder = interval(4, |_| Primitive::new(1.0, 0.0, 1.0))
        .grid(unit_grid(40).with_geometry(Geometry::Spherical)?);
    let balance =
        run(builder.boundaries(Boundary::Reflecting, Boundary::custom(stirs)).build(), 0.5)
            .balance();
    assert_below(0.1, balance.transverse_momentum.inflow);
    assert_below(balance.largest_error(), 1e-11);
    Ok(())
}

#[test]
fn a_users_flat_metric_changes_nothing() -> Result<()> {
    let blast = |x: f64| Primitive::new(1.0, 0.0, if x < 0.3 { 100.0 } else { 0.01 });
    for geometry in [Geometry::Planar, Geometry::Cylindrical, Geometry::Spherical] {
        for (stepper, mesh) in BOTH
            .into_iter()
            .flat_map(|stepper| [MeshMotion::Fixed, MeshMotion::Fluid].map(|mesh| (stepper, mesh)))
        {
            let builder = || {
                interval(4, blast)
                    .grid(unit_grid(60).with_geometry(geometry).unwrap())
                    .stepper(stepper)
                    .mesh(mesh.clone())
            };
            let (plain, given) =
                (run(builder().build(), 0.2), run(builder().metric(Minkowski).build(), 0.2));
            assert_eq!(plain.grid().cells(), given.grid().cells());
            assert_below(
                worst(
                    plain
                        .states()
                        .zip(given.states())
                        .flat_map(|(a, b)| [a.rho / b.rho - 1.0, a.p / b.p - 1.0]),
                ),
                1e-10,
            );
        }
    }
    Ok(())
}

/// Takes away the heat at a given rate of proper time.
struct Decay(f64);

impl Source for Decay {
    fn heating<R: Real>(&self, at: &Local<R>) -> R {
        R::of(-self.0) * at.heat_capacity * at.state.p
    }
}

#[test]
fn sources_act_in_proper_time() -> Result<()> {
    for (stepper, rate) in BOTH.into_iter().flat_map(|stepper| [(stepper, 1.0), (stepper, 300.0)]) {
        let builder = around(hole(), shells(3.0..4.0, 100)?, |_| Primitive::new(1.0, 0.0, 0.1));
        let time = if rate > 1.0 { 0.01 } else { 0.03 };
        let simulation = run(builder.source(Decay(rate)).stepper(stepper).build(), time);
        let (r, state) = (simulation.grid().centres()[50], simulation.states().nth(50).unwrap());
        assert_near((0.1 / state.temperature()).ln(), rate * time * hole().at(r).lapse, 0.01);
        assert_below(simulation.balance().largest_error(), 1e-11);
    }
    Ok(())
}

#[test]
fn a_restart_needs_the_same_metric_and_goes_on_bit_for_bit() -> Result<()> {
    let (kerr, path) = (Kerr::new(1.0, 0.5)?, scratch("kerr").join("run.bin"));
    let blast =
        |r: f64| Primitive::new(1.0, 0.0, if r < 6.0 { 3.0 } else { 1e-8 }).with_transverse(0.3);
    for mesh in [MeshMotion::Fixed, MeshMotion::Fluid] {
        let mut whole = run(
            around(kerr, shells(4.0..20.0, 80)?, blast)
                .gas(TaubMathews)
                .mesh(mesh.clone())
                .tracer(|r| r)
                .build(),
            3.0,
        );
        whole.checkpoint().save(&path)?;
        let resume = || {
            Simulation::builder()
                .resume(Checkpoint::load(&path).unwrap())
                .gas(TaubMathews)
                .mesh(mesh.clone())
        };
        refusal(resume().build(), &["flat space", "another spacetime"]);
        refusal(resume().metric(hole()).build(), &["this metric"]);
        whole.run_until(8.0)?;
        assert_eq!(run(resume().metric(kerr).build(), 8.0).checkpoint(), whole.checkpoint());
        assert_below(whole.balance().largest_error(), 1e-11);
    }
    Ok(())
}

#[test]
fn a_grid_beyond_its_chart_is_refused_with_the_radius() -> Result<()> {
    struct Euclidean;
    impl Metric for Euclidean {
        fn at<R: Real>(&self, r: R) -> Coefficients<R> {
            Coefficients::new(R::one(), R::of(5.0) - r, r)
        }
    }
    let rest = |_: f64| Primitive::new(1.0, 0.0, 1.0);
    refusal(around(hole(), shells(1.5..10.0, 20)?, rest).build(), &["x = 2.0,", "lapse"]);
    refusal(
        around(Kerr::new(1.0, 0.6)?, shells(0.1..10.0, 20)?, rest).build(),
        &["x = 1.8,", "horizon"],
    );
    refusal(
        around(Euclidean, shells(1.0..10.0, 20)?, rest).build(),
        &["x = 5.0,", "g_rr", "Lorentzian"],
    );
    refusal(walled(around(through(), shells(1.5..10.0, 20)?, rest)).build(), &["x = 1.5,", "wall"]);
    let ring = around(hole(), Grid::uniform(3.0..4.0, 20)?, rest);
    refusal(
        ring.boundaries(Boundary::Periodic, Boundary::Periodic).build(),
        &["periodic", "metric"],
    );
    refusal(Kerr::new(1.0, 1.1), &["spin", "1.1"]);
    Ok(())
}
