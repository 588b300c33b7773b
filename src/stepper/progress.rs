//! Everything that a run must remember to go on.

use super::ledger::Ledger;
use super::limits::Suggestion;
use super::report::Report;
use crate::diagnostics::{History, Watch};
use crate::solution::Solution;
use crate::state::Basis;

/// What a checkpoint holds. All else is rebuilt from it in each step, so that restarts are exact.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Progress {
    pub solution: Solution,
    pub ledger: Ledger,
    pub report: Report,
    /// What the limits that judge a finished step allow for the next.
    pub suggestion: Option<Suggestion>,
    /// The most cells that a moving mesh may have.
    pub budget: usize,
    /// The steps in a row, up to now, that had the sources split off.
    pub split: u64,
    pub history: History,
    pub watch: Watch,
}

impl Progress {
    /// That of a run which starts from `solution`.
    pub fn new(solution: Solution, basis: Basis, budget: usize) -> Self {
        let ledger = Ledger::open(&solution, basis);
        let watch = Watch::new(&solution);
        let (report, history) = Default::default();
        Self { solution, ledger, report, suggestion: None, budget, split: 0, history, watch }
    }
}
