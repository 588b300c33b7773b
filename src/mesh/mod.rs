//! Meshes that move, and the cells that they gain and lose.
//!
//! What moving faces add to the equations is in `terms::motion`.

mod adapt;
mod grading;
mod motion;
mod pace;
mod parcel;
mod plan;

pub(crate) use adapt::adapt;
pub(crate) use grading::graded;
pub(crate) use motion::move_faces;
pub use motion::{FaceVelocity, MeshMotion};
pub(crate) use pace::Pace;
pub(crate) use parcel::{Parcels, limited_rise};
