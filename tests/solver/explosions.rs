//! Flows over many decades on a mesh that moves with the gas, in centimetres and erg/cm³, against
//! self-similar solutions.

use std::f64::consts::{PI, TAU};

use relshock::exact::StandingShock;
use relshock::{
    Boundary, Geometry, Grid, MeshMotion, Primitive, Result, Simulation, Stepper, TaubMathews,
};

use crate::common::*;
use crate::support::setups::{Ready, blandford_mckee, blast_wave, shock_lorentz};

/// One proton in each cubic centimetre.
const MEDIUM: f64 = 1.5e-3;
const LIGHT: f64 = 3e10;

fn logarithmic(inner: f64, outer: f64, cells: usize) -> impl Iterator<Item = f64> {
    Grid::logarithmic(inner..outer, cells).unwrap().faces().to_vec().into_iter()
}

fn sphere<I: Fn(f64) -> Primitive>(faces: impl Iterator<Item = f64>, initial: I) -> Ready<I> {
    let grid = Grid::from_faces(faces).unwrap().with_geometry(Geometry::Spherical).unwrap();
    interval(4, initial).grid(grid).mesh(MeshMotion::Fluid)
}

fn from_origin(first: f64, outer: f64, cells: usize) -> impl Iterator<Item = f64> {
    [0.0].into_iter().chain(logarithmic(first, outer, cells - 1))
}

/// The radius of the outermost moving gas, and its state.
fn outer_shock(simulation: &Simulation, least: f64) -> (f64, Primitive) {
    let cell = simulation.four_velocity().iter().rposition(|&u| u > least).unwrap();
    (simulation.grid().faces()[cell + 1], simulation.states().nth(cell).unwrap())
}

#[test]
fn a_supernova_follows_sedov() {
    let hot = |r: f64| if r < 3e17 { 2.0 / 3.0 * 1e51 / (4.0 / 3.0 * PI * 2.7e52) } else { 1e-18 };
    for stepper in BOTH {
        let builder = sphere(from_origin(3e16, 1e21, 200), |r| Primitive::new(MEDIUM, 0.0, hot(r)));
        let mut simulation = builder.stepper(stepper).build().unwrap();
        for time in [3e21, 3e22, 3e23] {
            simulation.run_until(time).unwrap();
            let (radius, behind) = outer_shock(&simulation, 1e-6);
            assert_near(radius, 1.15167 * (1e51 * time * time / MEDIUM).powf(0.2), 0.005);
            assert_near(behind.u, 0.3 * radius / time, 0.03);
        }
    }
}

/// Weaver et al. (1977): R = 0.884 (L t³/ρ)^(1/5) without cooling.
#[test]
fn a_stellar_wind_blows_its_bubble() {
    let (speed, power) = (0.007, 1e36 / LIGHT);
    let rho = 2.0 * power / (4.0 * PI * 1e34 * speed * speed * speed);
    let wind = Primitive::new(rho, speed, 1e-10 * rho);
    for stepper in BOTH {
        let builder = sphere(logarithmic(1e17, 1e20, 150), |_| Primitive::new(MEDIUM, 0.0, 1e-18));
        let builder = builder.boundaries(Boundary::Inflow(wind), Boundary::Outflow);
        let simulation = run(builder.stepper(stepper).build(), 1e22);
        let exact = 0.884 * (power * 1e66 / MEDIUM).powf(0.2);
        assert_near(outer_shock(&simulation, 1e-6).0, exact, 0.02);
    }
}

/// Chevalier (1982): ejecta with ρ ∝ r⁻⁷ in a wind have R₁/R_c = 1.299, R₂/R_c = 0.970 and A = 0.27.
#[test]
fn ejecta_in_a_wind_follow_chevalier() {
    let (start, meeting, wind) = (1e15, 3e13, 4.5e32);
    let initial = move |r: f64| {
        let rho = wind / (r * r) * (meeting / r.max(0.03 * meeting)).powi(5).max(1.0);
        Primitive::new(rho, if r < meeting { r / start } else { 0.0 }, 1e-12 * rho)
    };
    for stepper in BOTH {
        let builder = sphere(from_origin(3e11, 3e17, 300), initial).start_time(start);
        let simulation = run(builder.stepper(stepper).build(), 3e4 * start);
        let contact = meeting * 0.27_f64.powf(0.2) * 3e4_f64.powf(0.8);
        assert_near(outer_shock(&simulation, 1e-3).0, 1.299 * contact, 0.01);
        // The cold ejecta keep their law, though merging has left heat in some of their cells.
        for (state, r) in simulation.states().zip(simulation.grid().centres()) {
            if (0.1..0.9).contains(&(r / contact)) {
                assert_near(state.rho, initial(r / 3e4).rho / 2.7e13, 0.25);
            }
        }
    }
}

/// Noh's problem: the gas behind the shock is 64 times as dense as it began.
#[test]
fn a_cold_cloud_falls_onto_its_centre() {
    for stepper in BOTH {
        let faces = (0..=200).map(|face| 1e15 * f64::from(face));
        let builder = sphere(faces, |_| Primitive::new(1e3, -1e-3, 1e-12));
        let simulation = run(builder.stepper(stepper).build(), 1e20);
        let cells = simulation.states().zip(simulation.grid().centres());
        let shocked = cells.filter(|(_, r)| (0.4..0.98).contains(&(r / (1e17 / 3.0))));
        let errors = shocked.map(|(state, _)| (state.rho / 64e3 - 1.0).abs());
        assert_below(errors.reduce(f64::max).unwrap(), 0.02);
    }
}

/// Blandford and McKee (1976): E = 8π A R Γ²/9 for ρ = A/r², with W = Γ/√2 behind the shock.
#[test]
fn a_fireball_slows_in_a_wind() {
    let (wind, energy) = (4.5e32, 1e52);
    let rho = energy / 3000.0 / (4.0 / 3.0 * PI * 1e27);
    let initial = |r: f64| match r < 1e9 {
        true => Primitive::new(rho, 0.0, 1000.0 * rho),
        false => Primitive::new(wind / (r * r), 0.0, 1e-10 * wind / (r * r)),
    };
    for stepper in BOTH {
        let builder = sphere(from_origin(1e8, 1e17, 200), initial).gas(TaubMathews);
        let simulation = run(builder.stepper(stepper).build(), 1e16);
        let (radius, behind) = outer_shock(&simulation, 0.1);
        assert_near(behind.u, (9.0 * energy / (16.0 * PI * wind * radius)).sqrt(), 0.02);
    }
}

/// At 4.3 deceleration radii the wave is not yet self-similar. The value is from a first-order
/// Lagrangian code with a fitted shock, extrapolated from four resolutions.
#[test]
fn a_thin_shell_hands_its_energy_to_the_medium() -> Result<()> {
    let (outer, inner) = (1e14_f64, 1e14_f64 - 3e11);
    let rho = 1e53 / (4.0 / 3.0 * PI * (outer.powi(3) - inner.powi(3)) * 9900.0);
    let initial = |r: f64| match (inner..outer).contains(&r) {
        true => Primitive::new(rho, 9999.0_f64.sqrt(), 1e-4 * rho),
        false => Primitive::new(MEDIUM, 0.0, 1e-9 * MEDIUM),
    };
    for stepper in BOTH {
        let grid = Grid::with_flanks(0.0..1e19, inner..outer, 40, 160)?;
        let builder = sphere(grid.faces().iter().copied(), initial).gas(TaubMathews);
        let simulation = run(builder.stepper(stepper).build(), 5e17);
        assert_near(outer_shock(&simulation, 0.1).1.lorentz_factor(), 12.57, 0.02);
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

/// Johnson and McKee (1971): u ∝ ρ^−0.232.
#[test]
fn a_shock_speeds_up_towards_the_edge_of_a_star() -> Result<()> {
    let density = |x: f64| (-x).max(1e-7).powi(3);
    for stepper in BOTH {
        let faces = logarithmic(1.0, 1e7, 400)
            .map(|nearness| -1.0 / nearness)
            .chain(logarithmic(1e-7, 0.1, 20));
        let star = |x: f64| {
            Primitive::new(density(x), 0.0, if x < -0.8 { 10.0 } else { 1e-15 * density(x) })
        };
        let builder = interval(4, star).grid(Grid::from_faces(faces)?).gas(gas(4.0 / 3.0));
        let builder = builder.boundaries(Boundary::Reflecting, Boundary::Outflow);
        let mut simulation = builder.mesh(MeshMotion::Fluid).stepper(stepper).build()?;
        let mut speeds = Vec::new();
        for rho in [1e-6, 1e-16] {
            while simulation.time() == 0.0 || density(outer_shock(&simulation, 0.3).0) > rho {
                simulation.step()?;
            }
            speeds.push(outer_shock(&simulation, 0.3).1.u);
        }
        assert_near((speeds[1] / speeds[0]).ln() / 1e-10_f64.ln(), -0.232, 0.03);
    }
    Ok(())
}

#[test]
fn the_pulses_of_an_engine_stay_apart() {
    let engine = |time: f64, _| {
        let lorentz = 250.0 + 150.0 * (TAU * time / LIGHT).sin();
        let rho = 1e52 / LIGHT / (4.0 * PI * 1e24 * lorentz * lorentz);
        Primitive::new(rho, lorentz, 1e-4 * rho)
    };
    for stepper in BOTH {
        let builder =
            sphere(logarithmic(1e12, 1e15, 400), |_| Primitive::new(MEDIUM, 0.0, 1.5e-12));
        let builder =
            builder.gas(TaubMathews).boundaries(Boundary::custom(engine), Boundary::Outflow);
        let simulation = run(builder.stepper(stepper).build(), 5.0 * LIGHT);
        let speeds = simulation.four_velocity().to_vec();
        let peaks =
            speeds.chunk_by(|a, b| (*a > 300.0) == (*b > 300.0)).filter(|run| run[0] > 300.0);
        let peaks: Vec<f64> = peaks.map(|run| run.iter().copied().fold(0.0, f64::max)).collect();
        assert_eq!(peaks.len(), 5);
        peaks.into_iter().for_each(|peak| assert_near(peak, 400.0, 0.03));
    }
}

#[test]
fn shells_do_not_feel_each_other_across_a_gap() -> Result<()> {
    let shells = |x: f64| match x {
        -9e9..-6e9 => Primitive::new(0.25, 400.0, 0.25e-6),
        -3e9..0.0 => Primitive::new(1.0, 100.0, 1e-6),
        _ => Primitive::new(1e-12, 0.0, 1e-18),
    };
    for stepper in BOTH {
        let faces =
            (0..150).map(|face| -2e10 + 2e8 * f64::from(face)).chain(logarithmic(1e10, 1e15, 50));
        let builder = interval(4, shells).grid(Grid::from_faces(faces)?).gas(TaubMathews);
        let simulation = run(builder.mesh(MeshMotion::Fluid).stepper(stepper).build(), 5e13);
        let heat = simulation.states().map(|state| 2.5 * state.p * (1.0 + state.u * state.u));
        let heat: f64 =
            heat.zip(simulation.grid().widths()).map(|(heat, width)| heat * width).sum();
        assert_below(heat / 1.5e14, 1e-4);
    }
    Ok(())
}

#[test]
fn a_steady_wind_stays_put_on_a_logarithmic_grid() -> Result<()> {
    let inflow = Primitive::new(1.0, 1.0, 25.0);
    let wind = StandingShock::new(gas(4.0 / 3.0), 1.0, inflow, 1e9)?;
    for stepper in BOTH {
        let builder = sphere(logarithmic(1.0, 100.0, 200), |r| wind.sample(r)).gas(gas(4.0 / 3.0));
        let builder = builder.boundaries(Boundary::Inflow(inflow), Boundary::Outflow);
        let simulation = run(builder.stepper(stepper).build(), 120.0);
        for (u, r) in simulation.four_velocity().iter().zip(simulation.grid().centres()) {
            assert_near(*u, wind.sample(r).u, 0.03);
        }
    }
    Ok(())
}

#[test]
fn the_peak_of_a_fast_blast_wave_is_right() -> Result<()> {
    let wave = crate::support::setups::FastBlast::new()?;
    let [front, cell] = wave.errors(&wave.run(400)?);
    front.into_iter().chain(cell).for_each(|error| assert_below(error.abs(), 0.02));
    Ok(())
}

#[test]
fn a_hot_wind_stays_right_long_after_its_front_has_left() -> Result<()> {
    for (u, p, stepper) in [(1.0, 25.0, Stepper::Explicit), (2.0, 25.0, Stepper::CrankNicolson)] {
        let inflow = Primitive::new(1.0, u, p);
        let steady = relshock::exact::StandingShock::new(gas(4.0 / 3.0), 3.0, inflow, 1e5)?;
        let builder = Simulation::builder()
            .grid(Grid::logarithmic(3.0..3e3, 300)?.with_geometry(Geometry::Spherical)?)
            .gas(gas(4.0 / 3.0))
            .initial(|r| Primitive::new(1e-9 / (r * r), 0.0, 1e-16 / (r * r)))
            .boundaries(Boundary::Inflow(inflow), Boundary::Outflow)
            .mesh(MeshMotion::Fluid);
        let simulation = run(builder.stepper(stepper).build(), 1000.0);
        let wind = simulation.states().zip(simulation.grid().centres()).filter(|(_, r)| *r < 300.0);
        wind.for_each(|(state, r)| assert_near(state.u, steady.sample(r).u, 0.015));
    }
    Ok(())
}
