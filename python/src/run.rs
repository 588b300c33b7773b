//! Running without the interpreter's lock, while Ctrl-C and a progress bar still work.

use std::time::{Duration, Instant};

use pyo3::prelude::*;
use relshock::{Flow, Simulation};

use crate::errors::raised;

/// The time between two visits to the interpreter. Each may wait 5 ms for another thread's turn to end.
const INTERVAL: Duration = Duration::from_millis(200);

/// Runs to `time`, and tells any `bar` the time and the steps now and then. An exception from that
/// or from a signal's handler ends the run between two steps.
pub fn until(
    py: Python<'_>,
    simulation: &mut Simulation,
    time: f64,
    bar: Option<&Py<PyAny>>,
) -> PyResult<()> {
    let show = |py: Python<'_>, simulation: &Simulation| match bar {
        Some(bar) => {
            bar.call_method1(py, "show", (simulation.time(), simulation.report().steps)).map(drop)
        }
        None => Ok(()),
    };
    let (mut last, mut visit) = (Instant::now(), Ok(()));
    let mut watch = |simulation: &Simulation| {
        if last.elapsed() >= INTERVAL {
            visit = Python::attach(|py| py.check_signals().and_then(|()| show(py, simulation)));
            last = Instant::now();
        }
        Ok(if visit.is_ok() { Flow::Continue } else { Flow::Stop })
    };
    let outcome = raised(py.detach(|| simulation.run_observed(time, &mut watch)));
    let closed = show(py, simulation)
        .and_then(|()| bar.map_or(Ok(()), |bar| bar.call_method0(py, "close").map(drop)));
    visit.and(outcome).and(closed)
}
