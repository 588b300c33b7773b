//! Passive tracers, carried by the mass that a step moved through each face.
//!
//! The tracer that crosses a face is the integral of its limited linear profile over that much mass
//! upstream, through as many cells as it takes. So it is conserved and stays within its bounds at
//! any Courant number, with any stepper, and adds no unknown to an implicit step.
//!
//! In each cell all tracers take the same mixture of their two differences as their slope. That is
//! linear, so fractions that add up to one, or obey any other linear relation, go on doing so.

use super::cells::{Solution, Tracer};
use crate::boundary::Boundary;
use crate::reconstruction::Stencil;

/// The difference between neighbours, relative to the largest tracer, that may be rounding alone.
const NOISE: f64 = 8.0 * f64::EPSILON;

/// The gas that crosses a face, from the face upstream.
struct Column {
    /// The index of its first cell, and the step from one to the next.
    first: isize,
    upstream: isize,
    /// The cells that it takes whole, apart from `laps` whole turns of a ring.
    whole: isize,
    laps: f64,
    /// The mass that it takes from the cell after those.
    rest: f64,
    /// The whole mass of that cell.
    last_mass: f64,
}

struct Profiles<'a> {
    solution: &'a Solution,
    boundaries: &'a [Boundary; 2],
}

impl Profiles<'_> {
    /// The cell at `index`, or the end that it lies beyond.
    #[inline(always)]
    fn locate(&self, index: isize) -> Result<usize, usize> {
        let cells = self.solution.cells() as isize;
        match index {
            _ if (0..cells).contains(&index) => Ok(index as usize),
            _ if self.boundaries[0].is_periodic() => Ok(index.rem_euclid(cells) as usize),
            _ => Err(usize::from(index > 0)),
        }
    }

    /// The mass at `index`; beyond an end there is no limit to it.
    #[inline(always)]
    fn mass(&self, index: isize) -> f64 {
        self.locate(index).map_or(f64::INFINITY, |cell| self.solution.mass(cell))
    }

    #[inline(always)]
    fn value(&self, tracer: &Tracer, index: isize) -> f64 {
        match self.locate(index) {
            Ok(cell) => tracer.values[cell],
            Err(end) if self.boundaries[end].is_prescribed() => tracer.inflow[end],
            Err(end) => tracer.values[end * (self.solution.cells() - 1)],
        }
    }

    /// The column of the `transfer` of mass that crosses `face` to the right.
    fn column(&self, face: usize, transfer: f64) -> Column {
        let upstream: isize = if transfer > 0.0 { -1 } else { 1 };
        let first = face as isize + upstream.min(0);
        let mut column =
            Column { first, upstream, whole: 0, laps: 0.0, rest: transfer.abs(), last_mass: 0.0 };
        loop {
            let mass = self.mass(first + upstream * column.whole);
            column.last_mass = mass;
            if column.rest < mass || mass.is_infinite() {
                return column;
            }
            (column.rest, column.whole) = (column.rest - mass, column.whole + 1);
            if column.whole == self.solution.cells() as isize && self.boundaries[0].is_periodic() {
                if column.laps > 0.0 {
                    return column;
                }
                // The gas goes round more than once: count the whole laps at a stroke.
                let lap = transfer.abs() - column.rest;
                column.laps = 1.0 + (column.rest / lap).floor();
                (column.rest, column.whole) = (column.rest.rem_euclid(lap), 0);
            }
        }
    }

    /// A tracer's value at `index`, and its differences behind and ahead of it along the flow.
    #[inline(always)]
    fn stencil(&self, tracer: &Tracer, index: isize, upstream: isize) -> (f64, [f64; 2]) {
        let value = self.value(tracer, index);
        let behind = self.value(tracer, index + upstream);
        let ahead = self.value(tracer, index - upstream);
        (value, [value - behind, ahead - value])
    }

    /// Hands `carried` each tracer's value at the column's far end, and its mass in the column beyond
    /// that of so uniform a gas. A uniform tracer then stays so to the last bit.
    fn carry(&self, column: &Column, noise: f64, mut carried: impl FnMut(usize, f64, f64)) {
        let Column { first, upstream, whole, laps, rest, last_mass } = *column;
        let (last, tracers) = (first + upstream * whole, &self.solution.tracers);
        let is_noise = |[a, b]: [f64; 2]| a.abs().max(b.abs()) <= noise;
        let differences = tracers.iter().map(|tracer| self.stencil(tracer, last, upstream).1);
        let weights = shared_weights(differences.filter(|&pair| !is_noise(pair)));
        let lever = if last_mass.is_finite() { 1.0 - rest / last_mass } else { 0.0 };
        for (number, tracer) in tracers.iter().enumerate() {
            let (value, [a, b]) = self.stencil(tracer, last, upstream);
            let held = |cells: isize| -> f64 {
                let indices = (0..cells).map(|cell| first + upstream * cell);
                indices.map(|index| self.mass(index) * (self.value(tracer, index) - value)).sum()
            };
            // The weights keep to the bounds already, except for noise.
            let offset = Stencil::clamp(weights[0] * a + weights[1] * b, a, b);
            let turns = if laps > 0.0 { laps * held(self.solution.cells() as isize) } else { 0.0 };
            carried(number, value, turns + held(whole) + rest * offset * lever);
        }
    }
}

/// The weights of a and b that put every tracer's offset between zero and the smaller of the two,
/// as near to the central (a + b) / 4 as can be.
fn shared_weights(differences: impl Iterator<Item = [f64; 2]> + Clone) -> [f64; 2] {
    // Each bounds the w in the second-order offset [(1 − w) a + w b] / 2.
    let (mut least, mut most) = (0.0_f64, 1.0_f64);
    for [a, b] in differences.clone() {
        if a * b <= 0.0 {
            (least, most) = (least.max(a / (a - b)), most.min(a / (a - b)));
        } else if b.abs() > 2.0 * a.abs() {
            most = most.min(a / (b - a));
        } else if a.abs() > 2.0 * b.abs() {
            least = least.max(1.0 - b / (a - b));
        }
    }
    if least <= most {
        let share = 0.5_f64.clamp(least, most);
        return [0.5 * (1.0 - share), 0.5 * share];
    }
    // No second-order slope suits them all, so all are flattened alike.
    let allowed = |[a, b]: [f64; 2]| {
        if a * b > 0.0 { a.abs().min(b.abs()) / (a + b).abs() } else { 0.0 }
    };
    [differences.map(allowed).fold(0.25, f64::min); 2]
}

/// Sets the tracers of `end` from those of `start` and the mass that crossed each face.
pub(crate) fn advect(
    start: &Solution,
    transfer: &[f64],
    boundaries: &[Boundary; 2],
    end: &mut Solution,
) {
    if start.tracers.is_empty() {
        return;
    }
    let (profiles, cells) = (Profiles { solution: start, boundaries }, start.cells());
    let sizes = start.tracers.iter().map(|tracer| {
        tracer
            .values
            .iter()
            .fold(0.0_f64, |most, value| if value.abs() > most { value.abs() } else { most })
    });
    // Fractions are at most 1; a larger tracer is in other units, and says nothing of their noise.
    let noise = NOISE * sizes.fold(0.0, f64::max).min(1.0);
    for (face, &mass) in transfer.iter().enumerate() {
        let left_mass = if face > 0 { end.mass(face - 1) } else { 0.0 };
        profiles.carry(&profiles.column(face, mass), noise, |number, value, excess| {
            let (old, new) = (&start.tracers[number].values, &mut end.tracers[number].values);
            let surplus = |cell: usize| mass.signum() * excess + (value - old[cell]) * mass;
            if face > 0 {
                new[face - 1] = old[face - 1] + (new[face - 1] - surplus(face - 1)) / left_mass;
            }
            if face < cells {
                new[face] = surplus(face);
            }
        });
    }
}
