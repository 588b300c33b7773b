//! Tiles that need little or no work. Neither shortcut changes a bit of the result.

use super::load::Window;
use super::sweep::{Pass, Task};
use super::tile::{Features, GHOSTS};

impl Pass<'_> {
    /// Whether the stage's focus leaves the tile as the last sweep found it.
    pub(super) fn is_settled(&self, window: &Window) -> bool {
        let focus = self.stage.focus;
        if focus.is_empty() {
            return false;
        }
        let ghosts = [(0, 0..GHOSTS), (1, GHOSTS + window.cells..window.cells + 2 * GHOSTS)];
        let mut images = ghosts.into_iter().flat_map(|(end, entries)| {
            entries.map(move |at| match usize::try_from(window.index(at)) {
                Ok(cell) if cell < window.grid_cells => cell,
                _ => self.ghosts[end].image(window.index(at), window.grid_cells),
            })
        });
        !focus[window.first..][..window.cells].contains(&true) && !images.any(|cell| focus[cell])
    }

    /// Whether every input is the same all over the tile, so that one cell can stand for the rest.
    pub(super) fn is_uniform(&self, window: &Window) -> bool {
        let (stage, end) = (self.stage, window.first + window.cells + GHOSTS);
        let plain = stage.start.grid.uniform && self.space.features(stage) == Features::default();
        let cellwise = matches!(self.task, Task::Survey | Task::Record | Task::Advance(_));
        if !plain || !cellwise || window.first < GHOSTS || end > window.grid_cells {
            return false;
        }
        let is_flat = |row: &&[f64]| {
            let row = &row[window.first - GHOSTS..end];
            // Without an early exit the comparison vectorises.
            row[0] == row[row.len() - 1]
                && row
                    .iter()
                    .fold(0, |differs, value| differs | (value.to_bits() ^ row[0].to_bits()))
                    == 0
        };
        let advances = matches!(self.task, Task::Advance(_));
        stage.trial[..3].iter().all(is_flat)
            && (!advances || stage.start.stored.rows()[..3].iter().all(is_flat))
            && (!advances || stage.predict || is_flat(&&stage.conditions.survey.rate[..]))
            && stage.past.is_none_or(|past| {
                past.rows()[..3].iter().all(is_flat) && is_flat(&&stage.conditions.face_share[..])
            })
    }
}
