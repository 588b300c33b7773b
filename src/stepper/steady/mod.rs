//! Steady states, by implicit steps in a pseudo-time that grow as the residual falls.

mod level;
mod transfer;

use super::{Driver, Ledger, Report};
use crate::error::{Error, Result, check_memory, require};
use level::Level;
use transfer::{coarsened, refined};

/// The hierarchy starts on a grid with at least this many cells.
const COARSEST: usize = 24;
/// The residual at which a grid is solved well enough to start the next.
const COARSE_TOLERANCE: f64 = 1e-2;
/// The Courant number at which a grid starts from the answer on the one before.
const REFINED_COURANT: f64 = 10.0;

/// The settings of a search for a steady state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SteadySolver {
    reduction: f64,
    max_steps: usize,
    hierarchical: bool,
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
pub struct SteadyReport {
    /// The grids and orders passed through.
    pub levels: usize,
    /// The pseudo-steps, their Courant numbers and the work they took.
    pub work: Report,
    /// The residual of the guess: the largest relative change of any cell in the time that the
    /// fastest signal takes to cross a cell.
    pub initial_residual: f64,
    /// The residual of the answer.
    pub residual: f64,
}

fn unsupported(with: &'static str) -> Error {
    Error::Incompatible { what: "the steady solver", with }
}

impl Driver {
    /// Replaces the state by a steady one. On an error the state stays as it was.
    pub fn solve_steady(&mut self, settings: SteadySolver) -> Result<SteadyReport> {
        let SteadySolver { reduction, max_steps, hierarchical } = settings;
        require(
            reduction > 0.0 && reduction < 1.0,
            "the reduction of the residual",
            reduction,
            "in (0, 1)",
        )?;
        self.check_steady()?;
        // The coarse grids and each level's next state hold a few copies at once.
        check_memory(
            "cells",
            self.progress.state.cells(),
            5 * self.progress.state.bytes_per_cell(),
        )?;
        self.invalidate();
        let (guess, integrator) = (&self.progress.state, &mut self.integrator);
        let mut level =
            Level { integrator, report: SteadyReport::default(), max_steps, first_order: false };
        let initial = level.residual(guess, &mut guess.clone())?;
        if level.integrator.sweeper.missed_shear {
            level.integrator.enable_transverse(guess, self.progress.budget)?;
            return self.solve_steady(settings);
        }
        level.report.initial_residual = initial;

        let (mut state, mut finer) = (guess.clone(), Vec::new());
        while hierarchical && initial > COARSE_TOLERANCE && state.cells() >= 2 * COARSEST {
            let Some(coarse) = coarsened(&level.integrator.space, &state) else { break };
            finer.push(std::mem::replace(&mut state, coarse).grid);
        }
        let mut courant = 1.0;
        if !finer.is_empty() {
            level.first_order = true;
            level.relax(&mut state, courant, COARSE_TOLERANCE)?;
            (level.first_order, courant) = (false, REFINED_COURANT);
        }
        while let Some(grid) = finer.pop() {
            level.relax(&mut state, courant, COARSE_TOLERANCE)?;
            state = refined(&level.integrator.space, &state, grid);
            level.smooth(&mut state)?;
        }
        level.relax(&mut state, courant, reduction * initial.min(1.0))?;
        self.progress.ledger = Ledger::open(&state);
        (self.progress.state, self.progress.suggested_step) = (state, 0.0);
        Ok(level.report)
    }

    fn check_steady(&self) -> Result<()> {
        let space = &self.integrator.space;
        let obstacles = [
            (self.integrator.implicit.is_none(), "the explicit stepper"),
            (!space.motion.is_fixed(), "a moving mesh"),
            (!self.progress.state.tracers.is_empty(), "tracers"),
            (
                space.is_closed() && space.sources.is_empty(),
                "a closed box without sources, whose final state depends on its history",
            ),
        ];
        obstacles
            .into_iter()
            .find(|(applies, _)| *applies)
            .map_or(Ok(()), |(_, with)| Err(unsupported(with)))
    }
}
