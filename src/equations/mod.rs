//! The plain equations of the gas, as kernels. These know what a state holds; `sweep` does not.

mod edges;
mod gas;
mod misfit;
mod predict;
mod recover;
mod residual;
mod riemann;
mod signals;
mod system;
mod waves;

pub(crate) use edges::{AnyReconstruction, Assemble, Flatten, Offsets, Profile};
pub(crate) use misfit::{Movement, Noise, ResidualSize};
pub(crate) use predict::Hancock;
pub(crate) use recover::{Budget, Recover};
pub(crate) use residual::{Hold, Holdings, Residual};
pub(crate) use riemann::{Crossings, Riemann};
pub(crate) use signals::{SignalRate, SignalSpeeds, Speeds};
pub(crate) use system::Equations;
