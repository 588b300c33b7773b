//! How the faces move.

use std::fmt;
use std::sync::Arc;

use crate::boundary::{Boundary, starts_at_origin};
use crate::error::{Result, finite, require};
use crate::grid::{Geometry, Grid};
use crate::terms::motion::FaceSpeeds;

/// How the faces of the grid move.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum MeshMotion {
    /// Not at all.
    #[default]
    Fixed,
    /// With the gas, which resolves the thin shell behind a fast shock.
    ///
    /// The grid gives only the interval and a budget of cells. They are graded towards any jumps in
    /// the initial state, then split and merged as the flow needs. The two ends stay put, unless
    /// they are periodic: then the whole interval travels with the gas.
    Fluid,
    /// At a user's velocity; see [`MeshMotion::prescribed`].
    Prescribed(FaceVelocity),
}

/// The function inside [`MeshMotion::Prescribed`].
#[derive(Clone)]
pub struct FaceVelocity(Arc<dyn Fn(f64, f64) -> f64 + Send + Sync>);

impl fmt::Debug for FaceVelocity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("FaceVelocity")
    }
}

impl MeshMotion {
    /// Moves every face, the ends too, at `velocity(x, t)`. Cells are never split or merged, so
    /// faces must not meet. The origin of a curved grid stays put.
    pub fn prescribed(velocity: impl Fn(f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::Prescribed(FaceVelocity(Arc::new(velocity)))
    }

    pub(crate) fn is_fixed(&self) -> bool {
        matches!(self, Self::Fixed)
    }

    pub(crate) fn is_fluid(&self) -> bool {
        matches!(self, Self::Fluid)
    }

    /// The given speed of each face in the middle of a step; none on a fixed mesh.
    pub(crate) fn face_speeds(
        &self,
        grid: &Grid,
        boundaries: &[Boundary; 2],
        time: f64,
        step: f64,
        FaceSpeeds { given: speeds, ride, .. }: &mut FaceSpeeds,
    ) -> Result<()> {
        *ride = self.is_fluid();
        speeds.resize(if self.is_fixed() { 0 } else { grid.cells() + 1 }, 0.0);
        let Self::Prescribed(FaceVelocity(velocity)) = self else { return Ok(()) };
        let (half, last) = (0.5 * step, grid.cells());
        for (face, (speed, &x)) in speeds.iter_mut().zip(&grid.faces).enumerate() {
            *speed = velocity(x + half * velocity(x, time), time + half);
            let is_wall = face % last == 0 && boundaries[face / last].is_wall();
            finite("the velocity", *speed)
                .and_then(|speed| {
                    require(
                        !is_wall || speed.abs() < 1.0,
                        "a wall's velocity",
                        speed,
                        "below the speed of light, 1",
                    )
                })
                .map_err(|error| error.at("mesh motion", x, time))?;
        }
        if boundaries[0].is_periodic() {
            speeds[last] = speeds[0];
        } else if starts_at_origin(grid) {
            speeds[0] = 0.0;
        }
        Ok(())
    }
}

/// Lays out the faces of a grid whose widths a step has changed, and whose ends have gone by
/// `travel`. It refuses to carry a curved grid to the origin or through it.
pub(crate) fn move_faces(grid: &mut Grid, travel: [f64; 2]) -> bool {
    let [first, last] = grid.ends();
    grid.place_faces([first + travel[0], last + travel[1]]);
    grid.geometry() == Geometry::Planar || travel[0] >= 0.0 || first + travel[0] > 0.0
}
