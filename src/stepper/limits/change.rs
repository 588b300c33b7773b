//! How far apart two solutions on the same cells are.

use crate::solution::Solution;
use crate::state::contrast::{acoustic_gap, discrepancy, share_changed, sound_scale};
use crate::stepper::trouble::Excess;

/// The relative change of a cell's volume or density that counts like a wave crossing it.
const BULK_CHANGE: f64 = 0.5;
/// Differences below this fraction of the sound speed are too small to hold back a step.
const NEGLIGIBLE: f64 = 1e-6;

/// A cell's acoustic gaps: two from its old state, and the sum of those to the next cell.
#[derive(Clone, Copy, Default)]
pub(in crate::stepper) struct Gap {
    turn: f64,
    push: f64,
    ahead: f64,
}

/// Room for those of a grid.
pub(in crate::stepper) type Gaps = Vec<Gap>;

/// How many cells the flow's features moved in the step from `start` to `end`, at most.
pub(super) fn cells_moved(start: &Solution, end: &Solution, gaps: &mut Gaps) -> Excess {
    let (mut most, waves) = (bulk_change(start, end), wave_travel(start, end, gaps));
    most.raise(waves.factor, waves.cell);
    most
}

fn bulk_change(start: &Solution, end: &Solution) -> Excess {
    let widths = start.grid.widths.iter().zip(&end.grid.widths);
    let mut most = Excess::default();
    for (cell, (widths, densities)) in
        widths.zip(start.densities().iter().zip(end.densities())).enumerate()
    {
        most.raise(
            share_changed(*widths.0, *widths.1).max(share_changed(*densities.0, *densities.1)),
            cell,
        );
    }
    Excess { factor: -(-most.factor).ln_1p() / BULK_CHANGE, ..most }
}

/// A wave that moves one cell changes it by the difference to its neighbour. Adding the mean
/// difference of the whole grid keeps ripples in thin cells from setting the step.
fn wave_travel(start: &Solution, end: &Solution, gaps: &mut Gaps) -> Excess {
    let (cells, mut mean) = (start.cells(), Gap::default());
    gaps.clear();
    for cell in 0..cells {
        let new = end.cell(cell);
        let [turn, push] = acoustic_gap(&start.cell(cell), &new);
        let across = acoustic_gap(&new, &end.cell((cell + 1).min(cells - 1)));
        let (ahead, count) = (across[0].abs() + across[1].abs(), cells as f64);
        mean = Gap {
            turn: mean.turn + turn / count,
            push: mean.push + push / count,
            ahead: mean.ahead + ahead / count,
        };
        gaps.push(Gap { turn, push, ahead });
    }
    let floor = 2.0 * mean.ahead + NEGLIGIBLE * sound_scale(&end.cell(cells / 2));
    let mut most = Excess::default();
    for (cell, &Gap { turn, push, ahead }) in gaps.iter().enumerate() {
        // A change that all cells share is no wave.
        let moved =
            (turn.abs() + push.abs()).min((turn - mean.turn).abs() + (push - mean.push).abs());
        most.raise(moved / (ahead.max(gaps[cell.saturating_sub(1)].ahead) + floor), cell);
    }
    most
}

/// The root mean square of the relative differences, with the cell where they are largest.
pub(in crate::stepper) fn difference(first: &Solution, second: &Solution) -> Excess {
    let (mut worst, mut squares) = (Excess::default(), 0.0);
    for cell in 0..first.cells() {
        let gap = discrepancy(&first.cell(cell), &second.cell(cell));
        worst.raise(gap, cell);
        squares += gap * gap;
    }
    Excess { factor: (squares / first.cells() as f64).sqrt(), ..worst }
}
