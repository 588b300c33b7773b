//! One-dimensional special-relativistic hydrodynamics at high Lorentz factors.

pub mod energy;
pub mod eos;
pub mod error;
pub mod flux;
pub mod grid;
pub mod exact;
pub mod lorentz;
pub mod reconstruction;
pub mod scalar;
pub mod source;
pub mod state;

pub use eos::{IdealGas, TaubMathews};
pub use error::{Error, Result};
pub use grid::{Geometry, Grid};
pub use state::Primitive;
