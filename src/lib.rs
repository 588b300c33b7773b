//! One-dimensional special-relativistic hydrodynamics at high Lorentz factors.

pub mod eos;
pub mod error;
pub mod lorentz;
pub mod scalar;
pub mod state;

pub use error::{Error, Result};
