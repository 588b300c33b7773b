//! Which cells of a mesh that moves with the gas to split and which to merge.

use super::Parcels;
use crate::grid::Grid;
use crate::spatial::sensors::{contrast, flag_range, is_shock, rapidity_gap};
use crate::spatial::{Space, State};

/// In mean widths: cells wider than this are split.
const WIDEST: f64 = 3.0;
/// In mean widths: only thinner cells are merged for the sake of the step.
const THIN: f64 = 0.25;
/// In mean widths: an end cell that gas flows out of takes in its neighbour below this.
const THINNEST_END: f64 = 0.5;
/// A cell of a rarefaction with this contrast to both neighbours is split, if the budget allows.
const STEEP: f64 = 0.1;
/// The contrast that merging even equal cells is charged with, since waves may come to them.
const FLAT: f64 = 0.02;

/// How many times thinner than the widest cells those are that a shock is about to enter. A shock
/// in cells of changing width leaves the wrong density behind, so they are all halved to one width.
pub(super) const SHOCK_REFINEMENT: f64 = 4.0;
/// How many cells ahead of a shock are split, and how many around it are never merged.
const SHOCK_LEAD: usize = 10;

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

fn plan(space: &Space, state: &State, limits: &Adaptation<'_>) -> Plan {
    let (cells, widths) = (state.cells(), &state.grid.widths);
    let mean = state.grid.mean_width() * cells as f64 / limits.budget as f64;
    let mut plan = Plan { fates: vec![Fate::Keep; cells], cells };
    // Entry i of these is for the face between cells i and i + 1.
    let contrasts: Vec<f64> =
        (1..cells).map(|cell| contrast(&state.cell(cell - 1), &state.cell(cell))).collect();
    let shocks: Vec<usize> = (0..cells - 1)
        .filter(|&face| {
            contrasts[face] > STEEP
                && is_shock(&state.cell(face), &state.cell(face + 1), || f64::INFINITY)
        })
        .collect();
    let (mut near_shock, mut shocked, mut ahead) =
        (vec![false; cells], vec![false; cells], vec![false; cells]);
    for &face in &shocks {
        let (lead, next) = (SHOCK_LEAD as isize, face as isize + 1);
        flag_range(&mut near_shock, next - lead - 2..next + lead + 2, false, true);
        flag_range(&mut shocked, next - 2..next + 2, false, true);
        let runs_right = state.cell(face).p > state.cell(face + 1).p;
        flag_range(
            &mut ahead,
            if runs_right { next..next + lead } else { next - lead..next },
            false,
            true,
        );
    }
    let in_shock = |cell: usize| shocked[cell];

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

    let is_wide = |cell: usize| {
        widths[cell] > WIDEST * mean * if ahead[cell] { 1.0 / SHOCK_REFINEMENT } else { 1.0 }
    };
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
    wanted.sort_by(|&a, &b| ahead[b].cmp(&ahead[a]).then(widths[b].total_cmp(&widths[a])));
    let density = state.stored.rows()[0];
    let mean_density = (0..cells).map(|cell| density[cell] * widths[cell]).sum::<f64>()
        / (mean * limits.budget as f64);
    // In fast gas a cell can be thin and still a large part of its wave, so its size is measured
    // by the time that sound takes to cross it. Shells count for more, as they hold the mass.
    let weight = |cell: usize| (1.0 + density[cell] / mean_density) / limits.rate[cell];
    let cost = |face: usize| (contrasts[face] + FLAT) * (weight(face) + weight(face + 1));
    let mut donors = None;
    for cell in wanted {
        if plan.fates[cell] != Fate::Keep {
            continue;
        }
        plan.fates[cell] = Fate::Split;
        if plan.cells >= limits.budget {
            let donors: &mut Vec<usize> = donors.get_or_insert_with(|| {
                let usable = |&face: &usize| {
                    widths[face] + widths[face + 1] < 0.8 * WIDEST * mean
                        && !(near_shock[face] || near_shock[face + 1])
                };
                let mut faces: Vec<usize> = (0..cells - 1).filter(usable).collect();
                faces.sort_by(|&a, &b| cost(b).total_cmp(&cost(a)));
                faces
            });
            let gain = if is_wide(cell) {
                f64::INFINITY
            } else {
                0.5 * contrasts[cell - 1].min(contrasts[cell]) * weight(cell)
            };
            if !std::iter::from_fn(|| donors.pop_if(|face| cost(*face) < gain))
                .any(|face| contrasts[face] < STEEP && plan.merge(face))
            {
                plan.fates[cell] = Fate::Keep;
                continue;
            }
        }
        plan.cells += 1;
    }
    plan
}
