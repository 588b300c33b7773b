//! The state of the gas at a point.

mod primitive;

pub use primitive::Primitive;
