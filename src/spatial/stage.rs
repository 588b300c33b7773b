//! What a sweep is given, and what it finds.

use super::sweep::TERMS;
use super::tile::Fallbacks;
use super::{Conditions, Space, State};
use crate::grid::Geometry;

/// The rows of terms that are fluxes. They come first, and a plain run needs no others.
const FLUXES: usize = 4;

/// Terms kept from earlier in a step, each with an entry for every face.
pub(crate) struct Past {
    values: Vec<f64>,
    kept: usize,
}

impl Past {
    pub fn new(space: &Space, geometry: Geometry, cells: usize) -> Self {
        let plain = geometry == Geometry::Planar
            && space.motion.is_fixed()
            && space.sources.is_empty()
            && !space.physics.law().is_thermal();
        let kept = if plain { FLUXES } else { TERMS };
        Self { values: vec![0.0; kept * (cells + 1)], kept }
    }

    pub fn resize(&mut self, cells: usize) {
        self.values.resize(self.kept * (cells + 1), 0.0);
    }

    /// A row that is not kept is empty.
    pub(super) fn rows(&self) -> [&[f64]; TERMS] {
        let mut rows = self.values.chunks_exact(self.values.len() / self.kept);
        std::array::from_fn(|_| rows.next().unwrap_or_default())
    }

    pub(super) fn rows_mut(&mut self) -> [&mut [f64]; TERMS] {
        let faces = self.values.len() / self.kept;
        let mut rows = self.values.chunks_exact_mut(faces);
        std::array::from_fn(|_| rows.next().unwrap_or_default())
    }
}

/// One evaluation of the discrete equations.
#[derive(Clone, Copy)]
pub(crate) struct Stage<'a> {
    /// The state at the start of the step.
    pub start: &'a State,
    /// The primitives at which the terms are evaluated.
    pub trial: [&'a [f64]; 4],
    pub conditions: &'a Conditions,
    /// The terms to blend in. Without them the stage is a backward-Euler or an explicit step.
    pub past: Option<&'a Past>,
    pub step: f64,
    /// The time for boundaries and sources.
    pub time: f64,
    /// Whether to advance the face states by half a step first.
    pub predict: bool,
    /// For an advance, the cells whose trial state has changed since the same sweep was last made;
    /// for a Jacobian, the rows to build. Empty for all.
    pub focus: &'a [bool],
}

impl<'a> Stage<'a> {
    /// The terms of `start` itself.
    pub fn at_start(start: &'a State, conditions: &'a Conditions, step: f64) -> Self {
        Self {
            start,
            trial: start.primitive.rows(),
            conditions,
            past: None,
            step,
            time: start.time,
            predict: false,
            focus: &[],
        }
    }
}

/// What a sweep found, summed or maximised over its cells.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    pub misfit: f64,
    pub rate: f64,
    pub stiffness: f64,
    /// The conserved quantities that crossed the first and the last face to the right.
    pub crossed: [[f64; 4]; 2],
    /// How far the first and the last face moved.
    pub travel: [f64; 2],
    /// What sources and curved sides added.
    pub gained: [f64; 4],
    pub fallbacks: Fallbacks,
    /// Whether a boundary or a source moves gas across the grid.
    pub shears: bool,
}

impl Summary {
    pub fn join(mut self, other: &Self) -> Self {
        self.misfit = self.misfit.max(other.misfit);
        self.rate = self.rate.max(other.rate);
        self.stiffness = self.stiffness.max(other.stiffness);
        for variable in 0..4 {
            self.crossed[0][variable] += other.crossed[0][variable];
            self.crossed[1][variable] += other.crossed[1][variable];
            self.gained[variable] += other.gained[variable];
        }
        self.travel = [self.travel[0] + other.travel[0], self.travel[1] + other.travel[1]];
        self.fallbacks.faces += other.fallbacks.faces;
        self.fallbacks.kept_temperatures += other.fallbacks.kept_temperatures;
        self.shears |= other.shears;
        self
    }
}
