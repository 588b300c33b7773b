//! The fields of a simulation, as views.

use std::sync::OnceLock;

use ndarray::ArrayView1;

use super::Simulation;
use crate::grid::Grid;
use crate::state::Primitive;

/// Fields that the solver does not store. Each is computed when first asked for after a step.
#[derive(Default)]
pub(super) struct Derived([OnceLock<Vec<f64>>; 4]);

impl Simulation {
    /// The cells as they are now.
    pub fn grid(&self) -> &Grid {
        &self.driver.progress.state.grid
    }

    /// The state of every cell, from left to right.
    pub fn states(&self) -> impl ExactSizeIterator<Item = Primitive> + DoubleEndedIterator + '_ {
        let state = &self.driver.progress.state;
        (0..state.cells()).map(|cell| state.cell(cell))
    }

    fn primitive(&self, row: usize) -> ArrayView1<'_, f64> {
        ArrayView1::from(self.driver.progress.state.primitive.rows()[row])
    }

    fn derived(&self, slot: usize, formula: impl Fn(Primitive) -> f64) -> ArrayView1<'_, f64> {
        ArrayView1::from(self.derived.0[slot].get_or_init(|| self.states().map(formula).collect()))
    }

    /// The rest-frame density ρ.
    pub fn density(&self) -> ArrayView1<'_, f64> {
        self.primitive(0)
    }

    /// The four-velocity along the grid, u = W v.
    pub fn four_velocity(&self) -> ArrayView1<'_, f64> {
        self.primitive(1)
    }

    /// The gas pressure p, without any artificial pressure.
    pub fn pressure(&self) -> ArrayView1<'_, f64> {
        self.primitive(2)
    }

    /// The four-velocity across the grid.
    pub fn transverse_four_velocity(&self) -> ArrayView1<'_, f64> {
        self.primitive(3)
    }

    /// The Lorentz factor W.
    pub fn lorentz_factor(&self) -> ArrayView1<'_, f64> {
        self.derived(0, |state| state.lorentz_factor())
    }

    /// The velocity along the grid, v = u / W.
    pub fn velocity(&self) -> ArrayView1<'_, f64> {
        self.derived(1, |state| state.velocity())
    }

    /// The specific enthalpy h.
    pub fn enthalpy(&self) -> ArrayView1<'_, f64> {
        self.derived(2, |state| {
            self.driver.integrator.space.physics.fluid(state, None).inertia() / state.rho
        })
    }

    /// The variable that the energy formulation evolves.
    pub fn energy_variable(&self) -> ArrayView1<'_, f64> {
        self.derived(3, |state| self.driver.integrator.space.physics.variable(&state))
    }

    /// A tracer per unit rest mass, by the order in which they were added; `None` beyond the last.
    pub fn tracer(&self, index: usize) -> Option<ArrayView1<'_, f64>> {
        self.driver.progress.state.tracers.get(index).map(|tracer| ArrayView1::from(&tracer.values))
    }
}
