//! Standard Riemann problems, with their exact solutions.
//!
//! ```
//! use relshock::problems::RiemannProblem;
//! use relshock::Grid;
//!
//! let tube = RiemannProblem::tube(0)?;
//! let mut simulation = tube.builder(Grid::uniform(0.0..1.0, 200)?).build()?;
//! simulation.run_until(0.2)?;
//! assert!(tube.l1_error(&simulation, |state| state.rho) < 0.06);
//! # Ok::<(), relshock::Error>(())
//! ```

use crate::eos::{EquationOfState, IdealGas};
use crate::error::Result;
use crate::exact::RiemannSolution;
use crate::grid::Grid;
use crate::simulation::{Builder, Simulation};
use crate::state::Primitive;

/// Where the two states meet.
const SPLIT: f64 = 0.5;

/// The grid of the paper's tubes: 400 equal cells on \[0.35, 0.75\], and `cells` in all on \[0, 1\].
pub fn paper_grid(cells: usize) -> Result<Grid> {
    Grid::with_flanks(0.0..1.0, 0.35..0.75, 400, cells.saturating_sub(400))
}

/// Two uniform states that meet at x = 1/2 at t = 0.
#[derive(Clone)]
pub struct RiemannProblem<G = IdealGas> {
    gas: G,
    states: [Primitive; 2],
    solution: RiemannSolution<G>,
}

impl RiemannProblem {
    /// The paper's tube k: (10, 0, 40/3 × 10^k) | (1, 0, 2/3 × 10⁻⁶), with γ = 5/3.
    pub fn tube(k: i32) -> Result<Self> {
        let left = Primitive::new(10.0, 0.0, 40.0 / 3.0 * 10.0_f64.powi(k));
        Self::new(IdealGas::new(5.0 / 3.0)?, left, Primitive::new(1.0, 0.0, 2e-6 / 3.0))
    }

    /// The strong blast wave: (1, 0, 1000) | (1, 0, 0.01), with γ = 5/3.
    pub fn blast() -> Result<Self> {
        Self::new(
            IdealGas::new(5.0 / 3.0)?,
            Primitive::new(1.0, 0.0, 1000.0),
            Primitive::new(1.0, 0.0, 0.01),
        )
    }

    /// The paper's collision of cold streams: (1, ±u, p) with ε = 2.29 × 10⁻⁵ and γ = 4/3.
    pub fn collision(u: f64) -> Result<Self> {
        let stream = Primitive::new(1.0, u, 2.29e-5 / 3.0);
        Self::new(IdealGas::new(4.0 / 3.0)?, stream, stream.mirrored())
    }
}

impl<G: EquationOfState> RiemannProblem<G> {
    /// Any Riemann problem.
    pub fn new(gas: G, left: Primitive, right: Primitive) -> Result<Self> {
        let solution = RiemannSolution::new(gas.clone(), left, right)?;
        Ok(Self { gas, states: [left, right], solution })
    }

    /// A builder with `grid`, the gas and the initial state.
    pub fn builder(&self, grid: Grid) -> Builder<Grid, G, impl Fn(f64) -> Primitive + use<G>> {
        let [left, right] = self.states;
        Simulation::builder()
            .grid(grid)
            .gas(self.gas.clone())
            .initial(move |x| if x < SPLIT { left } else { right })
    }

    /// The exact solution, centred on x = 0.
    pub fn solution(&self) -> &RiemannSolution<G> {
        &self.solution
    }

    /// The exact state at a place and time.
    pub fn exact(&self, x: f64, time: f64) -> Primitive {
        if time > 0.0 {
            self.solution.sample((x - SPLIT) / time)
        } else {
            self.states[usize::from(x >= SPLIT)]
        }
    }

    /// Σ |q − q_exact| Δx over the centres of the cells, for any `quantity` q of the state.
    pub fn l1_error(&self, simulation: &Simulation, quantity: impl Fn(&Primitive) -> f64) -> f64 {
        let grid = simulation.grid();
        let errors = simulation.states().enumerate().map(|(cell, state)| {
            (quantity(&state) - quantity(&self.exact(grid.centre(cell), simulation.time()))).abs()
                * grid.widths[cell]
        });
        errors.sum()
    }
}
