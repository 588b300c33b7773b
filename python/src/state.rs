//! The state of the gas at a point.

use pyo3::prelude::*;
use relshock::Primitive;

use crate::errors::{raised, wrong_type};

/// The gas at a point, with c = 1.
///
/// `rho` is the rest-frame density, `u` = W v the four-velocity along the grid, `p` the pressure, `ut`
/// the four-velocity across the grid and `b` the magnetic field across it, whose pressure is b²/2. A
/// tuple of three to five of these serves wherever a state is wanted.
#[pyclass(frozen, eq, module = "relshock")]
#[derive(Clone, Copy, PartialEq)]
pub struct State(pub Primitive);

/// An argument that is a [`State`] or a sequence of its numbers.
#[derive(Clone, Copy)]
pub struct Given(pub Primitive);

impl FromPyObject<'_, '_> for Given {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(state) = given.cast::<State>() {
            return Ok(Self(state.get().0));
        }
        let state = match given.extract::<Vec<f64>>().as_deref() {
            Ok(&[rho, u, p]) => State::new(rho, u, p, 0.0, 0.0),
            Ok(&[rho, u, p, ut]) => State::new(rho, u, p, ut, 0.0),
            Ok(&[rho, u, p, ut, b]) => State::new(rho, u, p, ut, b),
            _ => return Err(wrong_type("a state", &given, "a State or the numbers (rho, u, p)")),
        };
        Ok(Self(state.0))
    }
}

#[pymethods]
impl State {
    #[new]
    #[pyo3(signature = (rho, u, p, ut = 0.0, b = 0.0))]
    fn new(rho: f64, u: f64, p: f64, ut: f64, b: f64) -> Self {
        Self(Primitive::new(rho, u, p).with_transverse(ut).with_field(b))
    }

    /// A state from the ordinary velocities along the grid and across it.
    #[staticmethod]
    #[pyo3(signature = (rho, v, p, vt = 0.0))]
    fn from_velocity(rho: f64, v: f64, p: f64, vt: f64) -> PyResult<Self> {
        raised(Primitive::from_velocities(rho, v, vt, p)).map(Self)
    }

    /// The rest-frame density.
    #[getter]
    fn rho(&self) -> f64 {
        self.0.rho
    }

    /// The four-velocity along the grid.
    #[getter]
    fn u(&self) -> f64 {
        self.0.u
    }

    /// The pressure of the gas.
    #[getter]
    fn p(&self) -> f64 {
        self.0.p
    }

    /// The four-velocity across the grid.
    #[getter]
    fn ut(&self) -> f64 {
        self.0.ut
    }

    /// The magnetic field in the fluid frame.
    #[getter]
    fn b(&self) -> f64 {
        self.0.b
    }

    /// The velocity along the grid.
    #[getter]
    fn v(&self) -> f64 {
        self.0.velocity()
    }

    /// The Lorentz factor.
    #[getter]
    fn lorentz(&self) -> f64 {
        self.0.lorentz_factor()
    }

    fn __getnewargs__(&self) -> (f64, f64, f64, f64, f64) {
        (self.0.rho, self.0.u, self.0.p, self.0.ut, self.0.b)
    }

    pub fn __repr__(&self) -> String {
        let Primitive { rho, u, p, ut, b, .. } = self.0;
        format!("State(rho={rho:?}, u={u:?}, p={p:?}, ut={ut:?}, b={b:?})")
    }
}
