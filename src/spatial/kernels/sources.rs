//! Sources, and the other terms that act inside a cell.

use crate::eos::EquationOfState;
use crate::flux::Forcing;
use crate::scalar::{Dual, Packet, Real};
use crate::source::{Local, Source, forcing};
use crate::spatial::tile::{Pointwise, Setup, Span, Tile};
use crate::state::Primitive;

/// The properties of the gas that a source may ask for.
pub(super) struct Thermodynamics<'a, G>(pub &'a G);

impl<G: EquationOfState> Pointwise for Thermodynamics<'_, G> {
    const SPAN: Span = Span::Wide;

    #[inline(always)]
    fn apply<P: Packet>(&self, _setup: &Setup, tile: &mut Tile, at: usize) {
        let state = tile.state.state::<P>(at, false);
        tile.thermal[0].set(at, state.enthalpy(self.0));
        tile.thermal[1].set(at, self.0.heat_capacity(state.temperature()));
    }
}

/// A [`Source`] without its type.
pub(crate) trait SourceKernel: Send + Sync {
    /// Adds the source to the tile's forcing.
    fn add_forcing(&self, setup: &Setup, tile: &mut Tile);
    /// Adds its forcing and the slopes of that to the tile's tendencies.
    fn add_slopes(&self, setup: &Setup, tile: &mut Tile);
    fn at(&self, at: &Local<Dual<f64>>) -> Forcing<Dual<f64>>;
}

impl<S: Source> SourceKernel for S {
    fn add_forcing(&self, setup: &Setup, tile: &mut Tile) {
        setup.run_general_dual(&AddForcing(self), tile);
    }

    fn add_slopes(&self, setup: &Setup, tile: &mut Tile) {
        setup.run_general(&AddSlopes(self), tile);
    }

    fn at(&self, at: &Local<Dual<f64>>) -> Forcing<Dual<f64>> {
        forcing(self, at)
    }
}

#[inline(always)]
fn local<P: Packet>(setup: &Setup, tile: &Tile, at: usize) -> Local<P> {
    Local {
        state: tile.state.state(at, setup.features.transverse),
        enthalpy: tile.thermal[0].get(at),
        heat_capacity: tile.thermal[1].get(at),
        position: tile.centre.fixed(at),
        time: setup.time,
    }
}

#[inline(always)]
pub(super) fn forcing_at<P: Packet>(tile: &Tile, at: usize) -> Forcing<P> {
    let [heating, along, across] = &tile.forcing;
    Forcing { heating: heating.get(at), along: along.get(at), across: across.get(at) }
}

struct AddForcing<'a, S>(&'a S);

impl<S: Source> Pointwise for AddForcing<'_, S> {
    const SPAN: Span = Span::Wide;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let sum = forcing_at::<P>(tile, at).plus(&forcing(self.0, &local::<P>(setup, tile, at)));
        tile.forcing[0].set(at, sum.heating);
        tile.forcing[1].set(at, sum.along);
        tile.forcing[2].set(at, sum.across);
    }
}

struct AddSlopes<'a, S>(&'a S);

impl<S: Source> AddSlopes<'_, S> {
    /// The source's derivative along `direction`.
    #[inline(always)]
    fn along<R: Real>(&self, at: &Local<R>, direction: [f64; 4]) -> Forcing<Dual<R>> {
        let [rho, u, p, ut] = direction;
        let direction = Primitive::from_array([R::of(rho), R::of(u), R::of(p), R::of(ut)]);
        let warming = (at.heat_capacity + R::one()) * direction.p / at.state.rho;
        let nudged = Local {
            state: at.state.with_slope(&direction),
            enthalpy: Dual::new(at.enthalpy, warming),
            heat_capacity: Dual::constant(at.heat_capacity),
            position: Dual::constant(at.position),
            time: at.time,
        };
        forcing(self.0, &nudged)
    }
}

impl<S: Source> Pointwise for AddSlopes<'_, S> {
    const SPAN: Span = Span::Cells;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let local = local::<P>(setup, tile, at);
        let heating = self.along(&local, [0.0, 0.0, 1.0, 0.0]).heating;
        let pushed = self.along(&local, [0.0, 1.0, 0.0, 0.0]);
        let mut drag = pushed.along.slope;
        if setup.features.transverse {
            drag = drag + self.along(&local, [0.0, 0.0, 0.0, 1.0]).across.slope;
        }
        let own = [heating.value, pushed.along.value, pushed.across.value, heating.slope, drag];
        for (row, own) in tile.tendencies.iter_mut().zip(own) {
            row.set(at, row.fixed::<P>(at) + own);
        }
    }
}

/// Turns the summed forcing and its slopes into rates of change, and finds the fastest.
pub(crate) struct Tendencies;

impl Pointwise for Tendencies {
    const SPAN: Span = Span::Cells;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let Local { state, enthalpy, heat_capacity, .. } = local::<P>(setup, tile, at);
        let lorentz = state.lorentz_factor();
        let per_heat = P::one() / (heat_capacity * lorentz);
        let per_inertia = P::one() / (state.rho * enthalpy * lorentz);
        let [heating, along, across, growth, drag] = &tile.tendencies;
        let rates = [
            heating.fixed::<P>(at) * per_heat / state.rho,
            along.fixed::<P>(at) * per_inertia,
            across.fixed::<P>(at) * per_inertia,
            growth.fixed::<P>(at) * per_heat,
            drag.fixed::<P>(at) * per_inertia,
        ];
        // The faster of relaxing towards a balance and running out of heat.
        let thermal = (-rates[0] / state.temperature()).max(rates[3].abs());
        // Zero, unless the source is not finite: then NaN, which the survey reports.
        let probe = P::zero() * (rates[0] + rates[1] + rates[2]);
        tile.stiffness.set(at, thermal + rates[4].abs() + probe);
        for (row, rate) in tile.tendencies.iter_mut().zip(rates) {
            row.set(at, rate);
        }
    }
}

/// The pressure on a curved cell's sides, and the sources of the conserved variables.
pub(super) struct CellTerms;

impl Pointwise for CellTerms {
    const SPAN: Span = Span::Cells;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let state = tile.state.state::<P>(at, setup.features.transverse);
        let viscous = setup.viscous(tile, at).unwrap_or(P::zero());
        tile.terms.pressure.set(at, state.p + state.rho * viscous);
        if setup.features.sources {
            let [forward, backward, transverse] =
                forcing_at(tile, at).light_cone(&state, state.lorentz_factor());
            tile.terms.source[0].set(at, forward);
            tile.terms.source[1].set(at, backward);
            tile.terms.source[2].set(at, transverse);
        }
    }
}
