//! Stationary spacetimes: black holes, stars, and your own.
//!
//! The flow is radial, in the equatorial plane if anything rotates. There the line element is
//!
//! ds² = −α² dt² + γ (dr + β dt)² + R² (dφ − ω dt)².
//!
//! Positions and times are r and t. A [`Primitive`] is what the *normal observer* measures, whose
//! world line is orthogonal to the slices of constant t. That one is at rest where β and ω vanish.
//! So u = √γ (u^r + β u^t), ut = R (u^φ − ω u^t) and W = α u^t.
//!
//! ```
//! use relshock::metric::{KerrSchild, Metric};
//! use relshock::{Geometry, Grid, IdealGas, Primitive, Simulation};
//!
//! let hole = KerrSchild::new(1.0)?;
//! let mut simulation = Simulation::builder()
//!     .grid(Grid::logarithmic(1.5..50.0, 64)?.with_geometry(Geometry::Spherical)?)
//!     .gas(IdealGas::new(4.0 / 3.0)?)
//!     .metric(hole)
//!     .initial(|_| Primitive::new(1.0, 0.0, 0.01))
//!     .build()?;
//! simulation.run_until(5.0)?;
//! let [_, radial, _] = hole.at(1.5).four_velocity(&simulation.states().next().unwrap());
//! assert!(radial < -0.5);
//! # Ok::<(), relshock::Error>(())
//! ```

mod charts;
mod coefficients;
mod frame;
mod spacetime;

#[cfg(doc)]
use crate::Primitive;
use crate::scalar::Real;
pub use charts::{Kerr, KerrSchild, Schwarzschild};
pub use coefficients::Coefficients;
pub(crate) use frame::{Frame, Tide};
pub(crate) use spacetime::{AnyMetric, Spacetime};

/// A metric that depends on the radius alone. The solver takes its derivatives.
///
/// ```
/// use relshock::metric::{Coefficients, Metric};
/// use relshock::scalar::Real;
///
/// /// A hole of unit mass with a charge.
/// struct ReissnerNordstrom(f64);
///
/// impl Metric for ReissnerNordstrom {
///     fn at<R: Real>(&self, r: R) -> Coefficients<R> {
///         let f = R::one() - R::of(2.0) / r + (R::of(self.0) / r).squared();
///         Coefficients::new(f.sqrt(), R::one() / f, r)
///     }
/// }
/// ```
pub trait Metric: Send + Sync + 'static {
    /// The coefficients at the coordinate `r`.
    fn at<R: Real>(&self, r: R) -> Coefficients<R>;
}
