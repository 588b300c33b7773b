//! What a search for a steady state is asked for, and what it reports.

use crate::stepper::report::Report;

/// The settings of a search for a steady state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SteadySolver {
    pub(super) reduction: f64,
    pub(super) max_steps: usize,
    pub(super) hierarchical: bool,
}

impl Default for SteadySolver {
    fn default() -> Self {
        Self { reduction: 1e-10, max_steps: 5000, hierarchical: true }
    }
}

impl SteadySolver {
    /// The factor by which the residual must fall, from that of the guess or from 1 if that is
    /// less; 1e-10 by default.
    pub fn reduction(self, reduction: f64) -> Self {
        Self { reduction, ..self }
    }

    /// The most pseudo-steps on all grids together; 5,000 by default.
    pub fn max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    /// Whether to start on a coarse grid at first order and refine, as the paper proposes. It is on
    /// by default, because a pseudo-step moves a shock by about one cell.
    pub fn hierarchical(self, hierarchical: bool) -> Self {
        Self { hierarchical, ..self }
    }
}

/// How a steady state was reached.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
pub struct SteadyReport {
    /// The grids and orders passed through.
    pub levels: usize,
    /// The pseudo-steps, their Courant numbers and the work they took.
    pub work: Report,
    /// The residual of the guess: the largest relative change of any cell in the time that the
    /// fastest signal takes to cross it.
    pub initial_residual: f64,
    /// The residual of the answer.
    pub residual: f64,
}
