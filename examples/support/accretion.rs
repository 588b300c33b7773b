//! Spherical accretion onto a hole of unit mass.

use std::f64::consts::PI;
use std::ops::Range;

use relshock::exact::Michel;
use relshock::metric::Metric;
use relshock::{Boundary, Geometry, Grid, IdealGas, Primitive, Result, Simulation};

use super::setups::Ready;

pub fn shells(radii: Range<f64>, cells: usize) -> Result<Grid> {
    Grid::logarithmic(radii, cells)?.with_geometry(Geometry::Spherical)
}

/// Michel's flow in one chart.
#[derive(Clone, Copy)]
pub struct Accretion<M> {
    pub metric: M,
    pub gas: IdealGas,
    pub exact: Michel,
}

impl<M: Metric + Copy> Accretion<M> {
    pub fn new(metric: M, gamma: f64, sonic_radius: f64) -> Result<Self> {
        let gas = IdealGas::new(gamma)?;
        Ok(Self { metric, gas, exact: Michel::new(gas, 1.0, sonic_radius)? })
    }

    /// The exact flow enters at the outer end, and the grid starts with that gas at rest.
    pub fn builder(
        &self,
        radii: Range<f64>,
        cells: usize,
    ) -> Result<Ready<impl Fn(f64) -> Primitive + use<M>>> {
        let outer = self.exact.state(&self.metric, radii.end)?;
        Ok(Simulation::builder()
            .grid(shells(radii, cells)?)
            .gas(self.gas)
            .metric(self.metric)
            .initial(move |_| Primitive::new(outer.rho, 0.0, outer.p))
            .boundaries(Boundary::Outflow, Boundary::Inflow(outer)))
    }

    /// The relative error of the density: its mean over the cells, and its L1 norm.
    pub fn errors(&self, simulation: &Simulation) -> Result<[f64; 2]> {
        let (grid, mut sums) = (simulation.grid(), [0.0; 3]);
        for ((r, width), rho) in
            grid.centres().into_iter().zip(grid.widths()).zip(simulation.density())
        {
            let exact = self.exact.state(&self.metric, r)?.rho;
            let error = (rho - exact).abs();
            sums = [sums[0] + error / exact, sums[1] + error * width, sums[2] + exact * width];
        }
        Ok([sums[0] / grid.cells() as f64, sums[1] / sums[2]])
    }

    /// The largest relative error of any cell's accretion rate.
    pub fn rate_error(&self, simulation: &Simulation) -> f64 {
        let (radial, squares) =
            (&simulation.coordinate_four_velocity()[1], simulation.grid().centres().pow2());
        let rates = -4.0 * PI * squares * radial * simulation.density();
        rates.fold(0.0, |most, rate| (rate / self.exact.accretion_rate() - 1.0).abs().max(most))
    }
}
