//! The implicit weight θ of every face and cell.
//!
//! The explicit part of a θ-step is a forward-Euler step of length (1 − θ) Δt. Where that would
//! break its stability limit in rough flow or under a stiff source, θ rises until it does not.

use crate::spatial::{Conditions, Space, State, sensors};
use crate::state::Primitive;

/// The Courant number, or product of step and source rate, that the explicit part may have.
const EXPLICIT_LIMIT: f64 = 0.5;
/// The furthest that a shock is expected to move in a step, in cells. A front that outruns this
/// smears over more cells than that, and is caught by the sensor anyway.
const MAX_TRAVEL: f64 = 24.0;
/// The Courant number above which a cell that moves with the gas counts as thin.
const THIN_COURANT: f64 = 30.0;

/// How many cells around a jump the step may disturb.
pub(super) fn margin(space: &Space, conditions: &Conditions, step: f64) -> usize {
    // A mesh that moves with the gas has its step set so that a shock crosses less than a cell.
    let travel = if space.motion.is_fluid() {
        1.0
    } else {
        (2.0 * conditions.survey.courant(step)).min(MAX_TRAVEL)
    };
    2 + travel.ceil() as usize
}

/// Crank-Nicolson's θ: 1/2, plus a damping that vanishes with the step.
pub(super) fn damped_half(conditions: &Conditions, step: f64) -> f64 {
    let crossing: f64 = conditions.survey.rate.iter().map(|rate| 1.0 / rate).sum();
    0.5 + 0.5 * step / (step + crossing)
}

/// Drops the slopes of moving cells so thin that the step's own damping dwarfs what slopes gain.
/// Their limiters would only switch back and forth on ripples and keep Newton from converging.
pub(super) fn flatten_thin_cells(conditions: &mut Conditions, step: f64) {
    for (flag, rate) in conditions.first_order.iter_mut().zip(&conditions.survey.rate) {
        if step * rate > THIN_COURANT {
            (*flag, conditions.marked) = (1.0, true);
        }
    }
}

/// Sets θ everywhere to `base` or more.
pub(super) fn set(
    space: &Space,
    conditions: &mut Conditions,
    start: &State,
    outside: Option<[Primitive; 2]>,
    step: f64,
    base: f64,
) {
    let cells = start.cells();
    let safe = |size: f64| base.max(1.0 - EXPLICIT_LIMIT / size);
    let (longest, margin) =
        (safe(step * conditions.survey.max_rate), margin(space, conditions, step));
    let Conditions { survey, marked, damped, face_share, source_share: cell_share, .. } =
        conditions;
    cell_share.clear();
    if survey.courant(step) <= 1.0 {
        cell_share.resize(cells, base);
    } else if space.motion.is_fluid() {
        cell_share.extend(survey.rate.iter().map(|rate| safe(step * rate)));
    } else {
        sensors::flag_rough(start, outside, margin, cell_share);
        cell_share.iter_mut().for_each(|share| *share = if *share > 0.0 { longest } else { base });
    }
    if *marked {
        cell_share.iter_mut().zip(damped).for_each(|(share, damped)| *share = share.max(*damped));
    }
    let (first, last) = (cell_share[0], cell_share[cells - 1]);
    let ends = if space.is_periodic() { [first.max(last); 2] } else { [first, last] };
    face_share.clear();
    face_share.push(ends[0]);
    face_share.extend(cell_share.windows(2).map(|pair| pair[0].max(pair[1])));
    face_share.push(ends[1]);
    for (share, stiffness) in cell_share.iter_mut().zip(&survey.stiffness) {
        // The square sends the explicit part to zero, so that stiff cooling lands in one step.
        *share = share.max(
            1.0 - (1.0 - base)
                / (step * stiffness * (1.0 - base) / EXPLICIT_LIMIT).max(1.0).powi(2),
        );
    }
}
