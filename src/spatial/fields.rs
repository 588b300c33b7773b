//! Arrays over the whole grid.

use crate::energy::with_pressure;
use crate::grid::Grid;
use crate::state::{Conserved, Primitive};

/// `N` arrays of one length, end to end in one allocation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fields<const N: usize> {
    pub values: Vec<f64>,
}

impl<const N: usize> Fields<N> {
    pub fn zeros(length: usize) -> Self {
        Self { values: vec![0.0; N * length] }
    }

    fn length(&self) -> usize {
        self.values.len() / N
    }

    /// Changes the length of each array; if it does change, they all become zero.
    pub fn resize(&mut self, length: usize) {
        if length != self.length() {
            self.values.clear();
        }
        self.values.resize(N * length, 0.0);
    }

    pub fn rows(&self) -> [&[f64]; N] {
        rows_of(&self.values)
    }

    pub fn rows_mut(&mut self) -> [&mut [f64]; N] {
        rows_of_mut(&mut self.values)
    }

    pub fn get(&self, at: usize) -> [f64; N] {
        let length = self.length();
        std::array::from_fn(|row| self.values[row * length + at])
    }

    pub fn set(&mut self, at: usize, values: [f64; N]) {
        let length = self.length();
        for (row, value) in values.into_iter().enumerate() {
            self.values[row * length + at] = value;
        }
    }
}

/// A flat slice cut into `N` equal rows.
pub(crate) fn rows_of<const N: usize>(values: &[f64]) -> [&[f64]; N] {
    let length = values.len() / N;
    std::array::from_fn(|row| &values[row * length..(row + 1) * length])
}

pub(crate) fn rows_of_mut<const N: usize>(values: &mut [f64]) -> [&mut [f64]; N] {
    let mut rows = values.chunks_exact_mut((values.len() / N).max(1));
    std::array::from_fn(|_| rows.next().unwrap_or_default())
}

/// One cell's state from rows of primitives.
pub(crate) fn primitive_at(rows: &[&[f64]; 4], cell: usize) -> Primitive {
    Primitive::from_array(rows.map(|row| row[cell]))
}

/// A passive scalar per unit rest mass.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tracer {
    pub values: Vec<f64>,
    /// Its value in gas that enters through a prescribed boundary at each end.
    pub inflow: [f64; 2],
}

/// Everything that a step changes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct State {
    pub time: f64,
    pub grid: Grid,
    pub primitive: Fields<4>,
    /// [`Conserved`], with `pressure_share` times the pressure added to both energies.
    pub stored: Fields<4>,
    pub pressure_share: f64,
    /// The artificial pressure over the density; empty in a run that has never had any.
    pub viscous: Vec<f64>,
    pub tracers: Vec<Tracer>,
}

impl State {
    /// A state whose fields are still to be set.
    pub fn blank(grid: Grid, time: f64, pressure_share: f64) -> Self {
        let (primitive, stored) = (Fields::zeros(grid.cells()), Fields::zeros(grid.cells()));
        Self {
            time,
            grid,
            primitive,
            stored,
            pressure_share,
            viscous: Vec::new(),
            tracers: Vec::new(),
        }
    }

    pub fn cells(&self) -> usize {
        self.grid.cells()
    }

    pub fn cell(&self, cell: usize) -> Primitive {
        Primitive::from_array(self.primitive.get(cell))
    }

    /// The rest mass in a cell.
    pub fn mass(&self, cell: usize) -> f64 {
        self.stored.values[cell] * self.grid.volume(cell)
    }

    /// The memory that a copy takes for each cell.
    pub fn bytes_per_cell(&self) -> usize {
        (11 + self.tracers.len()) * size_of::<f64>()
    }

    /// Becomes a copy of another state of the same run without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.time = other.time;
        self.grid.copy_from(&other.grid);
        self.primitive.values.clone_from(&other.primitive.values);
        self.stored.values.clone_from(&other.stored.values);
        self.viscous.clone_from(&other.viscous);
        for (tracer, other) in self.tracers.iter_mut().zip(&other.tracers) {
            tracer.values.clone_from(&other.values);
        }
    }

    /// Whether any gas moves across the grid.
    pub fn has_shear(&self) -> bool {
        self.primitive.rows()[3].iter().any(|&ut| ut != 0.0)
    }

    pub fn viscous_at(&self, cell: usize) -> Option<f64> {
        self.viscous.get(cell).copied()
    }

    /// The conserved densities of one cell.
    pub fn conserved(&self, cell: usize) -> Conserved {
        with_pressure(self.stored.get(cell), -self.pressure_share * self.cell(cell).p)
    }

    pub fn set_cell(&mut self, cell: usize, state: Primitive, conserved: Conserved) {
        self.primitive.set(cell, state.to_array());
        self.stored.set(cell, with_pressure(conserved, self.pressure_share * state.p));
    }

    /// Gives every field the length that goes with `cells` cells, with unspecified contents.
    pub fn resize_like(&mut self, other: &Self, cells: usize) {
        self.primitive.resize(cells);
        self.stored.resize(cells);
        self.viscous.resize(if other.viscous.is_empty() { 0 } else { cells }, 0.0);
        for tracer in &mut self.tracers {
            tracer.values.resize(cells, 0.0);
        }
    }
}
