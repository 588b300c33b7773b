//! How much of a correction is taken.

use super::{Report, Stop};
use crate::error::Result;

pub(super) const MAX_HALVINGS: usize = 20;
/// Armijo's share of the decrease that the linear model predicts.
pub(super) const SUFFICIENT_DECREASE: f64 = 1e-4;

pub(super) const NOT_FINITE: &str = "the residual is not finite along the correction";
pub(super) const NO_DECREASE: &str = "the line search found no decrease";

/// Armijo's test of a step that takes `fraction` of the correction.
pub(super) fn decreases(norm: f64, previous: f64, fraction: f64) -> bool {
    norm <= (1.0 - SUFFICIENT_DECREASE * fraction) * previous
}

/// What a trial point must achieve, beyond having a finite residual.
#[derive(Clone, Copy, Debug)]
pub(super) enum LineSearch {
    Off,
    /// A sufficient decrease of the norm, or the solve fails.
    Strict,
    /// No increase if that can be had. A fixed count must go on even at the level of rounding.
    Lenient,
}

impl LineSearch {
    pub fn new(enabled: bool, stop: Stop) -> Self {
        match stop {
            _ if !enabled => Self::Off,
            Stop::Tolerance { .. } => Self::Strict,
            Stop::Count(_) => Self::Lenient,
        }
    }

    /// Halves the step until `norm_at(fraction)` is acceptable, and returns that norm. The
    /// accepted point is always the last one tried.
    pub fn run(
        self,
        report: &mut Report,
        mut norm_at: impl FnMut(f64, &mut Report) -> Result<f64>,
    ) -> Result<f64> {
        let mut fraction = 1.0;
        for _ in 0..MAX_HALVINGS {
            match norm_at(fraction, report) {
                Ok(norm) if self.accepts(norm, report.norm, fraction) => return Ok(norm),
                _ => fraction *= 0.5,
            }
        }
        let norm = norm_at(fraction, report)?;
        if !norm.is_finite() {
            Err(report.not_converged(NOT_FINITE))
        } else if matches!(self, Self::Lenient) || self.accepts(norm, report.norm, fraction) {
            Ok(norm)
        } else {
            Err(report.not_converged(NO_DECREASE))
        }
    }

    fn accepts(self, norm: f64, previous: f64, fraction: f64) -> bool {
        norm.is_finite()
            && match self {
                Self::Off => true,
                Self::Strict => decreases(norm, previous, fraction),
                Self::Lenient => norm <= previous,
            }
    }
}
