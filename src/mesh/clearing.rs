//! Removes the cells that fronts and open ends are about to use up.

use super::plan::Plan;
use crate::solution::Front;
use crate::solution::shocked::NEVER;
use crate::state::contrast::contrast;

/// A cell that is being used up joins its neighbour below this share of that one's width.
const USED_UP: f64 = 0.5;
/// The pairs of cells that a wave may have merged ahead of it in a step.
const PAIRS_AHEAD: usize = 4;
/// The last cell between two fronts is dropped into a neighbour once it changes that by less.
const NEGLIGIBLE: f64 = 3e-3;
/// It is also dropped when it would last less than this share of the time on the clock.
const FLEETING: f64 = 1e-11;
/// A cell between two contacts is dropped only if it holds the step back by this factor.
const HINDRANCE: f64 = 10.0;

impl Plan<'_> {
    /// `rates` are the Courant numbers per unit time, and `step` is the one that the flow allows.
    pub(super) fn clear_the_way(&mut self, rates: &[f64], step: f64) {
        let (solution, widths) = (self.flow.solution, &self.flow.solution.grid.widths);
        for cell in 0..solution.cells() {
            let smooth = [cell, cell + 1].map(|face| solution.is_smooth_at(face));
            match smooth {
                [true, true] => {}
                [false, false] if self.is_spent(cell, rates) => self.drop_cell(cell),
                [false, false] => {}
                [_, inward] => {
                    let next = if inward { cell + 1 } else { cell - 1 };
                    if self.loses_gas(cell, usize::from(!inward)) {
                        if widths[cell] < USED_UP * widths[next] {
                            self.merge(cell.min(next));
                        }
                        self.make_way(cell, inward, step);
                    }
                }
            }
        }
    }

    /// Merges the shocked gas that a later wave is about to cross, from `cell` on, where its cells are
    /// thinner than that wave goes in a `step`. The cell behind would mix them anyway.
    fn make_way(&mut self, cell: usize, rightward: bool, step: f64) {
        let (flow, solution) = (self.flow, self.flow.solution);
        if step == 0.0 || !solution.is_ahead_of_wave(cell) {
            return;
        }
        let reach = step * flow.speed(cell).minus(flow.speed(cell + 1));
        for pair in 0..PAIRS_AHEAD {
            let first = if rightward { cell + 2 * pair } else { cell.wrapping_sub(2 * pair + 1) };
            let joints =
                [first.wrapping_add(1), if rightward { first } else { first.wrapping_add(2) }];
            if !solution.is_smooth_at(joints[0]) || pair > 0 && !solution.is_smooth_at(joints[1]) {
                return;
            }
            let is_thin =
                |cell: usize| solution.grid.widths[cell] < reach && solution.shocked[cell] != NEVER;
            if is_thin(first) && is_thin(first + 1) {
                self.merge(first);
            }
        }
    }

    /// Whether gas leaves a cell through the face on one side.
    fn loses_gas(&self, cell: usize, side: usize) -> bool {
        let (flow, outward) = (self.flow, 2.0 * side as f64 - 1.0);
        if cell + side != side * flow.solution.cells() {
            return flow.solution.front(cell + side).heading() == Some(1 - side);
        }
        flow.is_open(side) && outward * flow.solution.cell(cell).u > 0.0
    }

    /// Whether the only cell between two fronts or ends is on its way out.
    fn is_spent(&self, cell: usize, rates: &[f64]) -> bool {
        let (flow, near) = (self.flow, self.flow.solution.grid.neighbourhood(cell));
        let has_wave =
            [cell, cell + 1].iter().any(|&face| flow.solution.front(face).heading().is_some());
        if self.loses_gas(cell, 0) || self.loses_gas(cell, 1) {
            return flow.speed(cell).minus(flow.speed(cell + 1)) > 0.0;
        }
        !has_wave
            && near.iter().all(|&other| other == cell || rates[cell] > HINDRANCE * rates[other])
    }

    /// Merges a cell into the neighbour that it changes least, if that is little enough. Its two
    /// faces become one, whose waves are found anew.
    fn drop_cell(&mut self, cell: usize) {
        let (flow, solution) = (self.flow, self.flow.solution);
        let harm = |other: usize| {
            let merged = flow.parcels().merged(cell.min(other));
            (other, contrast(&merged.primitive, &solution.cell(other)))
        };
        let others = solution.grid.neighbourhood(cell).into_iter().filter(|&other| other != cell);
        let Some((other, harm)) = others.map(harm).min_by(|a, b| a.1.total_cmp(&b.1)) else {
            return;
        };
        let closing = flow.speed(cell).minus(flow.speed(cell + 1));
        let is_fleeting = solution.grid.widths[cell] < FLEETING * closing * solution.time.abs();
        // However alike the gas is, a wave must not leap over much of it.
        let is_thin = solution.grid.widths[cell] < USED_UP * solution.grid.widths[other];
        if ((harm < NEGLIGIBLE && is_thin) || is_fleeting) && self.merge(cell.min(other)) {
            self.fronts[if other < cell { cell + 1 } else { cell }] = Front::Fresh;
        }
    }
}
