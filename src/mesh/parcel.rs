//! Conservative merging and splitting of cells.

use super::slopes::{primitive_rise, shock_time_rise, tracer_rises};
use crate::equations::Equations;

use crate::solution::shocked::NEVER;
use crate::solution::{Front, Solution};
use crate::state::{Conserved, Primitive, Vector, extents, rest_mass};

/// The factor by which a half's temperature may miss the one that its slopes intend.
const WARMTH_MISSED: f64 = 1.5;

#[derive(Clone)]
pub(crate) struct Parcel {
    face: f64,
    /// What that face, its left one, follows.
    pub front: Front,
    pub(super) width: f64,
    pub primitive: Primitive,
    pub(super) conserved: Conserved,
    pub(super) viscous: Option<f64>,
    pub(super) shocked: f64,
    pub(super) trend: Vector,
    pub tracers: Vec<f64>,
    /// Whether rounding hid its heat, so that it took the temperature of the gas it came from.
    pub kept_temperature: bool,
}

impl Parcel {
    /// Moves the face at one `side` to the right, and leaves the densities to be set.
    pub fn move_face(&mut self, side: usize, travel: f64) {
        if side == 0 {
            (self.face, self.width) = (self.face + travel, self.width - travel);
        } else {
            self.width += travel;
        }
    }
}

/// Makes new cells from those of a solution.
#[derive(Clone, Copy)]
pub(crate) struct Parcels<'a> {
    pub equations: &'a Equations,
    pub solution: &'a Solution,
}

impl Parcels<'_> {
    pub fn whole(self, cell: usize) -> Parcel {
        let solution = self.solution;
        Parcel {
            face: solution.grid.faces[cell],
            front: solution.front(cell),
            width: solution.grid.widths[cell],
            primitive: solution.cell(cell),
            conserved: solution.conserved(cell),
            viscous: solution.viscous_at(cell),
            shocked: solution.shocked.get(cell).copied().unwrap_or(NEVER),
            trend: solution.trend.get(cell).copied().unwrap_or_default(),
            tracers: solution.tracers.iter().map(|tracer| tracer.values[cell]).collect(),
            kept_temperature: false,
        }
    }

    /// A cell of new gas beyond one `end` of the grid.
    pub fn entering(
        self,
        end: usize,
        face: f64,
        width: f64,
        (primitive, conserved): (Primitive, Conserved),
    ) -> Parcel {
        Parcel {
            face,
            front: Front::None,
            width,
            primitive,
            conserved,
            viscous: self.solution.viscous_at(0).map(|_| 0.0),
            shocked: NEVER,
            trend: Vector::default(),
            tracers: self.solution.tracers.iter().map(|tracer| tracer.inflow[end]).collect(),
            kept_temperature: false,
        }
    }

    /// The first cell, with its gas spread from its outer face to the origin.
    pub fn spread_to_origin(self) -> Parcel {
        let whole = self.whole(0);
        let wider = Parcel { face: 0.0, width: whole.face + whole.width, ..whole.clone() };
        let share = self.volume(&whole) / self.volume(&wider);
        let (primitive, conserved) =
            (whole.primitive.diluted(share), whole.conserved.map(|density| share * density));
        let diluted = Parcel { primitive, conserved, ..wider };
        // A field keeps its flux instead, and the energy that frees becomes heat.
        let magnetised = primitive
            .has_field()
            .then(|| self.filled(diluted.clone(), self.content(&whole), &primitive));
        magnetised.flatten().unwrap_or(diluted)
    }

    fn volume(self, parcel: &Parcel) -> f64 {
        self.solution.grid.geometry().volume(parcel.face, parcel.width)
    }

    fn extents(self, parcel: &Parcel) -> Vector {
        extents(self.solution.grid.geometry(), parcel.face, parcel.width)
    }

    /// `parcel` with other conserved densities, if a gas can have them.
    fn with_conserved(self, parcel: Parcel, conserved: Conserved) -> Option<Parcel> {
        if conserved == parcel.conserved {
            return Some(parcel);
        }
        let primitive = self.equations.state_of(conserved, parcel.viscous, &parcel.primitive)?;
        Some(Parcel { primitive, conserved, ..parcel })
    }

    /// `cell` and the next as one. Mixing only adds heat, so the sum has a state unless rounding
    /// hides that.
    pub fn merged(self, cell: usize) -> Parcel {
        let (left, right) = (self.whole(cell), self.whole(cell + 1));
        let volumes = [self.volume(&left), self.volume(&right)];
        let masses = [0, 1].map(|side| volumes[side] * rest_mass([&left, &right][side].conserved));
        let tracers = left.tracers.iter().zip(&right.tracers);
        let joined = Parcel {
            width: left.width + right.width,
            viscous: left.viscous.zip(right.viscous).map(|pair| mean(pair.into(), masses)),
            tracers: tracers.map(|(&first, &second)| mean([first, second], masses)).collect(),
            shocked: match [left.shocked, right.shocked] {
                times if times.contains(&NEVER) => times[usize::from(masses[1] > masses[0])],
                times => mean(times, masses),
            },
            trend: std::array::from_fn(|q| mean([left.trend[q], right.trend[q]], masses)),
            ..left.clone()
        };
        let [first, second, both] = [&left, &right, &joined].map(|parcel| self.extents(parcel));
        // Only volumes add up exactly.
        let surplus = |q: usize| (first[q] + second[q]) / both[q];
        let conserved: Conserved = std::array::from_fn(|q| {
            mean([left.conserved[q], right.conserved[q]], [first[q], second[q]])
                * (surplus(q) / surplus(0))
        });
        let temperature = if masses[0] > masses[1] { left } else { right }.primitive.temperature();
        if let Some(merged) = self.with_conserved(joined.clone(), conserved) {
            return merged;
        }
        let primitive = self.equations.gas.state_at(conserved, joined.viscous, temperature);
        Parcel { primitive, conserved, kept_temperature: true, ..joined }
    }

    /// Two parts of `whole` with its state and the given widths.
    fn cut(self, whole: Parcel, [left, right]: [f64; 2]) -> [Parcel; 2] {
        let (geometry, own) = (self.solution.grid.geometry(), [whole.face, whole.width]);
        let second =
            Parcel { face: whole.face + left, front: Front::None, width: right, ..whole.clone() };
        [Parcel { width: left, ..whole }, second].map(|part| {
            let Some(primitive) = part.primitive.in_part(geometry, own, [part.face, part.width])
            else {
                return part;
            };
            let [old, new] = [part.primitive, primitive]
                .map(|state| self.equations.gas.fluid(state, None).conserved(self.equations.basis));
            let conserved = std::array::from_fn(|q| part.conserved[q] + (new[q] - old[q]));
            Parcel { primitive, conserved, ..part }
        })
    }

    /// A sliver of the given `width` from one `side` of `whole`, and the rest, if both have a size.
    pub fn carved(self, whole: &Parcel, side: usize, width: f64) -> Option<[Parcel; 2]> {
        let mut widths = [whole.width - width; 2];
        widths[side] = width;
        let mut parts = self.cut(whole.clone(), widths);
        parts.swap(0, side);
        parts[0].front = Front::None;
        parts.iter().all(|part| part.width > 0.0 && self.volume(part) > 0.0).then_some(parts)
    }

    /// The totals of a parcel.
    pub fn content(self, parcel: &Parcel) -> Conserved {
        let extents = self.extents(parcel);
        std::array::from_fn(|q| parcel.conserved[q] * extents[q])
    }

    /// The same as the balance counts them.
    pub fn booked(self, parcel: &Parcel) -> Conserved {
        self.solution.booked(
            self.equations.basis,
            parcel.face + 0.5 * parcel.width,
            self.content(parcel),
        )
    }

    /// `parcel` with other totals, if a gas can have them.
    pub fn filled(self, parcel: Parcel, content: Conserved, guess: &Primitive) -> Option<Parcel> {
        let extents = self.extents(&parcel);
        let conserved = std::array::from_fn(|q| content[q] / extents[q]);
        let primitive = self.equations.state_of(conserved, parcel.viscous, guess)?;
        Some(Parcel { primitive, conserved, ..parcel })
    }

    /// `cell` as two halves that follow its slopes. Cold gas cannot pay for a difference in
    /// velocity from its heat, and then only its density and pressure differ.
    pub fn split(self, cell: usize) -> [Parcel; 2] {
        let whole = self.whole(cell);
        let halves = self.cut(whole.clone(), [0.5 * whole.width; 2]);
        let rise = primitive_rise(self.solution, cell);
        let level = Primitive { u: 0.0, ut: 0.0, ..rise };
        let tilted = [rise, level].iter().find_map(|rise| self.tilted(cell, &halves, rise));
        let mut halves = tilted.unwrap_or(halves);
        let masses =
            [0, 1].map(|side| self.volume(&halves[side]) * rest_mass(halves[side].conserved));
        let share = masses[0] / (masses[0] + masses[1]);
        let rise = shock_time_rise(self.solution, cell);
        halves[0].shocked += (share - 1.0) * rise;
        halves[1].shocked += share * rise;
        for (number, rise) in tracer_rises(self.solution, cell).into_iter().enumerate() {
            halves[0].tracers[number] += (share - 1.0) * rise;
            halves[1].tracers[number] += share * rise;
        }
        halves
    }

    /// Level `halves`, made to differ by `rise` with no change to their totals.
    fn tilted(self, cell: usize, halves: &[Parcel; 2], rise: &Primitive) -> Option<[Parcel; 2]> {
        let share = self.volume(&halves[0]) / (self.volume(&halves[0]) + self.volume(&halves[1]));
        // The rise is a share of the halves' plain mean, and the cell's own is weighted by volume.
        let own = self.solution.cell(cell);
        let scaled = |rise: f64, mean: f64| rise / (1.0 + (0.5 - share) * rise / mean);
        let rise = Primitive { rho: scaled(rise.rho, own.rho), p: scaled(rise.p, own.p), ..*rise };
        let intended = [share - 1.0, share].map(|lever| own.plus(lever, &rise));
        let [first, second] =
            intended.map(|state| self.equations.conserved(self.solution, cell, state));
        let extents = halves.each_ref().map(|half| self.extents(half));
        let half = |side: usize| {
            let conserved = std::array::from_fn(|q| {
                let lever = extents[0][q] / (extents[0][q] + extents[1][q]) - 1.0 + side as f64;
                let present = halves[1].conserved[q] - halves[0].conserved[q];
                halves[side].conserved[q] + lever * ((second[q] - first[q]) - present)
            });
            self.with_conserved(halves[side].clone(), conserved).filter(|half| {
                let warmth = half.primitive.temperature() / intended[side].temperature();
                (1.0 / WARMTH_MISSED..WARMTH_MISSED).contains(&warmth)
            })
        };
        Some([half(0)?, half(1)?])
    }
}

/// A weighted mean that is exact for equal values, and keeps the digits of the heavier one.
fn mean([first, second]: [f64; 2], weights: [f64; 2]) -> f64 {
    let total = weights[0] + weights[1];
    if weights[1] < weights[0] {
        first + weights[1] / total * (second - first)
    } else {
        second + weights[0] / total * (first - second)
    }
}
