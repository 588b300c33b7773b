//! The discrete equations of a whole grid.
//!
//! Every stepper, geometry and mesh motion goes through one sweep: reconstruct, solve the Riemann
//! problems, and take the divergence. A [`Goal`] says what becomes of the result.

mod conditions;
mod fields;
mod jacobian;
mod kernels;
mod load;
pub(crate) mod mesh;
mod quiet;
pub(crate) mod sensors;
mod stage;
mod sweep;
mod sweeper;
mod tile;
pub(crate) mod tracers;
mod viscosity;

use crate::boundary::{Boundary, END_NAMES, Ghosts};
use crate::error::Result;
use crate::scalar::Simd;
use crate::state::{Basis, Conserved, Primitive};
pub(crate) use conditions::Conditions;
pub(crate) use fields::{Fields, State, Tracer, primitive_at, rows_of};
pub(crate) use kernels::{EdgeKernel, Finish, Model, Physics, SourceKernel};
pub use mesh::{FaceVelocity, MeshMotion};
pub(crate) use stage::{Past, Stage, Summary};

pub(crate) use sweeper::{Goal, Sweeper};
use tile::Features;

/// The equations and their discretisation: everything about a problem but its state.
pub(crate) struct Space {
    pub physics: Box<dyn Physics>,
    pub edges: Box<dyn EdgeKernel>,
    pub sources: Vec<Box<dyn SourceKernel>>,
    pub boundaries: [Boundary; 2],
    pub motion: MeshMotion,
    pub simd: Simd,
    pub basis: Basis,
    /// Whether any gas has moved across the grid. Until then a cell has only three unknowns.
    pub transverse: bool,
    /// The coefficient of the artificial viscosity.
    pub viscosity: f64,
}

impl Space {
    pub fn is_periodic(&self) -> bool {
        self.boundaries[0].is_periodic()
    }

    /// Whether no gas can enter or leave.
    pub fn is_closed(&self) -> bool {
        self.boundaries.iter().all(|end| end.is_wall() || end.is_periodic())
    }

    /// The unknowns in a cell.
    pub fn variables(&self) -> usize {
        3 + usize::from(self.transverse)
    }

    /// How many cells to either side a cell's equations depend on.
    pub fn half_bandwidth(&self) -> usize {
        self.edges.reach().min(2) + 1
    }

    /// The conserved variables that a cell would have with another state.
    pub fn conserved(&self, state: &State, cell: usize, primitive: Primitive) -> Conserved {
        self.physics.fluid(primitive, state.viscous_at(cell)).conserved(self.basis)
    }

    /// Gives a cell a state, and the conserved variables that go with it.
    pub fn set_primitive(&self, state: &mut State, cell: usize, primitive: Primitive) {
        state.set_cell(cell, primitive, self.conserved(state, cell, primitive));
    }

    fn features(&self, stage: &Stage<'_>) -> Features {
        let law = self.physics.law();
        Features {
            transverse: self.transverse,
            geometry: stage.start.grid.geometry(),
            moving: !stage.conditions.face_speed.is_empty(),
            sources: !self.sources.is_empty() && !stage.conditions.without_sources,
            viscous: !stage.conditions.viscous.is_empty(),
            thermal: law.is_thermal(),
            shifted: law.pressure_share() != 0.0,
            marked: stage.conditions.marked,
        }
    }

    /// The rules for the ghost cells at both ends.
    fn ghosts(&self, stage: &Stage<'_>, differentiate: bool) -> Result<[Ghosts; 2]> {
        let cells = stage.start.cells();
        let at_end = |end: usize| {
            let inside = primitive_at(&stage.trial, end * (cells - 1));
            let speed = stage.conditions.face_speed.get(end * cells).copied().unwrap_or(0.0);
            let facing_right = |state: Primitive| if end == 0 { state } else { state.mirrored() };
            let shocked = |inside: Primitive, pressure: f64| {
                self.physics.behind_shock(facing_right(inside), pressure).map(facing_right)
            };
            let ghosts =
                self.boundaries[end].ghosts(stage.time, inside, speed, differentiate, shocked);
            ghosts
                .map_err(|error| error.at(END_NAMES[end], stage.start.grid.ends()[end], stage.time))
        };
        Ok([at_end(0)?, at_end(1)?])
    }
}
