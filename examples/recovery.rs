//! The Lorentz factor and the recovery of primitives, without a simulation.

use relshock::energy::{Evolved, TotalEnergy};
use relshock::lorentz::{self, StationaryMetric};
use relshock::{IdealGas, Primitive};

fn main() -> relshock::Result<()> {
    let gas = IdealGas::new(4.0 / 3.0)?;

    // A host's own D, M and E.
    let (mass, momentum) = (10.0, 139.3);
    let state = Evolved::new(mass, momentum, 139.9).recover(&TotalEnergy, &gas)?;
    let b = state.velocity() * momentum / (mass * state.enthalpy(&gas));
    println!(
        "W = {:.6}; the normalization quadratic gives {:.6}",
        state.lorentz_factor(),
        lorentz::from_normalization(b)
    );

    // A cold flow at W = 1e6, whose pressure E and M could not hold.
    let fast = Evolved::from_primitive(&TotalEnergy, &gas, Primitive::new(1.0, 1e6, 1e-6))?;
    println!("p = {:e} after a round trip at W = 1e6", fast.recover(&TotalEnergy, &gas)?.p);

    // Gas at rest at four Schwarzschild radii, where g^tt = −4/3.
    let at_rest =
        StationaryMetric::new(-4.0 / 3.0, 0.0)?.lorentz_factor([0.0; 3], [0.0; 3], 1.0)?;
    println!("u^t = {at_rest:.6} at rest outside a black hole");
    Ok(())
}
