//! The exact Jacobian of the residual, by running the sweep on dual numbers.
//!
//! Cells further apart than the band share a colour, and one pass differentiates by one variable in
//! all cells of a colour.

use super::load::Window;
use super::sweep::Pass;
use super::tile::{GHOSTS, Setup, Tile};

struct Colouring {
    period: usize,
    /// Cells from here on have a colour each, so that a periodic grid has no clash at its seam.
    singles_from: usize,
    colours: usize,
}

impl Colouring {
    fn new(cells: usize, period: usize, periodic: bool) -> Self {
        let singles = if periodic { cells % period } else { 0 };
        Self { period, singles_from: cells - singles, colours: period + singles }
    }

    fn of(&self, cell: usize) -> usize {
        if cell < self.singles_from {
            cell % self.period
        } else {
            self.period + cell - self.singles_from
        }
    }
}

impl Pass<'_> {
    /// Fills the tile's block rows of the banded matrix.
    pub(super) fn jacobian(
        &self,
        window: &Window,
        setup: &Setup,
        tile: &mut Tile,
        band: &mut [f64],
    ) {
        let (half, size) = (self.space.half_bandwidth(), setup.features.variables());
        let (cells, periodic, period) = (window.grid_cells, self.space.is_periodic(), 2 * half + 1);
        let colouring = Colouring::new(cells, period, periodic);
        let entries = window.cells + 2 * GHOSTS;
        let mut colours = [usize::MAX; super::tile::TILE_CELLS + 2 * GHOSTS];
        for (at, colour) in colours.iter_mut().enumerate().take(entries) {
            let index = window.index(at);
            if periodic || (0..cells as isize).contains(&index) {
                *colour = colouring.of(index.rem_euclid(cells as isize) as usize);
            }
        }
        for colour in (0..colouring.colours).filter(|colour| colours.contains(colour)) {
            for by in 0..size {
                tile.state.0.iter_mut().for_each(|row| row.slope.fill(0.0));
                for (slope, &own) in tile.state.0[by].slope.iter_mut().zip(&colours) {
                    *slope = f64::from(own == colour);
                }
                self.set_ghost_states(window, setup, tile, |cell, variable| {
                    f64::from(variable == by && colouring.of(cell) == colour)
                });
                self.change(window, setup, tile);
                self.space.physics.residual(setup, tile);
                for at in (0..entries).filter(|&at| colours[at] == colour) {
                    // On a ring shorter than the band, further slots would repeat a column.
                    for slot in 0..if periodic { period.min(cells) } else { period } {
                        let row = (at + half).wrapping_sub(slot + GHOSTS);
                        if row < window.cells
                            && self.stage.focus.get(window.first + row) != Some(&false)
                        {
                            let block =
                                &mut band[(row * period + slot) * size * size..][..size * size];
                            for of in 0..size {
                                block[of * size + by] = tile.result.0[of].slope[GHOSTS + row];
                            }
                        }
                    }
                }
            }
        }
    }
}
