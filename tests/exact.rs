//! The analytic solutions against reference data and the conservation laws.

use relshock::Primitive;
use relshock::eos::{EquationOfState, IdealGas, TaubMathews};
use relshock::exact::{BlandfordMcKee, RiemannSolution, ShockReflection, StandingShock, Wave};
use relshock::scalar::Real;
use relshock::{Error, Result};

fn ideal(gamma: f64) -> IdealGas {
    IdealGas::new(gamma).unwrap()
}

/// Relative agreement, or absolute where zero is expected.
#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let scale = if expected == 0.0 { 1.0 } else { expected.abs() };
    assert!((found - expected).abs() <= tolerance * scale, "{found:e}, expected {expected:e}");
}

#[track_caller]
fn assert_same_state(found: Primitive, expected: Primitive, tolerance: f64) {
    assert_close(found.rho, expected.rho, tolerance);
    assert_close(found.u, expected.u, tolerance);
    assert_close(found.p, expected.p, tolerance);
    assert_close(found.ut, expected.ut, tolerance);
}

#[track_caller]
fn assert_names<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let error = result.unwrap_err();
    assert!(matches!(error, Error::InvalidValue { .. }), "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

/// Simpson's rule on `panels` equal panels.
fn integrate(function: impl Fn(f64) -> f64, from: f64, to: f64, panels: u32) -> f64 {
    let width = (to - from) / f64::from(panels);
    let at = |position: f64| function(from + position * width);
    let panel = |start: f64| at(start) + 4.0 * at(start + 0.5) + at(start + 1.0);
    (0..panels).map(f64::from).map(panel).sum::<f64>() * width / 6.0
}

/// The densities and fluxes of mass, momentum, transverse momentum and energy.
fn density_and_flux(gas: &impl EquationOfState, state: Primitive) -> [(f64, f64); 4] {
    let Primitive { rho, u, p, ut, .. } = state;
    let inertia = if rho > 0.0 { rho * state.enthalpy(gas) } else { 0.0 };
    let w = state.lorentz_factor();
    [
        (rho * w, rho * u),
        (inertia * w * u, inertia * u * u + p),
        (inertia * w * ut, inertia * u * ut),
        (inertia * w * w - p, inertia * w * u),
    ]
}

mod riemann {
    use super::*;

    /// An ideal gas that hides its constant index, and so takes the general path.
    #[derive(Clone, Debug)]
    struct Disguised(IdealGas);

    impl EquationOfState for Disguised {
        fn thermal_enthalpy<R: Real>(&self, temperature: R) -> R {
            self.0.thermal_enthalpy(temperature)
        }
    }

    /// The numbers in each row of a table, after `labels` leading columns.
    fn rows(table: &str, labels: usize) -> impl Iterator<Item = Vec<f64>> {
        let parse = move |line: &str| -> Vec<f64> {
            line.split(',').skip(labels).map(|field| field.parse().unwrap()).collect()
        };
        table.lines().skip(1).map(parse)
    }

    fn check_row(gas: impl EquationOfState, left: Primitive, right: Primitive, expected: &[f64]) {
        let solution = RiemannSolution::new(gas, left, right).unwrap();
        let (a, b) = solution.star().unwrap();
        let (l, r) = (solution.left_wave(), solution.right_wave());
        let found = [a.p, a.u, a.lorentz_factor(), a.rho, b.rho, l.head, l.tail, r.tail, r.head];
        assert_eq!((a.p, a.u, found.len()), (b.p, b.u, expected.len()));
        assert_eq!((l.is_shock, r.is_shock), (a.p > left.p, b.p > right.p));
        for (found, expected) in found.into_iter().zip(expected) {
            assert_close(found, *expected, 1e-12);
        }
    }

    #[test]
    fn matches_the_reference_table_and_its_mirror_image() {
        for row in rows(include_str!("data/riemann.csv"), 1) {
            let gas = ideal(row[0]);
            let [left, right] = [1, 4].map(|i| Primitive::new(row[i], row[i + 1], row[i + 2]));
            let e = &row[7..];
            let mirrored = [e[0], -e[1], e[2], e[4], e[3], -e[8], -e[7], -e[6], -e[5]];
            check_row(gas, left, right, e);
            check_row(gas, right.mirrored(), left.mirrored(), &mirrored);
            check_row(Disguised(gas), left, right, e);
        }
    }

    #[test]
    fn matches_the_blast_with_transverse_velocities() {
        for row in rows(include_str!("data/transverse.csv"), 0) {
            let left = Primitive::from_velocities(1.0, 0.0, row[0], 1000.0).unwrap();
            let right = Primitive::from_velocities(1.0, 0.0, row[1], 0.01).unwrap();
            let solution = RiemannSolution::new(ideal(5.0 / 3.0), left, right).unwrap();
            let (a, b) = solution.star().unwrap();
            for (found, expected) in [a.p, a.velocity(), a.rho, b.rho].into_iter().zip(&row[2..]) {
                assert_close(found, *expected, 1e-5);
            }
        }
    }

    #[test]
    fn matches_the_taub_mathews_collision() {
        let left = Primitive::new(1e-5, 1e6, 1.0);
        let solution = RiemannSolution::new(TaubMathews, left, left.mirrored()).unwrap();
        assert_same_state(solution.sample(0.1), Primitive::new(40.0, 0.0, 5.33333e12), 1e-5);
    }

    #[test]
    fn a_vacuum_opens_at_the_escape_speed() {
        let (gas, right) = (ideal(5.0 / 3.0), Primitive::new(1.0, 5.0, 0.01));
        let solution = RiemannSolution::new(gas, right.mirrored(), right).unwrap();
        let root = (gas.gamma() - 1.0).sqrt();
        let escape = 2.0 / root * (gas.sound_speed(0.01_f64) / root).atanh();
        assert_eq!(solution.star(), None);
        assert_close(solution.right_wave().tail, (right.u.asinh() - escape).tanh(), 1e-14);
        assert_same_state(solution.sample(-0.6), Primitive::new(0.0, -0.75, 0.0), 1e-14);
    }

    #[test]
    fn an_underflowing_star_pressure_is_not_a_vacuum() {
        let right = Primitive::new(1.0, 10.0, 1e-5);
        let solution = RiemannSolution::new(ideal(1.001), right.mirrored(), right).unwrap();
        assert_eq!(solution.star().unwrap().1, Primitive::new(0.0, 0.0, 0.0));
        assert!(solution.right_wave().tail > 1e-3);
    }

    #[test]
    fn weak_waves_keep_their_digits() {
        let left = Primitive::new(1.0, 1e-40, 1.0);
        let still = Primitive::new(1.0, 0.0, 1.0);
        let solution = RiemannSolution::new(TaubMathews, left, still).unwrap();
        assert_close(solution.star().unwrap().0.u, 0.5e-40, 1e-13);
        assert_close(solution.right_wave().head, TaubMathews.sound_speed(1.0), 1e-14);
    }

    #[test]
    fn bad_input_is_named() {
        let good = Primitive::new(1.0, 0.0, 1.0);
        let solve = |left, right| RiemannSolution::new(ideal(1.5), left, right);
        assert_names(solve(Primitive::new(0.0, 0.0, 1.0), good), "density is 0.0");
        assert_names(solve(good, Primitive::new(1.0, 0.0, f64::NAN)), "pressure is NaN");
        assert_names(solve(Primitive::new(1.0, 1e40, 1.0), good), "four-velocity is 1e40");
        let dense = Primitive::new(1e300, 1e20, 1e300);
        assert_names(solve(dense, dense.mirrored()), "star pressure is inf");
    }

    #[test]
    fn extreme_input_gives_an_error_or_finite_states() {
        fn check(gas: impl EquationOfState, left: Primitive, right: Primitive) {
            let Ok(solution) = RiemannSolution::new(gas, left, right) else { return };
            let (l, r) = (solution.left_wave(), solution.right_wave());
            assert!([l.head, l.tail, r.tail, r.head].iter().all(|speed| speed.abs() <= 1.0));
            for speed in [l.head, l.tail, r.tail, r.head, -0.9, 0.0, 1e-160, 0.5] {
                let Primitive { rho, u, p, ut, .. } = solution.sample(speed);
                assert!([rho, u, p, ut].iter().all(|q| q.is_finite()), "{left:?} {right:?}");
            }
        }
        let thermal = [(1.0, 1.0), (1e300, 1e300), (1e-300, 1e-300), (1.0, 1e-300), (1e-200, 1.0)];
        let motion = [(0.0, 0.0), (1e30, 0.0), (-1e30, 0.0), (1.0, 1e30)];
        let states = thermal
            .map(|(rho, p)| motion.map(|(u, ut)| Primitive::new(rho, u, p).with_transverse(ut)));
        for &left in states.as_flattened() {
            for &right in states.as_flattened() {
                check(TaubMathews, left, right);
                for gamma in [1.0 + f64::EPSILON, 4.0 / 3.0, 2.0] {
                    check(ideal(gamma), left, right);
                }
            }
        }
    }
}

mod random_riemann {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Below this, density and pressure are too near underflow to have a meaningful ratio.
    const THINNEST: f64 = 1e-250;

    fn decades(from: f64, to: f64) -> impl Strategy<Value = f64> {
        (from..to).prop_map(|exponent| 10.0_f64.powf(exponent))
    }

    fn signed(from: f64, to: f64) -> impl Strategy<Value = f64> {
        prop_oneof![1 => Just(0.0), 2 => decades(from, to), 2 => decades(from, to).prop_map(|x| -x)]
    }

    fn state() -> impl Strategy<Value = Primitive> {
        let ut = prop_oneof![Just(0.0), signed(-3.0, 3.0)];
        (decades(-6.0, 6.0), signed(-4.0, 3.0), decades(-8.0, 6.0), ut)
            .prop_map(|(rho, u, theta, ut)| Primitive::new(rho, u, rho * theta).with_transverse(ut))
    }

    /// Unrelated, nearly equal or equal states.
    fn pair() -> impl Strategy<Value = (Primitive, Primitive)> {
        let nudge = || signed(-16.0, -2.0).prop_map(|change| 1.0 + change);
        let near = (state(), nudge(), nudge(), nudge()).prop_map(|(s, a, b, c)| {
            (s, Primitive::new(s.rho * a, s.u * b, s.p * c).with_transverse(s.ut))
        });
        prop_oneof![16 => (state(), state()), 3 => near, 1 => state().prop_map(|s| (s, s))]
    }

    fn gamma() -> impl Strategy<Value = f64> {
        let soft = decades(-4.0, -1.0).prop_map(|excess| 1.0 + excess);
        prop_oneof![1 => Just(2.0), 1 => Just(1.001), 1 => soft, 3 => 1.01..2.0]
    }

    fn rapidity(state: Primitive) -> f64 {
        (state.u / state.ut.hypot(1.0)).asinh()
    }

    /// What rounding a speed leaves unknown of its rapidity.
    fn blur(speed: f64) -> f64 {
        16.0 * f64::EPSILON / ((1.0 - speed) * (1.0 + speed))
    }

    /// The speed of right-going sound, from the eigenvalues in the laboratory frame.
    fn characteristic(gas: &impl EquationOfState, state: Primitive) -> f64 {
        let c = gas.sound_speed(state.temperature());
        let (w, v) = (state.lorentz_factor(), state.velocity());
        let inertia = w * w * (1.0 - c) * (1.0 + c);
        let across = (1.0 + state.ut * state.ut) * (1.0 - c) * (1.0 + c);
        (v * inertia + c * (across + c * c).sqrt()) / (inertia + c * c)
    }

    fn check_shock(gas: &impl EquationOfState, a: Primitive, b: Primitive, speed: f64) {
        for (a, b) in density_and_flux(gas, a).into_iter().zip(density_and_flux(gas, b)) {
            let scale = a.0.abs() + b.0.abs() + a.1.abs() + b.1.abs();
            assert!((speed * (b.0 - a.0) - (b.1 - a.1)).abs() <= 1e-11 * scale, "{a:?} {b:?}");
        }
        // The laboratory frame hides the heat of fast or cold gas; the Taub adiabat does not.
        let [heat_a, heat_b] = [a, b].map(|s| gas.thermal_enthalpy(s.temperature()));
        let work = ((1.0 + heat_a) / a.rho + (1.0 + heat_b) / b.rho) * (b.p - a.p);
        assert_close(heat_a * (2.0 + heat_a) + work, heat_b * (2.0 + heat_b), 1e-11);
        assert_close((1.0 + heat_a) * a.ut, (1.0 + heat_b) * b.ut, 1e-11);
    }

    /// The fan meets `state` at its `edge`, as closely as a rounded speed can tell.
    fn check_edge(gas: &impl EquationOfState, state: Primitive, inside: Primitive, edge: f64) {
        assert!((rapidity(inside) - rapidity(state)).abs() <= 1e-11 + 4.0 * blur(edge));
        if state.p > THINNEST {
            let steepness = 8.0 * state.ut.hypot(1.0) / gas.sound_speed(state.temperature());
            let tolerance = 1e-10 + steepness * blur(edge);
            if tolerance < 0.1 {
                assert_close(inside.p, state.p, tolerance);
                assert_close(inside.rho, state.rho, tolerance);
            }
        }
    }

    /// In a self-similar flow, ∫ U dξ = [ξ U − F] over any range of ξ = x/t.
    fn check_fan(gas: &impl EquationOfState, sample: impl Fn(f64) -> Primitive, wave: Wave) {
        let middle = 0.5 * (wave.head + wave.tail);
        if sample(middle).p > THINNEST {
            assert!((characteristic(gas, sample(middle)) - middle).abs() < 1e-8);
        }
        const PANELS: usize = 64;
        let width = (wave.head - wave.tail) / PANELS as f64;
        let speeds: Vec<f64> = (0..=PANELS).map(|i| wave.tail + width * i as f64).collect();
        let nodes: Vec<_> = speeds.iter().map(|&x| density_and_flux(gas, sample(x))).collect();
        for law in 0..4 {
            let (density, flux): (Vec<f64>, Vec<f64>) = nodes.iter().map(|n| n[law]).unzip();
            let simpson = |stride: usize| {
                let panel = |i| density[i] + 4.0 * density[i + stride] + density[i + 2 * stride];
                (0..PANELS).step_by(2 * stride).map(panel).sum::<f64>() * width * stride as f64
                    / 3.0
            };
            let scale = density.iter().chain(&flux).fold(0.0_f64, |most, q| most.max(q.abs()));
            let swept = |i: usize| speeds[i] * density[i] - flux[i];
            let doubt = (simpson(1) - simpson(2)).abs() + (simpson(2) - simpson(4)).abs();
            if doubt < 1e-4 * simpson(1).abs() {
                let defect = (simpson(1) - (swept(PANELS) - swept(0))).abs();
                assert!(defect <= 10.0 * doubt + 1e-10 * scale, "law {law}: {defect:e} {scale:e}");
            }
        }
    }

    /// Checks the right wave; the left one is the right wave of the mirror image.
    fn check_wave<G: EquationOfState>(gas: &G, solution: &RiemannSolution<G>, ahead: Primitive) {
        let (wave, behind) = (solution.right_wave(), solution.star().map(|star| star.1));
        assert!(solution.left_wave().tail <= wave.tail && wave.tail <= wave.head);
        assert_eq!(solution.sample(f64::INFINITY), ahead);
        if wave.is_shock {
            return check_shock(gas, ahead, behind.unwrap(), wave.head);
        }
        let step = 4.0 * f64::EPSILON;
        if wave.head - wave.tail <= 4.0 * step {
            return;
        }
        let at_tail = solution.sample(wave.tail + step);
        check_edge(gas, ahead, solution.sample(wave.head - step), wave.head);
        match behind {
            Some(behind) => check_edge(gas, behind, at_tail, wave.tail),
            None => assert!((at_tail.velocity() - wave.tail).abs() < 1e-13),
        }
        check_fan(gas, |x| solution.sample(x.max(wave.tail + step)), wave);
    }

    fn check(gas: impl EquationOfState, left: Primitive, right: Primitive) {
        let solve = |left, right| RiemannSolution::new(gas.clone(), left, right).unwrap();
        let (solution, mirror) = (solve(left, right), solve(right.mirrored(), left.mirrored()));
        check_wave(&gas, &solution, right);
        check_wave(&gas, &mirror, left.mirrored());
        assert_eq!(solution.left_wave().tail, -mirror.right_wave().tail);
        assert_eq!(solution.sample(f64::NEG_INFINITY), left);
        for speed in [-0.999_999, -0.7, -1e-3, 1e-6, 0.3, 0.99] {
            let state = solution.sample(speed);
            assert!(state.rho >= 0.0 && state.p >= 0.0 && state.lorentz_factor().is_finite());
            assert_eq!(state, mirror.sample(-speed).mirrored());
        }
        // Powers of two near 1e±30 scale without rounding, so nothing else may change at all.
        for factor in [2.0_f64.powi(100), 2.0_f64.powi(-100)] {
            let scale = |s: Primitive| {
                Primitive::new(s.rho * factor, s.u, s.p * factor).with_transverse(s.ut)
            };
            let scaled = solve(scale(left), scale(right));
            assert_eq!(scaled.left_wave(), solution.left_wave());
            assert_eq!(scaled.right_wave(), solution.right_wave());
            if solution.sample(0.0).p > THINNEST {
                assert_eq!(scaled.sample(0.0), scale(solution.sample(0.0)));
            }
        }
    }

    proptest! {
        // The environment variable PROPTEST_CASES asks for a longer run.
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn ideal_gas_obeys_the_conservation_laws((left, right) in pair(), gamma in gamma()) {
            check(ideal(gamma), left, right);
        }

        #[test]
        fn taub_mathews_gas_obeys_the_conservation_laws((left, right) in pair()) {
            check(TaubMathews, left, right);
        }
    }
}

mod reflection {
    use super::*;

    #[test]
    fn a_wall_acts_like_a_mirrored_stream() {
        for u in [-1e-5, -2.0, -1e6] {
            let (gas, inflow) = (ideal(4.0 / 3.0), Primitive::new(3.0, u, 1e-25));
            let wall = ShockReflection::new(gas, inflow, 1).unwrap();
            let collision = RiemannSolution::new(gas, inflow.mirrored(), inflow).unwrap();
            assert_close(wall.shock_speed(), collision.right_wave().head, 1e-12);
            for r in [-1.9, 0.0, 1e-7, 0.2, 1.9] {
                assert_same_state(wall.sample(r, 2.0), collision.sample(r / 2.0), 1e-12);
            }
            assert_eq!(wall.sample(0.0, 0.0), inflow);
        }
    }

    #[test]
    fn converging_flow_conserves_mass_and_energy() {
        let (gas, inflow) = (ideal(5.0 / 3.0), Primitive::new(2.0, -3.0, 1e-20));
        for dimensions in 1..=3 {
            let noh = ShockReflection::new(gas, inflow, dimensions).unwrap();
            let (d, shock) = (f64::from(dimensions), noh.shock_speed());
            for law in [0, 3] {
                let density = |state| density_and_flux(&gas, state)[law].0;
                let shell = |r: f64| density(noh.sample(r, 1.0)) * d * r.powf(d - 1.0);
                let inside = density(noh.sample(0.0, 1.0)) * shock.powf(d);
                // The gas within r = 2 at t = 1 started within r = 2 + |v|.
                let initial = density(inflow) * (2.0 - inflow.velocity()).powf(d);
                assert_close(inside + integrate(shell, shock, 2.0, 8), initial, 1e-12);
            }
        }
    }

    #[test]
    fn bad_input_is_named() {
        let (gas, inflow) = (ideal(1.5), Primitive::new(1.0, -1.0, 1e-9));
        assert_names(ShockReflection::new(gas, inflow.mirrored(), 1), "four-velocity is 1.0");
        assert_names(ShockReflection::new(gas, inflow.with_transverse(2.0), 1), "transverse");
        assert_names(ShockReflection::new(gas, inflow, 4), "dimensions is 4");
    }
}

mod standing_shock {
    use super::*;

    #[test]
    fn matches_the_reference_wind() {
        let inflow = Primitive::new(1.0, 99.0_f64.sqrt(), 1e-4);
        let wind = StandingShock::new(ideal(4.0 / 3.0), 1.0, inflow, 4.0).unwrap();
        let ahead = Primitive::new(0.0624847742781, 9.95229886602, 2.47950853218e-6);
        let behind = Primitive::new(2.04368081397, 0.304287804603, 4.37895681464);
        assert_eq!(wind.sample(1.0), inflow);
        assert_same_state(wind.sample(4.0_f64.next_down()), ahead, 1e-10);
        assert_same_state(wind.sample(4.0), behind, 1e-10);
        assert_close(wind.sample(10.0).p, 5.31290473495, 1e-10);
    }

    #[test]
    fn fluxes_are_steady_from_barely_supersonic_to_very_fast() {
        for gas in [1.001, 4.0 / 3.0, 2.0].map(ideal) {
            for theta in [1e-10, 1e-2, 100.0_f64] {
                let sound = gas.sound_speed(theta).atanh().sinh();
                for (mach, shock) in [(1.0 + 1e-9, 1.0), (1.001, 2.0), (3.0, 2.0), (1e6, 2.0)] {
                    let inflow = Primitive::new(1.0, mach * sound, theta);
                    let wind = StandingShock::new(gas, 1.0, inflow, shock).unwrap();
                    let flux = |r: f64| density_and_flux(&gas, wind.sample(r)).map(|law| law.1);
                    let start = density_and_flux(&gas, inflow);
                    assert_close(flux(shock.next_down())[1], flux(shock)[1], 1e-10);
                    for r in [1.0 + 1e-12, 1.5, 2.0, 3.0, 1e6] {
                        assert_close(flux(r)[0] * r * r, start[0].1, 1e-10);
                        assert_close(flux(r)[3] * r * r, start[3].1, 1e-10);
                        let state = wind.sample(r);
                        let is_subsonic = state.velocity() < gas.sound_speed(state.temperature());
                        assert_eq!(is_subsonic, r >= shock);
                    }
                    assert!(wind.sample(f64::INFINITY).validated().is_ok());
                }
            }
        }
    }

    #[test]
    fn bad_input_is_named() {
        let (gas, inflow) = (ideal(1.5), Primitive::new(1.0, 5.0, 1.0));
        assert_names(StandingShock::new(gas, 0.0, inflow, 2.0), "inner radius is 0.0");
        assert_names(StandingShock::new(gas, 1.0, inflow, 0.5), "shock radius is 0.5");
        let slow = Primitive::new(1.0, 0.1, 1.0);
        assert_names(StandingShock::new(gas, 1.0, slow, 2.0), "supersonic");
    }
}

mod blandford_mckee {
    use super::*;

    fn blast(shock_lorentz: f64) -> BlandfordMcKee {
        BlandfordMcKee::new(Primitive::new(3.0, 0.0, 1e-12), 2.0, shock_lorentz).unwrap()
    }

    #[test]
    fn the_shell_holds_the_energy_and_the_swept_up_mass() {
        let (blast, sphere) = (blast(1e3), 4.0 * std::f64::consts::PI);
        for t in [blast.start_time(), blast.time_at(500.0)] {
            let radius = blast.shock_radius(t);
            let total = |law: usize| {
                // The logarithm of the depth behind the light front resolves the thin shell.
                let shell = |log_depth: f64| {
                    let r = (t - log_depth.exp()).min(radius);
                    let density = density_and_flux(&ideal(4.0 / 3.0), blast.sample(r, t))[law].0;
                    sphere * r * r * density * log_depth.exp()
                };
                integrate(shell, (t - radius).ln(), t.ln(), 400)
            };
            assert_close(total(0), sphere * radius.powi(3), 1e-3);
            assert_close(total(3), blast.energy(), 1e-2);
        }
    }

    #[test]
    fn the_front_obeys_the_jump_conditions_and_moves_at_its_lorentz_factor() {
        let blast = blast(1e3);
        let t = blast.start_time();
        let (behind, ambient) = (blast.sample(2.0, t), blast.sample(2.1, t));
        let jump = RiemannSolution::new(ideal(4.0 / 3.0), behind, ambient).unwrap();
        assert_same_state(jump.star().unwrap().1, behind, 2e-3);
        let speed = (blast.shock_radius(t + 1e-3) - blast.shock_radius(t - 1e-3)) / 2e-3;
        assert_close(1.0 - speed, 0.5e-6, 1e-4);
        assert_close(1.0 - jump.right_wave().head, 0.5e-6, 2e-3);
        assert_eq!((blast.shock_radius(t), blast.shock_lorentz(t)), (2.0, 1e3));
        assert_close(blast.shock_lorentz(blast.time_at(7.0)), 7.0, 1e-14);
    }

    #[test]
    fn every_state_is_valid() {
        for blast in [1.01, 30.0, 1e9].map(blast) {
            for t in [-1.0, 0.0, 1e-300, 1.0, blast.start_time(), 1e9] {
                assert_eq!(blast.sample(0.0, t).u, 0.0);
                for fraction in [0.0, 1e-9, 0.5, 0.999, 1.0, 1.001] {
                    blast.sample(fraction * blast.shock_radius(t), t).validated().unwrap();
                }
            }
        }
    }

    #[test]
    fn bad_input_is_named() {
        let ambient = Primitive::new(1.0, 0.0, 1e-6);
        assert_names(BlandfordMcKee::new(ambient, -1.0, 10.0), "radius is -1.0");
        assert_names(BlandfordMcKee::new(ambient, 1.0, 1.0), "Lorentz factor is 1.0");
        let moving = Primitive::new(1.0, 0.5, 1e-6);
        assert_names(BlandfordMcKee::new(moving, 1.0, 10.0), "four-velocity is 0.5");
    }
}
