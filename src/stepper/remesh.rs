//! Adapts a mesh that moves with the gas ahead of a step, and takes that back if the step fails.

use super::operator::Operator;
use super::progress::Progress;
use crate::diagnostics::WarningKind;
use crate::energy::Law;
use crate::error::Result;
use crate::mesh::{Adaptation, Changes, Horizon};
use crate::solution::Solution;
use crate::sweep::Scheme;

/// Explicit steps from one thorough adaptation to the next. It costs more than such a step, in
/// which little changes.
const INTERVAL: u64 = 4;

pub(super) struct Remesher {
    /// The solution before the last adaptation; `None` on any other mesh.
    before: Option<Solution>,
    changes: Changes,
}

impl Remesher {
    pub fn new(scheme: &Scheme, solution: &Solution) -> Self {
        Self {
            before: scheme.motion.is_fluid().then(|| solution.clone()),
            changes: Changes::default(),
        }
    }

    /// Adapts the surveyed solution, and says whether it changed. It may leave anything in `spare`.
    pub fn adapt(
        &mut self,
        Operator { scheme, coefficients, .. }: &Operator,
        horizon: Horizon,
        steps_are_short: bool,
        Progress { solution, budget, report, .. }: &mut Progress,
        spare: &mut Solution,
    ) -> Result<bool> {
        let Some(before) = &mut self.before else { return Ok(false) };
        before.copy_from(solution);
        let adaptation = Adaptation {
            equations: &scheme.equations,
            boundaries: &scheme.boundaries,
            budget: *budget,
            rates: &coefficients.signals.rate,
            horizon,
            widest: scheme.widest.as_ref(),
            tracks_waves: solution.viscous.is_empty()
                && scheme.equations.energy.law() != Law::Adiabatic,
            has_sources: !scheme.sources.is_empty(),
            is_thorough: !steps_are_short
                || report.steps.is_multiple_of(INTERVAL)
                || scheme.flow(solution).takes_in_gas(),
        };
        self.changes = adaptation.apply(solution, spare)?;
        Ok(self.changes.splits + self.changes.merges > 0
            || solution.fronts != before.fronts
            || solution.grid.ends() != before.grid.ends())
    }

    /// Gives `solution` the cells from before the last adaptation.
    pub fn undo(&self, solution: &mut Solution) {
        self.before.iter().for_each(|before| solution.copy_from(before));
    }

    /// Counts the last adaptation, once its step stands.
    pub fn count(&self, Progress { report, ledger, watch, solution, .. }: &mut Progress) {
        if let Some(position) = self.changes.shortage {
            watch.note(WarningKind::SpentBudget, solution.time, position);
        }
        ledger.book_inflow(self.changes.entered);
        report.splits += self.changes.splits;
        report.merges += self.changes.merges;
        report.kept_temperatures += self.changes.kept_temperatures;
    }
}
