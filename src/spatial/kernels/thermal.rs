//! The discrete form of a formulation's own equation, ∂t q + ∇·(q v) + c \[∂t a + ∇·(b v)\] = heating.

use super::Model;
use super::divergence::{net_inflow, source_time};
use super::sources::forcing_at;
use crate::energy::{EnergyFormulation, held};
use crate::eos::EquationOfState;
use crate::flux::Quasilinear;
use crate::scalar::{Dual, Packet};
use crate::spatial::tile::{Pointwise, Setup, Span, Tile};
use crate::state::{Fluid, Primitive};

/// Carries q and b at the speed that carries the mass, which keeps a uniform entropy uniform.
pub(super) struct Transport<'a, G, F>(pub &'a Model<G, F>);

impl<G: EquationOfState, F: EnergyFormulation> Pointwise for Transport<'_, G, F> {
    const SPAN: Span = Span::Faces;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let (Model { gas, formulation }, transverse) = (self.0, setup.features.transverse);
        let (left, right) =
            (tile.edges[1].state::<P>(at - 1, transverse), tile.edges[0].state(at, transverse));
        let upwind = Primitive::select(tile.from_left.flag::<P>(at), &left, &right);
        let transport: P = tile.transport.get(at);
        let work = formulation.work(gas, &upwind);
        let mut carried = transport * work.carried;
        if setup.features.moving {
            // b v − a w = b (v − w) + (b − a) w.
            carried = carried + (work.carried - work.stored) * tile.terms.speed.get(at);
        }
        tile.terms.own_flux[0].set(at, transport * formulation.variable(gas, &upwind));
        tile.terms.own_flux[1].set(at, carried);
    }
}

/// The coefficient c, and the rate at which the sources change q + c a.
pub(super) struct CellTerms<'a, G, F>(pub &'a Model<G, F>);

impl<G: EquationOfState, F: EnergyFormulation> Pointwise for CellTerms<'_, G, F> {
    const SPAN: Span = Span::Cells;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let Model { gas, formulation } = self.0;
        let state = tile.state.state::<P>(at, setup.features.transverse);
        let coefficient = formulation.work(gas, &state).coefficient;
        tile.terms.coefficient.set(at, coefficient);
        if setup.features.sources {
            let fluid = Fluid::new(gas, state, None);
            let rates = Quasilinear::new(&fluid)
                .forcing_rates(&forcing_at(tile, at), tile.thermal[1].get(at));
            let changing =
                held(formulation, gas, &state.with_slope(&rates), Dual::constant(coefficient));
            tile.terms.own_source.set(at, changing.slope);
        }
    }
}

/// What q + c a must be at the end of the step.
pub(super) struct Target<'a, G, F>(pub &'a Model<G, F>);

impl<G: EquationOfState, F: EnergyFormulation> Pointwise for Target<'_, G, F> {
    const SPAN: Span = Span::Cells;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let Model { gas, formulation } = self.0;
        let mut start = tile.start.state::<P>(at, setup.features.transverse);
        if setup.features.viscous {
            // A finite amount of heat: it can be many times what cold gas holds, and a logarithmic
            // variable would not survive a linear estimate.
            let heat = P::of(setup.step) * tile.viscous_heating.fixed(at);
            start.p =
                start.p + heat / (gas.heat_capacity(start.temperature()) * start.lorentz_factor());
        }
        let coefficient: P = tile.terms.coefficient.get(at);
        let [own, carried] = &tile.terms.own_flux;
        let inflow = net_inflow(setup, tile, own, at, P::zero())
            + coefficient * net_inflow(setup, tile, carried, at, P::zero());
        let mut target = held(formulation, gas, &start, coefficient)
            + inflow * (P::of(setup.step) / tile.volume.fixed(at));
        if setup.features.sources {
            target = target + source_time::<P>(setup, tile, at) * tile.terms.own_source.get(at);
        }
        tile.own_target.set(at, target);
    }
}
