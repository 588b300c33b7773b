//! All that tracked fronts change in a tile. They are few, so each is mended by itself after the
//! kernels have treated it as an ordinary face.

use super::geometry::Shape;
use crate::flux::{OuterWave, Speed};
use crate::scalar::{Dual, Real};
use crate::solution::Front;
use crate::state::{Primitive, one_sided_share};
use crate::tile::{GHOSTS, Rows, Runner, Window};

/// The waves under a tile as they were last solved. All passes of a Jacobian ask for the same.
#[derive(Clone, Default)]
pub(crate) struct SolvedWaves(Vec<(([Primitive; 2], usize), OuterWave)>);

impl SolvedWaves {
    /// The tile's wave with this `number`, for the given sides and heading.
    pub fn get(
        &mut self,
        number: usize,
        problem: ([Primitive; 2], usize),
        solve: impl FnOnce() -> OuterWave,
    ) -> OuterWave {
        if self.0.get(number).is_none_or(|solved| solved.0 != problem) {
            self.0.truncate(number);
            self.0.push((problem, solve()));
        }
        self.0[number].1
    }
}

/// The fronts under a tile.
#[derive(Clone, Copy)]
pub(crate) struct Fronts<'a> {
    /// One for each face of the grid; empty if none is tracked.
    pub kinds: &'a [Front],
    pub window: &'a Window<'a>,
    pub runner: Runner,
    /// The faces that follow a wave, with their speeds at the start of the step.
    pub speeds: &'a [(usize, Speed)],
    /// The time from then to that of the cells' states.
    pub elapsed: f64,
}

impl Fronts<'_> {
    /// What the face to the left of an entry follows.
    fn at(self, entry: usize) -> Front {
        let face = usize::try_from(self.window.index(entry)).ok();
        face.filter(|&face| face > 0 && face + 1 < self.kinds.len())
            .map_or(Front::None, |face| self.kinds[face])
    }

    fn is_inside(self, entry: usize) -> bool {
        (0..self.window.grid_cells as isize).contains(&self.window.index(entry))
    }

    /// The entries of the reconstructed cells that touch a front.
    fn neighbours(self) -> impl Iterator<Item = usize> {
        let entries = GHOSTS - 1..=GHOSTS + self.window.cells;
        entries
            .take(self.kinds.len().saturating_mul(2))
            .filter(move |&entry| self.at(entry).is_some() || self.at(entry + 1).is_some())
    }

    /// The entries of the tile's faces that follow a wave, each with its heading.
    pub fn waves(self) -> impl Iterator<Item = (usize, usize)> {
        let entries = (GHOSTS..=GHOSTS + self.window.cells).take(self.kinds.len());
        entries.filter_map(move |entry| Some((entry, self.at(entry).heading()?)))
    }

    /// The speed of the wave at the left `face` of an entry, less that of the gas in `entry`.
    fn passing(self, face: usize, cells: &Rows, entry: usize) -> Option<f64> {
        let known =
            self.speeds.iter().find(|(known, _)| *known as isize == self.window.index(face));
        Some(known?.1.minus(Speed::of_state(&cells.state(self.runner.at(entry)))))
    }

    /// A state in a tile, with its derivative only if the sweep has set one.
    pub fn state(self, rows: &Rows, entry: usize) -> Primitive<Dual<f64>> {
        let at = self.runner.at(entry);
        if self.runner.dual { rows.state(at) } else { rows.state::<f64>(at).with_slope(&NO_SLOPE) }
    }

    /// Gives the cells beside fronts slopes from their own side alone.
    pub fn set_offsets(
        self,
        cells: &Rows,
        shape: Shape<'_>,
        first_order: impl Fn(usize) -> bool,
        offsets: &mut [Rows; 2],
    ) {
        for entry in self.neighbours() {
            let rise = self.rise(cells, shape, entry).filter(|_| !first_order(entry));
            let rise = rise.unwrap_or([Dual::of(0.0); _]);
            offsets[0].set(self.runner.at(entry), rise.map(|rise| -rise));
            offsets[1].set(self.runner.at(entry), rise);
        }
    }

    /// The rise over half a cell, if it has two smooth neighbours on one side.
    fn rise(
        self,
        cells: &Rows,
        shape: Shape<'_>,
        entry: usize,
    ) -> Option<crate::state::Vector<Dual<f64>>> {
        let leftward = self.at(entry + 1).is_some();
        let row =
            if leftward { [entry, entry - 1, entry - 2] } else { [entry, entry + 1, entry + 2] };
        let faces = [row[0].max(row[1]), row[1].max(row[2])];
        if faces.iter().any(|&face| self.at(face).is_some()) || !self.is_inside(row[2]) {
            return None;
        }
        let mut widths = row.map(|entry| shape.width::<f64>(self.runner.at(entry)));
        let face = entry + usize::from(leftward);
        if self.elapsed > 0.0 && self.at(face).heading() == Some(usize::from(!leftward)) {
            // The wave has used up part of the cell.
            widths[0] -= self.elapsed * self.passing(face, cells, entry).map_or(0.0, f64::abs);
        }
        let states = row.map(|entry| self.state(cells, entry).to_array());
        // The limiter is not differentiated, since its far cell lies outside the Jacobian's band.
        let shares = one_sided_share(states.map(|state| state.map(|q| q.value)), widths);
        let sign = if leftward { 1.0 } else { -1.0 };
        Some(std::array::from_fn(|q| Dual::of(sign * shares[q]) * (states[0][q] - states[1][q])))
    }

    /// Moves the states that a predictor left at the waves to where those are in mid-step.
    pub fn follow_waves(self, cells: &Rows, shape: Shape<'_>, step: f64, edges: &mut [Rows; 2]) {
        for (face, _) in self.waves() {
            for (entry, side) in [(face - 1, 1), (face, 0)] {
                let at = self.runner.at(entry);
                let Some(passing) = self.passing(face, cells, entry) else { continue };
                let rise = edges[1].state::<f64>(at).plus(-1.0, &edges[0].state(at));
                let reach = shape.per_width::<f64>(0.5 * step * passing, at);
                let moved = edges[side].state::<f64>(at).plus(reach, &rise);
                if moved.is_physical() {
                    edges[side].set_state(at, moved);
                }
            }
        }
    }
}

const NO_SLOPE: Primitive = Primitive { rho: 0.0, u: 0.0, p: 0.0, ut: 0.0 };
