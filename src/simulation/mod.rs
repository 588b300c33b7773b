//! The builder, the run loop and the fields.

mod assembly;
mod builder;
mod fields;
mod host;
mod observer;
mod restart;
mod snapshot;

use std::fmt;

use crate::error::{Error, Result, non_negative, positive, require};
use crate::stepper::{Balance, Driver, Report, SteadyReport, SteadySolver, StepControl};
pub use builder::{Builder, Missing, Resumed};
use fields::Derived;
pub use observer::{AtTimes, Flow, Observer};

/// The rounding, relative to the length of a run, of an output time that was summed from many parts.
const SUMMED_ROUNDING: f64 = 1e-11;

/// A gas on a grid, and everything needed to advance it.
///
/// After any error it still holds its last good state and can go on.
pub struct Simulation {
    driver: Driver,
    derived: Derived,
}

impl fmt::Debug for Simulation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Simulation");
        fields
            .field("time", &self.time())
            .field("cells", &self.grid().cells())
            .finish_non_exhaustive()
    }
}

impl Simulation {
    /// Starts to describe a simulation. It needs a grid, a gas and an initial state.
    pub fn builder() -> Builder {
        Builder::new()
    }

    /// The current time.
    pub fn time(&self) -> f64 {
        self.driver.progress.state.time
    }

    /// The counts of steps, iterations and fallbacks so far.
    pub fn report(&self) -> Report {
        self.driver.progress.report
    }

    /// The totals of mass, momentum and energy against what has crossed the boundaries and what
    /// the sources have given.
    pub fn balance(&self) -> Balance {
        let progress = &self.driver.progress;
        progress.ledger.balance(&progress.state, self.driver.integrator.space.basis)
    }

    /// Takes one step of the size that the step control chooses, and returns that size.
    pub fn step(&mut self) -> Result<f64> {
        self.advance(f64::INFINITY)
    }

    /// Advances by exactly `step`, whatever the step control would choose.
    ///
    /// That is one step, unless it is beyond the explicit method's stability or the ladder has to
    /// shorten it; then several cover the interval. On an error the whole interval is undone.
    pub fn step_by(&mut self, step: f64) -> Result<()> {
        let end = self.time() + positive("the step", step)?;
        require(
            end > self.time() && end.is_finite(),
            "the step",
            step,
            "large enough to change the time",
        )?;
        self.derived = Derived::default();
        self.driver.step_to(end)
    }

    /// Steps until exactly `time`, and returns the [`report`](Self::report).
    pub fn run_until(&mut self, time: f64) -> Result<Report> {
        self.run_observed(time, &mut |_: &Self| Ok(Flow::Continue))
    }

    /// Steps until exactly `time`, or until `observer` says to stop. It sees the state before the
    /// first step and after every step, and gets a time that it asks for within rounding of the end.
    pub fn run_observed(&mut self, time: f64, observer: &mut impl Observer) -> Result<Report> {
        require(
            time >= self.time() && time.is_finite(),
            "the end time",
            time,
            "finite and not in the past",
        )?;
        let limit = self.driver.step_limit();
        let slack = 4.0 * f64::EPSILON * time.abs() + SUMMED_ROUNDING * (time - self.time());
        let mut steps = 0;
        while self.show(observer, time, slack)? == Flow::Continue && self.time() < time {
            if steps == limit {
                return Err(Error::StepLimit { limit, time: self.time() });
            }
            let stop = observer
                .next_time()
                .filter(|&next| next > self.time())
                .map_or(time, |next| next.min(time));
            self.advance(stop)?;
            steps += 1;
        }
        Ok(self.report())
    }

    /// Replaces the state by the steady one that it leads to, and restarts the balance.
    ///
    /// The time does not change, and boundaries and sources are taken at it. It needs an implicit
    /// stepper, a fixed mesh and no tracers.
    pub fn solve_steady(&mut self, solver: SteadySolver) -> Result<SteadyReport> {
        self.derived = Derived::default();
        self.driver.solve_steady(solver)
    }

    /// Changes the coefficient of the [artificial viscosity](Builder::viscosity).
    pub fn set_viscosity(&mut self, coefficient: f64) -> Result<()> {
        self.driver.integrator.space.viscosity = non_negative("the viscosity", coefficient)?;
        let state = &mut self.driver.progress.state;
        if coefficient > 0.0 {
            state.viscous.resize(state.cells(), 0.0);
        }
        self.driver.invalidate();
        Ok(())
    }

    /// Changes how the size of a step is chosen.
    pub fn set_step_control(&mut self, control: StepControl) -> Result<()> {
        self.driver.control = control.validated(self.driver.integrator.implicit.is_none())?;
        Ok(())
    }

    /// Lets `observer` look. At the `end` of a run, the clock shows a time that it waits for if that
    /// is only rounding away.
    fn show(&mut self, observer: &mut impl Observer, end: f64, slack: f64) -> Result<Flow> {
        let now = self.time();
        let awaited =
            observer.next_time().filter(|&next| now == end && (end..=end + slack).contains(&next));
        self.driver.progress.state.time = awaited.unwrap_or(now);
        let flow = observer.observe(self);
        self.driver.progress.state.time = now;
        flow
    }

    fn advance(&mut self, until: f64) -> Result<f64> {
        self.derived = Derived::default();
        self.driver.step(until)
    }
}
