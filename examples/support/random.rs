//! Seeded random Riemann problems, and a measure of how right their answers are.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use relshock::problems::RiemannProblem;
use relshock::{Front, FrontKind, IdealGas, Primitive, Simulation};

/// Always the same problems: ρ from 1e-6 to 1e6, p/ρ from 1e-8 to 1e6, |u| from 1e-3 to 1e3, each
/// uniform in its logarithm, and γ in (1, 2].
pub fn problems(count: usize) -> impl Iterator<Item = RiemannProblem> {
    draws(count).map(problem)
}

/// The same with a field on both sides, or in one problem of four on one: σ from 1e-4 to 1e6, and
/// the gas pressure from 1e-8 to 100 of the field's.
pub fn magnetised_problems(count: usize) -> impl Iterator<Item = RiemannProblem> {
    let field = || (-4.0..6.0, -8.0..2.0, proptest::bool::ANY);
    let (strategy, mut runner) = (([field(), field()], 0..8_usize), TestRunner::deterministic());
    draws(count).map(move |(gamma, mut sides)| {
        let (fields, without) = draw(&strategy, &mut runner);
        for side in (0..2).filter(|&side| side != without) {
            let ((sigma, beta, is_reversed), gas) = (fields[side], sides[side]);
            let [sigma, beta] = [sigma, beta].map(|exponent: f64| 10.0_f64.powf(exponent));
            let b = (sigma * gas.rho).sqrt() * if is_reversed { -1.0 } else { 1.0 };
            sides[side] = Primitive::new(gas.rho, gas.u, 0.5 * beta * b * b).with_field(b);
        }
        problem((gamma, sides))
    })
}

fn draw<S: Strategy>(strategy: &S, runner: &mut TestRunner) -> S::Value {
    strategy.new_tree(runner).expect("ranges always give a value").current()
}

fn problem((gamma, [left, right]): (f64, [Primitive; 2])) -> RiemannProblem {
    RiemannProblem::new(IdealGas::new(gamma).expect("gamma is in range"), left, right)
        .expect("the states are valid")
}

fn draws(count: usize) -> impl Iterator<Item = (f64, [Primitive; 2])> {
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
        let (gamma, left, right) = draw(&strategy, &mut runner);
        (gamma, [left, right])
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

/// The error in the rapidity of the strongest contact that is tracked, if the problem has one too.
pub fn contact_error(problem: &RiemannProblem, simulation: &Simulation) -> Option<f64> {
    let strength = |front: &Front| (front.left.rho / front.right.rho).ln().abs();
    let contacts = simulation.fronts().into_iter().filter(|front| front.kind == FrontKind::Contact);
    let contact = contacts.max_by(|a, b| strength(a).total_cmp(&strength(b)))?;
    Some((contact.four_velocity.asinh() - problem.solution().star()?.0.u.asinh()).abs())
}

/// The error in rapidity of the gas between the outer waves, as a mean by energy.
///
/// Tracked waves start with a lead of up to 10⁻⁴ of their way, which can exceed the width of a layer.
/// So each cell may also be measured from either outer wave.
pub fn rapidity_error(problem: &RiemannProblem, simulation: &Simulation) -> Option<f64> {
    let (time, fronts, grid) = (simulation.time(), simulation.fronts(), simulation.grid());
    let waves = [problem.solution().left_wave(), problem.solution().right_wave()];
    let heads = waves.map(|wave| 0.5 + time * wave.head);
    let leads = [fronts.first()?.position - heads[0], fronts.last()?.position - heads[1]]
        .map(|lead| if lead.abs() < 1e-4 * time { lead } else { 0.0 });
    let between = heads[0] + leads[0]..heads[1] + leads[1];
    let (mut error, mut total) = (0.0, 0.0);
    for ((state, x), width) in simulation.states().zip(grid.centres()).zip(grid.widths()) {
        if between.contains(&x) {
            let miss =
                |lead: f64| (state.u.asinh() - problem.exact(x - lead, time).u.asinh()).abs();
            let inertia = state.rho + 4.0 * state.p + state.b * state.b;
            let energy = inertia * state.lorentz_factor().powi(2) * width;
            error += energy * leads.map(miss).into_iter().fold(miss(0.0), f64::min);
            total += energy;
        }
    }
    (total > 0.0).then(|| error / total)
}
