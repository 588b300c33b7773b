//! Implicit, explicit and steady stepping.

mod control;
mod driver;
mod explicit;
mod implicit;
mod judge;
mod ladder;
mod ledger;
mod remesh;
mod report;
mod rows;
mod settings;
mod sources;
mod steady;
mod systems;
mod weights;

use crate::error::{Error, Result};
use crate::grid::Geometry;
use crate::spatial::{Conditions, Space, State, Summary, Sweeper, sensors, tracers};
use crate::state::Primitive;
pub(crate) use driver::{Driver, Limits, Progress};
pub(crate) use implicit::Implicit;
pub(crate) use ledger::Ledger;
pub use ledger::{Account, Balance};
pub use report::Report;
pub use settings::{Iteration, StepControl, Stepper};
pub(crate) use sources::Scratch;
pub use steady::{SteadyReport, SteadySolver};

/// Why one attempt at a step gave no state.
pub(crate) enum Trouble {
    /// Some cells failed; the sweeper's misfit says which. The ladder may mend it.
    Cells(&'static str),
    /// The sources raised the Courant number to this before the flow moved.
    SpeedUp(f64),
    /// Nothing will mend it.
    Fatal(Error),
}

/// How many times too long a step was, and the cell that says so.
#[derive(Clone, Copy, Debug, Default)]
struct Excess {
    factor: f64,
    cell: usize,
}

impl Excess {
    fn raise(&mut self, factor: f64, cell: usize) {
        if factor > self.factor {
            *self = Self { factor, cell };
        }
    }
}

impl From<Error> for Trouble {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

const NO_STATE: &str = "no physical state has the cell's new conserved values";

/// The summary of an advance, if every cell got a physical state.
fn physical(summary: Summary) -> Result<Summary, Trouble> {
    if summary.misfit.is_finite() { Ok(summary) } else { Err(Trouble::Cells(NO_STATE)) }
}

/// Takes single steps of a given size from one state to another.
pub(crate) struct Integrator {
    pub space: Space,
    pub sweeper: Sweeper,
    pub conditions: Conditions,
    /// `None` in an explicit run.
    pub implicit: Option<Implicit>,
    /// `None` in a run without sources.
    pub source_scratch: Option<Box<Scratch>>,
}

impl Integrator {
    /// Prepares for steps from `state`.
    pub fn survey(&mut self, state: &State) -> Result<()> {
        self.sweeper.survey(&self.space, state, &mut self.conditions)
    }

    /// Allocates now what the steps on `cells` cells would otherwise allocate as they go.
    pub fn reserve(&mut self, cells: usize) {
        if self.implicit.is_some() {
            self.conditions.face_share.reserve(cells + 1);
            self.conditions.source_share.reserve(cells);
        }
        if self.space.physics.law().is_thermal() {
            self.conditions.in_shock.reserve(cells);
        }
    }

    /// Gives the equations a transverse component.
    pub fn enable_transverse(&mut self, state: &State, cells: usize) -> Result<()> {
        self.sweeper.missed_shear = false;
        if state.grid.geometry() != Geometry::Planar {
            return Err(Error::Incompatible {
                what: "a transverse velocity",
                with: "a curved geometry",
            });
        }
        self.space.transverse = true;
        let reshape = |implicit: &mut Implicit| implicit.reshape(&self.space, cells);
        let outcome = self.implicit.as_mut().map_or(Ok(()), reshape);
        self.space.transverse = outcome.is_ok();
        outcome
    }

    /// The states just beyond the two ends; none if they are joined.
    fn outside(&self, state: &State, time: f64) -> Option<[Primitive; 2]> {
        (!self.space.is_periodic()).then(|| {
            [0, 1].map(|end| {
                self.space.boundaries[end].beyond(time, state.cell(end * (state.cells() - 1)))
            })
        })
    }

    /// Sets the conditions that depend on the size of the step, and the shape of `end`.
    fn prepare(&mut self, start: &State, step: f64, end: &mut State) -> Result<()> {
        let outside = self.outside(start, start.time + step);
        let (space, conditions) = (&self.space, &mut self.conditions);
        space.motion.face_speeds(
            &start.grid,
            &space.boundaries,
            start.time,
            step,
            &mut conditions.face_speed,
        )?;
        conditions.relax_viscous(space, start, step);
        match space.physics.law() {
            crate::energy::Law::ShockHeated => {
                sensors::flag_shocks(
                    start,
                    outside,
                    weights::margin(space, conditions, step),
                    &mut conditions.in_shock,
                );
                // The conservative form is the more robust one, so cells that failed take it.
                if conditions.marked {
                    conditions
                        .in_shock
                        .iter_mut()
                        .zip(&conditions.first_order)
                        .for_each(|(flag, failed)| *flag = flag.max(*failed));
                }
            }
            law if law.is_thermal() => conditions.in_shock.resize(start.cells(), 0.0),
            _ => {}
        }
        end.time = start.time + step;
        end.resize_like(start, start.cells());
        end.viscous.clone_from(&conditions.viscous);
        if !space.motion.is_fixed() {
            end.grid.copy_from(&start.grid);
        }
        Ok(())
    }

    /// One attempt at a step from `start`, which must have been surveyed, to `end`.
    fn attempt(
        &mut self,
        start: &State,
        step: f64,
        end: &mut State,
        report: &mut Report,
    ) -> Result<Summary, Trouble> {
        self.prepare(start, step, end)?;
        let outside = self.outside(start, end.time);
        let Self { space, sweeper, conditions, implicit, .. } = self;
        let summary = match implicit {
            Some(implicit) => implicit.step(
                implicit::Step { space, sweeper, start, step, end },
                conditions,
                outside,
                report,
            ),
            None => explicit::step(space, sweeper, conditions, start, step, end),
        }?;
        if !space.motion.is_fixed() {
            let [first, last] = start.grid.ends();
            let is_curved = start.grid.geometry() != Geometry::Planar;
            if is_curved && summary.travel[0] < 0.0 && first + summary.travel[0] <= 0.0 {
                sweeper.blame(0);
                return Err(Trouble::Cells("the mesh motion carries it through the origin"));
            }
            end.grid.place_faces([first + summary.travel[0], last + summary.travel[1]]);
        }
        tracers::advect(start, &sweeper.transfer, &space.boundaries, end);
        Ok(summary)
    }
}
