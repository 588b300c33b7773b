//! Analytic solutions, to measure a scheme against and to start a run from.
//!
//! | Type | Flow |
//! |---|---|
//! | [`RiemannSolution`] | The decay of a jump, for any gas, with transverse motion and vacuum |

mod isentrope;
mod kinematics;
mod quadrature;
mod riemann;
mod root;
mod shock;
mod wave;

pub use riemann::RiemannSolution;
pub use wave::Wave;
