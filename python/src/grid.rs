//! Cells and geometry.

use pyo3::prelude::*;
use relshock::Geometry;

use crate::arrays::{Array, array, vector};
use crate::errors::{count, raised};

const GEOMETRIES: [(&str, Geometry); 3] = [
    ("planar", Geometry::Planar),
    ("cylindrical", Geometry::Cylindrical),
    ("spherical", Geometry::Spherical),
];

/// The cells between rising `faces`, in a 'planar', 'cylindrical' or 'spherical' geometry.
#[pyclass(frozen, module = "relshock")]
pub struct Grid(pub relshock::Grid);

impl Grid {
    pub fn with_geometry(grid: relshock::Result<relshock::Grid>, geometry: &str) -> PyResult<Self> {
        let geometry = crate::chosen("the geometry", geometry, &GEOMETRIES)?;
        raised(grid.and_then(|grid| grid.with_geometry(geometry))).map(Self)
    }
}

fn cell_count(cells: &Bound<'_, PyAny>) -> PyResult<usize> {
    count("the number of cells", cells)
}

#[pymethods]
impl Grid {
    #[new]
    #[pyo3(signature = (faces, geometry = "planar"))]
    fn new(faces: &Bound<'_, PyAny>, geometry: &str) -> PyResult<Self> {
        Self::with_geometry(relshock::Grid::from_faces(vector("faces", faces)?), geometry)
    }

    /// Equal cells.
    #[staticmethod]
    #[pyo3(signature = (start, end, cells, geometry = "planar"))]
    fn uniform(start: f64, end: f64, cells: &Bound<'_, PyAny>, geometry: &str) -> PyResult<Self> {
        Self::with_geometry(relshock::Grid::uniform(start..end, cell_count(cells)?), geometry)
    }

    /// Cells of equal width in the logarithm of the position.
    #[staticmethod]
    #[pyo3(signature = (start, end, cells, geometry = "planar"))]
    fn logarithmic(
        start: f64,
        end: f64,
        cells: &Bound<'_, PyAny>,
        geometry: &str,
    ) -> PyResult<Self> {
        Self::with_geometry(relshock::Grid::logarithmic(start..end, cell_count(cells)?), geometry)
    }

    /// Cells that are each `ratio` times as wide as the one before.
    #[staticmethod]
    #[pyo3(signature = (start, end, cells, ratio, geometry = "planar"))]
    fn geometric(
        start: f64,
        end: f64,
        cells: &Bound<'_, PyAny>,
        ratio: f64,
        geometry: &str,
    ) -> PyResult<Self> {
        Self::with_geometry(
            relshock::Grid::geometric(start..end, cell_count(cells)?, ratio),
            geometry,
        )
    }

    /// The number of cells.
    #[getter]
    fn cells(&self) -> usize {
        self.0.cells()
    }

    /// The name of the geometry.
    #[getter]
    fn geometry(&self) -> &'static str {
        GEOMETRIES
            .iter()
            .find(|(_, geometry)| *geometry == self.0.geometry())
            .map_or("", |(name, _)| name)
    }

    /// The positions of the faces.
    #[getter]
    fn faces<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.0.faces().iter().copied())
    }

    /// The midpoints of the cells.
    #[getter]
    fn centres<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.0.centres())
    }

    /// Their widths.
    #[getter]
    fn widths<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.0.widths().iter().copied())
    }

    /// Their volumes: per unit area, per radian and length, or per steradian.
    #[getter]
    fn volumes<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.0.volumes())
    }

    fn __repr__(&self) -> String {
        let faces = self.0.faces();
        format!(
            "<{} Grid of {} cells from {:?} to {:?}>",
            self.geometry(),
            self.cells(),
            faces[0],
            faces[self.cells()]
        )
    }
}
