//! The state of the gas at a point.

mod conserved;
mod primitive;
mod recovery;

pub(crate) use conserved::{Basis, Conserved, Fluid, light_cone_velocity};
pub use primitive::Primitive;
pub(crate) use recovery::{Momenta, recover};
