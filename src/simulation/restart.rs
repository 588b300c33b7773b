//! Leaving a run as a checkpoint, and making sure that it is taken up with the same gas.

use super::Simulation;
use crate::error::{Error, Result};
use crate::io::{Checkpoint, Contents};
use crate::spatial::{Space, State};

/// The relative difference that rounding can leave between two forms of one number.
const ROUNDING: f64 = 1e-12;

impl Simulation {
    /// A copy of the run's state, from which it can be resumed.
    pub fn checkpoint(&self) -> Checkpoint {
        let space = &self.driver.integrator.space;
        Checkpoint(Contents {
            progress: self.driver.progress.clone(),
            basis: space.basis,
            transverse: space.transverse,
            gas: space.physics.fingerprint().into_iter().map(f64::to_bits).collect(),
        })
    }
}

/// Checks that `space` has the gas that left `state` and this fingerprint, which may be empty.
pub(super) fn check_same_gas(space: &Space, state: &State, fingerprint: &[u64]) -> Result<()> {
    let agrees = |(now, &then): (f64, &u64)| {
        let then = f64::from_bits(then);
        (now - then).abs() <= ROUNDING * then.abs() || !(now.is_finite() || then.is_finite())
    };
    if space.physics.fingerprint().into_iter().zip(fingerprint).all(agrees)
        && (0..state.cells()).all(|cell| links_variables(space, state, cell))
    {
        return Ok(());
    }
    Err(Error::Incompatible {
        what: "this gas",
        with: "a checkpoint that was written with another",
    })
}

/// A cell holds both primitives and conserved variables, and only its own gas links them.
fn links_variables(space: &Space, state: &State, cell: usize) -> bool {
    let (primitive, stored) = (state.cell(cell), state.conserved(cell));
    let expected = space.conserved(state, cell, primitive);
    let smaller = |energies: [f64; 4]| energies[1].min(energies[2]);
    // The smaller light-cone energy is the one in which the heat shows.
    let terms = smaller(expected).abs() + primitive.p + primitive.rho * primitive.ut.powi(2);
    let allowed = 1e-9 * (expected[1].abs() + expected[2].abs());
    (smaller(stored) - smaller(expected)).abs() <= ROUNDING * terms
        && (1..3).all(|energy| (stored[energy] - expected[energy]).abs() <= allowed)
}
