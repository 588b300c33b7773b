//! How much each cell would gain by a split, and lose by a merge.

use super::clearing::reach;
use super::differences::{Step, across, steps};
use super::ends::MARGIN;
use super::fans::fan_cells;
use super::fronts::Flow;
use super::regions::{Region, contents};
use super::shares::{Due, Measures, Setting, WAVE_STEPS, prices};
use super::youth::{Pace, crossing_time, maturities};
use crate::boundary::Boundary;
use crate::flux::Speed;
use crate::solution::Front;
use crate::solution::sensors::flag_range;

/// A cell is split above this multiple of its wanted width.
pub(super) const TOO_WIDE: f64 = 1.5;
/// The most by which the wanted width may grow over its own length.
const GRADING: f64 = 0.3;
/// A cell with less than this share of its region's mass and energy is in a cavity.
const EMPTY: f64 = 1e-6;
/// How many times wider than the cell behind a wave those ahead must be to be left as they are.
const STEADYING: f64 = 4.0;
/// The share of the budget that an e-fold of the gas just ahead of a wave is worth.
const APPROACH: f64 = 0.1;
/// The same just behind a wave, when its peak is about to be seen.
const PEAK: f64 = 1.0;
/// How many times finer than its due the cell at an inflow is. What it averages over is lost.
const INFLOW: f64 = 3.0;
/// Outside wakes a cell is not split once it takes this many explicit steps for each cell of the
/// budget while signals cross its region. What a boundary stirs up is the same on every scale.
const FINEST: f64 = 8.0;
/// The least share of the time for the whole grid that a region counts with there.
const BRIEFEST: f64 = 0.03;
/// The most explicit steps in its time scale that a spared cell may stand for. Near the inverse root of
/// the rounding error, Newton's method no longer converges.
const STIFFEST: f64 = 1e7;
/// A cell matters to the user if it holds this share of the mean energy of a cell.
const RICH: f64 = 0.3;
/// Of equal merges, those far from the fronts are cheaper by up to this share. Rounding would
/// choose otherwise in a mirror image.
const TIE: f64 = 1e-4;

/// Each cell's width over the width that it should have.
pub(super) struct Need {
    /// As far as splitting the cell could help.
    pub split: Vec<f64>,
    /// The same for each cell and the next together.
    pub merged: Vec<f64>,
    /// The same by the user's criterion alone.
    pub asked: Vec<f64>,
    /// Whether merging it with the next would average over much of the energy's structure.
    pub blurs: Vec<bool>,
    /// Whether the flow, and not the user's grid, gave it its structure.
    pub in_wake: Vec<bool>,
    /// Whether it is kept with no regard to steps. Implicit ones can afford that in a
    /// [fan](super::fans), where only the slow wave carries anything. It is split as any other is.
    pub is_spared: Vec<bool>,
    /// The significance of its region.
    pub significances: Vec<f64>,
}

/// What the need depends on, apart from the flow.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub budget: f64,
    /// Each cell's Courant number per unit time.
    pub rates: &'a [f64],
    /// The user's bound on the width of each cell.
    pub widest: Option<&'a [f64]>,
    /// The time until the solution is seen, and that for which young waves can do with few cells.
    pub remaining: f64,
    pub unseen: f64,
    /// See [`Horizon::step`](super::Horizon).
    pub step: Option<f64>,
}

/// All that is known of one cell.
struct Cell<'a> {
    setting: &'a Setting<'a>,
    across: Step,
    contents: [f64; 2],
    /// The explicit steps that it takes in its time scale, for each cell of the budget; none if it
    /// is [spared](Need::is_spared).
    steps: f64,
    /// Whether it lies outside wakes, and is as thin as is allowed there.
    is_finest: bool,
    /// The user's need.
    asked: f64,
    /// See [`is_steadying`] and [`is_approached`].
    is_steadying: bool,
    is_approached: bool,
}

impl Cell<'_> {
    /// As much of a `need` as the `steps` that it costs are worth.
    fn afforded(&self, need: f64, steps: f64) -> f64 {
        need.min(WAVE_STEPS / steps).max(self.asked)
    }
}

impl Need {
    pub fn new(flow: Flow<'_>, terms @ Terms { budget, rates, .. }: Terms<'_>) -> Self {
        let (solution, widths) = (flow.solution, &flow.solution.grid.widths);
        let (steps, (regions, contents)) = (steps(flow), Region::list(flow));
        let Pace { time_scales, promises } = Pace::new(flow, &regions, rates);
        let settings: Vec<Setting<'_>> = (regions.iter().zip(promises))
            .zip(maturities(flow, &regions, terms.unseen))
            .map(|((region, promise), maturity)| {
                Setting::new(flow, region, budget, maturity, promise)
            })
            .collect();
        let crossing = crossing_time(flow, rates);
        let is_spared: Vec<bool> = match terms.step {
            Some(_) => (regions.iter().flat_map(|region| fan_cells(flow, region)).enumerate())
                .map(|(cell, in_fan)| in_fan && time_scales[cell] * rates[cell] < STIFFEST)
                .collect(),
            None => vec![false; widths.len()],
        };
        let mut is_near = vec![false; widths.len()];
        for (face, _) in solution.waves() {
            flag_range(
                &mut is_near,
                face as isize - MARGIN as isize..(face + MARGIN) as isize,
                false,
                true,
            );
        }
        let approached = |cell: usize| is_near[cell] && is_approached(flow, cell);
        let steps_of = |cell: usize| time_scales[cell] * rates[cell] / budget;
        let cells: Vec<Cell<'_>> = (settings.iter())
            .flat_map(|setting| {
                let fastest = FINEST * budget
                    / crossing_time(flow, &rates[setting.region.cells.clone()])
                        .max(BRIEFEST * crossing);
                setting.region.cells.clone().map(move |cell| (cell, setting, fastest))
            })
            .map(|(cell, setting, fastest)| Cell {
                is_finest: !setting.region.is_wake
                    && rates[cell]
                        > if approached(cell) { FINEST * budget / crossing } else { fastest },
                is_steadying: is_near[cell] && is_steadying(flow, cell),
                is_approached: approached(cell),
                setting,
                across: across(solution, &steps, cell),
                contents: contents[cell],
                steps: if is_spared[cell] { 0.0 } else { steps_of(cell) },
                asked: terms.widest.map_or(0.0, |widest| TOO_WIDE * widths[cell] / widest[cell]),
            })
            .collect();
        let (dues, prices) = dues(flow, &cells, budget);

        let own = |(number, cell): (usize, &Cell<'_>)| {
            widths[number] / own_need(flow, terms, number, cell, dues[number])
        };
        let mut wanted: Vec<f64> = cells.iter().enumerate().map(own).collect();
        for region in &regions {
            grade(&mut wanted[region.cells.clone()], &widths[region.cells.clone()]);
        }
        let graded: Vec<f64> = (0..cells.len())
            .map(|cell| cells[cell].afforded(widths[cell] / wanted[cell], cells[cell].steps))
            .collect();
        let split = |cell: usize| match graded[cell] {
            need if need > TOO_WIDE
                && (is_futile(flow, cell, &cells[cell])
                    || terms
                        .step
                        .is_some_and(|step| is_near[cell] && is_in_the_way(flow, cell, step))) =>
            {
                cells[cell].asked
            }
            need if is_spared[cell] => cells[cell].afforded(need, steps_of(cell)),
            need => need,
        };
        let kept = |cell: usize| {
            let own = dues[cell].varied + dues[cell].held;
            graded[cell].max(cells[cell].afforded(own, cells[cell].steps))
        };
        let kept: Vec<f64> = (0..cells.len()).map(kept).collect();
        let (count, centre) = (cells.len(), centre_of_fronts(&regions));
        let merged = |cell: usize| match steps[cell + 1].filter(|_| cell + 1 < count) {
            None => f64::INFINITY,
            Some(_)
                if cells[cell].is_steadying
                    || cells[cell + 1].is_steadying
                    || is_in_margin(flow, cell + 1) =>
            {
                f64::MAX
            }
            Some(step) => {
                let cost = (kept[cell] + kept[cell + 1]).max(mixing(
                    &cells[cell..cell + 2],
                    step,
                    &prices,
                ));
                cost * (1.0 - TIE * ((cell + 1) as f64 - centre).abs() / count as f64)
            }
        };
        let energy: f64 = regions.iter().map(|region| region.energy).sum();
        let blurs = |cell: usize| {
            cell + 1 < count
                && steps[cell + 1].is_some_and(Step::is_coarse_expansion)
                && contents[cell][1].min(contents[cell + 1][1]) * budget > RICH * energy
        };
        Self {
            split: (0..count).map(split).collect(),
            merged: (0..count).map(merged).collect(),
            asked: cells.iter().map(|cell| cell.asked).collect(),
            blurs: (0..count).map(blurs).collect(),
            significances: cells.iter().map(|cell| cell.setting.region.significance).collect(),
            is_spared,
            in_wake: cells
                .iter()
                .map(|cell| cell.setting.region.is_wake || cell.steps > 0.0)
                .collect(),
        }
    }
}

fn dues(flow: Flow<'_>, cells: &[Cell<'_>], budget: f64) -> (Vec<Due>, Measures) {
    let measures: Vec<Measures> =
        cells.iter().map(|cell| cell.setting.of_cell(cell.across, cell.contents)).collect();
    let hottest = (0..cells.len())
        .map(|cell| flow.solution.cell(cell).specific_pressure())
        .fold(0.0, f64::max);
    let prices = prices(&measures, hottest.min(0.5).sqrt(), budget);
    let due = |(cell, measures): (&Cell<'_>, _)| cell.setting.due(measures, &prices, cell.steps);
    (cells.iter().zip(&measures).map(due).collect(), prices)
}

/// A cell's need before that of its neighbours is counted.
fn own_need(flow: Flow<'_>, terms: Terms<'_>, number: usize, cell: &Cell<'_>, due: Due) -> f64 {
    let (solution, Step { structure, parting, .. }) = (flow.solution, cell.across);
    let (fed, mut peak) = (flow.fed_from(number).map(|side| number + side), 0.0);
    let varied = match fed {
        Some(face) if !solution.front(face).is_some() => {
            if flow.injects(face - number) {
                INFLOW * due.varied
            } else {
                due.varied
            }
        }
        _ if cell.is_approached => due.resolvable.max(APPROACH * terms.budget * structure),
        // Refining a compression only steepens it, without end.
        _ if parting < -0.1 * structure => due.resolvable.min(1.0 / TOO_WIDE),
        _ => due.resolvable,
    };
    let is_shock = |&face: &usize| {
        let [left, right] = flow.sides(face).map(|state| state.total_pressure());
        solution.front(face).heading().is_some_and(|heading| [left < right, left > right][heading])
    };
    if let Some(face) = fed.filter(is_shock) {
        // A peak is refined only as its output nears, since until then that would just cost steps.
        let to_come =
            flow.speed(face).minus(Speed::of_state(&solution.cell(number))).abs() * terms.remaining;
        peak = (PEAK * terms.budget * structure)
            .min(2.0 * TOO_WIDE * solution.grid.widths[number] / to_come);
    }
    (varied + due.held).max(peak).max(cell.asked)
}

/// What a `pair` of cells loses by averaging over the `step` between them.
fn mixing(pair: &[Cell<'_>], step: Step, prices: &Measures) -> f64 {
    let (setting, [first, second]) = (pair[0].setting, [0, 1].map(|cell| pair[cell].contents[0]));
    let (lighter, steps) = (first.min(second), pair[0].steps.max(pair[1].steps));
    let due = setting.due(&setting.measures(step, lighter, 0.0), prices, steps);
    (2.0 * (lighter / first.max(second)).sqrt() * due.varied).min(2.0 * WAVE_STEPS / steps)
}

/// The mean number of the faces between regions, and the two ends if there are none.
fn centre_of_fronts(regions: &[Region]) -> f64 {
    match regions {
        [only] => 0.5 * only.cells.end as f64,
        _ => {
            regions.iter().map(|region| region.cells.start).sum::<usize>() as f64
                / (regions.len() - 1) as f64
        }
    }
}

/// Whether the halves of a cell would know no more than it does, or would only be split again.
fn is_futile(flow: Flow<'_>, number: usize, cell: &Cell<'_>) -> bool {
    let (solution, widths) = (flow.solution, &flow.solution.grid.widths);
    let is_injected = flow
        .fed_from(number)
        .is_some_and(|side| number + side == side * solution.cells() && flow.injects(side));
    if cell.is_finest && !is_injected {
        return true;
    }
    if let Some(side) = flow.fed_from(number) {
        // It must fill before it is split again. A gap behind it is no measure of that.
        let next = (number + 1).wrapping_sub(2 * side);
        return solution.is_smooth_at(number + 1 - side)
            && widths[number] < widths[next]
            && cell.contents[0] < 2.0 * contents(solution, next)[0];
    }
    let ([mass, energy], region) = (cell.contents, cell.setting.region);
    (mass < EMPTY * region.mass && energy < EMPTY * region.energy && (region.is_wake || !cell.is_approached))
        // Gas that parts faster than sound no longer feels itself.
        || cell.across.parting > 2.0
        || solution.is_ahead_of_wave(number)
        || cell.is_steadying
        || flow.spans_a_gap(number)
}

/// The cell behind each wave that runs towards `cell` with `between` others still to cross.
fn oncoming(flow: Flow<'_>, cell: usize, between: usize) -> impl Iterator<Item = usize> {
    let faces = [cell + 1 + between, cell.wrapping_sub(between)];
    (0..2)
        .filter(move |&heading| flow.solution.front(faces[heading]) == Front::WAVES[heading])
        .map(move |heading| faces[heading] - heading)
}

/// Whether a cell is one of the three wide ones from which a wave takes the state ahead of it. Any
/// change to them would make that state jump, and shake the thin cells behind.
fn is_steadying(flow: Flow<'_>, cell: usize) -> bool {
    let widths = &flow.solution.grid.widths;
    (0..3).any(|between| {
        oncoming(flow, cell, between).any(|behind| widths[cell] > STEADYING * widths[behind])
    })
}

/// Whether the halves of a cell would hold back a wave that is near from taking a whole `step`.
fn is_in_the_way(flow: Flow<'_>, cell: usize, step: f64) -> bool {
    (0..MARGIN).flat_map(|between| oncoming(flow, cell, between)).any(|behind| {
        0.5 * flow.solution.grid.widths[cell]
            < reach(flow, behind + usize::from(behind < cell), cell, step)
    })
}

/// Whether a face is among those that an end keeps ahead of the flow.
fn is_in_margin(flow: Flow<'_>, face: usize) -> bool {
    let depths = [face, flow.solution.cells() - face];
    (0..2).any(|end| depths[end] <= MARGIN && matches!(flow.given[end], Boundary::Medium(_)))
}

/// Whether a cell will soon be one of the three ahead of a wave.
fn is_approached(flow: Flow<'_>, cell: usize) -> bool {
    (3..6).any(|between| oncoming(flow, cell, between).next().is_some())
}

/// Lowers the `wanted` widths until they change smoothly.
fn grade(wanted: &mut [f64], widths: &[f64]) {
    let rise = |face: usize| 0.5 * GRADING * (widths[face - 1] + widths[face]);
    for face in 1..wanted.len() {
        wanted[face] = wanted[face].min(wanted[face - 1] + rise(face));
    }
    for face in (1..wanted.len()).rev() {
        wanted[face - 1] = wanted[face - 1].min(wanted[face] + rise(face));
    }
}
