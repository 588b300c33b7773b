//! Asks every limit, and takes the shortest answer.

use super::list::{LIMITS, SPLITTING};
use super::rule::{Bound, Outlook, Reached, Rule, Ruling, Trial};
use crate::solution::Solution;
use crate::stepper::settings::StepControl;

const TOO_SHORT: &str = "the step control asks for less than the smallest step allowed";

/// The shortest of the limits' answers. It stands only if all do.
fn shortest(mut ask: impl FnMut(Rule) -> Option<Ruling>) -> Option<Bound> {
    let bounds = LIMITS
        .iter()
        .filter_map(|limit| Some(Bound { limit: limit.name, ruling: ask(limit.rule)? }));
    bounds.reduce(|first, second| {
        let mut shorter = if second.ruling.longest < first.ruling.longest { second } else { first };
        shorter.ruling.stands = first.ruling.stands && second.ruling.stands;
        shorter
    })
}

/// The step to try first from `start`.
pub(in crate::stepper) fn propose(outlook: &Outlook, start: &Solution) -> Bound {
    let allows = |longest: f64| Ruling { longest, stands: true, cause: TOO_SHORT, cell: None };
    let before = shortest(|rule| {
        if let Rule::Before(rule) = rule { rule(outlook, start).map(allows) } else { None }
    });
    let before = before.expect("the end time always applies");
    // A suggestion may be left from another control.
    let is_heeded = |limit: &str| match outlook.control {
        Some(StepControl::Courant(_)) => outlook.allowed_change.is_some() || limit == SPLITTING,
        control => control.is_some(),
    };
    match outlook.suggestion {
        Some(suggestion)
            if is_heeded(suggestion.limit) && suggestion.step < before.ruling.longest =>
        {
            Bound { limit: suggestion.limit, ruling: allows(suggestion.step) }
        }
        _ => before,
    }
}

/// Whether a step stands, and how long the next may be, if any limit has a view on it.
pub(in crate::stepper) fn review(trial: &mut Trial<'_>) -> Option<Bound> {
    shortest(|rule| if let Rule::After(rule) = rule { rule(trial) } else { None })
}

/// Why a step that has passed its review still does not stand.
pub(in crate::stepper) fn review_reached(reached: &Reached<'_>) -> Option<Bound> {
    shortest(|rule| if let Rule::Reached(rule) = rule { rule(reached) } else { None })
        .filter(|bound| !bound.ruling.stands)
}
