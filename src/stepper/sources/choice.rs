//! Takes a step with the sources coupled if that works, and split if not.

use super::audit::Audit;
use super::request::{Coupling, Request, Taken};
use super::split::SplitStep;
use crate::solution::Solution;
use crate::stepper::integrator::Integrator;
use crate::stepper::report::Report;
use crate::stepper::trouble::Trouble;
use crate::sweep::{Scheme, Tally};

/// The arrays for both ways; none in a run without sources.
pub(in crate::stepper) struct SourceStepper(Option<Box<Arrays>>);

struct Arrays {
    /// A solution between the start and the end of the step.
    middle: Solution,
    audit: Audit,
    mean_velocities: Vec<f64>,
}

impl SourceStepper {
    pub fn new(scheme: &Scheme, solution: &Solution) -> Self {
        let (middle, cells) = (|| solution.clone(), solution.cells());
        let arrays = || Arrays {
            middle: middle(),
            audit: Audit::new(cells),
            mean_velocities: vec![0.0; cells],
        };
        Self((!scheme.sources.is_empty()).then(|| Box::new(arrays())))
    }

    /// A step from `start`, which must have been surveyed.
    pub fn step(
        &mut self,
        integrator: &mut Integrator,
        start: &Solution,
        request: Request,
        end: &mut Solution,
        report: &mut Report,
    ) -> Result<Taken, Trouble> {
        let Some(arrays) = &mut self.0 else {
            return Ok(Taken {
                tally: integrator.climb(start, request.step, end, report)?,
                split: None,
            });
        };
        if let Some(tally) = arrays.coupled_step(integrator, start, request, end, report)? {
            return Ok(Taken { tally, split: None });
        }
        let Arrays { middle, mean_velocities, .. } = &mut **arrays;
        SplitStep { integrator, start, request, middle, mean_velocities }.take(end, report)
    }
}

impl Arrays {
    /// A coupled step, if one is worth trying, can be solved and passes its audit.
    fn coupled_step(
        &mut self,
        integrator: &mut Integrator,
        start: &Solution,
        Request { step, coupling, .. }: Request,
        end: &mut Solution,
        report: &mut Report,
    ) -> Result<Option<Tally>, Trouble> {
        let is_stable = integrator.implicit.is_some() || integrator.operator.has_mild_sources(step);
        let attempt = match coupling {
            Coupling::Insist if is_stable => Integrator::climb,
            Coupling::Try if is_stable => Integrator::first_attempt,
            _ => return Ok(None),
        };
        match attempt(integrator, start, step, end, report) {
            Ok(tally) if self.audit.passes(integrator, [start, end], step, &mut self.middle)? => {
                return Ok(Some(tally));
            }
            Ok(_) | Err(Trouble::Cells(_)) => report.rejected += 1,
            Err(trouble) => return Err(trouble),
        }
        Ok(None)
    }
}
