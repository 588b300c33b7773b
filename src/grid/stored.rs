//! The checks on a grid that was read back from storage.

use super::Grid;
use crate::error::{Result, finite, positive, require};

impl Grid {
    /// Checks that its widths are those between its faces.
    pub(crate) fn check_widths(&self) -> Result<()> {
        let [first, last] = self.ends();
        let slack = 1e-9 * finite("the end of the grid", first.abs() + last.abs())?;
        for (cell, &width) in self.widths.iter().enumerate() {
            let gap = (self.faces[cell + 1] - self.faces[cell] - width).abs();
            let fits = if self.uniform {
                gap <= slack && width == self.widths[0]
            } else {
                // The last face of a moving mesh travels by itself, and keeps the rounding of its path.
                gap <= slack || cell + 1 == self.cells()
            };
            positive("the width of a cell", width)?;
            require(fits, "the width of a cell", width, "the distance between its faces")?;
        }
        Ok(())
    }
}

/// The fields of a [`Grid`] before they are checked.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(rename = "Grid")]
pub(super) struct Stored {
    faces: Vec<f64>,
    widths: Vec<f64>,
    geometry: super::Geometry,
    uniform: bool,
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Grid {
    type Error = crate::Error;

    fn try_from(Stored { faces, widths, geometry, uniform }: Stored) -> Result<Self> {
        if widths.len() < Self::MIN_CELLS {
            return Err(crate::Error::TooFewCells {
                cells: widths.len(),
                minimum: Self::MIN_CELLS,
            });
        }
        crate::error::check_length("the array of faces", faces.len(), widths.len() + 1)?;
        let grid = Self { faces, widths, geometry, uniform };
        grid.check_widths()?;
        grid.with_geometry(geometry)
    }
}
