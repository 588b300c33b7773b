//! The Jacobian of the residual, by the chain rule.
//!
//! Cells give the states at faces, those give the fluxes, and the fluxes give the residual. Each
//! link is the sweep's own code on dual numbers.

mod chain;
mod colouring;
mod local;

use super::ghosts::set_ghost_states;
use super::stage::Stage;
use super::tile::Tile;
use super::workspace::Workspace;
use crate::error::Result;
use crate::tile::{GHOSTS, Rows, Runner, Strip, Window};
pub(super) use chain::Tangents;
use colouring::Colouring;
pub(super) use local::Local;

/// The most unwanted rows that are cheaper to pass over than to start a new window after.
const GAP: usize = 24;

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
        let (runner, colours) = (self.runner(window), colouring.of_entries(window));
        self.load(window, runner, tile);
        self.load_start(window, runner, tile);
        self.find_edges(window, runner, tile);
        // Each primitive is reconstructed by itself, so one pass serves all unless they are coupled.
        let size = runner.layout.len();
        let at_once = if couples_components(window, tile) { 1 } else { size };
        let runner = Runner { dual: true, ..runner };
        self.find_local_derivatives(window, runner, tile);
        for colour in (0..colouring.count()).filter(|&colour| colours.contains(&Some(colour))) {
            let entries = window.entries().filter(|&entry| colours[entry] == Some(colour));
            for columns in (0..size).step_by(at_once).map(|first| first..first + at_once) {
                let cells = &mut tile.profile.cells;
                for (column, row) in cells.of_mut(runner.layout).enumerate() {
                    row.slope.fill(0.0);
                    if columns.contains(&column) {
                        entries.clone().for_each(|entry| row.slope[entry] = 1.0);
                    }
                }
                let seed = |cell: usize, component: usize| {
                    let is_seeded =
                        runner.layout.row(component).is_some_and(|row| columns.contains(&row));
                    f64::from(is_seeded && colouring.of(cell) == colour)
                };
                set_ghost_states(window, runner, self.trial, seed, cells);
                self.find_edges(window, runner, tile);
                for column in columns.clone() {
                    let moved = if at_once == 1 { 0..size } else { column..column + 1 };
                    chain::apply(runner, column, moved, tile);
                    entries.clone().for_each(|entry| {
                        blocks.set_column(colouring, runner, entry, column, &tile.residual)
                    });
                }
            }
        }
    }
}

/// Whether one primitive of a cell bears on another at a face.
fn couples_components(window: &Window<'_>, tile: &Tile) -> bool {
    let factors = &tile.slope_factors.value[GHOSTS - 1..=GHOSTS + window.cells];
    factors.iter().any(|&factor| factor > 0.0 && factor < 1.0)
        || tile.terms.spacetime.as_ref().is_some_and(|rows| rows.resting().is_some())
        || window.images().any(|(_, rule, _)| rule.couples_components())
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
