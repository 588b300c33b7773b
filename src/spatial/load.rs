//! Copying between the grid's arrays and a tile.

use super::sweep::Pass;
use super::tile::{GHOSTS, Row, Setup, TILE_CELLS, Tile};
use super::{MeshMotion, primitive_at};
use crate::boundary::Ghosts;
use crate::scalar::{Dual, MAX_LANES};
use crate::state::Primitive;

/// The cells of the grid that a tile covers.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub first: usize,
    pub cells: usize,
    pub grid_cells: usize,
}

impl Window {
    pub fn new(first: usize, grid_cells: usize) -> Self {
        Self { first, cells: TILE_CELLS.min(grid_cells - first), grid_cells }
    }

    /// The index on the grid of an entry of the tile; beyond the grid for a boundary's ghost.
    pub fn index(&self, at: usize) -> isize {
        (self.first + at) as isize - GHOSTS as isize
    }

    /// Whether the tile holds the grid's first and its last face.
    pub fn has_ends(&self) -> [bool; 2] {
        [self.first == 0, self.first + self.cells == self.grid_cells]
    }

    /// The entries that lie before the grid, and those that lie beyond it.
    fn outside(&self) -> [std::ops::Range<usize>; 2] {
        let entries = self.cells + 2 * GHOSTS;
        [
            0..GHOSTS.saturating_sub(self.first),
            (self.grid_cells - self.first + GHOSTS).min(entries)..entries,
        ]
    }

    /// Copies an array of cells or faces, without ghosts.
    pub fn load(&self, row: &mut Row, values: &[f64]) {
        let values = &values[self.first..values.len().min(self.first + self.cells + 1)];
        row.value[GHOSTS..GHOSTS + values.len()].copy_from_slice(values);
    }

    /// Copies an array of cells, with each ghost taking the value of its image.
    pub fn load_wide(&self, row: &mut Row, values: &[f64], ghosts: &[Ghosts; 2]) {
        let outside = self.outside();
        let (start, end) = (outside[0].end, outside[1].start);
        row.value[start..end]
            .copy_from_slice(&values[self.index(start) as usize..self.index(end) as usize]);
        for (entries, rule) in outside.into_iter().zip(ghosts) {
            for at in entries {
                row.value[at] = values[rule.image(self.index(at), self.grid_cells)];
            }
        }
        // Spare lanes get sane numbers, so that they never take a slow path.
        let entries = self.cells + 2 * GHOSTS;
        let last = row.value[entries - 1];
        row.value[entries..entries + MAX_LANES].fill(last);
    }
}

impl Pass<'_> {
    /// Loads what the terms depend on: the trial state, the grid and the marks.
    pub(super) fn load_inputs(&self, window: &Window, setup: &Setup, tile: &mut Tile) {
        let (grid, conditions, features) =
            (&self.stage.start.grid, self.stage.conditions, setup.features);
        for (row, values) in
            tile.state.0.iter_mut().zip(self.stage.trial).take(features.variables())
        {
            window.load_wide(row, values, &self.ghosts);
        }
        self.set_ghost_states(window, setup, tile, |_, _| 0.0);
        if setup.uniform_width.is_none() || setup.needs_volumes() || features.viscous {
            window.load_wide(&mut tile.width, &grid.widths, &self.ghosts);
        }
        if setup.needs_volumes() {
            window.load(&mut tile.face, &grid.faces);
        }
        if setup.has_gains() {
            window.load_wide(&mut tile.centre, &grid.faces, &self.ghosts);
            for (centre, width) in tile.centre.value.iter_mut().zip(tile.width.value) {
                *centre += 0.5 * width;
            }
        }
        let optional = [
            (features.marked, &mut tile.first_order, &conditions.first_order),
            (features.marked, &mut tile.damped, &conditions.damped),
            (features.viscous, &mut tile.viscous, &conditions.viscous),
        ];
        for (_, row, values) in optional.into_iter().filter(|(used, ..)| *used) {
            window.load_wide(row, values, &self.ghosts);
        }
        if features.moving {
            self.load_motion(window, tile);
        }
    }

    fn load_motion(&self, window: &Window, tile: &mut Tile) {
        let (cells, periodic) = (window.grid_cells as isize, self.space.is_periodic());
        let speeds = &self.stage.conditions.face_speed;
        window.load(&mut tile.face_speed, speeds);
        for at in [GHOSTS - 1, GHOSTS + window.cells + 1] {
            let face = window.index(at);
            tile.face_speed.value[at] = speeds
                [if periodic { face.rem_euclid(cells) } else { face.clamp(0, cells) } as usize];
        }
        let rides = matches!(self.space.motion, MeshMotion::Fluid);
        tile.rides.value.fill(f64::from(rides));
        if !periodic {
            // The ends of the grid stay where they are.
            let [before, beyond] = window.outside();
            tile.rides.value[..if before.is_empty() { 0 } else { before.end + 1 }].fill(0.0);
            if !beyond.is_empty() {
                tile.rides.value[beyond.start..].fill(0.0);
            }
        }
    }

    /// Loads what the update needs beside the terms.
    pub(super) fn load_start(&self, window: &Window, setup: &Setup, tile: &mut Tile) {
        let (start, conditions, features) =
            (self.stage.start, self.stage.conditions, setup.features);
        for variable in 0..features.variables() {
            window.load(&mut tile.start_stored.0[variable], start.stored.rows()[variable]);
            if features.thermal || features.shifted {
                window.load(&mut tile.start.0[variable], start.primitive.rows()[variable]);
            }
        }
        if !self.stage.predict {
            window.load(&mut tile.rate, &conditions.survey.rate);
        }
        if features.thermal {
            window.load(&mut tile.in_shock, &conditions.in_shock);
            if features.viscous {
                window.load(&mut tile.viscous_heating, &conditions.viscous_heating);
            }
        }
    }

    /// Applies the boundaries to the ghost cells. `seed` is the derivative of a cell's variable.
    pub(super) fn set_ghost_states(
        &self,
        window: &Window,
        setup: &Setup,
        tile: &mut Tile,
        seed: impl Fn(usize, usize) -> f64,
    ) {
        for (entries, rule) in window.outside().into_iter().zip(&self.ghosts) {
            for at in entries {
                let image = rule.image(window.index(at), window.grid_cells);
                let slope =
                    Primitive::from_array(std::array::from_fn(|variable| seed(image, variable)));
                let ghost = rule.state(primitive_at(&self.stage.trial, image).with_slope(&slope));
                tile.state.set(at, setup.features.transverse, ghost.to_array());
            }
        }
    }

    /// Sets the outer state at a wall or a prescribed boundary directly, so that no gas leaks
    /// through a wall and an inflow is exact.
    pub(super) fn set_outer_edges(
        &self,
        window: &Window,
        setup: &Setup,
        tile: &mut Tile,
        given: [Primitive<Dual<f64>>; 2],
    ) {
        let transverse = setup.features.transverse;
        for end in (0..2).filter(|&end| window.has_ends()[end]) {
            let (inner, outer) =
                (GHOSTS + end * (window.cells - 1), Self::ghost_entry(window, end));
            let state = match &self.ghosts[end] {
                rule @ Ghosts::Mirror { .. } => {
                    rule.state(tile.edges[end].state(inner, transverse))
                }
                Ghosts::Given { .. } => given[end],
                Ghosts::Repeat | Ghosts::Wrap => continue,
            };
            tile.edges[1 - end].set(outer, transverse, state.to_array());
        }
    }

    /// The entry of the ghost that touches the tile's left or right end.
    pub(super) fn ghost_entry(window: &Window, end: usize) -> usize {
        GHOSTS - 1 + end * (window.cells + 1)
    }
}
