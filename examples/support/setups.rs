//! Problems that the examples, the tests and the benchmarks share.

use relshock::exact::{BlandfordMcKee, StandingShock};
use relshock::source::ThermalRelaxation;
use relshock::{
    Boundary, Builder, Geometry, Grid, IdealGas, MeshMotion, Primitive, Result, Simulation,
    TaubMathews,
};

/// A builder with everything that `build` needs.
pub type Ready<I, G = IdealGas> = Builder<Grid, G, I>;

/// The pressure at r = 10 that holds the shock of [`wind`] at r = 4.
pub const OUTER_PRESSURE: f64 = 5.31290473495;

/// The gas, the inflow at r = 1 and the steady solution of a cold W = 10 wind with a shock.
pub fn wind(shock_radius: f64) -> Result<(IdealGas, Primitive, StandingShock)> {
    let (gas, inflow) = (IdealGas::new(4.0 / 3.0)?, Primitive::new(1.0, 99.0_f64.sqrt(), 1e-4));
    Ok((gas, inflow, StandingShock::new(gas, 1.0, inflow, shock_radius)?))
}

/// That wind against [`OUTER_PRESSURE`], starting with its shock at `guess`.
pub fn standing_shock(guess: f64, cells: usize) -> Result<Ready<impl Fn(f64) -> Primitive>> {
    let (gas, inflow, start) = wind(guess)?;
    Ok(Simulation::builder()
        .grid(Grid::uniform(1.0..10.0, cells)?.with_geometry(Geometry::Spherical)?)
        .gas(gas)
        .initial(move |r| start.sample(r))
        .boundaries(Boundary::Inflow(inflow), Boundary::Pressure(OUTER_PRESSURE)))
}

/// Where the wind's velocity falls half-way to its shocked value.
pub fn shock_radius(simulation: &Simulation) -> f64 {
    let (velocity, centres, level) = (simulation.velocity(), simulation.grid().centres(), 0.65);
    let Some(cell) = (1..centres.len()).find(|&cell| velocity[cell] < level) else {
        return f64::NAN;
    };
    centres[cell]
        - (centres[cell] - centres[cell - 1]) * (level - velocity[cell])
            / (velocity[cell - 1] - velocity[cell])
}

/// The largest relative error of density, four-velocity or pressure more than 0.1 from the shock.
pub fn wind_error(simulation: &Simulation, exact: &StandingShock) -> f64 {
    let smooth =
        simulation.states().zip(simulation.grid().centres()).filter(|(_, r)| (r - 4.0).abs() > 0.1);
    let ratios = smooth.flat_map(|(state, r)| {
        let exact = exact.sample(r);
        [state.rho / exact.rho, state.u / exact.u, state.p / exact.p]
    });
    ratios.fold(0.0, |most, ratio| (ratio - 1.0).abs().max(most))
}

/// Gas at W = 10 that runs into a wall at x = 0, and relaxes to its own temperature in `cooling_time`.
/// Also returns the state behind the isothermal shock, and that shock's speed.
pub fn radiative_shock(
    cooling_time: f64,
    cells: usize,
) -> Result<(Ready<impl Fn(f64) -> Primitive>, Primitive, f64)> {
    let (gamma, temperature, lorentz) = (4.0 / 3.0, 0.1, 10.0_f64);
    let inflow = Primitive::new(1.0, -(lorentz * lorentz - 1.0).sqrt(), temperature);
    let builder = Simulation::builder()
        .grid(Grid::uniform(0.0..0.02, cells)?)
        .gas(IdealGas::new(gamma)?)
        .initial(move |_| inflow)
        .boundaries(Boundary::Reflecting, Boundary::Inflow(inflow))
        .source(ThermalRelaxation::new(temperature, cooling_time)?);
    // The heat is radiated from gas at rest, so it takes no momentum with it. With the shock's speed s,
    // mass gives ρ₂ s = ρ₁ (W s + |u|), and momentum p₂ = p₁ + ρ₁ h₁ |u| (W s + |u|).
    let (speed, enthalpy) = (-inflow.u, 1.0 + gamma / (gamma - 1.0) * temperature);
    let (a, b, c) = (
        enthalpy * speed * lorentz,
        temperature * (1.0 - lorentz) + enthalpy * speed * speed,
        temperature * speed,
    );
    let shock_speed = 2.0 * c / (b + (b * b + 4.0 * a * c).sqrt());
    let density = lorentz + speed / shock_speed;
    Ok((builder, Primitive::new(density, 0.0, density * temperature), shock_speed))
}

/// A Blandford-McKee blast wave that starts at r = 1 with Γ = 100, on 1,000 moving cells.
pub fn blast_wave() -> Result<(Ready<impl Fn(f64) -> Primitive, TaubMathews>, BlandfordMcKee)> {
    let solution = || BlandfordMcKee::new(Primitive::new(1.0, 0.0, 1e-6), 1.0, 100.0);
    let start = solution()?;
    let builder = Simulation::builder()
        .grid(Grid::uniform(0.0..5.0, 1000)?.with_geometry(Geometry::Spherical)?)
        .gas(TaubMathews)
        .start_time(start.start_time())
        .initial(move |r| start.sample(r, start.start_time()))
        .mesh(MeshMotion::Fluid);
    Ok((builder, solution()?))
}

/// The Lorentz factor of a strong shock: √2 times that of the gas where the pressure peaks.
pub fn shock_lorentz(simulation: &Simulation) -> f64 {
    let peak = simulation.states().max_by(|a, b| a.p.total_cmp(&b.p));
    peak.map_or(f64::NAN, |state| std::f64::consts::SQRT_2 * state.lorentz_factor())
}

/// A periodic, nonlinear sound wave in which every cell changes in every step. It is smooth until
/// well after t = 0.3.
pub fn smooth_wave(cells: usize) -> Result<Ready<impl Fn(f64) -> Primitive>> {
    let wave = |x: f64| {
        let phase = (std::f64::consts::TAU * x).sin();
        let rho = 1.0 + 0.2 * phase;
        Primitive::new(rho, 0.5 + 0.15 * phase, rho.powf(5.0 / 3.0))
    };
    let grid = Grid::uniform(0.0..1.0, cells)?;
    Ok(Simulation::builder()
        .grid(grid)
        .gas(IdealGas::new(5.0 / 3.0)?)
        .initial(wave)
        .boundaries(Boundary::Periodic, Boundary::Periodic))
}
