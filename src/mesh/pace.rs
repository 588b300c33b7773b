//! How often a mesh that moves with the gas is adapted, and how thin the steps let its cells be.

/// The Courant number, at the step that the flow allows, above which a moving cell is merged.
const MERGE_COURANT: f64 = 6.0;
/// The same where the step does not depend on the Courant number, and only rounding limits it.
const MERGE_COURANT_FREE: f64 = 1e4;
/// Explicit steps from one adaptation to the next. It costs about as much as such a step, in which
/// little changes.
const INTERVAL: u64 = 4;

/// How the steps of a run are chosen.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// Their Courant number, if that is what sets them.
    pub courant: Option<f64>,
    pub is_explicit: bool,
}

/// The limits that the cells must keep to.
pub(crate) struct CellLimits<'a> {
    pub budget: usize,
    /// Each cell's Courant number per unit time.
    pub rate: &'a [f64],
    /// The rate above which a cell holds the step back for no gain.
    pub max_rate: f64,
}

impl Pace {
    /// Whether the step that follows so many `steps` ends with an adaptation.
    pub fn adapts_after(self, steps: u64) -> bool {
        !(self.is_explicit && self.courant.is_some()) || steps.is_multiple_of(INTERVAL)
    }

    /// The limits, if the flow allows the step `allowed`.
    pub fn limits(self, budget: usize, rate: &[f64], allowed: Option<f64>) -> CellLimits<'_> {
        let courant = match self.courant {
            Some(courant) => MERGE_COURANT * courant.max(1.0),
            None if self.is_explicit => MERGE_COURANT,
            None => MERGE_COURANT_FREE,
        };
        CellLimits { budget, rate, max_rate: allowed.map_or(f64::INFINITY, |step| courant / step) }
    }
}
