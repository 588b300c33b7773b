//! Spends the budget: on the waves of fresh jumps first, and then on the widest cells.

use super::need::{Need, TOO_WIDE};
use super::opening::{Horizon, Jump, Opened};
use super::plan::{Fate, Plan};
use super::tracking::{TRIFLING, most_fronts};
use crate::solution::Front;

/// A split pays for a merge only if it gains this many times what that costs.
const PROFIT: f64 = 1.25;

/// The fewest cells that are kept.
const FEWEST: usize = 12;

pub(super) struct Market<'a> {
    pub plan: Plan<'a>,
    need: Need,
    budget: usize,
    /// The cells that could be merged with the next, the cheapest last; found when first wanted.
    offers: Option<Vec<usize>>,
}

impl<'a> Market<'a> {
    pub fn new(plan: Plan<'a>, need: Need, budget: usize) -> Self {
        Self { plan, need, budget, offers: None }
    }

    /// Makes room for one more cell, if need be by a merge that costs less than `price`.
    fn buy(&mut self, price: f64) -> bool {
        let has_room = self.shrink_to(self.budget - 1, price);
        self.plan.cells += usize::from(has_room);
        has_room
    }

    /// Pays for the cells that the ends have added.
    pub fn settle(&mut self) {
        self.shrink_to(self.budget, f64::INFINITY);
    }

    fn shrink_to(&mut self, cells: usize, price: f64) -> bool {
        let costs = &self.need.merged;
        while self.plan.cells > cells {
            let offers = self.offers.get_or_insert_with(|| {
                let mut offers: Vec<usize> =
                    (0..costs.len()).filter(|&cell| costs[cell] < price).collect();
                offers.sort_unstable_by(|&a, &b| costs[b].total_cmp(&costs[a]));
                offers
            });
            let Some(cell) = offers.pop_if(|cell| costs[*cell] < price) else { return false };
            if self.plan.merge(cell) && self.need.blurs[cell] {
                self.plan.shortage.get_or_insert(self.plan.flow.solution.grid.faces[cell + 1]);
            }
        }
        true
    }

    /// Gives the waves of each fresh jump faces of their own, if `tracks_waves`. Trifling ones get none
    /// in cells that signals cross at more than the `costly` rate.
    pub fn open_jumps(&mut self, horizon: Horizon, tracks_waves: bool, costly: f64) {
        let is_worthwhile = |jump: &Jump<'_>| {
            jump.slowest * costly > 1.0
                || jump.cells().any(|(cell, _)| self.need.significances[cell] > TRIFLING)
        };
        let (flow, cells) = (self.plan.flow, self.plan.fates.len());
        let mut jumps = Vec::new();
        for face in (0..=cells).filter(|&face| flow.solution.front(face) == Front::Fresh) {
            self.plan.fronts[face] =
                if face.is_multiple_of(cells) { Front::None } else { Front::Contact };
            jumps.extend(
                Jump::new(flow, face, horizon, self.budget)
                    .filter(|jump| tracks_waves && is_worthwhile(jump)),
            );
        }
        let mut fronts = self.plan.fronts.iter().filter(|front| front.is_some()).count();
        // No cell that a wave starts in may be merged to pay for another.
        for (cell, _) in jumps.iter().flat_map(Jump::cells) {
            self.plan.fates[cell] = Fate::Open;
            self.plan.opened.insert(cell, Opened::new(self.plan.flow.parcels().whole(cell)));
        }
        let most = (self.budget / (4 * jumps.len()).max(1)).max(1);
        for jump in jumps {
            if fronts <= most_fronts(self.budget) && self.open(&jump, most) {
                fronts += jump.waves();
            }
        }
    }

    fn open(&mut self, jump: &Jump<'_>, most: usize) -> bool {
        let beside: Vec<Opened> =
            jump.cells().map(|(cell, _)| self.plan.opened[&cell].clone()).collect();
        let count = |cells: &[Opened]| cells.iter().map(Opened::new_cells).sum::<usize>();
        // Two deep fans can want more cells than one round of merges frees, or thinner gas than is in range.
        let exact = [most, most.div_ceil(2)].into_iter().map(|most| jump.exactly(&beside, most));
        for opened in exact.chain([jump.roughly(&beside)]).flatten() {
            let wanted = count(&opened) - count(&beside);
            let bought = (0..wanted).take_while(|_| self.buy(f64::INFINITY)).count();
            if bought == wanted {
                self.plan.opened.extend(jump.cells().map(|(cell, _)| cell).zip(opened));
                return true;
            }
            self.plan.cells -= bought;
        }
        false
    }

    /// Merges the cells that hold the step back for no gain. Those that the user laid out are
    /// spared, unless they are far thinner than their neighbours.
    pub fn merge_hindrances(&mut self, rates: &[f64]) {
        let counts = |cell: &usize| !self.need.is_spared[*cell];
        let fastest = (0..rates.len()).filter(counts).map(|cell| rates[cell]).fold(0.0, f64::max);
        let mut cheap: Vec<usize> = (0..rates.len() - 1)
            .filter(counts)
            .filter(|&cell| {
                let (low, high) =
                    (rates[cell].min(rates[cell + 1]), rates[cell].max(rates[cell + 1]));
                let price = match (self.need.in_wake[cell], high > 4.0 * low) {
                    (true, true) => 2.0 * TOO_WIDE,
                    (false, false) => 0.0,
                    _ => 1.0,
                };
                high > 0.25 * fastest && self.need.merged[cell] < price
            })
            .collect();
        cheap.sort_unstable_by(|&a, &b| self.need.merged[a].total_cmp(&self.need.merged[b]));
        for cell in cheap {
            self.plan.merge(cell);
        }
    }

    /// Splits the widest cells, needed or not, while there are too few for any to leave.
    pub fn replenish(&mut self) {
        let widths = &self.plan.flow.solution.grid.widths;
        while self.plan.cells < FEWEST.min(self.budget) {
            let free = (0..widths.len()).filter(|&cell| self.plan.fates[cell] == Fate::Keep);
            let Some(cell) = free.max_by(|&a, &b| widths[a].total_cmp(&widths[b])) else { return };
            (self.plan.fates[cell], self.plan.cells) = (Fate::Split, self.plan.cells + 1);
        }
    }

    /// Splits the cells that are too wide, the widest first. One whose halves would shorten the step
    /// must be twice too wide.
    pub fn split_wide_cells(&mut self, rates: &[f64]) {
        let fastest = rates.iter().copied().fold(0.0, f64::max);
        let gains = std::mem::take(&mut self.need.split);
        let bar = |cell: usize| {
            if 2.0 * rates[cell] > fastest && self.need.asked[cell] <= TOO_WIDE {
                2.0 * TOO_WIDE
            } else {
                TOO_WIDE
            }
        };
        let mut wide: Vec<usize> =
            (0..gains.len()).filter(|&cell| gains[cell] > bar(cell)).collect();
        wide.sort_unstable_by(|&a, &b| gains[b].total_cmp(&gains[a]));
        for cell in wide {
            if self.plan.fates[cell] == Fate::Keep {
                self.plan.fates[cell] = Fate::Split;
                if !self.buy(gains[cell] / PROFIT) {
                    self.plan.fates[cell] = Fate::Keep;
                    if self.need.asked[cell] > 2.0 * TOO_WIDE {
                        self.plan.shortage.get_or_insert(self.plan.flow.solution.grid.centre(cell));
                    }
                }
            }
        }
    }
}
