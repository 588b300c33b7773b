//! The running balance of the conserved quantities.

use crate::scalar::CompensatedSum;
use crate::spatial::{State, Summary};
use crate::state::{Basis, Conserved};

/// The books of one conserved quantity, integrated over the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Account {
    /// The total at the start.
    pub initial: f64,
    /// The total now.
    pub current: f64,
    /// What has entered through the boundaries, less what has left.
    pub inflow: f64,
    /// What sources, the sides of curved cells and a host's edits have added.
    pub sources: f64,
    /// `current − initial − inflow − sources`, relative to the size of the terms in it. Momentum
    /// can add up to zero, so it is measured against the size of E ± M.
    pub relative_error: f64,
}

/// The books of mass, momentum and energy.
///
/// With the two internal formulations the energy error is the truncation error of smooth regions.
/// All other errors are rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Balance {
    /// The rest mass, ∫ D dV.
    pub mass: Account,
    /// ∫ M dV.
    pub momentum: Account,
    /// ∫ E dV, with the rest mass.
    pub energy: Account,
    /// The momentum across the grid.
    pub transverse_momentum: Account,
}

impl Balance {
    /// The largest size of the four relative errors, or NaN if one is.
    pub fn largest_error(&self) -> f64 {
        let accounts = [self.mass, self.momentum, self.energy, self.transverse_momentum];
        let sizes = accounts.into_iter().map(|account| account.relative_error.abs());
        sizes.max_by(f64::total_cmp).unwrap_or_default()
    }
}

/// The entries behind a [`Balance`], in the stored light-cone variables.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ledger {
    pub initial: Conserved,
    pub inflow: [CompensatedSum; 4],
    pub sources: [CompensatedSum; 4],
    /// The sizes of all entries so far, added up.
    pub turnover: Conserved,
}

/// The totals over the grid, and the totals of their sizes.
fn totals(state: &State) -> (Conserved, Conserved) {
    let (mut sums, mut sizes) = ([CompensatedSum::default(); 4], [0.0; 4]);
    for cell in 0..state.cells() {
        for (variable, density) in state.conserved(cell).into_iter().enumerate() {
            let amount = density * state.grid.volume(cell);
            sums[variable].add(amount);
            sizes[variable] += amount.abs();
        }
    }
    (sums.map(|sum| sum.value()), sizes)
}

impl Ledger {
    pub fn open(state: &State) -> Self {
        let (initial, turnover) = totals(state);
        Self { initial, turnover, ..Self::default() }
    }

    pub fn book_step(&mut self, summary: &Summary) {
        for variable in 0..4 {
            let (entered, left, gained) = (
                summary.crossed[0][variable],
                summary.crossed[1][variable],
                summary.gained[variable],
            );
            self.inflow[variable].add(entered);
            self.inflow[variable].add(-left);
            self.sources[variable].add(gained);
            self.turnover[variable] += entered.abs().max(left.abs()) + gained.abs();
        }
    }

    /// Books a change made from outside as a source.
    pub fn book_edit(&mut self, before: &State, after: &State) {
        let gained: Conserved = {
            let (before, after) = (totals(before).0, totals(after).0);
            std::array::from_fn(|variable| after[variable] - before[variable])
        };
        self.book_step(&Summary { gained, ..Summary::default() });
    }

    pub fn balance(&self, state: &State, basis: Basis) -> Balance {
        let (current, sizes) = totals(state);
        let (inflow, sources) =
            (self.inflow.map(|sum| sum.value()), self.sources.map(|sum| sum.value()));
        let error =
            std::array::from_fn(|i| (current[i] - self.initial[i]) - (inflow[i] + sources[i]));
        let size: Conserved = std::array::from_fn(|i| sizes[i].max(self.turnover[i]));
        let energies = 0.5 * (size[1] + size[2]);
        let scale =
            [size[0], energies, energies + basis.rest * size[0], size[3].max(f64::MIN_POSITIVE)];
        let [initial, current, inflow, sources, error] =
            [self.initial, current, inflow, sources, error].map(|entry| basis.to_laboratory(entry));
        let [mass, momentum, energy, transverse_momentum] = std::array::from_fn(|i| Account {
            initial: initial[i],
            current: current[i],
            inflow: inflow[i],
            sources: sources[i],
            relative_error: error[i] / scale[i],
        });
        Balance { mass, momentum, energy, transverse_momentum }
    }
}
