//! A window of the grid, small enough to stay in the first-level cache through a whole sweep.

mod setup;

use crate::scalar::{MAX_LANES, Packet};
use crate::state::Primitive;
pub(crate) use setup::{Features, Pointwise, Setup, Span};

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
    /// See [`Sweeper::tendencies`](super::Sweeper::tendencies).
    pub tendencies: [Row; 5],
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
    pub fallbacks: Fallbacks,
}

/// Counts of the cells in which a sweep departed from the plain scheme.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fallbacks {
    /// Unphysical face values gave way to the cell's own.
    pub faces: u64,
    /// The heat was lost in rounding.
    pub kept_temperatures: u64,
}

/// The number of lanes in which `mask` holds.
#[inline(always)]
pub(crate) fn count<P: Packet>(mask: P::Mask) -> u64 {
    let mut lanes = [0.0; MAX_LANES];
    P::select(mask, P::one(), P::zero()).store(&mut lanes, 0);
    lanes.iter().sum::<f64>() as u64
}
