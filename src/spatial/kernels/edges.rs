//! From cell values to the states at faces.

use crate::error::Result;
use crate::reconstruction::{self, Reconstruction, Stencil};
use crate::scalar::{Packet, smoothstep};
use crate::spatial::MeshMotion;
use crate::spatial::tile::{Pointwise, Setup, Span, Tile, count};
use crate::state::Primitive;

/// The factor on a cell's slopes: 1 in most places, 0 in strong shocks and where the ladder says.
/// Without it a fast collision piles up in two cells.
pub(crate) struct Flatten {
    /// The drop in rapidity across a cell's two neighbours at which its slopes start to fade. At
    /// twice that they are gone.
    onset: f64,
}

impl Flatten {
    /// A shock crawls through cells that move with the gas, and rings unless it is broader.
    pub fn for_mesh(motion: &MeshMotion) -> Self {
        Self { onset: if motion.is_fluid() { 0.3 } else { 0.7 } }
    }
}

impl Pointwise for Flatten {
    const SPAN: Span = Span::Wide;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let velocity = &tile.state.0[1];
        let (left, right): (P, P) = (velocity.get(at - 1), velocity.get(at + 1));
        let mut scale = P::one() + (left * right).max(P::zero());
        if setup.features.transverse {
            scale = scale + tile.state.0[3].get::<P>(at).squared();
        }
        // The drop in rapidity without a logarithm: right for small drops at any speed.
        let drop = (left - right).max(P::zero()).squared();
        let (mut factor, onset) = (P::one(), P::of(self.onset * self.onset) * scale);
        if P::any(drop.greater(onset)) {
            factor = factor - smoothstep((drop / onset - P::one()) * P::of(1.0 / 3.0));
        }
        if setup.features.marked {
            factor = P::select(tile.first_order.flag::<P>(at), P::zero(), factor);
        }
        tile.slope_factor.set(at, factor);
    }
}

/// A [`Reconstruction`] without its type.
pub(crate) trait EdgeKernel: Send + Sync {
    fn reach(&self) -> usize;
    fn check(&self) -> Result<()>;
    /// Writes each cell's offsets to its two faces.
    fn offsets(&self, setup: &Setup, tile: &mut Tile);
}

impl<S: Reconstruction> EdgeKernel for S {
    fn reach(&self) -> usize {
        Reconstruction::reach(self)
    }

    fn check(&self) -> Result<()> {
        reconstruction::check(self)
    }

    fn offsets(&self, setup: &Setup, tile: &mut Tile) {
        match setup.uniform_width {
            Some(_) => offsets_on::<S, true>(self, setup, tile),
            None => offsets_on::<S, false>(self, setup, tile),
        }
    }
}

fn offsets_on<S: Reconstruction, const UNIFORM: bool>(scheme: &S, setup: &Setup, tile: &mut Tile) {
    setup.run_general_dual(&Offsets::<S, UNIFORM>(scheme), tile);
}

struct Offsets<'a, S, const UNIFORM: bool>(&'a S);

impl<S: Reconstruction, const UNIFORM: bool> Pointwise for Offsets<'_, S, UNIFORM> {
    const SPAN: Span = Span::Wide;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let mut widths = [P::one(); 5];
        if !UNIFORM {
            let inverse = P::one() / tile.width.fixed(at);
            for place in [0, 1, 3, 4] {
                widths[place] = tile.width.fixed::<P>(at + place - 2) * inverse;
            }
        }
        let factor: P = tile.slope_factor.get(at);
        let stencil = stencil_of(tile, 0, at, widths);
        tile.edges[0].0[0].set(at, factor * self.0.contact_offset(&stencil.mirrored()));
        tile.edges[1].0[0].set(at, factor * self.0.contact_offset(&stencil));
        // Spelled out, so that the compiler shares the weights of the grid between the variables.
        self.smooth(tile, 1, at, widths, factor);
        self.smooth(tile, 2, at, widths, factor);
        if setup.features.transverse {
            self.smooth(tile, 3, at, widths, factor);
        }
    }
}

impl<S: Reconstruction, const UNIFORM: bool> Offsets<'_, S, UNIFORM> {
    #[inline(always)]
    fn smooth<P: Packet>(
        &self,
        tile: &mut Tile,
        variable: usize,
        at: usize,
        widths: [P; 5],
        factor: P,
    ) {
        let stencil = stencil_of(tile, variable, at, widths);
        tile.edges[0].0[variable].set(at, factor * self.0.offset(&stencil.mirrored()));
        tile.edges[1].0[variable].set(at, factor * self.0.offset(&stencil));
    }
}

#[inline(always)]
fn stencil_of<P: Packet>(tile: &Tile, variable: usize, at: usize, widths: [P; 5]) -> Stencil<P> {
    let row = &tile.state.0[variable];
    Stencil::new(
        [row.get(at - 2), row.get(at - 1), row.get(at), row.get(at + 1), row.get(at + 2)],
        widths,
    )
}

/// Adds the offsets to the cell's state.
pub(crate) struct Assemble;

impl Pointwise for Assemble {
    const SPAN: Span = Span::Wide;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let transverse = setup.features.transverse;
        let cell = tile.state.state::<P>(at, transverse);
        let left = cell.plus(P::one(), &tile.edges[0].state(at, transverse));
        let right = cell.plus(P::one(), &tile.edges[1].state(at, transverse));
        store_edges(setup, tile, at, &cell, [left, right]);
    }
}

/// Stores the two face states of each cell, or its own state, counted, if either is unphysical.
#[inline(always)]
pub(super) fn store_edges<P: Packet>(
    setup: &Setup,
    tile: &mut Tile,
    at: usize,
    cell: &Primitive<P>,
    [mut left, mut right]: [Primitive<P>; 2],
) {
    let zero = P::zero();
    let sound = left.rho.greater(zero)
        & left.p.greater(zero)
        & right.rho.greater(zero)
        & right.p.greater(zero)
        & (left.u + right.u + left.ut + right.ut).abs().less(P::of(f64::INFINITY));
    if P::any(!sound) {
        left = Primitive::select(sound, &left, cell);
        right = Primitive::select(sound, &right, cell);
        tile.fallbacks.faces += count::<P>(!sound & setup.is_cell::<P>(at));
    }
    tile.edges[0].set(at, setup.features.transverse, left.to_array());
    tile.edges[1].set(at, setup.features.transverse, right.to_array());
}
