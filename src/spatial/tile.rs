//! A window of the grid, small enough to stay in the first-level cache through a whole sweep.

use std::ops::Range;

use crate::grid::Geometry;
use crate::scalar::{Kernel, MAX_LANES, Packet, Simd};
use crate::state::{Basis, Primitive};

/// Cells in a full tile. With the ghost on each side that is reconstructed, it fills whole packets.
pub(crate) const TILE_CELLS: usize = 126;
/// Ghost cells on each side: one for the face's other side, and two for that cell's stencil.
pub(crate) const GHOSTS: usize = 3;
const ROW: usize = TILE_CELLS + 2 * GHOSTS + MAX_LANES + 4;

/// One quantity over a tile, with its derivative. Entry `i` is a cell or the face to its left.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Row {
    pub value: [f64; ROW],
    pub slope: [f64; ROW],
}

impl Default for Row {
    fn default() -> Self {
        Self { value: [0.0; ROW], slope: [0.0; ROW] }
    }
}

impl Row {
    #[inline(always)]
    pub fn get<P: Packet>(&self, at: usize) -> P {
        P::load(&self.value, at).with_slope(&self.slope, at)
    }

    /// The value alone, for a row that no unknown affects.
    #[inline(always)]
    pub fn fixed<P: Packet>(&self, at: usize) -> P {
        P::load(&self.value, at)
    }

    /// Where a row of zeros and ones is one.
    #[inline(always)]
    pub fn flag<P: Packet>(&self, at: usize) -> P::Mask {
        self.fixed::<P>(at).greater(P::of(0.5))
    }

    #[inline(always)]
    pub fn set<P: Packet>(&mut self, at: usize, number: P) {
        number.store(&mut self.value, at);
        number.store_slope(&mut self.slope, at);
    }

    /// The values of the first `count` cells or faces.
    pub fn interior(&self, count: usize) -> &[f64] {
        &self.value[GHOSTS..GHOSTS + count]
    }
}

/// The four components of a state or a conserved vector. The last is transverse, and is neither
/// read nor written in a run without transverse motion.
#[derive(Clone, Default)]
pub(crate) struct Vector(pub [Row; 4]);

impl Vector {
    #[inline(always)]
    pub fn get<P: Packet>(&self, at: usize, transverse: bool) -> [P; 4] {
        let [first, second, third, fourth] = &self.0;
        [
            first.get(at),
            second.get(at),
            third.get(at),
            if transverse { fourth.get(at) } else { P::zero() },
        ]
    }

    #[inline(always)]
    pub fn set<P: Packet>(&mut self, at: usize, transverse: bool, numbers: [P; 4]) {
        self.0[0].set(at, numbers[0]);
        self.0[1].set(at, numbers[1]);
        self.0[2].set(at, numbers[2]);
        if transverse {
            self.0[3].set(at, numbers[3]);
        }
    }

    #[inline(always)]
    pub fn state<P: Packet>(&self, at: usize, transverse: bool) -> Primitive<P> {
        Primitive::from_array(self.get(at, transverse))
    }
}

/// What the spatial operator gives at one moment. A θ-step blends two of these.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    /// At faces: F − w U.
    pub flux: Vector,
    /// At faces: the speed w.
    pub speed: Row,
    /// At faces: the fluxes of the formulation's q and b.
    pub own_flux: [Row; 2],
    /// In cells: the pressure that pushes on a curved cell's sides.
    pub pressure: Row,
    /// In cells: the formulation's c.
    pub coefficient: Row,
    /// In cells: the sources of the two energies and the transverse momentum.
    pub source: [Row; 3],
    /// In cells: the source of the formulation's own equation.
    pub own_source: Row,
}

/// Every array that the kernels share. Entries that no sweep has written stay zero.
#[derive(Clone, Default)]
pub(crate) struct Tile {
    /// The primitives at which the terms are evaluated.
    pub state: Vector,
    pub slope_factor: Row,
    /// Each cell's offsets to its left and right face, and then the states there.
    pub edges: [Vector; 2],
    pub terms: Terms,
    /// The step's change of the conserved densities, per volume at its start.
    pub change: Vector,
    pub start_stored: Vector,
    /// A kernel's answer: new primitives, or a residual.
    pub result: Vector,
    pub result_stored: Vector,
    /// How far the cell is from satisfying its equations; infinite if it has no physical state.
    pub misfit: Row,

    pub width: Row,
    pub centre: Row,
    pub face: Row,
    pub face_speed: Row,
    pub rides: Row,
    pub first_order: Row,
    pub damped: Row,
    pub in_shock: Row,
    pub viscous: Row,
    pub viscous_heating: Row,
    pub rate: Row,
    pub stiffness: Row,
    pub start: Vector,
    /// The implicit share of a θ-step, for faces and for sources.
    pub shares: [Row; 2],
    pub past: Row,

    pub speeds: [Row; 3],
    /// The gas's h and c_v, for the sources.
    pub thermal: [Row; 2],
    /// The sources' heating and force.
    pub forcing: [Row; 3],
    pub transport: Row,
    pub from_left: Row,
    pub area: Row,
    pub new_width: Row,
    pub volume: Row,
    /// The new volume over the old.
    pub growth: Row,
    /// What q + c a must become, per volume at the start of the step.
    pub own_target: Row,
    /// What sources and curved sides add to the cell's energies and transverse momentum.
    pub gained: [Row; 3],
    /// Cells whose face values were unphysical and fell back to the cell's own.
    pub face_fallbacks: u64,
}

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
