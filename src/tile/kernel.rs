//! Running a formula over a tile.

use std::ops::Range;

use super::row::{At, GHOSTS, TILE_CELLS};
use crate::scalar::{OnPackets, Packet, Simd};
use crate::state::Layout;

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
    fn range(self, cells: usize) -> Range<usize> {
        // The bound lets the compiler drop its index checks.
        let end = GHOSTS + cells.min(TILE_CELLS);
        match self {
            Self::Cells => GHOSTS..end,
            Self::Faces => GHOSTS..end + 1,
            Self::Wide => GHOSTS - 1..end + 1,
        }
    }
}

/// A formula for one packet of a tile. Its fields are all that it reads, apart from its `Output`,
/// which is all that it writes. Implementations must be `#[inline(always)]`.
///
/// A kernel that needs a user's type is implemented on the pair of that and its inputs.
pub(crate) trait Kernel: Copy {
    const SPAN: Span;
    type Output;
    fn apply<P: Packet>(self, at: At, out: &mut Self::Output);
}

/// A kernel that every step runs, and that is compiled a second time without its optional inputs.
pub(crate) trait Hot: Kernel {
    /// If it has no optional input, itself with each of them spelled out as absent.
    fn plain(self) -> Option<Self>;
}

/// How the kernels run on one tile.
#[derive(Clone, Copy)]
pub(crate) struct Runner {
    pub simd: Simd,
    pub cells: usize,
    pub layout: Layout,
    /// Whether derivatives are carried along.
    pub dual: bool,
}

impl Runner {
    /// The place of one entry, for work that is not done in packets.
    pub fn at(self, entry: usize) -> At {
        At { entry, cells: self.cells, layout: self.layout }
    }

    /// Runs a kernel that is never differentiated.
    pub fn values<K: Kernel>(self, kernel: K, out: &mut K::Output) {
        self.simd.run(Loop { kernel, runner: self }, out);
    }

    /// Runs a kernel, with derivatives if the sweep has them.
    pub fn run<K: Kernel>(self, kernel: K, out: &mut K::Output) {
        self.simd.run_dual(self.dual, Loop { kernel, runner: self }, out);
    }

    /// [`values`](Self::values), in the plain version if that serves.
    pub fn hot_values<K: Hot>(self, kernel: K, out: &mut K::Output) {
        if self.layout == Layout::BASIC && kernel.plain().is_some() {
            self.simd.run(Plain(Loop { kernel, runner: self }), out);
        } else {
            self.values(kernel, out);
        }
    }

    /// [`run`](Self::run), in the plain version if that serves.
    pub fn hot<K: Hot>(self, kernel: K, out: &mut K::Output) {
        if self.dual { self.run(kernel, out) } else { self.hot_values(kernel, out) }
    }
}

struct Loop<K> {
    kernel: K,
    runner: Runner,
}

impl<K: Kernel> OnPackets for Loop<K> {
    type Output = K::Output;

    #[inline(always)]
    fn run<P: Packet>(self, out: &mut K::Output) {
        let Self { kernel, runner: Runner { cells, layout, .. } } = self;
        let Range { start: mut entry, end } = K::SPAN.range(cells);
        while entry < end {
            kernel.apply::<P>(At { entry, cells, layout }, out);
            entry += P::LANES;
        }
    }
}

/// The same loop where the compiler can see that the options are off.
struct Plain<K>(Loop<K>);

impl<K: Hot> OnPackets for Plain<K> {
    type Output = K::Output;

    #[inline(always)]
    fn run<P: Packet>(self, out: &mut K::Output) {
        let Loop { kernel, runner } = self.0;
        if let Some(kernel) = kernel.plain() {
            Loop { kernel, runner: Runner { layout: Layout::BASIC, ..runner } }.run::<P>(out);
        }
    }
}
