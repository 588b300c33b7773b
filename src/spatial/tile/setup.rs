//! Running a kernel over a tile.

use std::ops::Range;

use super::{GHOSTS, TILE_CELLS, Tile};
use crate::grid::Geometry;
use crate::scalar::{Kernel, MAX_LANES, Packet, Simd};
use crate::state::Basis;

/// Which optional parts of the equations are in use.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Features {
    pub transverse: bool,
    pub geometry: Geometry,
    pub moving: bool,
    pub sources: bool,
    pub viscous: bool,
    /// The formulation has an adiabatic equation of its own.
    pub thermal: bool,
    /// The stored energies hold a share of the pressure.
    pub shifted: bool,
    /// The ladder has marked some cells.
    pub marked: bool,
}

impl Features {
    #[inline(always)]
    pub fn curved(&self) -> bool {
        self.geometry != Geometry::Planar
    }

    /// The number of unknowns in a cell.
    pub fn variables(&self) -> usize {
        3 + usize::from(self.transverse)
    }
}

/// What the kernels need to know beside the arrays.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setup {
    pub simd: Simd,
    pub features: Features,
    pub basis: Basis,
    /// Cells in this tile.
    pub cells: usize,
    /// The width of every cell, on a uniform grid.
    pub uniform_width: Option<f64>,
    pub step: f64,
    /// The time at which sources are evaluated.
    pub time: f64,
    /// Whether derivatives are carried along.
    pub dual: bool,
}

/// The entries that a kernel covers.
#[derive(Clone, Copy)]
pub(crate) enum Span {
    Cells,
    Faces,
    /// The cells and one ghost on each side.
    Wide,
}

impl Span {
    #[inline(always)]
    pub fn range(self, cells: usize) -> Range<usize> {
        // The bound lets the compiler drop its index checks.
        let end = GHOSTS + cells.min(TILE_CELLS);
        match self {
            Self::Cells => GHOSTS..end,
            Self::Faces => GHOSTS..end + 1,
            Self::Wide => GHOSTS - 1..end + 1,
        }
    }
}

/// A formula for one packet of a tile. Implementations must be `#[inline(always)]`.
pub(crate) trait Pointwise {
    const SPAN: Span;
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize);
}

/// The loop over a tile. With `PLAIN`, the features are known to be off when it is compiled.
struct Loop<'a, K, const PLAIN: bool>(&'a K, &'a Setup, &'a mut Tile);

impl<K: Pointwise, const PLAIN: bool> Kernel for Loop<'_, K, PLAIN> {
    #[inline(always)]
    fn run<P: Packet>(self) {
        let Self(kernel, setup, tile) = self;
        let setup = if PLAIN { Setup { features: Features::default(), ..*setup } } else { *setup };
        let Range { start: mut at, end } = K::SPAN.range(setup.cells);
        while at < end {
            kernel.apply::<P>(&setup, tile, at);
            at += P::LANES;
        }
    }
}

impl Setup {
    /// Whether anything but the fluxes changes the totals.
    #[inline(always)]
    pub fn has_gains(&self) -> bool {
        self.features.curved() || self.features.sources
    }

    /// Whether the kernels read the positions and widths of the cells even on a uniform grid.
    #[inline(always)]
    pub fn needs_volumes(&self) -> bool {
        self.has_gains() || self.features.moving || self.features.thermal
    }

    /// Runs a kernel that only optional features need, and that is never differentiated.
    pub fn run_general<K: Pointwise>(&self, kernel: &K, tile: &mut Tile) {
        self.simd.run(Loop::<K, false>(kernel, self, tile));
    }

    /// Runs a kernel that only optional features need, with derivatives if the sweep has them.
    pub fn run_general_dual<K: Pointwise>(&self, kernel: &K, tile: &mut Tile) {
        self.simd.run_dual(self.dual, Loop::<K, false>(kernel, self, tile));
    }

    /// Runs a hot kernel that is never differentiated.
    pub fn run<K: Pointwise>(&self, kernel: &K, tile: &mut Tile) {
        if self.features == Features::default() {
            self.simd.run(Loop::<K, true>(kernel, self, tile));
        } else {
            self.run_general(kernel, tile);
        }
    }

    /// Runs a hot kernel, with derivatives if the sweep has them.
    pub fn run_dual<K: Pointwise>(&self, kernel: &K, tile: &mut Tile) {
        if self.dual { self.run_general_dual(kernel, tile) } else { self.run(kernel, tile) }
    }

    /// Which lanes of the packet at `at` are cells of the tile rather than ghosts or padding.
    #[inline(always)]
    pub fn is_cell<P: Packet>(&self, at: usize) -> P::Mask {
        const LANE: [f64; MAX_LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
        let lane = P::load(&LANE, 0);
        let first = GHOSTS as f64 - 0.5 - at as i32 as f64;
        lane.greater(P::of(first)) & lane.less(P::of(first + self.cells as i32 as f64))
    }

    /// `amount` over the width of each cell.
    #[inline(always)]
    pub fn per_width<P: Packet>(&self, amount: f64, tile: &Tile, at: usize) -> P {
        match self.uniform_width {
            Some(width) => P::of(amount / width),
            None => P::of(amount) / tile.width.fixed(at),
        }
    }

    /// The artificial pressure over the density, in a run that has any.
    #[inline(always)]
    pub fn viscous<P: Packet>(&self, tile: &Tile, at: usize) -> Option<P> {
        if self.features.viscous { Some(tile.viscous.fixed(at)) } else { None }
    }
}
