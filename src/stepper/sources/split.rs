//! Strang splitting: the sources alone, the flow alone, and the sources again.

use super::parcel::Parcel;
use super::{Request, Scratch, Taken, stirring};
use crate::spatial::{State, Summary};
use crate::state::Primitive;
use crate::stepper::{Excess, Integrator, Report, Trouble};

/// Above Courant 1, the relative change that the sources and the flow may both make in a cell.
/// Where they nearly cancel, each would otherwise act long without the other's answer.
const INTERPLAY: f64 = 0.03;
/// The relative error allowed in the distance that the gas travels in a step.
const DRIFT: f64 = 1e-3;

/// The larger relative change of temperature and velocity.
fn change(from: &Primitive, to: &Primitive) -> f64 {
    (to.temperature() / from.temperature()).ln().abs().max(turn(from, to))
}

fn turn(from: &Primitive, to: &Primitive) -> f64 {
    let scale = from.velocity_scale_squared().max(to.velocity_scale_squared());
    (((to.u - from.u).powi(2) + (to.ut - from.ut).powi(2)) / scale).sqrt()
}

/// One cell's passage through a split step.
struct Passage {
    /// Its state at the start and after each of the three parts.
    states: [Primitive; 4],
    /// Its mean velocity during each half of the sources.
    mean_velocities: [f64; 2],
    courant: f64,
    /// Its width over the step.
    crossing_speed: f64,
}

impl Passage {
    /// How many times too long the step was for this cell.
    fn excess(&self) -> f64 {
        let [start, before, after, end] = &self.states;
        let by_sources = change(start, before).max(change(after, end));
        let interplay = (by_sources.min(change(before, after)) / INTERPLAY).min(self.courant);
        // The flow moved the gas at its velocity between the halves, not at its mean one.
        let [first, second] = self.mean_velocities;
        let slip = 0.5 * (first - before.velocity() + second - after.velocity());
        let travel = (1.0 + self.courant) * self.crossing_speed + before.velocity().abs();
        interplay.max((slip.abs() / (travel * (DRIFT + turn(before, after)))).sqrt())
    }
}

impl Integrator {
    /// A split step from `start`, whose survey it replaces.
    pub(super) fn split_step(
        &mut self,
        start: &State,
        request: Request,
        end: &mut State,
        scratch: &mut Scratch,
        report: &mut Report,
    ) -> Result<Taken, Trouble> {
        let first_half = self.first_half(start, request.step, scratch)?;
        self.conditions.without_sources = true;
        let flow = self.flow_alone(&scratch.middle, request, end, report);
        self.conditions.without_sources = false;
        let mut summary = flow?.join(&first_half);
        let excess = self.second_half(start, request.step, scratch, end, &mut summary)?;
        Ok(Taken { summary, split: Some(excess) })
    }

    /// Leaves `start` after half a step of the sources in the scratch's middle state.
    fn first_half(
        &mut self,
        start: &State,
        step: f64,
        Scratch { middle, mean_velocity, .. }: &mut Scratch,
    ) -> Result<Summary, Trouble> {
        middle.copy_from(start);
        mean_velocity.clear();
        let mut summary = Summary::default();
        for cell in 0..start.cells() {
            let drift = match self.conditions.face_speed.get(cell..cell + 2) {
                Some(_) if self.space.motion.is_fluid() => start.cell(cell).velocity(),
                speeds => speeds.map_or(0.0, |speeds| 0.5 * (speeds[0] + speeds[1])),
            };
            let parcel = Parcel {
                position: start.grid.centre(cell),
                drift,
                time: start.time,
                duration: 0.5 * step,
                stirring: stirring(start, cell, step, self.conditions.survey.rate[cell]),
            };
            mean_velocity.push(self.follow(&parcel, middle, cell, &mut summary)?);
        }
        Ok(summary)
    }

    fn flow_alone(
        &mut self,
        middle: &State,
        Request { step, max_courant, .. }: Request,
        end: &mut State,
        report: &mut Report,
    ) -> Result<Summary, Trouble> {
        if self.sweeper.missed_shear {
            return Err(Trouble::Cells("transverse motion began"));
        }
        self.survey(middle)?;
        let courant = self.conditions.survey.courant(step);
        if courant > max_courant {
            return Err(Trouble::SpeedUp(courant));
        }
        self.climb(middle, step, end, report)
    }

    /// Applies the second half to `end`, and judges the whole step.
    fn second_half(
        &mut self,
        start: &State,
        step: f64,
        Scratch { middle, mean_velocity, .. }: &Scratch,
        end: &mut State,
        summary: &mut Summary,
    ) -> Result<Excess, Trouble> {
        let mut excess = Excess::default();
        for (cell, &first_mean) in mean_velocity.iter().enumerate() {
            let (from, to) = (start.grid.centre(cell), end.grid.centre(cell));
            let (before, after) = (middle.cell(cell), end.cell(cell));
            let parcel = Parcel {
                position: 0.5 * (from + to),
                drift: (to - from) / step,
                time: start.time + 0.5 * step,
                duration: 0.5 * step,
                stirring: change(&before, &after).min(1.0),
            };
            let second_mean = self.follow(&parcel, end, cell, summary)?;
            let passage = Passage {
                states: [start.cell(cell), before, after, end.cell(cell)],
                mean_velocities: [first_mean, second_mean],
                courant: step * self.conditions.survey.rate[cell],
                crossing_speed: start.grid.widths[cell] / step,
            };
            excess.raise(passage.excess(), cell);
        }
        Ok(excess)
    }

    /// Lets one cell of `state` follow the sources, books what they gave, and returns its mean
    /// velocity.
    fn follow(
        &mut self,
        parcel: &Parcel,
        state: &mut State,
        cell: usize,
        summary: &mut Summary,
    ) -> Result<f64, Trouble> {
        let (old, before) = (state.cell(cell), state.conserved(cell));
        let Some((new, mean_velocity)) = parcel.follow(&self.space, old)? else {
            self.sweeper.blame(cell);
            return Err(Trouble::Cells(
                "the sources leave it no heat, or change too fast to follow",
            ));
        };
        if new != old {
            let mut after = self.space.conserved(state, cell, new);
            after[0] = before[0];
            state.set_cell(cell, new, after);
            for ((gained, after), before) in summary.gained.iter_mut().zip(after).zip(before) {
                *gained += (after - before) * state.grid.volume(cell);
            }
            self.sweeper.missed_shear |= new.ut != 0.0 && !self.space.transverse;
        }
        Ok(mean_velocity)
    }
}
