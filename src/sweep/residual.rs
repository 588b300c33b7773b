//! The sweep that ends with the residual of an implicit step.

use super::pool::Finding;
use super::stage::Stage;
use super::tile::{Tile, pressure_of, swell_of};
use super::workspace::Workspace;
use crate::equations::{Budget, Hold, Noise, Residual, ResidualSize};
use crate::error::Result;
use crate::terms::energy_law::OwnResidual;
use crate::terms::motion::Travel;
use crate::tile::{Divide, Runner, Strip, TileStrip, Window};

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
    tiles: TileStrip<'a, Misfit>,
}

impl Divide for Residuals<'_> {
    fn split_off(&mut self, cell: usize) -> Self {
        Self {
            equations: self.equations.split_off(cell),
            misfit: self.misfit.split_off(cell),
            tiles: self.tiles.split_off(cell),
        }
    }
}

impl Workspace {
    /// Writes the residual of the step's equations, cell by cell. `changed` is as for
    /// [`update`](Self::update).
    pub fn residual(
        &mut self,
        stage: &Stage<'_>,
        changed: &[bool],
        residual: &mut [f64],
    ) -> Result<Misfit> {
        let cells = stage.start.cells();
        let output = Residuals {
            equations: Strip::new(residual, cells),
            misfit: Strip::new(&mut self.misfit, cells),
            tiles: TileStrip::new(&mut self.misfits, cells),
        };
        let job = |window: Window<'_>, tile: &mut Tile, output: &mut Residuals<'_>| {
            if !window.depends_on(changed) {
                return output.tiles.of(&window)[0];
            }
            let runner = stage.runner(&window);
            stage.load(&window, runner, tile);
            stage.find_change(&window, runner, tile);
            stage.load_criteria(&window, tile);
            stage.hold(runner, tile);
            stage.compare(&window, runner, tile);
            let (blocks, size) = (output.equations.of(&window), runner.layout.len());
            for (place, row) in tile.residual.of(runner.layout).enumerate() {
                let pairs = blocks.chunks_exact_mut(size).zip(row.interior(window.cells));
                pairs.for_each(|(block, &value)| block[place] = value);
            }
            let misfit = stage.find_misfit(runner, tile);
            output.misfit.store(&window, &tile.misfit);
            output.tiles.of(&window)[0] = misfit;
            misfit
        };
        self.threads.sweep(stage, &stage.ghosts(false)?, output, job)
    }
}

impl Stage<'_> {
    /// Finds what the trial state holds.
    pub(super) fn hold(&self, runner: Runner, Tile { profile, terms, holdings, .. }: &mut Tile) {
        let (cells, viscous, equations) =
            (&profile.cells, pressure_of(&terms.viscous), &self.scheme.equations);
        equations.gas.hold(
            runner,
            Hold { cells, viscous, basis: equations.basis, weighs: !runner.dual },
            holdings,
        );
    }

    /// Finds by how much that misses the tile's change.
    pub(super) fn compare(&self, window: &Window<'_>, runner: Runner, tile: &mut Tile) {
        let (Tile { profile, terms, start, change, holdings, residual, .. }, equations) =
            (tile, &self.scheme.equations);
        let (cells, swell) = (&profile.cells, swell_of(&terms.motion));
        let budget = Budget { start, change, swell };
        runner.hot(Residual { cells, holdings, budget, basis: equations.basis }, residual);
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
        runner.hot_values(ResidualSize { cells, residual, noise }, misfit);
        Misfit {
            largest: misfit.largest(runner.cells),
            is_stiff: stiffness.is_some_and(|stiffness| stiffness.any(runner.cells)),
        }
    }
}
