//! Cells further apart than the band share a colour, and one pass differentiates by all of them.

use crate::sweep::stage::Stage;
use crate::tile::{GHOSTS, TILE_CELLS, Window};

/// The colours of a grid, and the band that they fill.
pub(super) struct Colouring {
    cells: usize,
    periodic: bool,
    half_width: usize,
    /// The slots in a block row of the band.
    pub period: usize,
    /// Cells from here on have a colour each, so that a periodic grid has no clash at its seam.
    singles_from: usize,
}

/// The colour of each entry of a tile; none for the ghosts of an open end.
pub(super) type Colours = [Option<usize>; TILE_CELLS + 2 * GHOSTS];

impl Colouring {
    pub fn new(stage: &Stage<'_>) -> Self {
        let (cells, periodic, half_width) =
            (stage.start.cells(), stage.scheme.is_periodic(), stage.scheme.half_bandwidth());
        let period = 2 * half_width + 1;
        let singles = if periodic { cells % period } else { 0 };
        Self { cells, periodic, half_width, period, singles_from: cells - singles }
    }

    pub fn count(&self) -> usize {
        self.period + self.cells - self.singles_from
    }

    pub fn of(&self, cell: usize) -> usize {
        if cell < self.singles_from {
            cell % self.period
        } else {
            self.period + cell - self.singles_from
        }
    }

    pub fn of_entries(&self, window: &Window<'_>) -> Colours {
        let (mut colours, cells) = ([None; TILE_CELLS + 2 * GHOSTS], self.cells as isize);
        for entry in window.entries() {
            let index = window.index(entry);
            let is_unknown = self.periodic || (0..cells).contains(&index);
            colours[entry] = is_unknown.then(|| self.of(index.rem_euclid(cells) as usize));
        }
        colours
    }

    /// The tile's cells whose equations depend on `entry`, each with the slot of that in its row.
    pub fn dependants(&self, entry: usize, cells: usize) -> impl Iterator<Item = (usize, usize)> {
        // On a ring shorter than the band, further slots would repeat a column.
        let slots = if self.periodic { self.period.min(self.cells) } else { self.period };
        let rows = (0..slots)
            .map(move |slot| ((entry + self.half_width).wrapping_sub(slot + GHOSTS), slot));
        rows.filter(move |&(row, _)| row < cells)
    }
}
