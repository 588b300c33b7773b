//! Which cells of a mesh that moves with the gas to split and which to merge.

use super::Parcels;
use crate::grid::Grid;
use crate::spatial::sensors::{contrast, is_shock, rapidity_gap};
use crate::spatial::{Space, State};

/// In mean widths: cells wider than this are split.
const WIDEST: f64 = 2.5;
/// In mean widths: only thinner cells are merged for the sake of the step.
const THIN: f64 = 0.25;
/// In mean widths: an end cell that gas flows out of takes in its neighbour below this.
const THINNEST_END: f64 = 0.5;
/// A cell of a rarefaction with this contrast to both neighbours is split, if the budget allows.
const STEEP: f64 = 0.1;
/// Neighbours with less contrast than this may be merged to pay for such a split.
const FLAT: f64 = 0.02;

/// The limits that the cells must keep to.
pub(crate) struct Adaptation<'a> {
    pub budget: usize,
    /// Each cell's Courant number per unit time.
    pub rate: &'a [f64],
    /// The rate above which a cell holds the step back for no gain.
    pub max_rate: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Keep,
    Split,
    MergeWithNext,
    Absorbed,
}

struct Plan {
    fates: Vec<Fate>,
    cells: usize,
}

impl Plan {
    fn merge(&mut self, cell: usize) -> bool {
        let free = self.cells > Grid::MIN_CELLS && self.fates[cell..cell + 2] == [Fate::Keep; 2];
        if free {
            (self.fates[cell], self.fates[cell + 1]) = (Fate::MergeWithNext, Fate::Absorbed);
            self.cells -= 1;
        }
        free
    }
}

/// Writes `state` with better cells to `target`, and returns the splits and merges made. If both
/// are zero, `target` is not to be used.
pub(crate) fn adapt(
    space: &Space,
    state: &State,
    limits: &Adaptation<'_>,
    target: &mut State,
) -> (u64, u64) {
    let plan = plan(space, state, limits);
    if plan.fates.iter().all(|&fate| fate == Fate::Keep) {
        return (0, 0);
    }
    let (mut parcels, mut splits, mut merges) = (Parcels::new(space, state), 0, 0);
    for (cell, fate) in plan.fates.into_iter().enumerate() {
        match fate {
            Fate::Keep => parcels.keep(cell),
            Fate::Split => {
                parcels.split(cell, 0.5);
                splits += 1;
            }
            Fate::MergeWithNext => merges += u64::from(parcels.merge(cell)),
            Fate::Absorbed => {}
        }
    }
    parcels.write(target);
    if target.cells() > limits.budget { (0, 0) } else { (splits, merges) }
}

fn plan(space: &Space, state: &State, limits: &Adaptation<'_>) -> Plan {
    let (cells, widths) = (state.cells(), &state.grid.widths);
    let mean = state.grid.mean_width() * cells as f64 / limits.budget as f64;
    let mut plan = Plan { fates: vec![Fate::Keep; cells], cells };
    // Entry i of these is for the face between cells i and i + 1.
    let contrasts: Vec<f64> =
        (1..cells).map(|cell| contrast(&state.cell(cell - 1), &state.cell(cell))).collect();
    let shock_at = |face: usize| {
        contrasts[face] > STEEP
            && is_shock(&state.cell(face), &state.cell(face + 1), || f64::INFINITY)
    };
    let in_shock = |cell: usize| (cell.saturating_sub(2)..(cell + 2).min(cells - 1)).any(shock_at);

    for (end, cell, face, outward) in [(0, 0, 0, -1.0), (1, cells - 1, cells - 2, 1.0)] {
        let open = !space.boundaries[end].is_wall() && !space.is_periodic();
        if open
            && widths[cell] < THINNEST_END * mean
            && outward * state.cell(face + 1 - end).u > 0.0
        {
            plan.merge(face);
        }
    }
    for cell in
        (0..cells).filter(|&cell| limits.rate[cell] > limits.max_rate && widths[cell] < THIN * mean)
    {
        // The more alike of its neighbours is the one on its own side of a contact.
        let faces = [cell.checked_sub(1), (cell + 1 < cells).then_some(cell)];
        let face =
            faces.into_iter().flatten().min_by(|&a, &b| contrasts[a].total_cmp(&contrasts[b]));
        if let Some(face) =
            face.filter(|_| limits.rate[cell] > 4.0 * limits.max_rate || !in_shock(cell))
        {
            plan.merge(face);
        }
    }

    let is_wide = |cell: usize| widths[cell] > WIDEST * mean;
    let is_steep = |cell: usize| {
        (1..cells - 1).contains(&cell)
            && contrasts[cell - 1].min(contrasts[cell]) > STEEP
            && widths[cell] > THIN * mean
            && limits.rate[cell] < 0.25 * limits.max_rate
            && rapidity_gap(&state.cell(cell - 1), &state.cell(cell + 1)) > 0.0
    };
    let mut wanted: Vec<usize> =
        (0..cells).filter(|&cell| (is_wide(cell) || is_steep(cell)) && !in_shock(cell)).collect();
    wanted.extend([0, cells - 1].into_iter().filter(|&cell| widths[cell] > 2.0 * WIDEST * mean));
    wanted.sort_by(|&a, &b| widths[b].total_cmp(&widths[a]));
    let mut donors = None;
    for cell in wanted {
        if plan.fates[cell] != Fate::Keep {
            continue;
        }
        plan.fates[cell] = Fate::Split;
        if plan.cells >= limits.budget {
            // Merging costs an error of about the contrast times the width.
            let donors: &mut Vec<usize> = donors.get_or_insert_with(|| {
                let cost = |face: usize| {
                    (contrasts[face] + 1e-3 * FLAT) * (widths[face] + widths[face + 1])
                };
                let usable = |&face: &usize| {
                    widths[face] + widths[face + 1] < 0.8 * WIDEST * mean
                        && !(face.saturating_sub(8)..(face + 9).min(cells - 1)).any(shock_at)
                };
                let mut faces: Vec<usize> = (0..cells - 1).filter(usable).collect();
                faces.sort_by(|&a, &b| cost(b).total_cmp(&cost(a)));
                faces
            });
            let tolerated = if is_wide(cell) { STEEP } else { FLAT };
            if !std::iter::from_fn(|| donors.pop())
                .any(|face| contrasts[face] < tolerated && plan.merge(face))
            {
                plan.fates[cell] = Fate::Keep;
                continue;
            }
        }
        plan.cells += 1;
    }
    plan
}
