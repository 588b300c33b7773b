//! What may be added to the plain equations on a fixed, flat grid.
//!
//! Each file holds all of one kind of term: its arrays over the grid, its rows in a tile, and its
//! formulas. A kernel that needs one takes it as an optional input.

pub(crate) mod adiabats;
pub(crate) mod cold;
pub(crate) mod edges;
pub(crate) mod energy_law;
pub(crate) mod field;
pub(crate) mod fronts;
pub(crate) mod geometry;
pub(crate) mod motion;
pub(crate) mod parting;
pub(crate) mod sources;
pub(crate) mod spacetime;
pub(crate) mod speed;
pub(crate) mod update;
pub(crate) mod viscosity;
