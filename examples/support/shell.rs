//! The shell of a Riemann problem: the gas between the contact and the right-going shock.

use std::ops::Range;

use relshock::eos::EquationOfState;
use relshock::problems::RiemannProblem;
use relshock::{IdealGas, Primitive, Result, Simulation};

pub fn weighted_median(weighted: Vec<(f64, f64)>) -> f64 {
    weighted_quantile(weighted, 0.5)
}

/// The value below which a `share` of the total weight lies; NaN if there are no values.
fn weighted_quantile(mut weighted: Vec<(f64, f64)>, share: f64) -> f64 {
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut remaining = share * weighted.iter().map(|(_, weight)| weight).sum::<f64>();
    for (value, weight) in weighted {
        remaining -= weight;
        if remaining <= 0.0 {
            return value;
        }
    }
    f64::NAN
}

/// The mass-weighted median of `quantity` over the exact shell's gas, followed by its mass.
///
/// The shell is found by counting mass from the right end, where the gas must be at rest. That is
/// independent of how thin the shell is and of small errors in its position.
pub fn median_by_mass<G: EquationOfState>(
    problem: &RiemannProblem<G>,
    simulation: &Simulation,
    quantity: impl Fn(&Primitive) -> f64,
) -> f64 {
    let (time, widths) = (simulation.time(), simulation.grid().widths());
    let ambient = problem.exact(1.0, 0.0);
    let ambient_mass = ambient.rho * ambient.lorentz_factor();
    let (from, to) =
        (ambient_mass * (0.5 - problem.solution().right_wave().head * time), ambient_mass * 0.5);
    let mut passed = 0.0;
    let cells = simulation.states().zip(widths.to_vec()).rev().map(|(state, width)| {
        let before = passed;
        passed += state.rho * state.lorentz_factor() * width;
        (quantity(&state), (f64::min(passed, to) - from.max(before)).max(0.0))
    });
    weighted_median(cells.filter(|&(_, mass)| mass > 0.0).collect())
}

/// The largest relative error of W, pressure and density in the best 95% of the mass that the shock
/// on one `side` has swept up: 0 is the left and 1 the right.
pub fn shell_error<G: EquationOfState>(
    problem: &RiemannProblem<G>,
    simulation: &Simulation,
    side: usize,
) -> f64 {
    let (time, solution, outward) =
        (simulation.time(), problem.solution(), 2.0 * side as f64 - 1.0);
    let exact = <[Primitive; 2]>::from(solution.star().expect("a shell borders no vacuum"))[side];
    let (ambient, shock) =
        (problem.exact(side as f64, 0.0), [solution.left_wave(), solution.right_wave()][side].head);
    let [from, to] = [shock, ambient.velocity()]
        .map(|speed| ambient.rho * ambient.lorentz_factor() * (0.5 - outward * speed * time));
    let mut cells: Vec<_> = simulation.states().zip(simulation.grid().widths().to_vec()).collect();
    if side == 1 {
        cells.reverse();
    }
    let mut passed = 0.0;
    let errors = cells.into_iter().map(|(state, width)| {
        let before = passed;
        passed += state.rho * state.lorentz_factor() * width;
        let ratios = [
            state.rho / exact.rho,
            state.p / exact.p,
            state.lorentz_factor() / exact.lorentz_factor(),
        ];
        let error = ratios.iter().fold(0.0, |most, ratio| (ratio - 1.0).abs().max(most));
        (error, f64::min(passed, to) - from.max(before))
    });
    weighted_quantile(errors.filter(|&(_, mass)| mass > 0.0).collect(), 0.95)
}

/// A problem's mirror image, for an ideal gas with the index `gamma`.
pub fn mirrored(problem: &RiemannProblem, gamma: f64) -> Result<RiemannProblem> {
    let [left, right] = [1.0, 0.0].map(|x| problem.exact(x, 0.0).mirrored());
    RiemannProblem::new(IdealGas::new(gamma)?, left, right)
}

/// The exact state of the shell.
pub fn star<G: EquationOfState>(problem: &RiemannProblem<G>) -> Primitive {
    problem.solution().star().expect("a problem with a shell has no vacuum").1
}

/// The median of `quantity` over the cells whose centres lie in `range`.
pub fn median_in(
    simulation: &Simulation,
    range: Range<f64>,
    quantity: impl Fn(&Primitive) -> f64,
) -> f64 {
    let inside =
        simulation.states().zip(simulation.grid().centres()).filter(|(_, x)| range.contains(x));
    weighted_median(inside.map(|(state, _)| (quantity(&state), 1.0)).collect())
}

/// The same between the two `speeds` from the split.
fn median_between(
    simulation: &Simulation,
    speeds: Range<f64>,
    quantity: impl Fn(&Primitive) -> f64,
) -> f64 {
    let place = |speed: f64| 0.5 + speed * simulation.time();
    median_in(simulation, place(speeds.start)..place(speeds.end), quantity)
}

/// The median of `quantity` over the cells whose centres lie in the exact shell.
pub fn median_by_position<G: EquationOfState>(
    problem: &RiemannProblem<G>,
    simulation: &Simulation,
    quantity: impl Fn(&Primitive) -> f64,
) -> f64 {
    median_between(
        simulation,
        star(problem).velocity()..problem.solution().right_wave().tail,
        quantity,
    )
}

/// The median W between the two outer waves, where the exact one is constant.
pub fn plateau_lorentz(problem: &RiemannProblem, simulation: &Simulation) -> f64 {
    let solution = problem.solution();
    median_between(
        simulation,
        solution.left_wave().tail..solution.right_wave().tail,
        Primitive::lorentz_factor,
    )
}

/// The L1 error of the density over the integral of the exact density.
pub fn relative_l1<G: EquationOfState>(
    problem: &RiemannProblem<G>,
    simulation: &Simulation,
) -> f64 {
    let exact = simulation.grid().centres().mapv(|x| problem.exact(x, simulation.time()).rho);
    problem.l1_error(simulation, |state| state.rho) / exact.dot(&simulation.grid().widths())
}

/// The fast mass from `reach` behind the exact contact on, less the exact mass in that reach, over
/// the mass of the exact shell.
///
/// A shell thinner than a cell hardly shows in an L1 error, but here its loss gives zero.
pub fn swept_share(problem: &RiemannProblem, simulation: &Simulation, reach: f64) -> f64 {
    let (time, contact) = (simulation.time(), star(problem).velocity());
    let (ambient, from) = (problem.exact(1.0, 0.0), 0.5 + contact * time - reach);
    let cells =
        simulation.states().zip(simulation.grid().centres()).zip(simulation.grid().widths());
    let moving = cells.filter(|((state, x), _)| *x > from && state.velocity() > 0.5 * contact);
    let mass: f64 =
        moving.map(|((state, _), width)| state.rho * state.lorentz_factor() * width).sum();
    let rarefied = |x: f64| {
        let state = problem.exact(x, time);
        state.rho * state.lorentz_factor() * reach / 1000.0
    };
    let behind: f64 =
        (0..1000).map(|part| rarefied(from + reach * (f64::from(part) + 0.5) / 1000.0)).sum();
    (mass - behind) / (ambient.rho * problem.solution().right_wave().head * time)
}
