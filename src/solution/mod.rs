//! The gas on the whole grid at one time.

mod cells;
mod frames;
mod fronts;
mod origins;
mod scan;
pub(crate) mod sensors;
pub(crate) mod shocked;
pub(crate) mod tracers;
pub(crate) mod trend;
mod vectors;

pub(crate) use cells::{Solution, Tracer};
pub(crate) use fronts::Front;
pub(crate) use scan::{beside, differ, seldom, tracked};
pub(crate) use vectors::Vectors;
