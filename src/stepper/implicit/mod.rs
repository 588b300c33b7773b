//! Implicit steps.

mod correction;
mod headway;
mod methods;
mod patches;
mod rows;
mod solver;
mod systems;
mod weights;

pub(crate) use methods::Implicit;
pub(crate) use solver::Nonlinear;
pub(super) use solver::StageSolver;
pub(super) use systems::StageEquations;
