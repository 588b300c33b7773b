//! The exact solutions. Each `sample` gives a dict of arrays: 'rho', 'u', 'p', 'ut', 'b', 'v' and 'lorentz'.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use relshock::{Error, Primitive, exact};

use crate::arrays::sampled;
use crate::callbacks::Function;
use crate::errors::raised;
use crate::parts::{Gas, IdealGas, Metric, with_gas};
use crate::state::{Given, State};

type Fields<'py> = PyResult<Bound<'py, PyDict>>;

fn checked(time: f64) -> PyResult<f64> {
    raised(if time.is_finite() {
        Ok(time)
    } else {
        Err(Error::invalid("the time", time, "finite"))
    })
}

/// The flow from two uniform states that meet at x = 0 at t = 0.
#[pyclass(frozen, module = "relshock.exact")]
pub struct RiemannSolution {
    at_speed: Function<Primitive>,
    star: Option<(Primitive, Primitive)>,
}

#[pymethods]
impl RiemannSolution {
    #[new]
    fn new(gas: Gas, left: Given, right: Given) -> PyResult<Self> {
        with_gas!(gas, |gas| {
            let solution = raised(exact::RiemannSolution::new(gas, left.0, right.0))?;
            Ok(Self {
                star: solution.star(),
                at_speed: Box::new(move |speed| solution.sample(speed)),
            })
        })
    }

    /// The states on the two sides of the contact, or `None` if a vacuum opens.
    #[getter]
    fn star(&self) -> Option<(State, State)> {
        self.star.map(|(left, right)| (State(left), State(right)))
    }

    /// The fields at `x` and a time `t`; up to t = 0 they are the initial ones.
    fn sample<'py>(&self, x: &Bound<'py, PyAny>, t: f64) -> Fields<'py> {
        let t = checked(t)?;
        sampled(x, |x| Ok((self.at_speed)(if t > 0.0 { x / t } else { 1.0_f64.copysign(x) })))
    }
}

/// The ultra-relativistic blast wave whose shock is at `radius` with `shock_lorentz`, in a medium that
/// is `ambient` there and falls as r^−`k`.
#[pyclass(frozen, module = "relshock.exact")]
pub struct BlandfordMcKee(exact::BlandfordMcKee);

#[pymethods]
impl BlandfordMcKee {
    #[new]
    #[pyo3(signature = (ambient, radius, shock_lorentz, k = 0.0))]
    fn new(ambient: Given, radius: f64, shock_lorentz: f64, k: f64) -> PyResult<Self> {
        raised(exact::BlandfordMcKee::in_power_law(ambient.0, radius, shock_lorentz, k)).map(Self)
    }

    /// The time at which the shock is at the radius that was given.
    #[getter]
    fn start_time(&self) -> f64 {
        self.0.start_time()
    }

    /// The energy of the blast wave.
    #[getter]
    fn energy(&self) -> f64 {
        self.0.energy()
    }

    /// The radius of the shock.
    fn shock_radius(&self, t: f64) -> PyResult<f64> {
        Ok(self.0.shock_radius(checked(t)?))
    }

    /// Its Lorentz factor.
    fn shock_lorentz(&self, t: f64) -> PyResult<f64> {
        Ok(self.0.shock_lorentz(checked(t)?))
    }

    /// The fields at the radii `r` and a time `t`.
    fn sample<'py>(&self, r: &Bound<'py, PyAny>, t: f64) -> Fields<'py> {
        let t = checked(t)?;
        sampled(r, |r| Ok(self.0.sample(r, t)))
    }
}

/// The Newtonian blast wave of an `energy`, in a medium that is `ambient` at `radius` and falls as r^−`k`.
#[pyclass(frozen, module = "relshock.exact")]
pub struct SedovTaylor(exact::SedovTaylor);

#[pymethods]
impl SedovTaylor {
    #[new]
    #[pyo3(signature = (gas, energy, ambient, radius = 1.0, k = 0.0))]
    fn new(gas: &IdealGas, energy: f64, ambient: Given, radius: f64, k: f64) -> PyResult<Self> {
        raised(exact::SedovTaylor::new(gas.0, energy, ambient.0, radius, k)).map(Self)
    }

    /// The radius of the shock.
    fn shock_radius(&self, t: f64) -> PyResult<f64> {
        Ok(self.0.shock_radius(checked(t)?))
    }

    /// The fields at the radii `r` and a time `t`.
    fn sample<'py>(&self, r: &Bound<'py, PyAny>, t: f64) -> Fields<'py> {
        let t = checked(t)?;
        sampled(r, |r| Ok(self.0.sample(r, t)))
    }
}

/// A cold `inflow` that meets a wall, an axis or the origin, in 1, 2 or 3 `dimensions`.
#[pyclass(frozen, module = "relshock.exact")]
pub struct ShockReflection(exact::ShockReflection);

#[pymethods]
impl ShockReflection {
    #[new]
    fn new(gas: &IdealGas, inflow: Given, dimensions: u32) -> PyResult<Self> {
        raised(exact::ShockReflection::new(gas.0, inflow.0, dimensions)).map(Self)
    }

    /// The speed of the shock.
    #[getter]
    fn shock_speed(&self) -> f64 {
        self.0.shock_speed()
    }

    /// The fields at the distances `r` and a time `t`.
    fn sample<'py>(&self, r: &Bound<'py, PyAny>, t: f64) -> Fields<'py> {
        let t = checked(t)?;
        sampled(r, |r| Ok(self.0.sample(r, t)))
    }
}

/// A steady spherical wind that is `inflow` at `inner_radius`, and has a shock at `shock_radius`.
#[pyclass(frozen, module = "relshock.exact")]
pub struct StandingShock(exact::StandingShock);

#[pymethods]
impl StandingShock {
    #[new]
    fn new(gas: &IdealGas, inner_radius: f64, inflow: Given, shock_radius: f64) -> PyResult<Self> {
        raised(exact::StandingShock::new(gas.0, inner_radius, inflow.0, shock_radius)).map(Self)
    }

    /// The fields at the radii `r`.
    fn sample<'py>(&self, r: &Bound<'py, PyAny>) -> Fields<'py> {
        sampled(r, |r| Ok(self.0.sample(r)))
    }
}

/// Steady spherical accretion of gas with p = ρ^γ onto a `mass`.
#[pyclass(frozen, module = "relshock.exact")]
pub struct Michel(exact::Michel);

#[pymethods]
impl Michel {
    #[new]
    fn new(gas: &IdealGas, mass: f64, sonic_radius: f64) -> PyResult<Self> {
        raised(exact::Michel::new(gas.0, mass, sonic_radius)).map(Self)
    }

    /// 4π r² ρ |dr/dτ|.
    #[getter]
    fn accretion_rate(&self) -> f64 {
        self.0.accretion_rate()
    }

    /// The fields at the radii `r`, for the normal observer of a `metric` with the same mass.
    fn sample<'py>(&self, r: &Bound<'py, PyAny>, metric: &Metric) -> Fields<'py> {
        sampled(r, |r| raised(self.0.state(&metric.0, r)))
    }
}
