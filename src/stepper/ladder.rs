//! The first two rungs of the fallback ladder, which change the scheme in the cells that failed.
//!
//! Both act on fluxes, so neither costs conservation. The third rung, a shorter step, and the error
//! that follows it belong to the driver.

use super::{Integrator, Report, Trouble};
use crate::spatial::{State, Summary, sensors};

/// Attempts at one step size. Each failure can uncover a neighbour's.
const MAX_ATTEMPTS: usize = 6;
/// A cell has failed if its misfit is at least this share of the worst.
const BLAME: f64 = 0.01;

impl Integrator {
    /// A step of exactly this size, on the lowest rung that works.
    pub(super) fn climb(
        &mut self,
        start: &State,
        step: f64,
        end: &mut State,
        report: &mut Report,
    ) -> Result<Summary, Trouble> {
        self.conditions.clear_marks(start.cells());
        let mut attempts = 1;
        loop {
            let outcome = self.attempt(start, step, end, report);
            if !matches!(outcome, Err(Trouble::Cells(_)))
                || attempts == MAX_ATTEMPTS
                || !self.mark_failures(step, report)
            {
                return outcome;
            }
            report.rejected += 1;
            attempts += 1;
        }
    }

    /// The cell with the largest misfit, and that misfit.
    pub(super) fn worst_cell(&self) -> (usize, f64) {
        self.sweeper
            .misfit
            .iter()
            .copied()
            .enumerate()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_default()
    }

    /// Takes the failed cells and their neighbours one rung up, if one is left.
    fn mark_failures(&mut self, step: f64, report: &mut Report) -> bool {
        let threshold = BLAME * self.worst_cell().1;
        let (misfit, conditions) = (&self.sweeper.misfit, &mut self.conditions);
        let failed = || (0..misfit.len()).filter(|&cell| misfit[cell] >= threshold);
        // An implicit step spreads a failure as far as a signal travels.
        let reach = conditions.survey.courant(step).ceil().min(5.0) as isize;
        let rungs = [
            (&mut conditions.first_order, &mut report.lowered_order),
            (&mut conditions.damped, &mut report.damped),
        ];
        for (flags, count) in rungs {
            let near = |cell: usize| &flags[cell.saturating_sub(1)..(cell + 2).min(misfit.len())];
            if failed().any(|cell| near(cell).contains(&0.0)) {
                for cell in failed() {
                    sensors::flag_range(
                        flags,
                        cell as isize - reach..cell as isize + reach + 1,
                        self.space.is_periodic(),
                        1.0,
                    );
                }
                *count += 1;
                conditions.marked = true;
                return true;
            }
        }
        false
    }
}
