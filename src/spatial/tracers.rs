//! Passive tracers, carried by the mass that a step moved through each face.
//!
//! The tracer that crosses a face is the integral of its limited linear profile over that much mass
//! upstream, through as many cells as it takes. So it is conserved and stays within its bounds at
//! any Courant number, with any stepper, and adds no unknown to an implicit step.

use super::{State, Tracer};
use crate::boundary::Boundary;
use crate::reconstruction::Stencil;

struct Profile<'a> {
    state: &'a State,
    tracer: &'a Tracer,
    boundaries: &'a [Boundary; 2],
}

impl Profile<'_> {
    fn mass(&self, cell: usize) -> f64 {
        self.state.stored.values[cell] * self.state.grid.volume(cell)
    }

    /// The cell at `index`, or the end that it lies beyond.
    fn locate(&self, index: isize) -> Result<usize, usize> {
        let cells = self.state.cells() as isize;
        match index {
            _ if (0..cells).contains(&index) => Ok(index as usize),
            _ if self.boundaries[0].is_periodic() => Ok(index.rem_euclid(cells) as usize),
            _ => Err(usize::from(index > 0)),
        }
    }

    fn value(&self, index: isize) -> f64 {
        match self.locate(index) {
            Ok(cell) => self.tracer.values[cell],
            Err(end) if self.boundaries[end].is_prescribed() => self.tracer.inflow[end],
            Err(end) => self.tracer.values[end * (self.state.cells() - 1)],
        }
    }

    /// The tracer's mass in the `transfer` of gas that crosses `face` to the right.
    fn carried(&self, face: usize, transfer: f64) -> f64 {
        let upstream: isize = if transfer > 0.0 { -1 } else { 1 };
        let mut index = face as isize + upstream.min(0);
        let (mut wanted, mut carried, mut walked) = (transfer.abs(), 0.0, 0);
        while wanted > 0.0 {
            let value = self.value(index);
            let Ok(cell) = self.locate(index) else {
                return transfer.signum() * (carried + wanted * value);
            };
            let mass = self.mass(cell);
            if wanted < mass {
                let (behind, ahead) = (self.value(index + upstream), self.value(index - upstream));
                let offset = Stencil::central_offset([behind, value, ahead], 0.25);
                carried += wanted * (value + offset * (1.0 - wanted / mass));
                break;
            }
            (wanted, carried, index, walked) =
                (wanted - mass, carried + mass * value, index + upstream, walked + 1);
            if walked == self.state.cells() && self.boundaries[0].is_periodic() {
                // The gas goes round more than once: count the whole laps at a stroke.
                let lap = transfer.abs() - wanted;
                (carried, wanted) =
                    (carried * (1.0 + (wanted / lap).floor()), wanted.rem_euclid(lap));
            }
        }
        transfer.signum() * carried
    }
}

/// Sets the tracers of `end` from those of `start` and the mass that crossed each face.
pub(crate) fn advect(start: &State, transfer: &[f64], boundaries: &[Boundary; 2], end: &mut State) {
    for (tracer, moved) in start.tracers.iter().zip(&mut end.tracers) {
        let profile = Profile { state: start, tracer, boundaries };
        let mut entering = profile.carried(0, transfer[0]);
        for (cell, (new, &old)) in moved.values.iter_mut().zip(&tracer.values).enumerate() {
            let leaving = profile.carried(cell + 1, transfer[cell + 1]);
            let surplus = (entering - old * transfer[cell]) - (leaving - old * transfer[cell + 1]);
            *new = old + surplus / (end.stored.values[cell] * end.grid.volume(cell));
            entering = leaving;
        }
    }
}
