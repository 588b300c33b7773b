//! The two ways in which a step can take the sources, and the choice between them.
//!
//! Coupled, they are terms of the step's equations. That keeps steady states and stiff equilibria
//! exact, but follows a changing source only roughly, so an audit checks every such step. Split,
//! each cell's gas follows them by itself for half a step before the flow moves and half a step
//! after. That is exact for uniform gas under any law, and second order otherwise.

mod audit;
mod choice;
mod ode;
mod parcel;
mod request;
mod split;

pub(super) use choice::SourceStepper;
pub(super) use request::{Coupling, Request, Taken};
