//! The named limits on the size of a step. The shortest wins, and the report counts it.

mod change;
mod choice;
mod list;
mod rule;

pub(super) use change::{Gaps, difference};
pub(super) use choice::{propose, review, review_reached};
pub(crate) use list::limit_names;
pub(super) use list::{LIMITS, after_failure, slow_down};
pub(crate) use rule::Suggestion;
pub(super) use rule::{Bound, Outlook, Reached, Trial};
