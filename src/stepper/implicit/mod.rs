//! Implicit steps.

mod headway;
mod methods;
mod rows;
mod solver;
mod systems;
mod weights;

pub(crate) use methods::Implicit;
pub(crate) use solver::Nonlinear;
pub(super) use solver::StageSolver;
pub(super) use systems::StageEquations;
