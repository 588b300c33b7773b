//! Gas at W = 10 that runs into a wall at x = 0 and cools back to the temperature it came with.

use relshock::exact::StandingShock;
use relshock::{Boundary, Grid, IdealGas, Primitive, Result, Simulation};

use super::setups::Ready;
use super::shell::median_in;

pub const TEMPERATURE: f64 = 0.1;
pub const LENGTH: f64 = 0.03;

pub fn inflow() -> Primitive {
    Primitive::new(1.0, -(99.0_f64.sqrt()), TEMPERATURE)
}

/// The problem, without its source.
pub fn builder(cells: usize) -> Result<Ready<impl Fn(f64) -> Primitive>> {
    Ok(Simulation::builder()
        .grid(Grid::uniform(0.0..LENGTH, cells)?)
        .gas(IdealGas::new(4.0 / 3.0)?)
        .initial(|_| inflow())
        .boundaries(Boundary::Reflecting, Boundary::Inflow(inflow())))
}

/// The cold slab between the wall and the shock.
#[derive(Clone, Copy)]
pub struct Slab {
    pub state: Primitive,
    /// The speed at which it grows.
    pub speed: f64,
}

impl Slab {
    /// Finds the slab from its `pressure` as a function of the inflow and of its own four-velocity,
    /// both in the shock's frame.
    fn solve(pressure: impl Fn(Primitive, f64) -> Result<f64>) -> Result<Self> {
        let (mut u, mut p) = (0.0_f64, 0.0);
        for _ in 0..50 {
            let ahead =
                Primitive::new(1.0, (inflow().u.abs().asinh() + u.asinh()).sinh(), TEMPERATURE);
            p = pressure(ahead, u)?;
            u = ahead.u * TEMPERATURE / p;
        }
        Ok(Self { state: Primitive::new(p / TEMPERATURE, 0.0, p), speed: u / u.hypot(1.0) })
    }

    /// The textbook isothermal jump, for radiation that takes no momentum in the wall's frame.
    pub fn isothermal() -> Result<Self> {
        let enthalpy = 1.0 + 4.0 * TEMPERATURE;
        Self::solve(|ahead, u| {
            Ok(TEMPERATURE + enthalpy * inflow().u.abs() * ahead.u / u.hypot(1.0))
        })
    }

    /// The same for radiation that is isotropic in the fluid frame. It leaves the hot layer behind
    /// the adiabatic shock with momentum, and p W⁴ + ρ u² (1 + u²/3) is constant through that layer.
    pub fn behind_cooling_layer() -> Result<Self> {
        Self::solve(|ahead, u| {
            let hot = StandingShock::new(IdealGas::new(4.0 / 3.0)?, 1.0, ahead, 1.0 + 1e-9)?
                .sample(1.0 + 2e-9);
            let inertial = |u: f64| ahead.u * u * (1.0 + u * u / 3.0);
            Ok((hot.p * hot.lorentz_factor().powi(4) + inertial(hot.u) - inertial(u))
                / (1.0 + u * u).powi(2))
        })
    }

    /// The median of `quantity` over the cells that the slab should fill.
    pub fn median(&self, simulation: &Simulation, quantity: impl Fn(&Primitive) -> f64) -> f64 {
        median_in(simulation, 0.0..self.speed * simulation.time(), quantity)
    }
}
