//! What is to become of each cell of a mesh that moves with the gas.

use std::collections::BTreeMap;

use super::fronts::Flow;
use super::opening::Opened;
use super::reconcile::{reconcile, surplus};
use super::rewrite::Piece;
use crate::grid::Grid;
use crate::solution::{Front, Solution, differ, seldom, tracked};
use crate::state::Conserved;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Keep,
    Split,
    /// It gives up the first cells of a wave.
    Open,
    MergeWithNext,
    Absorbed,
}

/// What an adaptation did.
#[derive(Clone, Copy, Default)]
pub(crate) struct Changes {
    pub splits: u64,
    pub merges: u64,
    pub kept_temperatures: u64,
    /// What came in through the ends of the grid.
    pub entered: Conserved,
    /// Where the budget first fell short, if it did.
    pub shortage: Option<f64>,
    /// Where a shell was given up as too thin for explicit steps.
    pub abandoned: Option<f64>,
}

impl Changes {
    pub(super) fn take_in(&mut self, entered: Conserved) {
        self.entered = std::array::from_fn(|q| self.entered[q] + entered[q]);
    }
}

pub(super) struct Plan<'a> {
    pub flow: Flow<'a>,
    pub fates: Vec<Fate>,
    pub opened: BTreeMap<usize, Opened>,
    /// What each face follows afterwards.
    pub fronts: Vec<Front>,
    /// The number of cells afterwards.
    pub cells: usize,
    /// Where the budget falls short, if it does.
    pub shortage: Option<f64>,
}

impl<'a> Plan<'a> {
    /// A plan that changes nothing.
    pub fn new(flow: Flow<'a>) -> Self {
        let (cells, fronts) = (flow.solution.cells(), flow.solution.fronts.clone());
        Self {
            flow,
            fates: vec![Fate::Keep; cells],
            opened: BTreeMap::new(),
            fronts,
            cells,
            shortage: None,
        }
    }

    /// Joins `cell` and the next, if both are still free.
    pub fn merge(&mut self, cell: usize) -> bool {
        let is_free = self.cells > Grid::MIN_CELLS && self.fates[cell..cell + 2] == [Fate::Keep; 2];
        if is_free {
            (self.fates[cell], self.fates[cell + 1]) = (Fate::MergeWithNext, Fate::Absorbed);
            self.cells -= 1;
        }
        is_free
    }

    pub fn has_fresh_jump(&self) -> bool {
        tracked(&self.fronts).any(|face| self.fronts[face] == Front::Fresh)
    }

    pub fn changes_anything(&self) -> bool {
        seldom(&self.fates, |&fate| fate != Fate::Keep).next().is_some()
            || differ(&self.fronts, &self.flow.solution.fronts)
    }

    /// Writes the new cells to `target`, and adds to the `changes`.
    pub fn carry_out(self, target: &mut Solution, changes: &mut Changes) {
        let (parcels, mut pieces) = (self.flow.parcels(), Vec::new());
        let mut firsts = Vec::with_capacity(self.fates.len() + 1);
        let mut count = 0;
        for (cell, &fate) in self.fates.iter().enumerate() {
            firsts.push(count);
            let new = match (fate, pieces.last_mut()) {
                (Fate::Keep, Some(Piece::Kept(kept))) => {
                    (kept.end, count) = (cell + 1, count + 1);
                    continue;
                }
                (Fate::Keep, _) => {
                    pieces.push(Piece::Kept(cell..cell + 1));
                    count += 1;
                    continue;
                }
                (Fate::Absorbed, _) => {
                    changes.merges += 1;
                    continue;
                }
                (Fate::Split, _) => parcels.split(cell).into(),
                (Fate::Open, _) => self.opened[&cell].cells().collect(),
                (Fate::MergeWithNext, _) => vec![parcels.merged(cell)],
            };
            changes.kept_temperatures += u64::from(new[0].kept_temperature);
            changes.splits += new.len() as u64 - 1;
            count += new.len();
            pieces.extend(new.into_iter().map(Piece::from));
        }
        firsts.push(count);
        changes.shortage = changes.shortage.or(self.shortage);
        let travel = |end: usize| {
            self.opened
                .get(&(end * (self.fates.len() - 1)))
                .map_or(0.0, |opened| opened.travel[end])
        };
        let ends = self.flow.solution.grid.ends();
        parcels.write(pieces, [0, 1].map(|end| ends[end] + travel(end)), target);
        for (face, (&first, &front)) in firsts.iter().zip(&self.fronts).enumerate() {
            if self.fates.get(face) != Some(&Fate::Absorbed) {
                target.fronts[first] = front;
            }
        }
        self.book(&firsts, target, changes);
    }

    /// Books what came in through the ends, and [reconciles](reconcile) each run of new cells.
    /// `firsts` has the first new cell for each old one, and then their number.
    fn book(&self, firsts: &[usize], target: &mut Solution, changes: &mut Changes) {
        let (Flow { equations, solution, .. }, mut start) = (self.flow, 0);
        for run in self.fates.chunk_by(|a, b| (*a == Fate::Keep) == (*b == Fate::Keep)) {
            let old = start..start + run.len();
            start = old.end;
            let is_curved = run[0] != Fate::Keep && solution.spacetime.is_some();
            let mut due = is_curved.then(|| surplus(equations, solution, old.clone()));
            let opened = self.opened.range(old.clone());
            for (entered, end) in
                opened.flat_map(|(_, opened)| opened.entered.into_iter().zip(solution.grid.ends()))
            {
                let booked = if entered == Conserved::default() {
                    entered
                } else {
                    solution.booked(equations.basis, end, entered)
                };
                changes.take_in(booked);
                due = due.map(|due| std::array::from_fn(|q| due[q] + (booked[q] - entered[q])));
            }
            if let Some(due) = due {
                changes.kept_temperatures +=
                    reconcile(equations, due, target, firsts[old.start]..firsts[old.end]);
            }
        }
    }
}
