//! The steady solver against explicit steps, for accretion over five decades of radius.

#[path = "../examples/support/mod.rs"]
mod support;

use std::f64::consts::PI;
use std::time::Instant;

use relshock::metric::KerrSchild;
use relshock::{Result, SteadySolver, Stepper};
use support::accretion::Accretion;

fn main() -> Result<()> {
    let accretion = Accretion::new(KerrSchild::new(1.0)?, 4.0 / 3.0, 1e3)?;
    let builder = || accretion.builder(1.5..1e5, 400);
    let (started, mut steady) = (Instant::now(), builder()?.build()?);
    let report = steady.solve_steady(SteadySolver::default())?;
    let (seconds, error) = (started.elapsed().as_secs_f64(), accretion.rate_error(&steady));
    println!("steady: {} pseudo-steps, {seconds:.3} s, rate within {error:.1e}", report.work.steps);

    // When the rate first comes within 0.5%. No signal leaves the gas that is left out here.
    let mut settling = accretion.builder(200.0..1e5, 100)?.stepper(Stepper::Explicit).build()?;
    loop {
        settling.run_until(1.02 * settling.time().max(1e3))?;
        let flux = settling.density()[0] * settling.coordinate_four_velocity()[1][0];
        let rate = -4.0 * PI * settling.grid().centres()[0].powi(2) * flux;
        if (rate / accretion.exact.accretion_rate() - 1.0).abs() < 5e-3 {
            break;
        }
    }
    let (started, mut explicit) = (Instant::now(), builder()?.stepper(Stepper::Explicit).build()?);
    explicit.run_until(200.0)?;
    let needed = started.elapsed().as_secs_f64() * settling.time() / explicit.time();
    println!("explicit: {needed:.0} s to t = {:.1e}: {:.0}x", settling.time(), needed / seconds);
    Ok(())
}
