//! Implicit, explicit and steady stepping.

mod balance;
mod controller;
mod escort;
mod implicit;
mod integrator;
mod ladder;
mod ledger;
mod limits;
mod operator;
mod progress;
mod remesh;
mod report;
mod settings;
mod sources;
mod steady;
mod trouble;

pub use balance::{Account, Balance};
pub(crate) use controller::Controller;
pub(crate) use implicit::{Implicit, Nonlinear};
pub(crate) use integrator::Integrator;
pub(crate) use ledger::Ledger;
pub(crate) use limits::{Suggestion, limit_names};
pub(crate) use operator::Operator;
pub(crate) use progress::Progress;
pub use report::Report;
pub(crate) use settings::Bounds;
pub use settings::{Iteration, StepControl, Stepper};
pub use steady::{SteadyReport, SteadySolver};
