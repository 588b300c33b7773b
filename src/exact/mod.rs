//! Analytic solutions, to measure a scheme against and to start a run from.
//!
//! | Type | Flow |
//! |---|---|
//! | [`RiemannSolution`] | The decay of a jump, for any gas, with transverse motion and vacuum |
//! | [`ShockReflection`] | Cold gas that runs into a wall, an axis or a point |
//! | [`StandingShock`] | A steady spherical wind through a shock |
//! | [`Michel`] | Steady accretion onto a black hole |
//! | [`BlandfordMcKee`] | An ultrarelativistic spherical blast wave |
//! | [`SedovTaylor`] | A Newtonian one |

mod blandford_mckee;
mod isentrope;
mod michel;
mod radial;
mod reflection;
mod riemann;
mod sedov_taylor;
mod standing_shock;
mod wave;

pub use blandford_mckee::BlandfordMcKee;
pub use michel::Michel;
pub use reflection::ShockReflection;
pub use riemann::RiemannSolution;
pub use sedov_taylor::SedovTaylor;
pub use standing_shock::StandingShock;
pub use wave::Wave;
