//! The gases, metrics and sources that come with the crate.

use pyo3::prelude::*;
use relshock::metric::{self, Coefficients, Kerr, KerrSchild, Schwarzschild};
use relshock::scalar::Real;
use relshock::source::{PowerLawCooling, ThermalRelaxation};

use crate::errors::{raised, wrong_type};
use crate::state::State;

/// The ideal gas with an adiabatic index `gamma` in (1, 2].
#[pyclass(frozen, module = "relshock")]
pub struct IdealGas(pub relshock::IdealGas);

#[pymethods]
impl IdealGas {
    #[new]
    fn new(gamma: f64) -> PyResult<Self> {
        raised(relshock::IdealGas::new(gamma)).map(Self)
    }

    /// The adiabatic index.
    #[getter]
    fn gamma(&self) -> f64 {
        self.0.gamma()
    }
}

/// The Taub-Mathews gas, whose adiabatic index goes from 5/3 when cold to 4/3 when hot.
#[pyclass(frozen, module = "relshock")]
pub struct TaubMathews;

#[pymethods]
impl TaubMathews {
    #[new]
    fn new() -> Self {
        Self
    }
}

/// An argument that is either gas.
#[derive(Clone, Copy)]
pub enum Gas {
    Ideal(relshock::IdealGas),
    TaubMathews,
}

impl FromPyObject<'_, '_> for Gas {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match given.cast::<IdealGas>() {
            Ok(gas) => Ok(Self::Ideal(gas.get().0)),
            Err(_) if given.is_instance_of::<TaubMathews>() => Ok(Self::TaubMathews),
            Err(_) => Err(wrong_type("the gas", &given, "IdealGas(gamma) or TaubMathews()")),
        }
    }
}

/// Evaluates an expression for the crate's own type of a [`Gas`].
macro_rules! with_gas {
    ($given:expr, |$gas:ident| $body:expr) => {
        match $given {
            $crate::parts::Gas::Ideal($gas) => $body,
            $crate::parts::Gas::TaubMathews => {
                let $gas = relshock::TaubMathews;
                $body
            }
        }
    };
}
pub(crate) use with_gas;

#[derive(Clone, Copy)]
pub enum Chart {
    Schwarzschild(Schwarzschild),
    KerrSchild(KerrSchild),
    Kerr(Kerr),
}

impl metric::Metric for Chart {
    fn at<R: Real>(&self, r: R) -> Coefficients<R> {
        match self {
            Self::Schwarzschild(chart) => chart.at(r),
            Self::KerrSchild(chart) => chart.at(r),
            Self::Kerr(chart) => chart.at(r),
        }
    }
}

/// The spacetime of a black hole or a star. A mass is the length G M / c².
///
/// In a metric, states and sources are those that its normal observer measures.
#[pyclass(frozen, module = "relshock")]
pub struct Metric(pub Chart);

#[pymethods]
impl Metric {
    /// The outside of a mass that does not spin, for r > 2M.
    #[staticmethod]
    fn schwarzschild(mass: f64) -> PyResult<Self> {
        raised(Schwarzschild::new(mass)).map(Chart::Schwarzschild).map(Self)
    }

    /// The same hole in ingoing coordinates, which go through the horizon.
    #[staticmethod]
    fn kerr_schild(mass: f64) -> PyResult<Self> {
        raised(KerrSchild::new(mass)).map(Chart::KerrSchild).map(Self)
    }

    /// The equatorial plane of a hole with the `spin` a/M, outside the horizon.
    #[staticmethod]
    fn kerr(mass: f64, spin: f64) -> PyResult<Self> {
        raised(Kerr::new(mass, spin)).map(Chart::Kerr).map(Self)
    }

    /// The state at `r` of gas with dr/dτ = `ur` and the covariant u_φ = `angular`.
    #[pyo3(signature = (r, rho, ur, p, angular = 0.0))]
    fn state(&self, r: f64, rho: f64, ur: f64, p: f64, angular: f64) -> PyResult<State> {
        raised(metric::Metric::at(&self.0, r).state(rho, ur, p, angular)).map(State)
    }
}

#[derive(Clone, Copy)]
pub enum Law {
    PowerLaw(PowerLawCooling),
    Relaxation(ThermalRelaxation),
}

/// Heating or cooling, per volume and time in the fluid frame, with θ = p/ρ.
#[pyclass(frozen, module = "relshock")]
pub struct Source {
    pub law: Law,
    pub in_laboratory: bool,
}

#[pymethods]
impl Source {
    /// Q = −`coefficient` ρ^a θ^b (1 − `equilibrium`/θ). Bremsstrahlung has a = 2 and b = 1/2.
    ///
    /// With b < 1 and no equilibrium the gas reaches zero temperature, where the run ends with an error.
    #[staticmethod]
    #[pyo3(signature = (coefficient, density_exponent, temperature_exponent, equilibrium = 0.0))]
    fn power_law_cooling(
        coefficient: f64,
        density_exponent: f64,
        temperature_exponent: f64,
        equilibrium: f64,
    ) -> PyResult<Self> {
        let law = PowerLawCooling::new(coefficient, density_exponent, temperature_exponent);
        Ok(Self {
            law: Law::PowerLaw(raised(law.and_then(|law| law.with_equilibrium(equilibrium)))?),
            in_laboratory: false,
        })
    }

    /// θ relaxes to `temperature` over the proper `time`.
    #[staticmethod]
    fn thermal_relaxation(temperature: f64, time: f64) -> PyResult<Self> {
        Ok(Self {
            law: Law::Relaxation(raised(ThermalRelaxation::new(temperature, time))?),
            in_laboratory: false,
        })
    }

    /// The same law, radiated isotropically in the laboratory frame, so that it takes no momentum.
    fn in_laboratory_frame(&self) -> Self {
        Self { in_laboratory: true, ..*self }
    }
}
