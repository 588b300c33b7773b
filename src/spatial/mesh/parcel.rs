//! Conservative merging and splitting of cells.

use crate::grid::Grid;
use crate::reconstruction::Stencil;
use crate::spatial::{Space, State};
use crate::state::{Conserved, Primitive};

#[derive(Clone)]
struct Parcel {
    face: f64,
    width: f64,
    primitive: Primitive,
    conserved: Conserved,
    viscous: Option<f64>,
    tracers: Vec<f64>,
}

/// How much each of a cell's `values` rises over half its width, by a limited gradient.
pub(crate) fn limited_rise(
    grid: &Grid,
    cell: usize,
    values: impl Fn(usize) -> [f64; 4],
) -> [f64; 4] {
    let near = grid.neighbourhood(cell);
    let ([h0, h1, h2], around) = (near.map(|cell| grid.widths[cell]), near.map(values));
    std::array::from_fn(|variable| {
        let [q0, q1, q2] = around.map(|values| values[variable]);
        Stencil::central_offset([q0, q1, q2], h1 / (h0 + 2.0 * h1 + h2))
    })
}

/// A new list of cells, built left to right from those of a state.
pub(crate) struct Parcels<'a> {
    space: &'a Space,
    state: &'a State,
    cells: Vec<Parcel>,
}

impl<'a> Parcels<'a> {
    pub fn new(space: &'a Space, state: &'a State) -> Self {
        Self { space, state, cells: Vec::with_capacity(2 * state.cells()) }
    }

    fn parcel(&self, cell: usize) -> Parcel {
        let state = self.state;
        Parcel {
            face: state.grid.faces[cell],
            width: state.grid.widths[cell],
            primitive: state.cell(cell),
            conserved: state.conserved(cell),
            viscous: state.viscous_at(cell),
            tracers: state.tracers.iter().map(|tracer| tracer.values[cell]).collect(),
        }
    }

    fn volume(&self, parcel: &Parcel) -> f64 {
        self.state.grid.geometry().volume(parcel.face, parcel.width)
    }

    /// `parcel` with other conserved densities, if a gas can have them.
    fn with_conserved(&self, parcel: Parcel, conserved: Conserved) -> Option<Parcel> {
        if conserved == parcel.conserved {
            return Some(parcel);
        }
        let primitive = self.space.physics.recover(
            self.space.basis,
            conserved,
            parcel.viscous,
            parcel.primitive.temperature(),
        )?;
        Some(Parcel { primitive, conserved, ..parcel })
    }

    pub fn keep(&mut self, cell: usize) {
        self.cells.push(self.parcel(cell));
    }

    /// Adds `cell` and the next as one. Where rounding leaves no such state it keeps both and says so.
    pub fn merge(&mut self, cell: usize) -> bool {
        let (left, right) = (self.parcel(cell), self.parcel(cell + 1));
        let share = self.volume(&right) / (self.volume(&left) + self.volume(&right));
        let mix = |left: f64, right: f64, share: f64| {
            if share < 0.5 {
                left + share * (right - left)
            } else {
                right + (1.0 - share) * (left - right)
            }
        };
        let conserved: Conserved = std::array::from_fn(|variable| {
            mix(left.conserved[variable], right.conserved[variable], share)
        });
        let by_mass =
            |first: f64, second: f64| mix(first, second, share * right.conserved[0] / conserved[0]);
        let joined = Parcel {
            width: left.width + right.width,
            viscous: left.viscous.zip(right.viscous).map(|(first, second)| by_mass(first, second)),
            tracers: left
                .tracers
                .iter()
                .zip(&right.tracers)
                .map(|(&first, &second)| by_mass(first, second))
                .collect(),
            ..left.clone()
        };
        let merged = self.with_conserved(joined, conserved);
        let done = merged.is_some();
        self.cells.extend(merged.map_or(vec![left, right], |parcel| vec![parcel]));
        done
    }

    /// Adds `cell` as two halves. They follow the limited gradient if that makes no new extremum of
    /// pressure, and are copies otherwise.
    pub fn split(&mut self, cell: usize) {
        let whole = self.parcel(cell);
        let width = 0.5 * whole.width;
        let left = Parcel { width, ..whole.clone() };
        let right =
            Parcel { face: whole.face + width, width: whole.width - width, ..whole.clone() };
        let near = self.state.grid.neighbourhood(cell);
        let rise = limited_rise(&self.state.grid, cell, |cell| self.state.conserved(cell));
        let share = self.volume(&left) / self.volume(&whole);
        let tilted = |parcel: &Parcel, lever: f64| {
            let conserved =
                std::array::from_fn(|variable| whole.conserved[variable] + lever * rise[variable]);
            let pressures = near.map(|cell| self.state.cell(cell).p);
            let bounded = |p: f64| {
                pressures.iter().any(|&other| other <= p)
                    && pressures.iter().any(|&other| other >= p)
            };
            self.with_conserved(parcel.clone(), conserved)
                .filter(|parcel| bounded(parcel.primitive.p))
        };
        let (left, right) =
            tilted(&left, share - 1.0).zip(tilted(&right, share)).unwrap_or((left, right));
        self.cells.extend([left, right]);
    }

    /// Makes `target` the state with these cells.
    pub fn write(self, target: &mut State) {
        target.time = self.state.time;
        target.grid.widths.clear();
        target.grid.widths.extend(self.cells.iter().map(|parcel| parcel.width));
        target.grid.place_faces(self.state.grid.ends());
        target.resize_like(self.state, self.cells.len());
        for (cell, parcel) in self.cells.into_iter().enumerate() {
            target.set_cell(cell, parcel.primitive, parcel.conserved);
            if let Some(viscous) = parcel.viscous {
                target.viscous[cell] = viscous;
            }
            target
                .tracers
                .iter_mut()
                .zip(parcel.tracers)
                .for_each(|(tracer, value)| tracer.values[cell] = value);
        }
    }
}
