//! The artificial pressure and heating during a step.
//!
//! Both come from the state at the start of the step, which keeps them out of the Jacobian. They
//! must then travel with the gas: left behind, they would amplify short waves instead of damping them.

use super::{Conditions, Space, State};

/// The relaxation time in units of η / (ρ h c), which keeps viscous signals slower than light.
const CAUSAL_MARGIN: f64 = 3.0;

/// The value of a field in the gas that reaches the centre of `cell` after `time`.
fn carried(
    state: &State,
    periodic: bool,
    cell: usize,
    time: f64,
    field: impl Fn(usize) -> f64,
) -> f64 {
    let (cells, velocity) = (state.cells(), state.cell(cell).velocity());
    let (mut here, mut distance) = (cell, velocity.abs() * time);
    for _ in 0..cells {
        let upstream = (if velocity > 0.0 { here + cells - 1 } else { here + 1 }) % cells;
        if !periodic && upstream.abs_diff(here) > 1 {
            break;
        }
        let spacing = 0.5 * (state.grid.widths[here] + state.grid.widths[upstream]);
        if distance < spacing {
            return field(here) + distance / spacing * (field(upstream) - field(here));
        }
        (here, distance) = (upstream, distance - spacing);
    }
    field(here)
}

impl Conditions {
    /// Moves the artificial pressure of `start` towards its target.
    ///
    /// A relativistic viscosity that answers at once is unstable. As in the theory of Israel and
    /// Stewart, this one relaxes over a proper time longer than η / ρh.
    pub fn relax_viscous(&mut self, space: &Space, start: &State, step: f64) {
        let survey = &self.survey;
        let relaxed = |cell: usize| {
            let crossings =
                CAUSAL_MARGIN * space.viscosity * start.cell(cell).lorentz_factor().powi(2);
            let share = (step * survey.rate[cell] / crossings.max(1.0)).min(1.0);
            start.viscous[cell] + share * (survey.viscous_target[cell] - start.viscous[cell])
        };
        let (periodic, drift) =
            (space.is_periodic(), if space.motion.is_fluid() { 0.0 } else { step });
        let cells = 0..start.viscous.len();
        self.viscous.clear();
        self.viscous
            .extend(cells.clone().map(|cell| carried(start, periodic, cell, drift, relaxed)));
        self.viscous_heating.clear();
        self.viscous_heating.extend(cells.map(|cell| {
            carried(start, periodic, cell, 0.5 * drift, |cell| survey.viscous_heating[cell])
        }));
    }
}
