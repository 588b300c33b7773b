//! How far apart two solutions on the same cells are.

use crate::mesh::contents;
use crate::solution::Solution;
use crate::state::Basis;
use crate::state::contrast::{acoustic_gap, discrepancy, share_changed, sound_scale};
use crate::stepper::trouble::Excess;

/// The relative change of a cell's volume or density that counts like a wave crossing it.
const BULK_CHANGE: f64 = 0.5;
/// How much the growth of the cell behind a front counts. It may double in a default step, which
/// one split undoes.
const SWEPT: f64 = 0.36;
/// The ratio of pressures from which a wave counts as a shock there.
const STEEP: f64 = 1.5;
/// The share of the kick of the strongest front below which a wave is a ripple.
const RIPPLE: f64 = 0.02;
/// The share of the largest energy of any cell's change below which a change counts for less.
const FAINT: f64 = 0.1;
/// Differences below this fraction of the sound speed are too small to hold back a step, and so are
/// those below the second, times the gain with which rounding shows in the pressure.
const NEGLIGIBLE: f64 = 1e-10;
const ROUNDING: f64 = 1e3 * f64::EPSILON;

/// A cell's acoustic gaps: two from its old state, and the sum of those to the next cell.
#[derive(Clone, Copy, Default)]
pub(in crate::stepper) struct Gap {
    turn: f64,
    push: f64,
    ahead: f64,
    /// That of a sound wave with the first two, if the mesh moves with the gas.
    energy: f64,
}

/// Room for those of a grid.
pub(in crate::stepper) type Gaps = Vec<Gap>;

/// How many cells the flow's features moved in the step from `start` to `end`, at most.
pub(super) fn cells_moved(
    start: &Solution,
    end: &Solution,
    basis: Basis,
    gaps: &mut Gaps,
) -> Excess {
    let behind = |face: usize| Some(contents(start, face - start.front(face).heading()?)[1]);
    let richest = (0..start.fronts.len()).filter_map(behind).fold(0.0, f64::max);
    let importance = |cell: usize| {
        if richest > 0.0 { (contents(start, cell)[1] / richest).min(1.0) } else { 1.0 }
    };
    let (mut most, waves) =
        (bulk_change(start, end, importance), wave_travel(start, end, basis, importance, gaps));
    most.raise(waves.factor, waves.cell);
    most
}

/// `importance` is a cell's energy over the most that one behind a wave has, up to 1.
fn bulk_change(start: &Solution, end: &Solution, importance: impl Fn(usize) -> f64) -> Excess {
    let widths = start.grid.widths.iter().zip(&end.grid.widths);
    let mut most = Excess::default();
    for (cell, (widths, densities)) in
        widths.zip(start.densities().iter().zip(end.densities())).enumerate()
    {
        let (share, weight) =
            (share_changed(*widths.0, *widths.1), swell_weight(start, cell, &importance));
        let swell = if weight == 1.0 { share } else { 1.0 - (1.0 - share).powf(weight) };
        most.raise(swell.max(share_changed(*densities.0, *densities.1)), cell);
    }
    Excess { factor: -(-most.factor).ln_1p() / BULK_CHANGE, ..most }
}

/// How much a change of its width counts in a cell. A front or an end changes the size of its cells,
/// but not the gas in them.
fn swell_weight(start: &Solution, cell: usize, importance: impl Fn(usize) -> f64) -> f64 {
    let fed = (0..2).find(|&side| start.front(cell + side).heading() == Some(side));
    match fed.map(|side| start.cell(cell + 2 * side - 1).p) {
        _ if start.is_ahead_of_wave(cell) => 0.0,
        Some(ahead) if start.cell(cell).p > STEEP * ahead => SWEPT,
        // Nothing damps an overshoot at the head of a rarefaction, and it would become a shock.
        Some(_) => importance(cell).sqrt().max(SWEPT),
        None if !start.fronts.is_empty() && (cell == 0 || cell + 1 == start.cells()) => SWEPT,
        None => 1.0,
    }
}

/// A wave that moves one cell changes it by the difference to its neighbour. Adding the mean
/// difference of the whole grid, and a share of the largest at a front, keeps ripples in thin cells
/// from setting the step. So does weighting a cell by its energy, against that behind a front.
fn wave_travel(
    start: &Solution,
    end: &Solution,
    basis: Basis,
    importance: impl Fn(usize) -> f64,
    gaps: &mut Gaps,
) -> Excess {
    let (cells, mut mean, mut largest) = (start.cells(), Gap::default(), Gap::default());
    gaps.clear();
    for cell in 0..cells {
        let new = end.cell(cell);
        let [turn, push] = acoustic_gap(&start.cell(cell), &new);
        let across = acoustic_gap(&new, &end.cell((cell + 1).min(cells - 1)));
        let (ahead, count) = (across[0].abs() + across[1].abs(), cells as f64);
        let inertia = (new.rho + 4.0 * new.p) * (1.0 + new.u * new.u) * end.grid.volume(cell);
        let energy =
            if start.fronts.is_empty() { 1.0 } else { inertia * (turn * turn + push * push) };
        (mean.turn, mean.push) = (mean.turn + turn / count, mean.push + push / count);
        largest.energy = largest.energy.max(energy);
        if start.front(cell + 1).is_some() {
            largest.ahead = largest.ahead.max(across[0].abs().min(1.0));
        } else {
            mean.ahead += ahead / count;
        }
        gaps.push(Gap { turn, push, ahead, energy });
    }

    let mut most = Excess::default();
    for (cell, &Gap { turn, push, ahead, energy }) in gaps.iter().enumerate() {
        let new = end.cell(cell);
        let noise = (NEGLIGIBLE + ROUNDING * basis.rounding_gain(&new)) * sound_scale(&new);
        let floor = 2.0 * mean.ahead + RIPPLE * largest.ahead + noise;
        // A change that all cells share is no wave.
        let moved =
            (turn.abs() + push.abs()).min((turn - mean.turn).abs() + (push - mean.push).abs());
        let weight = (energy / (FAINT * largest.energy)).sqrt().min(1.0);
        let weight = weight.min(importance(cell));
        most.raise(weight * moved / (ahead.max(gaps[cell.saturating_sub(1)].ahead) + floor), cell);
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
