//! One adaptation of a mesh that moves with the gas.

use super::pace::CellLimits;
use super::parcel::Parcels;
use super::plan::{Fate, Plan};
use crate::boundary::Boundary;
use crate::equations::Equations;
use crate::solution::Solution;

/// What an adaptation did.
#[derive(Default)]
pub(crate) struct Changes {
    pub splits: u64,
    pub merges: u64,
}

/// Writes `solution` with better cells to `target`, unless there are none.
pub(crate) fn adapt(
    equations: &Equations,
    boundaries: &[Boundary; 2],
    solution: &Solution,
    limits: &CellLimits<'_>,
    target: &mut Solution,
) -> Option<Changes> {
    let mut plan = Plan::new(solution, limits);
    plan.merge_outflowing_ends(boundaries);
    plan.merge_thin_cells();
    plan.split_coarse_cells();
    if plan.fates.iter().all(|&fate| fate == Fate::Keep) {
        return None;
    }
    let (mut parcels, mut changes) = (Parcels::new(equations, solution), Changes::default());
    for (cell, fate) in plan.fates.into_iter().enumerate() {
        match fate {
            Fate::Keep => parcels.keep(cell),
            Fate::Split => {
                parcels.split(cell);
                changes.splits += 1;
            }
            Fate::MergeWithNext => changes.merges += u64::from(parcels.merge(cell)),
            Fate::Absorbed => {}
        }
    }
    parcels.write(target);
    (target.cells() <= limits.budget && changes.splits + changes.merges > 0).then_some(changes)
}
