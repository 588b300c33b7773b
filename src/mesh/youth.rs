//! How far the waves of a jump are from mattering.
//!
//! While they run through uniform gas they are self-similar, and an error made at a small share of
//! their final age ends in that share of their mass. So they can do with fewer cells until then,
//! which saves most of the steps.

use super::differences::variation;
use super::fronts::Flow;
use super::regions::{Region, contents};
use crate::flux::Speed;
use crate::flux::kinematics::log_ratio;
use crate::grid::Geometry;
use crate::solution::Front;
use crate::solution::shocked::NEVER;
use crate::state::contrast::{contrast, sound_scale};

/// The contrast, or the share of the radius, over which gas counts as uniform.
const UNIFORM: f64 = 0.03;

/// The least time scale, as a share of the time on the clock, whose steps still show in that.
const FLEETING: f64 = 1e-10;

/// Moving gas with less than this share of the energy is debris, whose structure is worth no steps.
const DEBRIS: f64 = 1e-15;

/// The speed at which the wave at a face enters the gas ahead, and the mass that it takes in per
/// unit time.
fn intake(flow: Flow<'_>, face: usize, heading: usize) -> (f64, f64) {
    let (solution, ahead, grid) = (flow.solution, face + heading - 1, &flow.solution.grid);
    let speed = flow.speed(face).minus(Speed::of_state(&solution.cell(ahead))).abs();
    (speed, speed * solution.densities()[ahead] * grid.geometry().mean_area(grid.faces[face], 0.0))
}

/// The time in which a region would gain or lose its mass to the waves at its ends.
fn age(flow: Flow<'_>, region: &Region) -> f64 {
    let gain = |(end, face): (usize, usize)| {
        let heading = flow.solution.front(face).heading()?;
        Some(if heading == end { 1.0 } else { -1.0 } * intake(flow, face, heading).1)
    };
    region.mass / region.faces().into_iter().enumerate().filter_map(gain).sum::<f64>().abs()
}

/// The time in which the wave at one end of a region meets gas of quite another density.
fn time_to_change(flow: Flow<'_>, region: &Region, heading: usize) -> f64 {
    let (solution, first) = (flow.solution, region.faces()[heading] + heading - 1);
    if !solution.is_smooth_at(first + heading) {
        return f64::INFINITY;
    }
    let ([own, next], widths) = ([first, first + 2 * heading - 1], &solution.grid.widths);
    let e_folds = log_ratio(solution.densities()[own], solution.densities()[next]).abs();
    0.5 * (widths[own] + widths[next])
        / (intake(flow, region.faces()[heading], heading).0 * e_folds)
}

/// The unshocked cells that an `end` has fed to a region, each with the time since its gas entered, and
/// that in which the gas changes there. All later gas inherits their errors, however old the region is.
fn times_since_entry<'a>(
    flow: Flow<'a>,
    region: &Region,
    end: usize,
) -> impl Iterator<Item = (usize, f64)> + use<'a> {
    let solution = flow.solution;
    let transit = |cell: usize| solution.grid.widths[cell] / solution.velocity(cell).abs();
    let mut time = 0.5 * transit(end * (solution.cells() - 1))
        / variation(&flow.sides(end * solution.cells()));
    let fresh = region.cells_from(end).take_while(|&cell| solution.shocked[cell] == NEVER);
    fresh.map(move |cell| {
        time += transit(cell);
        (cell, time)
    })
}

/// The time that signals take to cross cells with the given `rates`, or have had to do so.
pub(super) fn crossing_time(flow: Flow<'_>, rates: &[f64]) -> f64 {
    rates.iter().map(|rate| 1.0 / rate).sum::<f64>().min(flow.solution.time.abs())
}

/// The time over which the flow changes in each cell, and how much each region matters.
pub(super) struct Pace {
    /// A wake's age, or less near an inflow or a wave that runs into a gradient. Outside wakes it is
    /// zero, except in shocked gas and debris.
    pub time_scales: Vec<f64>,
    /// The significance that each region will have when it is as old as the main wake.
    pub promises: Vec<f64>,
}

impl Pace {
    /// `rates` are the Courant numbers per unit time.
    pub fn new(flow: Flow<'_>, regions: &[Region], rates: &[f64]) -> Self {
        let own_age = |region: &Region| {
            region.waves().next().map(|_| age(flow, region).min(flow.solution.time.abs()))
        };
        // A wake whose wave has gone lives at the pace of the one with the most energy.
        let growing = regions.iter().filter(|region| region.follows.contains(&true));
        let main = growing.max_by(|a, b| a.energy.total_cmp(&b.energy));
        let main_age = main.and_then(own_age).unwrap_or_else(|| crossing_time(flow, rates));
        let mut time_scales = vec![0.0; rates.len()];
        let mut promises: Vec<f64> = regions.iter().map(|region| region.significance).collect();
        for (region, promise) in regions.iter().zip(&mut promises).filter(|(of, _)| of.is_wake) {
            let age = own_age(region).unwrap_or(main_age);
            time_scales[region.cells.clone()].fill(age);
            *promise = (*promise * (main_age / age).max(1.0)).min(1.0);
            for end in region.waves() {
                let mut news = time_to_change(flow, region, end);
                for cell in region.cells_from(end) {
                    time_scales[cell] =
                        time_scales[cell].min(news).max(FLEETING * flow.solution.time.abs());
                    news += 1.0 / rates[cell];
                }
            }
            for end in
                (0..2).filter(|&end| region.faces()[end] == end * rates.len() && flow.injects(end))
            {
                for (cell, time) in times_since_entry(flow, region, end) {
                    time_scales[cell] = time_scales[cell].min(time);
                }
            }
        }
        let energy: f64 = regions.iter().map(|region| region.energy).sum();
        for cell in
            regions.iter().filter(|region| !region.is_wake).flat_map(|region| region.cells.clone())
        {
            let (solution, state) = (flow.solution, flow.solution.cell(cell));
            let is_debris = || {
                state.u.abs() > sound_scale(&state) && contents(solution, cell)[1] < DEBRIS * energy
            };
            if solution.shocked[cell] != NEVER || is_debris() {
                time_scales[cell] = main_age;
            }
        }
        Self { time_scales, promises }
    }
}

/// For each region, its age over that at which it is next seen or meets anything new, up to 1.
/// `remaining` is the time until it is seen.
pub(super) fn maturities(flow: Flow<'_>, regions: &[Region], remaining: f64) -> Vec<f64> {
    let own: Vec<f64> = regions.iter().map(|region| maturity(flow, region, remaining)).collect();
    let with_partner = |(number, region): (usize, &Region)| {
        let Some(back) = region.follows.iter().position(|follows| !follows) else {
            return own[number];
        };
        let face = region.faces()[back];
        // Only another young wake or a wall may push it.
        match flow.solution.front(face) {
            Front::Contact => own[number + 2 * back - 1].max(own[number]),
            Front::None if flow.boundaries[back].is_wall() => own[number],
            _ => 1.0,
        }
    };
    regions.iter().enumerate().map(with_partner).collect()
}

fn maturity(flow: Flow<'_>, region: &Region, remaining: f64) -> f64 {
    let of_wave = |heading: usize| {
        let (solution, face) = (flow.solution, region.faces()[heading]);
        let (first, grid) = (face + heading - 1, &solution.grid);
        let ahead = solution.cell(first);
        let (speed, gain) = intake(flow, face, heading);
        let age = region.mass / gain;
        let mut clear = grid.widths[first];
        let mut cell = first;
        while solution.is_smooth_at(cell + heading) {
            cell = cell + 2 * heading - 1;
            if contrast(&ahead, &solution.cell(cell)) > UNIFORM {
                break;
            }
            clear += grid.widths[cell];
        }
        let mut future = remaining.min(clear / speed);
        if grid.geometry() != Geometry::Planar {
            future = future.min(UNIFORM * grid.faces[face]);
        }
        age / (age + future)
    };
    region.waves().map(of_wave).reduce(f64::max).unwrap_or(1.0)
}
