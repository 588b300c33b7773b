//! Measures of a step that decide whether it stands and how long the next may be.

use super::Excess;
use crate::spatial::sensors::rapidity_gap;
use crate::spatial::{Space, State};
use crate::state::Primitive;

pub(super) const EXPLICIT_COURANT: f64 = 0.8;
pub(super) const IMPLICIT_COURANT: f64 = 0.4;
pub(super) const DEFAULT_CHANGE: f64 = 0.5;
/// The relative change of a cell's volume or density that counts like a wave crossing it.
const BULK_CHANGE: f64 = 0.5;
/// Differences below this fraction of the sound speed are too small to hold back a step.
const NEGLIGIBLE: f64 = 1e-6;

/// Roughly the sound speed, for use as a scale.
fn sound_scale(state: &Primitive) -> f64 {
    (state.p / (state.rho + 2.0 * state.p)).sqrt()
}

/// The difference between two states as a sound wave sees it: rapidity, and pressure over impedance.
fn acoustic_gap(from: &Primitive, to: &Primitive) -> [f64; 2] {
    let (rho, p) = (from.rho.max(to.rho), from.p.max(to.p));
    [rapidity_gap(from, to), (to.p - from.p) / (2.0 * p * (rho + 4.0 * p)).sqrt()]
}

/// How many cells the flow's features moved in the step from `start` to `end`, at most.
///
/// A wave that moves one cell changes it by the difference to its neighbour. Adding the mean
/// difference of the whole grid keeps ripples in thin cells from setting the step.
pub(super) fn change(
    space: &Space,
    start: &State,
    end: &State,
    gaps: &mut Vec<[f64; 3]>,
) -> Excess {
    let cells = start.cells();
    let (mut bulk, mut mean) = (Excess::default(), [0.0; 3]);
    gaps.clear();
    for cell in 0..cells {
        let (old, new) = (start.cell(cell), end.cell(cell));
        let [turn, push] = acoustic_gap(&old, &new);
        let across = acoustic_gap(&new, &end.cell((cell + 1).min(cells - 1)));
        let gap = [turn, push, across[0].abs() + across[1].abs()];
        mean = std::array::from_fn(|part| mean[part] + gap[part] / cells as f64);
        gaps.push(gap);
        let ratio = |old: f64, new: f64| (new - old).abs() / old.max(new);
        let squeezed = if space.motion.is_fixed() {
            0.0
        } else {
            ratio(start.grid.widths[cell], end.grid.widths[cell])
        };
        let packed = ratio(start.stored.values[cell], end.stored.values[cell]);
        bulk.raise(squeezed.max(packed), cell);
    }
    let floor = 2.0 * mean[2] + NEGLIGIBLE * sound_scale(&end.cell(cells / 2));
    let mut most = Excess { factor: -(-bulk.factor).ln_1p() / BULK_CHANGE, ..bulk };
    for (cell, &[turn, push, ahead]) in gaps.iter().enumerate() {
        // A change that all cells share is no wave.
        let moved = (turn.abs() + push.abs()).min((turn - mean[0]).abs() + (push - mean[1]).abs());
        most.raise(moved / (ahead.max(gaps[cell.saturating_sub(1)][2]) + floor), cell);
    }
    most
}

/// The root mean square of the relative differences between two states on the same cells, with
/// the cell where they differ most.
pub(super) fn difference(first: &State, second: &State) -> Excess {
    let mut worst = Excess::default();
    let squares = (0..first.cells()).map(|cell| {
        let (a, b) = (first.cell(cell), second.cell(cell));
        let speed = sound_scale(&a).max(sound_scale(&b)) + a.velocity().abs();
        let gaps = [
            (a.rho - b.rho) / a.rho.max(b.rho),
            (a.p - b.p) / a.p.max(b.p),
            rapidity_gap(&a, &b) / speed,
        ];
        let square = gaps.iter().fold(0.0_f64, |most, gap| most.max(gap * gap));
        worst.raise(square, cell);
        square
    });
    let factor = (squares.sum::<f64>() / first.cells() as f64).sqrt();
    Excess { factor, ..worst }
}
