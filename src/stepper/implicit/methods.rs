//! The stages of each implicit method.

use super::solver::{Nonlinear, Request, StageSolver};
use super::weights;
use crate::error::Result;
use crate::solution::Solution;
use crate::state::Layout;
use crate::stepper::operator::Operator;
use crate::stepper::report::Report;
use crate::stepper::settings::Stepper;
use crate::stepper::trouble::Trouble;
use crate::sweep::{EarlierTerms, Signals, Stage, Tally};

/// The diagonal weight that makes the two-stage method L-stable.
const SDIRK_DIAGONAL: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;

/// The method and the arrays of an implicit run.
pub(crate) struct Implicit {
    stepper: Stepper,
    earlier: EarlierTerms,
    pub(in crate::stepper) solver: StageSolver,
}

impl Implicit {
    /// One for at most `cells` cells.
    pub fn new(
        stepper: Stepper,
        nonlinear: Nonlinear,
        operator: &Operator,
        layout: Layout,
        cells: usize,
    ) -> Result<Self> {
        let solver = StageSolver::new(nonlinear, operator, layout, cells)?;
        Ok(Self { stepper, earlier: EarlierTerms::default(), solver })
    }

    pub(in crate::stepper) fn reserve(&mut self, operator: &mut Operator, solution: &Solution) {
        operator.coefficients.weights.faces.reserve(solution.cells() + 1);
        operator.coefficients.weights.cells.reserve(solution.cells());
        let (stage, workspace) = operator.stage(solution, 0.0);
        workspace.reserve(&stage, &mut self.earlier);
    }

    /// How far the implicit weight of a step exceeds the 1/2 of second order.
    pub(in crate::stepper) fn bias(&self, signals: &Signals, step: f64) -> f64 {
        match self.stepper {
            Stepper::CrankNicolson => weights::damped_half(signals, step) - 0.5,
            Stepper::BackwardEuler => 0.5,
            Stepper::Sdirk2 | Stepper::Explicit => 0.0,
        }
    }

    pub(in crate::stepper) fn step(
        &mut self,
        operator: &mut Operator,
        start: &Solution,
        step: f64,
        end: &mut Solution,
        report: &mut Report,
    ) -> Result<Tally, Trouble> {
        let coefficients = &mut operator.coefficients;
        coefficients.motion.flag_thin_cells(&coefficients.signals.rate, step);
        if coefficients.motion.ride {
            operator.scheme.flow(start).stretch(
                &coefficients.signals.rate,
                step,
                &mut coefficients.motion,
            );
        }
        let backward = Request { start, step, earlier: None, weight: 1.0 };
        let weight = match self.stepper {
            Stepper::BackwardEuler | Stepper::Explicit => {
                return self.solver.solve(operator, backward, end, report);
            }
            Stepper::CrankNicolson => {
                let (stage, workspace) = operator.stage(start, step);
                workspace.record(&stage, &mut self.earlier)?;
                weights::damped_half(&operator.coefficients.signals, step)
            }
            Stepper::Sdirk2 => {
                let first = SDIRK_DIAGONAL * step;
                self.solver.solve(operator, Request { step: first, ..backward }, end, report)?;
                let (stage, workspace) = operator.stage(start, step);
                let reached =
                    Stage { trial: self.solver.trial.view(), time: start.time + first, ..stage };
                workspace.record(&reached, &mut self.earlier)?;
                SDIRK_DIAGONAL
            }
        };
        weights::set(operator, start, step, weight);
        self.solver.solve(
            operator,
            Request { start, step, earlier: Some(&self.earlier), weight },
            end,
            report,
        )
    }
}
