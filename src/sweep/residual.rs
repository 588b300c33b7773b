//! The sweep that ends with the residual of an implicit step.

use super::stage::Stage;
use super::threads::Finding;
use super::tile::{Tile, pressure_of, swell_of};
use super::workspace::Workspace;
use crate::equations::{Budget, Noise, Residual, ResidualSize};
use crate::error::Result;
use crate::terms::energy_law::OwnResidual;
use crate::terms::motion::Travel;
use crate::tile::{Divide, Runner, Strip, Window};

/// How far the trial state is from solving the step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Misfit {
    /// The largest of any cell, beyond its rounding.
    pub largest: f64,
    /// Whether some cell's sources are stiff, so that their rounding may hide part of it.
    pub is_stiff: bool,
}

impl Finding for Misfit {
    fn join(self, other: Self) -> Self {
        Self { largest: self.largest.max(other.largest), is_stiff: self.is_stiff || other.is_stiff }
    }
}

/// The arrays that the sweep writes.
struct Residuals<'a> {
    /// The equations, cell by cell.
    equations: Strip<'a>,
    misfit: Strip<'a>,
}

impl Divide for Residuals<'_> {
    fn split_off(&mut self, cell: usize) -> Self {
        Self { equations: self.equations.split_off(cell), misfit: self.misfit.split_off(cell) }
    }
}

impl Workspace {
    /// Writes the residual of the step's equations, cell by cell.
    pub fn residual(&mut self, stage: &Stage<'_>, residual: &mut [f64]) -> Result<Misfit> {
        let cells = stage.start.cells();
        let output = Residuals {
            equations: Strip::new(residual, cells),
            misfit: Strip::new(&mut self.misfit, cells),
        };
        let job = |window: Window<'_>, tile: &mut Tile, output: &mut Residuals<'_>| {
            let runner = stage.runner(&window);
            stage.load(&window, runner, tile);
            stage.load_start(&window, runner, tile);
            stage.find_change(&window, runner, tile);
            stage.compare(&window, runner, tile);
            let (blocks, size) = (output.equations.of(&window), runner.layout.len());
            for (place, row) in tile.residual.of(runner.layout).enumerate() {
                let pairs = blocks.chunks_exact_mut(size).zip(row.interior(window.cells));
                pairs.for_each(|(block, &value)| block[place] = value);
            }
            let misfit = stage.find_misfit(runner, tile);
            output.misfit.store(&window, &tile.misfit);
            misfit
        };
        self.threads.sweep(stage, &stage.ghosts(false)?, output, job)
    }
}

impl Stage<'_> {
    /// Finds by how much the trial state misses the tile's change.
    pub(super) fn compare(&self, window: &Window<'_>, runner: Runner, tile: &mut Tile) {
        let (Tile { profile, terms, start, change, residual, .. }, equations) =
            (tile, &self.scheme.equations);
        let (cells, swell, viscous) =
            (&profile.cells, swell_of(&terms.motion), pressure_of(&terms.viscous));
        let budget = Budget { start, change, swell };
        equations.gas.residual(
            runner,
            Residual { cells, budget, viscous, basis: equations.basis },
            residual,
        );
        self.cold_cells(window, runner, cells).bound(residual);
        if let Some(own) = &terms.own {
            equations.energy.residual(runner, OwnResidual { cells, own, swell }, residual);
        }
    }

    fn find_misfit(&self, runner: Runner, tile: &mut Tile) -> Misfit {
        let Tile { grid, profile, crossings, terms, residual, rate, misfit, .. } = tile;
        let (cells, shape, step) = (&profile.cells, grid.shape(), self.step);
        if let Some(sources) = &mut terms.sources {
            sources.find_tendency(runner, self.sources(cells, grid, &terms.spacetime));
        }
        let stiffness = terms.sources.as_ref().map(|sources| sources.stiffness(step));
        let travel = terms.motion.as_ref().map(|_| Travel { shape, speed: &crossings.speed, step });
        let noise = Noise { rate, travel, stiffness, step, basis: self.scheme.equations.basis };
        runner.values(ResidualSize { cells, residual, noise }, misfit);
        Misfit {
            largest: misfit.largest(runner.cells),
            is_stiff: stiffness.is_some_and(|stiffness| stiffness.any(runner.cells)),
        }
    }
}
