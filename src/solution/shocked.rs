//! When the gas of each cell last passed a shock, on a mesh that moves with it.

use super::cells::Solution;
use super::fronts::Front;
use crate::state::contrast::rapidity_gap;

/// The time for gas that never has.
pub(crate) const NEVER: f64 = f64::NEG_INFINITY;
/// The least ratio of pressures that counts at a tracked wave, and across a captured one.
const TRACKED: f64 = 1.02;
const CAPTURED: f64 = 2.0;
/// How many times faster than three cells away the gas converges in a captured one.
const STANDS_OUT: f64 = 4.0;

/// Gives `end` the times after a `step` from `start`. `is_fed` says of each end of the grid whether
/// gas that enters there is new.
pub(crate) fn stamp(start: &Solution, step: f64, is_fed: [bool; 2], end: &mut Solution) {
    end.shocked.clone_from(&start.shocked);
    let (cells, now) = (start.shocked.len(), start.time + 0.5 * step);
    for cell in 0..cells {
        let mut waves = (0..2).filter(|&side| start.front(cell + side) == Front::WAVES[side]);
        let gain = || 1.0 - start.mass(cell) / end.mass(cell);
        end.shocked[cell] = if let Some(ahead) = waves.next().map(|side| cell + 2 * side - 1) {
            let is_shock = end.cell(cell).p > TRACKED * end.cell(ahead).p;
            match (start.shocked[cell], if is_shock { now } else { start.shocked[ahead] }) {
                (NEVER, new) | (_, new @ NEVER) => new,
                (old, new) => old + gain().max(0.0) * (new - old),
            }
        } else if is_in_shock(start, end, cell) {
            now
        } else if (is_fed[0] && cell == 0 || is_fed[1] && cell + 1 == cells) && gain() > 0.0 {
            NEVER
        } else {
            continue;
        };
    }
}

/// Whether a captured shock has heated a cell by more than any compression alone could.
fn is_in_shock(start: &Solution, end: &Solution, cell: usize) -> bool {
    let beside = |side: usize| {
        end.cell(if end.is_smooth_at(cell + side) { cell + 2 * side - 1 } else { cell })
    };
    let [left, new, right] = [beside(0), end.cell(cell), beside(1)];
    left.p.max(right.p) > CAPTURED * left.p.min(right.p) && left.u > right.u && {
        let old = start.cell(cell);
        // Cold gas that converges smoothly is heated by truncation errors too.
        let stands_out =
            [cell.saturating_sub(3), (cell + 3).min(end.cells() - 1)].into_iter().all(|far| {
                let [behind, _, ahead] = end.grid.neighbourhood(far).map(|cell| end.cell(cell));
                -rapidity_gap(&left, &right) > STANDS_OUT * rapidity_gap(&behind, &ahead).abs()
            });
        stands_out && new.rho > old.rho && new.temperature() / old.temperature() > new.rho / old.rho
    }
}
