//! The books of a run, as users see them.

use crate::state::Vector;

/// The books of one conserved quantity, integrated over the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Account {
    /// The total at the start.
    pub initial: f64,
    /// The total now.
    pub current: f64,
    /// What has entered through the boundaries, less what has left.
    pub inflow: f64,
    /// What sources, gravity, the sides of curved cells and a host's edits have added.
    pub sources: f64,
    /// `current − initial − inflow − sources`, relative to the size of the terms in it. Momentum
    /// can add up to zero, so it is measured against the size of E ± M.
    pub relative_error: f64,
}

/// The books of mass, momentum, energy and magnetic flux.
///
/// With the two internal formulations the energy error is the truncation error of smooth regions.
/// All other errors are rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Balance {
    /// The rest mass, ∫ D dV.
    pub mass: Account,
    /// ∫ M dV; in a metric, ∫ α M dV.
    pub momentum: Account,
    /// ∫ E dV, with the rest mass; in a metric, the energy at infinity.
    pub energy: Account,
    /// The momentum across the grid; in a curved geometry, the angular momentum.
    pub transverse_momentum: Account,
    /// ∫ b W dx; in a sphere, ∫ b W r dr.
    pub magnetic_flux: Account,
}

impl Balance {
    /// From the accounts in the order of [`Basis::to_laboratory`](crate::state::Basis::to_laboratory).
    pub(super) fn new(
        [mass, momentum, energy, transverse_momentum, magnetic_flux]: Vector<Account>,
    ) -> Self {
        Self { mass, momentum, energy, transverse_momentum, magnetic_flux }
    }

    /// The largest size of the relative errors, or NaN if one is.
    pub fn largest_error(&self) -> f64 {
        let accounts =
            [self.mass, self.momentum, self.energy, self.transverse_momentum, self.magnetic_flux];
        let sizes = accounts.into_iter().map(|account| account.relative_error.abs());
        sizes.max_by(f64::total_cmp).unwrap_or_default()
    }
}
