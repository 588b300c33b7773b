//! A cold shell that runs into a medium, with lengths in centimetres and energies in ergs.

use std::f64::consts::PI;

use relshock::setup::{Region, power_law};
use relshock::{
    Boundary, Error, Front, FrontKind, Geometry, Grid, MeshMotion, Primitive, Result, Simulation,
    TaubMathews,
};

use super::setups::Ready;

#[derive(Clone, Copy)]
pub struct Afterglow {
    pub energy: f64,
    pub lorentz: f64,
    pub width: f64,
    /// The medium has ρ = `scale` r^−`k`.
    pub scale: f64,
    pub k: f64,
}

impl Afterglow {
    /// The shell starts ten times its width from the centre.
    pub fn shell(&self) -> Result<Region> {
        Region::shell(self.energy, self.lorentz, 10.0 * self.width..11.0 * self.width)
    }

    pub fn medium(&self) -> impl Fn(f64) -> Primitive + Copy + Send + Sync + use<> {
        power_law(Primitive::new(self.scale, 0.0, 1e-10 * self.scale), 1.0, self.k)
    }

    /// The medium's mass between the shell's first place and `radius`.
    pub fn swept_mass(&self, radius: f64) -> f64 {
        let power = 3.0 - self.k;
        4.0 * PI * self.scale * (radius.powf(power) - (11.0 * self.width).powf(power)) / power
    }

    /// The clock starts as if the shell's front had left the centre at t = 0 with the speed of light.
    pub fn builder(
        &self,
        cells: usize,
    ) -> Result<Ready<impl Fn(f64) -> Primitive + use<>, TaubMathews>> {
        if !(self.width > 0.0 && self.width.is_finite()) {
            return Err(Error::invalid("the width of the shell", self.width, "positive"));
        }
        let shell = self.shell()?;
        Ok(Simulation::builder()
            .grid(Grid::uniform(shell.range(), cells)?.with_geometry(Geometry::Spherical)?)
            .gas(TaubMathews)
            .start_time(shell.range().end)
            .initial_state(shell)
            .boundaries(Boundary::Cavity, Boundary::medium(self.medium()))
            .mesh(MeshMotion::Fluid))
    }
}

/// The outermost one.
pub fn forward_shock(simulation: &Simulation) -> Option<Front> {
    simulation.fronts().into_iter().rfind(|front| front.kind == FrontKind::ForwardShock)
}
