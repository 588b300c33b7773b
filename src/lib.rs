//! One-dimensional special-relativistic hydrodynamics at high Lorentz factors.

mod boundary;
pub mod energy;
pub mod eos;
mod error;
pub mod exact;
pub mod flux;
mod grid;
mod io;
pub mod lorentz;
pub mod newton;
pub mod problems;
pub mod reconstruction;
pub mod scalar;
mod simulation;
pub mod source;
mod spatial;
mod state;
mod stepper;

pub use boundary::{Boundary, CustomBoundary};
pub use eos::{IdealGas, TaubMathews};
pub use error::{Error, Result};
pub use grid::{Geometry, Grid};
pub use io::Checkpoint;
pub use ndarray;
pub use simulation::{AtTimes, Builder, Flow, Missing, Observer, Resumed, Simulation};
pub use spatial::{FaceVelocity, MeshMotion};
pub use state::Primitive;
pub use stepper::{
    Account, Balance, Iteration, Report, SteadyReport, SteadySolver, StepControl, Stepper,
};
