//! Conservative merging and splitting of cells.

use crate::equations::Equations;
use crate::grid::Grid;
use crate::reconstruction::Stencil;
use crate::solution::Solution;
use crate::state::contrast::lies_among;
use crate::state::{Conserved, Primitive, Vector, rest_mass};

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
pub(crate) fn limited_rise(grid: &Grid, cell: usize, values: impl Fn(usize) -> Vector) -> Vector {
    let near = grid.neighbourhood(cell);
    let ([h0, h1, h2], around) = (near.map(|cell| grid.widths[cell]), near.map(values));
    std::array::from_fn(|component| {
        let [q0, q1, q2] = around.map(|values| values[component]);
        Stencil::central_offset([q0, q1, q2], h1 / (h0 + 2.0 * h1 + h2))
    })
}

/// A new list of cells, built left to right from those of a solution.
pub(crate) struct Parcels<'a> {
    equations: &'a Equations,
    solution: &'a Solution,
    cells: Vec<Parcel>,
}

impl<'a> Parcels<'a> {
    pub fn new(equations: &'a Equations, solution: &'a Solution) -> Self {
        Self { equations, solution, cells: Vec::with_capacity(2 * solution.cells()) }
    }

    fn parcel(&self, cell: usize) -> Parcel {
        let solution = self.solution;
        Parcel {
            face: solution.grid.faces[cell],
            width: solution.grid.widths[cell],
            primitive: solution.cell(cell),
            conserved: solution.conserved(cell),
            viscous: solution.viscous_at(cell),
            tracers: solution.tracers.iter().map(|tracer| tracer.values[cell]).collect(),
        }
    }

    fn volume(&self, parcel: &Parcel) -> f64 {
        self.solution.grid.geometry().volume(parcel.face, parcel.width)
    }

    /// `parcel` with other conserved densities, if a gas can have them.
    fn with_conserved(&self, parcel: Parcel, conserved: Conserved) -> Option<Parcel> {
        if conserved == parcel.conserved {
            return Some(parcel);
        }
        let primitive = self.equations.state_of(conserved, parcel.viscous, &parcel.primitive)?;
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
        let conserved: Conserved = std::array::from_fn(|component| {
            mix(left.conserved[component], right.conserved[component], share)
        });
        let by_mass = |first: f64, second: f64| {
            mix(first, second, share * rest_mass(right.conserved) / rest_mass(conserved))
        };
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
        let near = self.solution.grid.neighbourhood(cell);
        let rise = limited_rise(&self.solution.grid, cell, |cell| self.solution.conserved(cell));
        let share = self.volume(&left) / self.volume(&whole);
        let tilted = |parcel: &Parcel, lever: f64| {
            let conserved = std::array::from_fn(|component| {
                whole.conserved[component] + lever * rise[component]
            });
            let others = near.map(|cell| self.solution.cell(cell));
            self.with_conserved(parcel.clone(), conserved)
                .filter(|parcel| lies_among(&parcel.primitive, &others))
        };
        let (left, right) =
            tilted(&left, share - 1.0).zip(tilted(&right, share)).unwrap_or((left, right));
        self.cells.extend([left, right]);
    }

    /// Makes `target` the solution with these cells.
    pub fn write(self, target: &mut Solution) {
        target.time = self.solution.time;
        target.grid.widths.clear();
        target.grid.widths.extend(self.cells.iter().map(|parcel| parcel.width));
        target.grid.place_faces(self.solution.grid.ends());
        target.resize_like(self.solution, self.cells.len());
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
