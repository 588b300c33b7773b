//! What is to become of each cell of a mesh that moves with the gas.

use std::collections::BTreeMap;

use super::fronts::Flow;
use super::opening::Opened;
use super::parcel::Parcel;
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
        for (cell, &fate) in self.fates.iter().enumerate() {
            let first = cells.len();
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
        for entered in self.opened.values().flat_map(|opened| opened.entered) {
            changes.take_in(entered);
        }
        changes.shortage = changes.shortage.or(self.shortage);
        parcels.write(cells, self.flow.solution.grid.ends(), target);
        target.fronts[self.cells] = self.fronts[self.fates.len()];
    }
}
