//! What lies outside an explosion, and what drives it from within.

use std::f64::consts::PI;

use super::region::cold_temperature;
use crate::boundary::{Boundary, vacuum_beside};
use crate::state::Primitive;

/// A medium that is `state` at `radius`, and whose density and pressure fall as r^−`k`.
///
/// It serves [`Boundary::medium`], [`InitialState::new`](super::InitialState::new) and
/// [`Builder::initial`](crate::Builder::initial).
pub fn power_law(
    state: Primitive,
    radius: f64,
    k: f64,
) -> impl Fn(f64) -> Primitive + Copy + Send + Sync {
    move |r| {
        let share = (radius / r).powf(k);
        Primitive { rho: share * state.rho, p: share * state.p, ..state }
    }
}

/// The inner boundary of a sphere, at `radius`, through which a cold wind blows.
///
/// `luminosity` is its kinetic power as a function of time, and `lorentz` its Lorentz factor. Where
/// the luminosity is zero the engine is off, and leaves a vacuum. A sudden change is timed to within a
/// step. If the engine starts again after a pause, set [`max_step`](crate::Builder::max_step) below
/// the length of a pulse.
///
/// ```
/// use relshock::cgs::SECOND;
///
/// let luminosity = |t: f64| if t < 10.0 * SECOND { 1e52 / SECOND } else { 0.0 };
/// let engine = relshock::setup::engine(1e12, luminosity, |t| 250.0 + 150.0 * (t / SECOND).sin());
/// ```
pub fn engine(
    radius: f64,
    luminosity: impl Fn(f64) -> f64 + Send + Sync + 'static,
    lorentz: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> Boundary {
    Boundary::custom(move |time, inside| {
        let (luminosity, lorentz) = (luminosity(time), lorentz(time));
        if luminosity == 0.0 {
            return vacuum_beside(inside);
        }
        let u = ((lorentz - 1.0) * (lorentz + 1.0)).sqrt();
        let rho = luminosity / (4.0 * PI * radius * radius * u * (lorentz - 1.0));
        Primitive::new(rho, u, cold_temperature(lorentz) * rho)
    })
}
