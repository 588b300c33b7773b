//! The exact Jacobian of the residual, by running the sweep on dual numbers.
//!
//! Cells further apart than the band share a colour, and one pass differentiates by one component
//! in all cells of a colour.

use super::ghosts::set_ghost_states;
use super::stage::Stage;
use super::tile::Tile;
use super::workspace::Workspace;
use crate::error::Result;
use crate::tile::{GHOSTS, Rows, Runner, Strip, TILE_CELLS, Window};

/// The most unwanted rows that are cheaper to pass over than to start a new window after.
const GAP: usize = 24;

/// The colours of a grid, and the band that they fill.
struct Colouring {
    cells: usize,
    periodic: bool,
    half_width: usize,
    /// The slots in a block row of the band.
    period: usize,
    /// Cells from here on have a colour each, so that a periodic grid has no clash at its seam.
    singles_from: usize,
}

/// The colour of each entry of a tile; none for the ghosts of an open end.
type Colours = [Option<usize>; TILE_CELLS + 2 * GHOSTS];

impl Colouring {
    fn new(stage: &Stage<'_>) -> Self {
        let (cells, periodic, half_width) =
            (stage.start.cells(), stage.scheme.is_periodic(), stage.scheme.half_bandwidth());
        let period = 2 * half_width + 1;
        let singles = if periodic { cells % period } else { 0 };
        Self { cells, periodic, half_width, period, singles_from: cells - singles }
    }

    fn count(&self) -> usize {
        self.period + self.cells - self.singles_from
    }

    fn of(&self, cell: usize) -> usize {
        if cell < self.singles_from {
            cell % self.period
        } else {
            self.period + cell - self.singles_from
        }
    }

    fn of_entries(&self, window: &Window<'_>) -> Colours {
        let (mut colours, cells) = ([None; TILE_CELLS + 2 * GHOSTS], self.cells as isize);
        for entry in window.entries() {
            let index = window.index(entry);
            let is_unknown = self.periodic || (0..cells).contains(&index);
            colours[entry] = is_unknown.then(|| self.of(index.rem_euclid(cells) as usize));
        }
        colours
    }

    /// The tile's cells whose equations depend on `entry`, each with the slot of that in its row.
    fn dependants(&self, entry: usize, cells: usize) -> impl Iterator<Item = (usize, usize)> {
        // On a ring shorter than the band, further slots would repeat a column.
        let slots = if self.periodic { self.period.min(self.cells) } else { self.period };
        let rows = (0..slots)
            .map(move |slot| ((entry + self.half_width).wrapping_sub(slot + GHOSTS), slot));
        rows.filter(move |&(row, _)| row < cells)
    }
}

/// A tile's block rows of the banded matrix.
struct Blocks<'a> {
    band: &'a mut [f64],
    /// Those that are to be written; empty for all.
    wanted: &'a [bool],
}

impl Workspace {
    /// Writes the block rows that are `wanted`, or all if that is empty, into banded storage.
    pub fn jacobian(&mut self, stage: &Stage<'_>, wanted: &[bool], band: &mut [f64]) -> Result<()> {
        let colouring = Colouring::new(stage);
        let job = |window: Window<'_>, tile: &mut Tile, band: &mut Strip<'_>| {
            // The passes take as long as the window is wide.
            let mut cells =
                window.range().filter(|&cell| wanted.get(cell) != Some(&false)).peekable();
            while let Some(first) = cells.next() {
                let mut last = first;
                while let Some(cell) = cells.next_if(|&cell| cell <= last + GAP) {
                    last = cell;
                }
                let window = Window { first, cells: last + 1 - first, ..window };
                let blocks = Blocks {
                    band: band.of(&window),
                    wanted: wanted.get(window.range()).unwrap_or_default(),
                };
                stage.differentiate(&window, &colouring, tile, blocks);
            }
        };
        self.threads.sweep(stage, &stage.ghosts(true)?, Strip::new(band, stage.start.cells()), job)
    }
}

impl Stage<'_> {
    fn differentiate(
        &self,
        window: &Window<'_>,
        colouring: &Colouring,
        tile: &mut Tile,
        mut blocks: Blocks<'_>,
    ) {
        let runner = Runner { dual: true, ..self.runner(window) };
        self.load(window, runner, tile);
        self.load_start(window, runner, tile);
        let colours = colouring.of_entries(window);
        for colour in (0..colouring.count()).filter(|&colour| colours.contains(&Some(colour))) {
            let entries = window.entries().filter(|&entry| colours[entry] == Some(colour));
            for (column, by) in runner.layout.components().enumerate() {
                let cells = &mut tile.profile.cells;
                cells.of_mut(runner.layout).for_each(|row| row.slope.fill(0.0));
                entries.clone().for_each(|entry| cells.0[by].slope[entry] = 1.0);
                let seed = |cell: usize, component: usize| {
                    f64::from(component == by && colouring.of(cell) == colour)
                };
                set_ghost_states(window, runner, self.trial, seed, cells);
                self.find_residual(window, runner, tile);
                entries.clone().for_each(|entry| {
                    blocks.set_column(colouring, runner, entry, column, &tile.residual)
                });
            }
        }
    }
}

impl Blocks<'_> {
    /// Stores the derivatives of the `residual` by one `column` of the cell at `entry`.
    fn set_column(
        &mut self,
        colouring: &Colouring,
        runner: Runner,
        entry: usize,
        column: usize,
        residual: &Rows,
    ) {
        let size = runner.layout.len();
        for (row, slot) in colouring.dependants(entry, runner.cells) {
            if self.wanted.get(row) != Some(&false) {
                let block =
                    &mut self.band[(row * colouring.period + slot) * size * size..][..size * size];
                for (place, equation) in residual.of(runner.layout).enumerate() {
                    block[place * size + column] = equation.slope[GHOSTS + row];
                }
            }
        }
    }
}
