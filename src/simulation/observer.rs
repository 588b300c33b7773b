//! Watching a run.

use super::Simulation;
use crate::error::{Result, collect, finite};

/// Whether a run goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flow {
    /// Take the next step.
    Continue,
    /// End the run here, without an error.
    Stop,
}

/// Something that looks at a simulation between steps. Closures are observers, and so are pairs.
pub trait Observer {
    /// Looks at the simulation. An error ends the run and is passed on.
    fn observe(&mut self, simulation: &Simulation) -> Result<Flow>;

    /// The next time at which a step must end exactly.
    fn next_time(&self) -> Option<f64> {
        None
    }
}

impl<F: FnMut(&Simulation) -> Result<Flow>> Observer for F {
    fn observe(&mut self, simulation: &Simulation) -> Result<Flow> {
        self(simulation)
    }
}

impl<A: Observer, B: Observer> Observer for (A, B) {
    fn observe(&mut self, simulation: &Simulation) -> Result<Flow> {
        let flows = [self.0.observe(simulation)?, self.1.observe(simulation)?];
        Ok(if flows.contains(&Flow::Stop) { Flow::Stop } else { Flow::Continue })
    }

    fn next_time(&self) -> Option<f64> {
        [self.0.next_time(), self.1.next_time()].into_iter().flatten().reduce(f64::min)
    }
}

/// Calls a function once at each of the given times, exactly. Times already past are skipped.
#[derive(Clone, Debug)]
pub struct AtTimes<F> {
    /// The times still to come, latest first.
    times: Vec<f64>,
    action: F,
}

impl<F: FnMut(&Simulation) -> Result<Flow>> AtTimes<F> {
    /// An observer for `times`, in any order.
    pub fn new(times: impl IntoIterator<Item = f64>, action: F) -> Result<Self> {
        let times = times.into_iter().map(|time| finite("an output time", time));
        let mut times = collect("output times", times)?;
        times.sort_unstable_by(|a, b| b.total_cmp(a));
        Ok(Self { times, action })
    }
}

impl<F: FnMut(&Simulation) -> Result<Flow>> Observer for AtTimes<F> {
    fn observe(&mut self, simulation: &Simulation) -> Result<Flow> {
        let mut due = false;
        while let Some(time) = self.times.pop_if(|time| *time <= simulation.time()) {
            due |= time == simulation.time();
        }
        if due { (self.action)(simulation) } else { Ok(Flow::Continue) }
    }

    fn next_time(&self) -> Option<f64> {
        self.times.last().copied()
    }
}
