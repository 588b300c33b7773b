//! Meshes that move, the fronts that they follow, and the cells that they gain and lose.
//!
//! What moving faces and fronts add to the equations is in `terms`.

mod adapt;
mod averages;
mod clearing;
mod convoy;
mod differences;
mod ends;
mod fans;
mod fast_shocks;
mod fronts;
mod grading;
mod inflow;
mod jumps;
mod lane;
mod market;
mod motion;
mod need;
mod opening;
mod parcel;
mod plan;
mod power_law;
mod profile;
mod reconcile;
mod regions;
mod remap;
mod rewrite;
mod seam;
mod shares;
mod slopes;
mod stretch;
mod tracking;
mod youth;

pub(crate) use adapt::{Adaptation, Spare};
pub(crate) use averages::set_averages;
pub(crate) use clearing::MOST_USED;
pub(crate) use convoy::Convoy;
pub(crate) use differences::unresolved_cell;
pub(crate) use ends::LEAST_BUDGET;
pub(crate) use fans::coarse_head;
pub(crate) use fronts::Flow;
pub(crate) use grading::grade;
pub(crate) use jumps::fit_to_jumps;
pub use motion::{FaceVelocity, MeshMotion};
pub(crate) use motion::{WidthLimit, move_faces};
pub(crate) use opening::Horizon;
pub(crate) use parcel::Parcels;
pub(crate) use plan::Changes;
pub(crate) use regions::{Yardstick, contents};
pub(crate) use remap::{Fallbacks, Remap};
pub(crate) use slopes::limited_rise;
pub(crate) use stretch::shortfall;
