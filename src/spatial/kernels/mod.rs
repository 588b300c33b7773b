//! The formulas of a sweep, one packet of cells at a time.
//!
//! The kernels that depend on a user's types sit behind three small trait objects. They are called
//! once a tile, so the simulation needs no type parameters and loses no speed.

mod advance;
mod divergence;
mod edges;
mod faces;
mod predict;
mod residual;
mod signals;
mod sources;
mod thermal;

use super::tile::{Setup, Tile};
use crate::energy::{self, EnergyFormulation, Law};
use crate::eos::{self, EquationOfState};
use crate::error::Result;
use crate::scalar::Dual;
use crate::state::{self, Basis, Conserved, Fluid, Primitive};
pub(crate) use advance::Finish;
pub(crate) use divergence::{Areas, Blend, Divergence};
pub(crate) use edges::{Assemble, EdgeKernel, Flatten};
pub(crate) use signals::Rates;
pub(crate) use sources::{SourceKernel, Tendencies};

/// A gas and an energy formulation.
pub(crate) struct Model<G, F> {
    pub gas: G,
    pub formulation: F,
}

/// A [`Model`] without its types.
pub(crate) trait Physics: Send + Sync {
    fn law(&self) -> Law;
    /// Checks that the gas is sound at a state.
    fn check(&self, state: &Primitive) -> Result<()>;
    fn check_formulation(&self, state: Primitive) -> Result<()>;
    fn fingerprint(&self) -> Vec<f64>;
    /// h − 1 and c_v.
    fn thermal(&self, temperature: Dual<f64>) -> [Dual<f64>; 2];
    fn fluid(&self, state: Primitive, viscous: Option<f64>) -> Fluid<f64>;
    fn behind_shock(&self, ahead: Primitive, pressure: f64) -> Option<Primitive>;
    /// The formulation's variable.
    fn variable(&self, state: &Primitive) -> f64;
    fn recover(
        &self,
        basis: Basis,
        conserved: Conserved,
        viscous: Option<f64>,
        guess: f64,
    ) -> Option<Primitive>;

    fn signal_speeds(&self, setup: &Setup, tile: &mut Tile);
    fn viscous_target(&self, coefficient: f64, setup: &Setup, tile: &mut Tile);
    fn thermodynamics(&self, setup: &Setup, tile: &mut Tile);
    fn predict(&self, setup: &Setup, tile: &mut Tile);
    /// Fills the tile's terms from its edges, state and forcing.
    fn terms(&self, setup: &Setup, tile: &mut Tile);
    fn own_target(&self, setup: &Setup, tile: &mut Tile);
    fn advance(&self, finish: Finish, setup: &Setup, tile: &mut Tile);
    fn residual(&self, setup: &Setup, tile: &mut Tile);
}

impl<G: EquationOfState, F: EnergyFormulation> Physics for Model<G, F> {
    fn law(&self) -> Law {
        self.formulation.law()
    }

    fn check(&self, state: &Primitive) -> Result<()> {
        Fluid::checked(&self.gas, *state).map(drop)
    }

    fn check_formulation(&self, state: Primitive) -> Result<()> {
        energy::check(&self.formulation, &self.gas, state)
    }

    fn fingerprint(&self) -> Vec<f64> {
        eos::fingerprint(&self.gas)
    }

    fn thermal(&self, temperature: Dual<f64>) -> [Dual<f64>; 2] {
        [self.gas.thermal_enthalpy(temperature), self.gas.heat_capacity(temperature)]
    }

    fn fluid(&self, state: Primitive, viscous: Option<f64>) -> Fluid<f64> {
        Fluid::new(&self.gas, state, viscous)
    }

    fn behind_shock(&self, ahead: Primitive, pressure: f64) -> Option<Primitive> {
        crate::flux::behind_shock(&self.gas, ahead, pressure)
    }

    fn variable(&self, state: &Primitive) -> f64 {
        self.formulation.variable(&self.gas, state)
    }

    fn recover(
        &self,
        basis: Basis,
        conserved: Conserved,
        viscous: Option<f64>,
        guess: f64,
    ) -> Option<Primitive> {
        let (state, found) = state::recover(&self.gas, basis, conserved, viscous, guess, true);
        found.then_some(state)
    }

    fn signal_speeds(&self, setup: &Setup, tile: &mut Tile) {
        setup.run(&signals::Speeds(&self.gas), tile);
    }

    fn viscous_target(&self, coefficient: f64, setup: &Setup, tile: &mut Tile) {
        setup.run_general(&signals::Viscosity { gas: &self.gas, coefficient }, tile);
    }

    fn thermodynamics(&self, setup: &Setup, tile: &mut Tile) {
        setup.run_general_dual(&sources::Thermodynamics(&self.gas), tile);
    }

    fn predict(&self, setup: &Setup, tile: &mut Tile) {
        setup.run(&predict::Hancock(&self.gas), tile);
    }

    fn terms(&self, setup: &Setup, tile: &mut Tile) {
        setup.run_dual(&faces::Riemann(&self.gas), tile);
        if setup.features.sources || setup.features.curved() {
            setup.run_general_dual(&sources::CellTerms, tile);
        }
        if self.formulation.law().is_thermal() {
            setup.run_general_dual(&thermal::Transport(self), tile);
            setup.run_general_dual(&thermal::CellTerms(self), tile);
        }
    }

    fn own_target(&self, setup: &Setup, tile: &mut Tile) {
        if self.formulation.law().is_thermal() {
            setup.run_general_dual(&thermal::Target(self), tile);
        }
    }

    fn advance(&self, finish: Finish, setup: &Setup, tile: &mut Tile) {
        setup.run(&advance::Advance { model: self, finish }, tile);
    }

    fn residual(&self, setup: &Setup, tile: &mut Tile) {
        setup.run_general_dual(&residual::Residual(self), tile);
    }
}
