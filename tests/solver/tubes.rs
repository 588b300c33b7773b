//! Shock tubes on fixed grids: accuracy, conservation and symmetry.

use relshock::newton::{Method, Stop};
use relshock::problems::{RiemannProblem, paper_grid};
use relshock::reconstruction::{Luis, Muscl, Sharp, SigmaMuscl, Upwind};
use relshock::{Iteration, MeshMotion, Primitive, Result, StepControl, Stepper};

use crate::common::*;
use crate::support::shell::{star, swept_share};

#[test]
fn defaults_are_as_accurate_as_piecewise_linear_codes() -> Result<()> {
    for (problem, limit) in [(RiemannProblem::tube(0)?, 0.035), (RiemannProblem::blast()?, 0.13)] {
        for stepper in BOTH {
            let simulation = run(problem.builder(unit_grid(400)).stepper(stepper).build(), 0.4);
            assert_below(density_error(&problem, &simulation), limit);
        }
    }
    Ok(())
}

#[test]
fn sharp_beats_the_best_published_fixed_grid_errors() -> Result<()> {
    for (problem, limit) in [(RiemannProblem::tube(0)?, 0.0178), (RiemannProblem::blast()?, 0.0669)]
    {
        let builder =
            problem.builder(unit_grid(400)).stepper(Stepper::Explicit).reconstruction(Sharp);
        assert_below(density_error(&problem, &run(builder.build(), 0.4)), limit);
    }
    Ok(())
}

#[test]
fn every_scheme_solves_a_tube_with_both_steppers() -> Result<()> {
    let tube = RiemannProblem::tube(0)?;
    for stepper in BOTH {
        let builder = || tube.builder(unit_grid(200)).stepper(stepper);
        let limits = [
            (builder().reconstruction(Upwind), 0.3),
            (builder().reconstruction(Muscl::default()), 0.07),
            (builder().reconstruction(SigmaMuscl::default()), 0.07),
            (builder().reconstruction(Luis::default()), 0.07),
            (builder().reconstruction(Sharp), 0.05),
        ];
        for (builder, limit) in limits {
            assert_below(density_error(&tube, &run(builder.build(), 0.4)), limit);
        }
    }
    Ok(())
}

#[test]
fn strong_tubes_run_on_the_grid_of_the_paper() -> Result<()> {
    for (k, stepper) in [2, 3, 5].into_iter().flat_map(|k| BOTH.map(|stepper| (k, stepper))) {
        let tube = RiemannProblem::tube(k)?;
        let simulation = run(tube.builder(paper_grid(620)?).stepper(stepper).build(), 0.2);
        assert_below(density_error(&tube, &simulation), 0.1);
        assert_near(swept_share(&tube, &simulation, 0.02), 1.0, 0.06);
        // Tube 5's shell is a fifth of a cell wide.
        let share = largest(simulation.lorentz_factor()) / star(&tube).lorentz_factor();
        assert!((if k == 5 { 0.7 } else { 0.97 }..1.07).contains(&share), "tube {k}: {share}");
        assert_below(simulation.balance().largest_error(), 1e-12);
    }
    Ok(())
}

#[test]
fn conservation_does_not_depend_on_the_tolerance() -> Result<()> {
    let blast = RiemannProblem::blast()?;
    let loose = Stop::Tolerance { tolerance: 0.1, max_iterations: 30 };
    for stepper in ALL_STEPPERS {
        for (stop, iteration) in
            [(loose, Iteration::Automatic), (Stop::Count(1), Iteration::Always(Method::Newton))]
        {
            // By this time both waves have left the grid.
            let simulation = run(
                blast
                    .builder(unit_grid(100))
                    .stepper(stepper)
                    .stop(stop)
                    .iteration(iteration)
                    .build(),
                0.9,
            );
            let balance = simulation.balance();
            assert_below(balance.largest_error(), 1e-12);
            let energy = simulation.conserved().row(2).sum() / 100.0;
            assert_near(balance.energy.initial + balance.energy.inflow, energy, 1e-12);
            assert!(balance.mass.inflow < -0.1);
        }
    }
    Ok(())
}

#[test]
fn every_nonlinear_method_finds_the_same_step() -> Result<()> {
    let tube = RiemannProblem::tube(0)?;
    let solve = |iteration: Iteration| {
        let stop = Stop::Tolerance { tolerance: 1e-10, max_iterations: 60 };
        run(tube.builder(unit_grid(60)).iteration(iteration).stop(stop).build(), 0.2)
    };
    let reference = solve(Iteration::Automatic);
    for method in [Method::Newton, Method::DefectCorrection, Method::NewtonKrylov] {
        let simulation = solve(Iteration::Always(method));
        assert!(simulation.report().jacobians >= simulation.report().steps);
        assert_below(mean_gap(simulation.density(), reference.density()), 1e-7);
    }
    Ok(())
}

#[test]
fn a_mirrored_problem_gives_the_mirrored_answer() -> Result<()> {
    let (left, right) = (Primitive::new(10.0, 0.3, 1333.0), Primitive::new(1.0, -0.2, 1e-6));
    let problems = [
        RiemannProblem::new(gas(5.0 / 3.0), left, right)?,
        RiemannProblem::new(gas(5.0 / 3.0), right.mirrored(), left.mirrored())?,
    ];
    let settings =
        [(Stepper::Explicit, 0.8), (Stepper::CrankNicolson, 0.4), (Stepper::CrankNicolson, 1.5)];
    for (stepper, courant) in settings {
        let [first, second] = problems.each_ref().map(|problem| {
            run(problem.builder(unit_grid(300)).stepper(stepper).courant(courant).build(), 0.3)
        });
        for (state, image) in first.states().zip(second.states().rev()) {
            approx::assert_relative_eq!(
                state,
                image.mirrored(),
                max_relative = 1e-8,
                epsilon = 1e-10
            );
        }
    }
    let [first, second] = problems.map(|problem| {
        density_error(
            &problem,
            &run(
                problem
                    .builder(unit_grid(200))
                    .stepper(Stepper::Explicit)
                    .mesh(MeshMotion::Fluid)
                    .build(),
                0.3,
            ),
        )
    });
    assert_near(first, second, 0.1);
    Ok(())
}

#[test]
fn a_tighter_local_error_takes_more_steps_and_errs_less() {
    let solve = |control: StepControl| {
        run(
            crate::support::setups::smooth_wave(64)
                .unwrap()
                .stepper(Stepper::Sdirk2)
                .step_control(control)
                .build(),
            0.3,
        )
    };
    let reference = solve(StepControl::Courant(0.05));
    let [loose, tight] = [1e-3, 1e-5].map(|error| solve(StepControl::LocalError(error)));
    assert!(tight.report().steps > 2 * loose.report().steps);
    let [loose, tight] =
        [loose, tight].map(|simulation| mean_gap(simulation.density(), reference.density()));
    assert!(tight < 0.2 * loose && tight < 3e-4, "{loose} {tight}");
}
