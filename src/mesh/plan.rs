//! What is to become of each cell of a mesh that moves with the gas.

use std::collections::BTreeMap;

use super::fronts::Flow;
use super::opening::Opened;
use super::parcel::Parcel;
use super::reconcile::{reconcile, surplus};
use crate::grid::Grid;
use crate::solution::{Front, Solution};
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

    pub fn changes_anything(&self) -> bool {
        self.fates.iter().any(|&fate| fate != Fate::Keep)
            || self.fronts != self.flow.solution.fronts
    }

    /// Writes the new cells to `target`, and adds to the `changes`.
    pub fn carry_out(self, target: &mut Solution, changes: &mut Changes) {
        let (parcels, mut cells) = (self.flow.parcels(), Vec::<Parcel>::with_capacity(self.cells));
        let mut firsts = Vec::with_capacity(self.fates.len() + 1);
        for (cell, &fate) in self.fates.iter().enumerate() {
            let first = cells.len();
            firsts.push(first);
            match fate {
                Fate::Keep => cells.push(parcels.whole(cell)),
                Fate::Split => cells.extend(parcels.split(cell)),
                Fate::Open => cells.extend(self.opened[&cell].cells()),
                Fate::MergeWithNext => cells.push(parcels.merged(cell)),
                Fate::Absorbed => {
                    changes.merges += 1;
                    continue;
                }
            }
            cells[first].front = self.fronts[cell];
            changes.kept_temperatures += u64::from(cells[first].kept_temperature);
            changes.splits += (cells.len() - first - 1) as u64;
        }
        firsts.push(cells.len());
        changes.shortage = changes.shortage.or(self.shortage);
        let travel = |end: usize| {
            self.opened
                .get(&(end * (self.fates.len() - 1)))
                .map_or(0.0, |opened| opened.travel[end])
        };
        let ends = self.flow.solution.grid.ends();
        parcels.write(cells, [0, 1].map(|end| ends[end] + travel(end)), target);
        target.fronts[self.cells] = self.fronts[self.fates.len()];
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
