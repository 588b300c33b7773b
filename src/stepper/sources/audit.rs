//! Whether a step that had the sources among its terms followed them.

use super::{Scratch, stirring};
use crate::error::Result;
use crate::spatial::State;
use crate::state::Primitive;
use crate::stepper::Integrator;

/// The relative error allowed in a step. Gas that cools to a floor in a finite time magnifies an
/// early error a thousandfold, and a run makes it in hundreds of steps.
const TOLERANCE: f64 = 1e-7;
/// A source that falls to this share of itself within a step has been switched off.
const SWITCHED_OFF: f64 = 0.01;
/// How far beyond a cutoff a step may cool the gas. Nothing brings it back, so no flow excuses more.
const OVERSHOOT: f64 = 1e-4;

/// What the sources would do in a whole step, at the rates of its start, its middle and its end.
struct Trend {
    /// The change of one variable.
    change: [f64; 3],
    /// The step times the rate at which a departure grows; negative where it decays.
    growth: [f64; 3],
}

impl Trend {
    /// The error of a θ-method whose weight exceeds 1/2 by `bias`. A stiff equilibrium forgets it.
    fn error(&self, bias: f64) -> f64 {
        let [first, middle, last] = self.change;
        let damping = self.growth.iter().fold(f64::INFINITY, |least, z| least.min(-z)).max(0.0);
        let share = |z: f64| (12.0 * bias + z.abs()) / (12.0 + z.abs().min(damping).powi(3));
        let share = self.growth.map(share).into_iter().fold(0.0, f64::max);
        (first - 2.0 * middle + last).abs() / (1.0 + damping) + (last - first).abs() * share
    }

    /// The error in the growth of a departure from an unstable equilibrium, however small it is.
    fn instability(&self, bias: f64) -> f64 {
        let growth = self.growth.into_iter().fold(0.0, f64::max);
        growth * growth * (bias + growth / 12.0)
    }

    fn largest_change(&self) -> f64 {
        self.change.iter().fold(0.0, |most, change| most.max(change.abs()))
    }

    /// How far the step may have gone beyond a cutoff, for a variable of the given size.
    fn overshoot(&self, size: f64) -> f64 {
        let (before, after) = (self.largest_change() / size, self.change[2].abs() / size);
        if after + self.growth[2].abs() < SWITCHED_OFF * before { before } else { 0.0 }
    }
}

/// Whether one cell's step is accurate. `tendencies` are those of [`Sweeper::tendencies`] for its
/// three `states`, times the step.
///
/// [`Sweeper::tendencies`]: crate::spatial::Sweeper::tendencies
fn is_followed(states: [Primitive; 3], tendencies: [[f64; 5]; 3], bias: f64, allowed: f64) -> bool {
    let [warming, along, across, growth, drag] =
        [0, 1, 2, 3, 4].map(|row| tendencies.map(|at| at[row]));
    let [first, _, last] = states;
    let (heat, temperature) = (Trend { change: warming, growth }, last.temperature());
    let mut error = heat.error(bias) / temperature + heat.instability(bias);
    for (change, turn) in [(along, last.u - first.u), (across, last.ut - first.ut)] {
        let push = Trend { change, growth: drag };
        // Kinetic energy is quadratic in the kick, and what the step misses of it becomes heat.
        let kick = push.largest_change().min(turn.abs());
        error += push.error(bias) / last.velocity_scale_squared().sqrt()
            + push.instability(bias)
            + kick * kick / (temperature.min(1.0) * (1.0 + last.u * last.u));
    }
    error <= allowed && heat.overshoot(temperature) <= OVERSHOOT
}

impl Integrator {
    /// Whether the coupled step from `start` to `end` followed the sources in every cell.
    pub(super) fn audit(
        &mut self,
        start: &State,
        step: f64,
        end: &State,
        Scratch { middle, tendencies, .. }: &mut Scratch,
    ) -> Result<bool> {
        set_halfway(start, end, middle);
        let states = [start, middle, end];
        for (state, tendencies) in states.into_iter().zip(tendencies.iter_mut()) {
            self.sweeper.tendencies(&self.space, state, &self.conditions, tendencies)?;
        }
        let bias =
            self.implicit.as_ref().map_or(0.0, |implicit| implicit.bias(&self.conditions, step));
        Ok((0..start.cells()).all(|cell| {
            let tendencies =
                tendencies.each_ref().map(|rows| rows.get(cell).map(|rate| step * rate));
            let squeezed = (end.stored.values[cell] / start.stored.values[cell] - 1.0).abs();
            let stirred = stirring(start, cell, step, self.conditions.survey.rate[cell]) + squeezed;
            let allowed = TOLERANCE + stirred.min(1.0).powi(2);
            is_followed(states.map(|state| state.cell(cell)), tendencies, bias, allowed)
        }))
    }
}

/// Gives `middle` the mean time, grid and primitives of two states.
fn set_halfway(start: &State, end: &State, middle: &mut State) {
    middle.copy_from(start);
    middle.time = 0.5 * (start.time + end.time);
    let rows = [
        (&mut middle.grid.faces, &end.grid.faces),
        (&mut middle.grid.widths, &end.grid.widths),
        (&mut middle.primitive.values, &end.primitive.values),
    ];
    for (middle, end) in rows {
        middle.iter_mut().zip(end).for_each(|(middle, end)| *middle = 0.5 * (*middle + end));
    }
}
