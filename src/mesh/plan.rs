//! Which cells of a mesh that moves with the gas to split and which to merge.

use super::pace::CellLimits;
use crate::boundary::Boundary;
use crate::grid::Grid;
use crate::solution::Solution;
use crate::solution::sensors::flag_range;
use crate::state::contrast::{contrast, is_shock, rapidity_gap, shock_runs_right};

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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Keep,
    Split,
    MergeWithNext,
    Absorbed,
}

/// Face `i` here is the one between cells `i` and `i + 1`.
pub(super) struct Plan<'a> {
    pub fates: Vec<Fate>,
    /// The number of cells once the fates are carried out.
    cells: usize,
    solution: &'a Solution,
    limits: &'a CellLimits<'a>,
    /// The width of a cell if the whole budget were spread evenly.
    mean: f64,
    contrasts: Vec<f64>,
    in_shock: Vec<bool>,
    ahead_of_shock: Vec<bool>,
    near_shock: Vec<bool>,
}

impl<'a> Plan<'a> {
    /// A plan that keeps every cell.
    pub fn new(solution: &'a Solution, limits: &'a CellLimits<'a>) -> Self {
        let cells = solution.cells();
        let contrasts: Vec<f64> = (1..cells)
            .map(|cell| contrast(&solution.cell(cell - 1), &solution.cell(cell)))
            .collect();
        let [mut in_shock, mut ahead_of_shock, mut near_shock] =
            [(); 3].map(|()| vec![false; cells]);
        for face in (0..cells - 1).filter(|&face| contrasts[face] > STEEP) {
            let (left, right) = (solution.cell(face), solution.cell(face + 1));
            if is_shock(&left, &right, || f64::INFINITY) {
                let (lead, next) = (SHOCK_LEAD as isize, face as isize + 1);
                let ahead = if shock_runs_right(&left, &right) {
                    next..next + lead
                } else {
                    next - lead..next
                };
                flag_range(&mut in_shock, next - 2..next + 2, false, true);
                flag_range(&mut ahead_of_shock, ahead, false, true);
                flag_range(&mut near_shock, next - lead - 2..next + lead + 2, false, true);
            }
        }
        let mean = solution.grid.mean_width() * cells as f64 / limits.budget as f64;
        Self {
            fates: vec![Fate::Keep; cells],
            cells,
            solution,
            limits,
            mean,
            contrasts,
            in_shock,
            ahead_of_shock,
            near_shock,
        }
    }

    /// In mean widths.
    fn width(&self, cell: usize) -> f64 {
        self.solution.grid.widths[cell] / self.mean
    }

    /// Joins the two cells at `face`, if both are still free.
    fn merge(&mut self, face: usize) -> bool {
        let free = self.cells > Grid::MIN_CELLS && self.fates[face..face + 2] == [Fate::Keep; 2];
        if free {
            (self.fates[face], self.fates[face + 1]) = (Fate::MergeWithNext, Fate::Absorbed);
            self.cells -= 1;
        }
        free
    }

    /// The ends of the grid stay put, so gas that leaves would crush the last cell.
    pub fn merge_outflowing_ends(&mut self, boundaries: &[Boundary; 2]) {
        let last = self.solution.cells() - 1;
        for (end, cell, face, outward) in [(0, 0, 0, -1.0), (1, last, last - 1, 1.0)] {
            let open = !boundaries[end].is_wall() && !boundaries[end].is_periodic();
            if open
                && self.width(cell) < THINNEST_END
                && outward * self.solution.cell(face + 1 - end).velocity() > 0.0
            {
                self.merge(face);
            }
        }
    }

    /// Merges the cells that would hold the step back. Those in a shock are given more room.
    pub fn merge_thin_cells(&mut self) {
        let cells = self.solution.cells();
        for cell in 0..cells {
            let allowed = self.limits.max_rate * if self.in_shock[cell] { 4.0 } else { 1.0 };
            if self.limits.rate[cell] > allowed && self.width(cell) < THIN {
                // The more alike of its neighbours is the one on its own side of a contact.
                let faces =
                    [cell.checked_sub(1), (cell + 1 < cells).then_some(cell)].into_iter().flatten();
                if let Some(face) =
                    faces.min_by(|&a, &b| self.contrasts[a].total_cmp(&self.contrasts[b]))
                {
                    self.merge(face);
                }
            }
        }
    }

    fn is_wide(&self, cell: usize) -> bool {
        self.width(cell) > WIDEST / if self.ahead_of_shock[cell] { SHOCK_REFINEMENT } else { 1.0 }
    }

    /// The smaller of an inner cell's contrasts to its neighbours.
    fn steepness(&self, cell: usize) -> f64 {
        self.contrasts[cell - 1].min(self.contrasts[cell])
    }

    fn is_steep(&self, cell: usize) -> bool {
        (1..self.solution.cells() - 1).contains(&cell)
            && self.steepness(cell) > STEEP
            && self.limits.rate[cell] < 0.25 * self.limits.max_rate
            && self.width(cell) > THIN
            && rapidity_gap(&self.solution.cell(cell - 1), &self.solution.cell(cell + 1)) > 0.0
    }

    /// The cells worth splitting: first those ahead of a shock, then by width.
    fn candidates(&self) -> Vec<usize> {
        let last = self.solution.cells() - 1;
        let is_coarse = |&cell: &usize| {
            // Gas that flows in swells the end cell, shock or not.
            let swollen = (cell == 0 || cell == last) && self.width(cell) > 2.0 * WIDEST;
            swollen || (!self.in_shock[cell] && (self.is_wide(cell) || self.is_steep(cell)))
        };
        let mut candidates: Vec<usize> = (0..=last).filter(is_coarse).collect();
        let (ahead, widths) = (&self.ahead_of_shock, &self.solution.grid.widths);
        candidates.sort_by(|&a, &b| ahead[b].cmp(&ahead[a]).then(widths[b].total_cmp(&widths[a])));
        candidates
    }

    /// How much an error in each cell counts.
    ///
    /// In fast gas a cell can be thin and still a large part of its wave, so its size is the time
    /// that sound takes to cross it. Shells count for more, as they hold the mass.
    fn weights(&self) -> Vec<f64> {
        let density = self.solution.densities();
        let mean = (0..density.len()).map(|cell| density[cell] * self.width(cell)).sum::<f64>()
            / self.limits.budget as f64;
        density
            .iter()
            .zip(self.limits.rate)
            .map(|(density, rate)| (1.0 + density / mean) / rate)
            .collect()
    }

    /// The faces that a merge could remove, each with its cost, the cheapest last.
    fn donors(&self, weights: &[f64]) -> Vec<(usize, f64)> {
        let usable = |&face: &usize| {
            self.contrasts[face] < STEEP
                && self.width(face) + self.width(face + 1) < 0.8 * WIDEST
                && !(self.near_shock[face] || self.near_shock[face + 1])
        };
        let cost = |face: usize| {
            (face, (self.contrasts[face] + FLAT) * (weights[face] + weights[face + 1]))
        };
        let mut donors: Vec<(usize, f64)> =
            (0..self.contrasts.len()).filter(usable).map(cost).collect();
        donors.sort_by(|a, b| b.1.total_cmp(&a.1));
        donors
    }

    /// Splits the coarse cells. Once the budget is spent, each needs a merge that costs less than
    /// it gains.
    pub fn split_coarse_cells(&mut self) {
        let mut market = None;
        for cell in self.candidates() {
            if self.fates[cell] != Fate::Keep {
                continue;
            }
            self.fates[cell] = Fate::Split;
            if self.cells >= self.limits.budget {
                let (donors, weights) = market.get_or_insert_with(|| {
                    let weights = self.weights();
                    (self.donors(&weights), weights)
                });
                let gain = if self.is_wide(cell) {
                    f64::INFINITY
                } else {
                    0.5 * self.steepness(cell) * weights[cell]
                };
                if !std::iter::from_fn(|| donors.pop_if(|(_, cost)| *cost < gain))
                    .any(|(face, _)| self.merge(face))
                {
                    self.fates[cell] = Fate::Keep;
                    continue;
                }
            }
            self.cells += 1;
        }
    }
}
