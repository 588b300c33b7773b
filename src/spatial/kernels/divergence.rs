//! From fluxes and sources to the change that a step makes in each cell.

use crate::scalar::{Kernel, Packet};
use crate::spatial::tile::{Pointwise, Row, Setup, Span, Tile};

/// Replaces a term by its θ-weighted mean with the same term from earlier in the step.
pub(crate) struct Blend<'a> {
    pub term: &'a mut Row,
    pub past: &'a Row,
    pub share: &'a Row,
    pub cells: usize,
}

impl Kernel for Blend<'_> {
    #[inline(always)]
    fn run<P: Packet>(self) {
        for at in Span::Faces.range(self.cells).step_by(P::LANES) {
            let (now, past): (P, P) = (self.term.get(at), self.past.fixed(at));
            self.term.set(at, now + (P::one() - self.share.fixed(at)) * (past - now));
        }
    }
}

/// The mean area of each face along its path, which makes the volumes it sweeps exact.
pub(crate) struct Areas;

impl Pointwise for Areas {
    const SPAN: Span = Span::Faces;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let travel = if setup.features.moving {
            P::of(setup.step) * tile.terms.speed.get(at)
        } else {
            P::zero()
        };
        tile.area.set(at, setup.features.geometry.mean_area(tile.face.fixed(at), travel));
    }
}

/// What enters through the left face less what leaves through the right, with `level` taken off
/// the flux at both.
#[inline(always)]
pub(super) fn net_inflow<P: Packet>(
    setup: &Setup,
    tile: &Tile,
    flux: &Row,
    at: usize,
    level: P,
) -> P {
    let (left, right): (P, P) = (flux.get(at), flux.get(at + 1));
    if setup.features.curved() {
        tile.area.get::<P>(at) * (left - level) - tile.area.get::<P>(at + 1) * (right - level)
    } else {
        left - right
    }
}

/// The step, weighted by the cell's mean volume during it over that at its start.
#[inline(always)]
pub(super) fn source_time<P: Packet>(setup: &Setup, tile: &Tile, at: usize) -> P {
    P::of(0.5 * setup.step) * (P::one() + growth(setup, tile, at))
}

/// The cell's new volume over its old one.
#[inline(always)]
pub(super) fn growth<P: Packet>(setup: &Setup, tile: &Tile, at: usize) -> P {
    if setup.features.moving { tile.growth.get(at) } else { P::one() }
}

/// The change of the conserved densities, and of the cell itself.
pub(crate) struct Divergence;

impl Pointwise for Divergence {
    const SPAN: Span = Span::Cells;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let (features, step, zero) = (setup.features, P::of(setup.step), P::zero());
        let mut per_volume: P = setup.per_width(setup.step, tile, at);
        let mut volume = zero;
        if setup.needs_volumes() {
            let (face, width): (P, P) = (tile.face.fixed(at), tile.width.fixed(at));
            volume = features.geometry.volume(face, width);
            per_volume = step / volume;
            tile.volume.set(at, volume);
            if features.moving {
                let (left, right): (P, P) =
                    (tile.terms.speed.get(at), tile.terms.speed.get(at + 1));
                let width = width + step * (right - left);
                tile.new_width.set(at, width);
                tile.growth.set(at, features.geometry.volume(face + step * left, width) / volume);
            }
        }

        // Taking the cell's own pressure off the fluxes is the push of the curved sides, in a form
        // that leaves gas at rest exactly at rest.
        let pressure = if features.curved() { tile.terms.pressure.get(at) } else { zero };
        let levels = [zero, pressure, -pressure, zero];
        let mut change = [zero; 4];
        for variable in 0..4 {
            if variable < features.variables() {
                change[variable] = per_volume
                    * net_inflow(setup, tile, &tile.terms.flux.0[variable], at, levels[variable]);
            }
        }
        if setup.has_gains() {
            let sides = if features.curved() {
                tile.area.get::<P>(at + 1) - tile.area.get(at)
            } else {
                zero
            };
            for variable in 1..4 {
                let mut gained = step * sides * levels[variable];
                if features.sources {
                    let added =
                        source_time::<P>(setup, tile, at) * tile.terms.source[variable - 1].get(at);
                    change[variable] = change[variable] + added;
                    gained = gained + added * volume;
                }
                tile.gained[variable - 1].set(at, gained);
            }
        }
        tile.change.set(at, features.transverse, change);
    }
}
