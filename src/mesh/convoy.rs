//! The faces that travel with the fast shocks of a fixed grid during an implicit step.
//!
//! Such a step spreads a shock far ahead of itself unless the gas enters it faster than any signal.
//! So the faces at a shock keep up with its signals, and those behind move with the gas.

use super::clearing::MOST_USED;
use super::fronts::Flow;
use crate::energy::Law;
use crate::flux::Waves;
use crate::flux::kinematics::rapidity;
use crate::grid::Grid;
use crate::state::Primitive;
use crate::state::contrast::sound_scale;

/// The ratio of pressures between the cells within a shock.
const STEEP: f64 = 1.2;
/// The least strength of one that is followed, as the logarithm of that ratio over all of it.
const STRONG: f64 = 0.7;
/// Its least speed, as a share of that of the signals in it.
const FAST: f64 = 0.5;
/// Noise in cold gas only drifts with it. A shock enters the gas at more than this share of its
/// speed, and a smooth flow ahead changes by less than that over a cell.
const DRIFTING: f64 = 0.1;
/// Gas is cold if sound is slower than this share of its speed. Remapping it would add much heat.
const COLD: f64 = 0.03;

/// The cells over which a shock must be spread if viscosity acts on it, and the share of one that
/// it must cross in a step to stay so.
const SMEARED: usize = 5;
const LAG: f64 = 0.4;

/// A shock that moves fast.
#[derive(Clone, Copy)]
struct Escorted {
    /// The first and last face that keep up with it.
    faces: [usize; 2],
    /// The side that it moves to, and its faces' speed towards there.
    side: usize,
    speed: f64,
    /// Whether the gas that it has not yet shocked is on that side.
    leads: bool,
}

/// The fast shocks of a solution, from left to right.
pub(crate) struct Convoy {
    shocks: Vec<Escorted>,
    /// Whether they must stay spread over several cells, as viscosity needs. Without shock heating, a
    /// cell that took a whole jump would be compressed at its final pressure, and get far too hot.
    smears: bool,
}

impl Convoy {
    /// One with room for more shocks than most flows have.
    pub fn new() -> Self {
        Self { shocks: Vec::with_capacity(32), smears: false }
    }

    /// Finds the shocks, and says whether there are any.
    pub fn find(&mut self, flow: Flow<'_>) -> bool {
        self.smears =
            !flow.solution.viscous.is_empty() || flow.equations.energy.law() == Law::Adiabatic;
        let [rho, u, p] = flow.solution.rows();
        let falls_to = |face: usize| {
            (p[face - 1].max(p[face]) > STEEP * p[face - 1].min(p[face]))
                .then_some(usize::from(p[face - 1] > p[face]))
        };
        // Streams that have only just met need not differ in pressure.
        let collides = |face: usize| {
            let impact = u[face - 1] - u[face];
            impact > 0.0
                && impact * impact * rho[face - 1].min(rho[face]) > p[face]
                && DRIFTING * impact
                    > (u[face.max(2) - 2] - u[face - 1])
                        .abs()
                        .max((u[face] - u[(face + 1).min(u.len() - 1)]).abs())
        };
        self.shocks.clear();
        let mut face = 1;
        while face < p.len() {
            let (first, falls) = (face, falls_to(face));
            face += 1;
            while falls.is_some() && face < p.len() && falls_to(face) == falls {
                face += 1;
            }
            let towards = |heading: usize| escorted(flow, [first, face - 1], heading);
            let mut shock = falls.and_then(towards);
            if face == first + 1 && collides(first) {
                // Each wave's own estimate takes the gas behind it for a piston.
                let contact = flow.speed(first).value();
                shock = towards(usize::from(contact > 0.0))
                    .filter(|shock| shock.leads && contact.abs() > FAST * shock.speed);
            }
            self.shocks.extend(shock);
        }
        !self.shocks.is_empty()
    }

    /// The side of a cell on which unshocked gas lies, if the cell is within a shock that moves that
    /// way, or with `and_behind` the next behind one.
    pub(super) fn side_ahead(&self, cell: usize, and_behind: bool) -> Option<usize> {
        let holds = |shock: &&Escorted| {
            let reach = |side: usize| usize::from(side == shock.side || and_behind);
            !self.smears
                && shock.leads
                && (shock.faces[0] - reach(0)..shock.faces[1] + reach(1)).contains(&cell)
        };
        self.shocks.iter().find(holds).map(|shock| shock.side)
    }

    /// Each run of shocks that move the same way, with the faces that bound its part of the grid.
    fn parts(&self, cells: usize) -> impl Iterator<Item = (&[Escorted], [usize; 2])> {
        let mut runs = self.shocks.chunk_by(|a, b| a.side == b.side).peekable();
        let mut start = 0;
        std::iter::from_fn(move || {
            let run = runs.next()?;
            let last = run[run.len() - 1].faces[1];
            // A mirror image must get the mirrored bounds.
            let sum = runs.peek().map_or(2 * cells, |next| last + next[0].faces[0]);
            Some((run, [std::mem::replace(&mut start, sum.div_ceil(2)), sum / 2]))
        })
    }

    /// The largest share of the room ahead of it that a shock takes per unit time. The last few
    /// cells do not count, or it would never arrive. One that has yet to spread has only a cell.
    pub fn closing(&self, flow: Flow<'_>) -> f64 {
        let grid = &flow.solution.grid;
        let of_part = |(run, bounds): (&[Escorted], [usize; 2])| {
            let Escorted { faces, side, speed, .. } = run[run[0].side * (run.len() - 1)];
            let room = (grid.faces[bounds[side]] - grid.faces[faces[side]]).abs();
            let width = grid.widths[faces[side] - side];
            if self.smears && faces[1] - faces[0] < SMEARED {
                return speed / width;
            }
            speed / room.max(2.0 * width)
        };
        self.parts(grid.cells()).map(of_part).fold(0.0, f64::max)
    }

    /// Sets the speed of every face for a `step`.
    pub fn set_speeds(&self, flow: Flow<'_>, step: f64, speeds: &mut Vec<f64>) {
        let (grid, cells) = (&flow.solution.grid, flow.solution.cells());
        speeds.clear();
        speeds.resize(cells + 1, 0.0);
        for (run, bounds) in self.parts(cells) {
            let side = run[0].side;
            let lane = Lane { grid, step, side, rear: bounds[1 - side], fore: bounds[side] };
            for shock in run {
                let lag = if self.smears {
                    LAG * grid.widths[shock.faces[side] - side] / step
                } else {
                    0.0
                };
                let shock = &Escorted { speed: (shock.speed - lag).max(0.0), ..*shock };
                let hindmost = &run[(1 - side) * (run.len() - 1)];
                let stretch =
                    (hindmost.speed / lane.closes(lane.rear, hindmost.faces[side])).max(1.0);
                lane.escort(flow, shock, |face, speed| {
                    let most = (MOST_USED * lane.closes(face, lane.fore))
                        .min(stretch * lane.closes(lane.rear, face));
                    speeds[face] = lane.sign() * speed.min(most).max(speeds[face].abs());
                });
            }
        }
    }
}

/// A part of the grid whose faces all move to one `side`, apart from the two that bound it.
struct Lane<'a> {
    grid: &'a Grid,
    step: f64,
    side: usize,
    rear: usize,
    fore: usize,
}

impl Lane<'_> {
    fn sign(&self) -> f64 {
        2.0 * self.side as f64 - 1.0
    }

    /// The speed that would take one face to another in the step.
    fn closes(&self, from: usize, to: usize) -> f64 {
        (self.grid.faces[from] - self.grid.faces[to]).abs() / self.step
    }

    /// The faces strictly between one and the bound towards a `side`, from there on.
    fn beyond(&self, face: usize, side: usize) -> impl Iterator<Item = usize> + use<> {
        let bound = if side == self.side { self.fore } else { self.rear };
        let count = if side == 1 { bound.saturating_sub(face) } else { face.saturating_sub(bound) };
        (1..count).map(move |depth| if side == 1 { face + depth } else { face - depth })
    }

    /// Visits each face that a `shock` moves, with its speed. No cell is crushed, and none should
    /// more than double.
    fn escort(&self, flow: Flow<'_>, shock: &Escorted, mut visit: impl FnMut(usize, f64)) {
        let (side, [back, head]) =
            (self.side, [shock.faces[1 - self.side], shock.faces[self.side]]);
        let inside = self.rear.min(self.fore) + 1..self.rear.max(self.fore);
        (shock.faces[0]..=shock.faces[1])
            .filter(|face| inside.contains(face))
            .for_each(|face| visit(face, shock.speed));
        let ahead = self
            .beyond(head, side)
            .map(|face| (face, shock.speed - MOST_USED * self.closes(head, face)));
        ahead.take_while(|&(_, speed)| speed > 0.0).for_each(|(face, speed)| visit(face, speed));

        let (mut last, mut speed, mut rides) = (back, shock.speed, true);
        for face in self.beyond(back, 1 - side) {
            let [left, right] = flow.sides(face);
            let (gas, gap) =
                (0.5 * self.sign() * (left.velocity() + right.velocity()), self.closes(last, face));
            rides &= gas > 0.0 && sound_scale(&left).min(sound_scale(&right)) > COLD * gas;
            let wanted = if rides { gas.min(shock.speed) } else { 0.0 };
            (last, speed) = (face, wanted.clamp(speed - gap, speed + MOST_USED * gap));
            if speed <= 0.0 {
                return;
            }
            visit(face, speed);
        }
    }
}

/// The shock in a run of `faces` across which the pressure falls steeply towards `heading`, if it
/// is strong and fast.
fn escorted(flow: Flow<'_>, [first, last]: [usize; 2], heading: usize) -> Option<Escorted> {
    let solution = flow.solution;
    let wave =
        flow.equations.gas.outer_wave([solution.cell(first - 1), solution.cell(last)], heading);
    let ahead = solution.cell([first - 1, last][heading]);
    let far = [first.saturating_sub(2), (last + 2).min(solution.cells())][heading];
    let least =
        (DRIFTING * wave.rapidity.abs().min(1.0)).max(flow.squeeze(far).abs() / DRIFTING).min(1.0);
    if wave.strength < STRONG || (wave.rapidity - rapidity(ahead.u, ahead.ut)).abs() < least {
        return None;
    }
    let (side, pace) = (usize::from(wave.rapidity > 0.0), wave.speed().value().abs());
    // Behind the shock the run may go on through a rarefaction.
    let is_squeezed = |&face: &usize| flow.squeeze(face) > 0.0;
    let mut faces = match heading {
        0 => [first, (first..=last).rfind(is_squeezed).unwrap_or(last)],
        _ => [(first..=last).find(is_squeezed).unwrap_or(first), last],
    };
    let signals = |state: Primitive| {
        let waves = Waves::new(&flow.equations.gas.fluid(state, None));
        [-(waves.velocity + waves.backward), waves.velocity + waves.forward]
    };
    let (mut fastest, mut onward) = (pace, pace);
    for signals in (faces[0] - 1..=faces[1]).map(|cell| signals(solution.cell(cell))) {
        (fastest, onward) = (fastest.max(signals[0]).max(signals[1]), onward.max(signals[side]));
    }
    let leads = side == heading;
    let speed = if leads { onward } else { pace };
    // The first cell that it runs into keeps its width.
    faces[heading] = (faces[heading] + 2 * heading - 1).clamp(1, solution.cells() - 1);
    (pace > FAST * fastest).then_some(Escorted { faces, side, speed, leads })
}
