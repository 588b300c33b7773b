//! The discrete equations of a whole grid.
//!
//! Every stepper, geometry and mesh motion goes through one sequence of kernels: reconstruct, solve
//! the Riemann problems, and take the divergence. Each method of [`Workspace`] is one use of it.

mod blend;
mod change;
mod coefficients;
mod divergence;
mod ghosts;
mod jacobian;
mod pool;
mod residual;
mod scheme;
mod stage;
mod survey;
mod tally;
mod threads;
mod tile;
mod update;
mod workspace;

pub(crate) use blend::EarlierTerms;
pub(crate) use coefficients::{Coefficients, Signals, Weights};
pub(crate) use pool::Tasks;
pub(crate) use residual::Misfit;
pub(crate) use scheme::Scheme;
pub(crate) use stage::Stage;
pub(crate) use tally::Tally;
pub(crate) use update::Update;
pub(crate) use workspace::Workspace;
