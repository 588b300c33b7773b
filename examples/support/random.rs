//! Seeded random Riemann problems, and a measure of how right their answers are.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use relshock::problems::RiemannProblem;
use relshock::{IdealGas, Primitive, Simulation};

/// Always the same problems: ρ from 1e-6 to 1e6, p/ρ from 1e-8 to 1e6, |u| from 1e-3 to 1e3, each
/// uniform in its logarithm, and γ in (1, 2].
pub fn problems(count: usize) -> impl Iterator<Item = RiemannProblem> {
    let state = || {
        (-6.0..6.0, -3.0..3.0, proptest::bool::ANY, -8.0..6.0).prop_map(
            |(rho, u, leftward, temperature)| {
                let [rho, u, temperature] =
                    [rho, u, temperature].map(|exponent: f64| 10.0_f64.powf(exponent));
                Primitive::new(rho, if leftward { -u } else { u }, rho * temperature)
            },
        )
    };
    let (strategy, mut runner) = ((1.001..=2.0, state(), state()), TestRunner::deterministic());
    (0..count).map(move |_| {
        let (gamma, left, right) =
            strategy.new_tree(&mut runner).expect("ranges always give a value").current();
        RiemannProblem::new(IdealGas::new(gamma).expect("gamma is in range"), left, right)
            .expect("the states are valid")
    })
}

/// How far the mass lies from where it should, on average, as a fraction of the interval.
///
/// Most of these problems have shells far thinner than a cell, so a pointwise error would measure
/// only whether a centre happens to lie in one. The exact mass to the left of a face follows from
/// self-similarity: it is t D (x/t − v), plus a constant.
pub fn mass_displacement(problem: &RiemannProblem, simulation: &Simulation) -> f64 {
    let (time, grid) = (simulation.time(), simulation.grid());
    let antiderivative = |x: f64| {
        let state = problem.exact(x, time);
        state.rho * (state.lorentz_factor() * (x - 0.5) - state.u * time)
    };
    let (mut mass, mut displacement, origin) = (0.0, 0.0, antiderivative(0.0));
    for (cell, state) in simulation.states().enumerate() {
        mass += state.rho * state.lorentz_factor() * grid.widths()[cell];
        displacement +=
            (mass - (antiderivative(grid.faces()[cell + 1]) - origin)).abs() * grid.widths()[cell];
    }
    displacement / mass
}
