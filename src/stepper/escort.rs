//! Takes the implicit steps of a fixed grid on faces that travel with its fast shocks.

use std::mem::swap;

use super::operator::Operator;
use super::trouble::{NO_STATE, Trouble};
use crate::mesh::{Convoy, Fallbacks, Remap};
use crate::solution::Solution;
use crate::sweep::{Signals, Tally};

/// The Courant number above which a step counts as long.
const LONG: f64 = 0.9;

pub(crate) struct Escort {
    /// The signals relative to the travelling faces, or during a step those of the fixed grid.
    signals: Signals,
    /// The end of a step before it is remapped.
    moved: Solution,
    /// See [`Remap::marks`].
    marks: Vec<u8>,
}

impl Escort {
    /// One that has all its arrays for runs like `solution`.
    pub fn new(Operator { coefficients, convoy, .. }: &mut Operator, solution: &Solution) -> Self {
        let cells = solution.cells();
        *convoy = Some(Convoy::new());
        coefficients.motion.given.reserve(cells + 1);
        Self {
            signals: Signals { rate: vec![0.0; cells], max_rate: 0.0 },
            moved: solution.clone(),
            marks: vec![0; cells],
        }
    }

    /// Sets the faces going for a `step` from `start`, if it has a fast shock, and says so.
    pub fn set_out(operator: &mut Operator, start: &Solution, step: f64) -> bool {
        let flow = operator.scheme.flow(start);
        let speeds = &mut operator.coefficients.motion.given;
        if let Some(convoy) = operator.convoy.as_ref().filter(|convoy| !convoy.is_empty()) {
            convoy.set_speeds(flow, step, speeds);
        }
        if speeds.iter().all(|&speed| speed == 0.0) {
            speeds.clear();
        }
        !speeds.is_empty()
    }

    /// Takes the `step`, which leaves its cells in the solution that it is given, and puts them on
    /// the fixed grid in `end`. The operator is then as its survey left it.
    pub fn run(
        &mut self,
        operator: &mut Operator,
        (start, step): (&Solution, f64),
        end: &mut Solution,
        take: impl FnOnce(&mut Operator, &mut Solution) -> Result<Tally, Trouble>,
    ) -> Result<Tally, Trouble> {
        let outcome = operator.workspace.find_signals(
            &operator.scheme,
            &operator.coefficients,
            start,
            &mut self.signals,
        );
        swap(&mut self.signals, &mut operator.coefficients.signals);
        let outcome = outcome.map_err(Trouble::Fatal).and_then(|()| take(operator, end));
        swap(&mut self.signals, &mut operator.coefficients.signals);
        self.moved.copy_from(end);
        end.grid.copy_from(&start.grid);
        let outcome = outcome.and_then(|mut tally| {
            let Operator { scheme, coefficients, workspace, convoy } = operator;
            let (equations, speeds) = (&scheme.equations, &coefficients.motion.given);
            self.marks.fill(u8::from(scheme.reconstruction.reach() == 0));
            let remap = Remap {
                equations,
                moved: &self.moved,
                speeds,
                step,
                convoy: convoy.as_ref().expect("an escort has a convoy"),
                holds_back: coefficients.signals.courant(step) > LONG,
                marks: &mut self.marks,
            };
            let mut fallbacks = Fallbacks::default();
            remap.apply(end, &mut workspace.transfer, &mut fallbacks).map_err(|cell| {
                workspace.blame(cell);
                Trouble::Cells(NO_STATE)
            })?;
            tally.face_fallbacks += fallbacks.marked;
            tally.kept_temperatures += fallbacks.kept_temperatures;
            Ok(tally)
        });
        operator.coefficients.motion.given.clear();
        outcome
    }
}
