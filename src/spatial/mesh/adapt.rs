//! One review of a mesh that moves with the gas.

use super::Parcels;
use super::plan::{Fate, Plan};
use crate::spatial::{Space, State};

/// The limits that the cells must keep to.
pub(crate) struct Adaptation<'a> {
    pub budget: usize,
    /// Each cell's Courant number per unit time.
    pub rate: &'a [f64],
    /// The rate above which a cell holds the step back for no gain.
    pub max_rate: f64,
}

/// Writes `state` with better cells to `target`, and returns the splits and merges made. If both
/// are zero, `target` is not to be used.
pub(crate) fn adapt(
    space: &Space,
    state: &State,
    limits: &Adaptation<'_>,
    target: &mut State,
) -> (u64, u64) {
    let mut plan = Plan::new(state, limits);
    plan.merge_outflowing_ends(space);
    plan.merge_thin_cells();
    plan.split_coarse_cells();
    if plan.fates.iter().all(|&fate| fate == Fate::Keep) {
        return (0, 0);
    }
    let (mut parcels, mut splits, mut merges) = (Parcels::new(space, state), 0, 0);
    for (cell, fate) in plan.fates.into_iter().enumerate() {
        match fate {
            Fate::Keep => parcels.keep(cell),
            Fate::Split => {
                parcels.split(cell);
                splits += 1;
            }
            Fate::MergeWithNext => merges += u64::from(parcels.merge(cell)),
            Fate::Absorbed => {}
        }
    }
    parcels.write(target);
    if target.cells() > limits.budget { (0, 0) } else { (splits, merges) }
}
