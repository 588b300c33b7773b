//! Parts that a user writes, through the public traits.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use relshock::energy::EnergyFormulation;
use relshock::eos::EquationOfState;
use relshock::newton::{Matrix, Method, Preconditioner};
use relshock::problems::RiemannProblem;
use relshock::reconstruction::{Reconstruction, Stencil};
use relshock::scalar::Real;
use relshock::{Iteration, Primitive, Result};

use crate::common::*;

/// D times p^(1/γ) / ρ, a function of the entropy, for γ = 5/3.
#[derive(Clone)]
struct Entropy;

impl EnergyFormulation for Entropy {
    fn variable<R: Real, G: EquationOfState>(&self, _gas: &G, state: &Primitive<R>) -> R {
        state.lorentz_factor() * state.p.powf(0.6)
    }
}

#[derive(Clone)]
struct Minmod;

impl Reconstruction for Minmod {
    fn offset<R: Real>(&self, stencil: &Stencil<R>) -> R {
        let (a, b) = (stencil.difference(-1), stencil.difference(0));
        R::of(0.5) * (a.min(b).max(R::zero()) + a.max(b).min(R::zero()))
    }

    fn reach(&self) -> usize {
        1
    }
}

/// Jacobi's preconditioner, which counts its factorisations.
struct Jacobi(Vec<f64>, Arc<AtomicUsize>);

impl Preconditioner for Jacobi {
    fn factor(&mut self, matrix: &Matrix) -> Result<()> {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0 = (0..matrix.size()).map(|row| matrix.get(row, row)).collect();
        Ok(())
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        rhs.iter_mut().zip(&self.0).for_each(|(value, diagonal)| *value /= diagonal);
    }
}

/// γ = 5/3, without saying that it is constant.
#[derive(Clone)]
struct Monatomic;

impl EquationOfState for Monatomic {
    fn thermal_enthalpy<R: Real>(&self, temperature: R) -> R {
        R::of(2.5) * temperature
    }
}

#[test]
fn a_tube_runs_on_four_parts_written_outside_the_crate() -> Result<()> {
    let (tube, factorisations) = (RiemannProblem::tube(0)?, Arc::default());
    let builder = tube
        .builder(unit_grid(100))
        .gas(Monatomic)
        .energy(Entropy)
        .reconstruction(Minmod)
        .preconditioner(Jacobi(Vec::new(), Arc::clone(&factorisations)))
        .iteration(Iteration::Always(Method::NewtonKrylov));
    let simulation = run(builder.build(), 0.4);
    assert_below(density_error(&tube, &simulation), 0.2);
    assert_near(simulation.four_velocity()[65], tube.exact(0.655, 0.4).u, 0.02);
    assert_near(simulation.energy_variable()[99], tube.exact(1.0, 0.0).p.powf(0.6), 1e-6);
    assert_eq!(factorisations.load(Ordering::Relaxed) as u64, simulation.report().jacobians);
    assert!(simulation.report().jacobians >= simulation.report().steps);
    Ok(())
}
