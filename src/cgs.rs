//! Units for runs in which lengths are in centimetres and energies in ergs.
//!
//! With c = 1, a time is then the distance that light travels in it, and a mass is its rest energy.
//! Multiply by a unit to give a number to the crate, and divide by it to take one back.
//!
//! ```
//! use relshock::Primitive;
//! use relshock::cgs::{DAY, GRAM, PROTON_MASS, SECOND};
//!
//! // One proton in each cm³, and 10⁻¹² dyn/cm², which needs no factor.
//! let medium = Primitive::new(PROTON_MASS, 0.0, 1e-12);
//! assert!((medium.rho / GRAM - 1.673e-24).abs() < 1e-27);
//! let (luminosity, velocity, end) = (1e52 / SECOND, 3e9 / SECOND, 10.0 * DAY);
//! ```

/// A second. A velocity in cm/s or a luminosity in erg/s is divided by it.
pub const SECOND: f64 = 2.997_924_58e10;
/// 86,400 seconds.
pub const DAY: f64 = 86_400.0 * SECOND;
/// 365.25 days.
pub const YEAR: f64 = 365.25 * DAY;
/// A parsec.
pub const PARSEC: f64 = 3.085_677_581_491_367e18;
/// A gram. A density in g/cm³ is multiplied by it.
pub const GRAM: f64 = SECOND * SECOND;
/// The mass of a proton.
pub const PROTON_MASS: f64 = 1.672_621_924e-24 * GRAM;
/// The mass of the Sun.
pub const SOLAR_MASS: f64 = 1.988_41e33 * GRAM;
/// A kelvin, as the energy k T. For particles of mass m, p/ρ = k T / m.
pub const KELVIN: f64 = 1.380_649e-16;

/// A magnetic field of one gauss, which is 1/√(4π) where the pressure of a field is b²/2.
pub const GAUSS: f64 = 0.25 * std::f64::consts::FRAC_2_SQRT_PI;
