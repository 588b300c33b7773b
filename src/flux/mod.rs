//! Signal speeds and the flux through a face.
//!
//! ```
//! use relshock::{IdealGas, Primitive, flux};
//!
//! let gas = IdealGas::new(5.0 / 3.0)?;
//! let state = Primitive::new(2.0, 3.0, 1.0);
//! assert!((flux::hllc(&gas, state, state)?.mass - 6.0).abs() < 1e-12);
//! # Ok::<(), relshock::Error>(())
//! ```

pub(crate) mod kinematics;
mod quasilinear;
mod riemann;
mod shock;
mod waves;

use crate::eos::EquationOfState;
use crate::error::Result;
use crate::state::{Basis, Fluid, Primitive};
pub(crate) use quasilinear::{Forcing, Quasilinear};
pub(crate) use riemann::Face;
pub(crate) use shock::{Shock, behind_shock};
pub(crate) use waves::Waves;

/// What crosses a face per area and time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flux {
    /// D v.
    pub mass: f64,
    /// M v + p.
    pub momentum: f64,
    /// (E + p) v.
    pub energy: f64,
    /// The transverse momentum times v.
    pub transverse_momentum: f64,
}

/// The HLLC flux of Mignone and Bodo through a face at rest between two states.
pub fn hllc<G: EquationOfState>(gas: &G, left: Primitive, right: Primitive) -> Result<Flux> {
    let [left, right] =
        [left.validated()?, right.validated()?].map(|state| Fluid::new(gas, state, None));
    let flux = Face::AT_REST.solve(Basis::SLOW, &left, &right).flux;
    let [mass, momentum, energy, transverse_momentum] = Basis::SLOW.to_laboratory(flux);
    Ok(Flux { mass, momentum, energy, transverse_momentum })
}

/// The speeds of the sound waves that run left and right; (v ∓ c) / (1 ∓ v c) without shear.
pub fn signal_speeds<G: EquationOfState>(gas: &G, state: Primitive) -> Result<[f64; 2]> {
    let waves = Waves::new(&Fluid::new(gas, state.validated()?, None));
    Ok([waves.velocity + waves.backward, waves.velocity + waves.forward])
}
