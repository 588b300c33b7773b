//! A progress bar on standard error, which shows only in a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use relshock::{Flow, Result, Simulation};

const TICKS: f64 = 1000.0;

/// An observer that shows the `share` of the run which is done, and clears its line when dropped.
pub fn bar(share: impl Fn(&Simulation) -> f64) -> impl FnMut(&Simulation) -> Result<Flow> {
    let style =
        ProgressStyle::with_template("{bar:40} {percent}% {elapsed}").expect("a valid template");
    let bar =
        ProgressBar::new(TICKS as u64).with_style(style).with_finish(ProgressFinish::AndClear);
    move |simulation| {
        if !bar.is_hidden() {
            bar.set_position((TICKS * share(simulation)) as u64);
        }
        Ok(Flow::Continue)
    }
}

/// That for a run from t = 0 to `end`.
pub fn until(end: f64) -> impl FnMut(&Simulation) -> Result<Flow> {
    bar(move |simulation| simulation.time() / end)
}

/// That for one over many decades of time, from `start` to `end`.
pub fn in_decades(start: f64, end: f64) -> impl FnMut(&Simulation) -> Result<Flow> {
    bar(move |simulation| (simulation.time() / start).ln() / (end / start).ln())
}
