//! The gas on the whole grid at one time.

mod cells;
pub(crate) mod sensors;
pub(crate) mod tracers;
mod vectors;

pub(crate) use cells::{Solution, Tracer};
pub(crate) use vectors::Vectors;
