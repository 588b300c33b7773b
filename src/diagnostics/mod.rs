//! What a run says about itself: its fronts and their history, and warnings.

mod captured;
mod front;
mod history;
mod light_cone;
mod warning;
mod watch;

pub use front::{Front, FrontKind};
pub(crate) use history::{History, fronts_of};
pub(crate) use light_cone::LightCone;
pub use warning::{Warning, WarningKind};
pub(crate) use watch::Watch;
