//! The flux through every face of a tile.

use crate::eos::EquationOfState;
use crate::flux::Face;
use crate::scalar::Packet;
use crate::spatial::tile::{Pointwise, Setup, Span, Tile};
use crate::state::Fluid;

pub(super) struct Riemann<'a, G>(pub &'a G);

impl<G: EquationOfState> Pointwise for Riemann<'_, G> {
    const SPAN: Span = Span::Faces;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let features = setup.features;
        let left = tile.edges[1].state::<P>(at - 1, features.transverse);
        let right = tile.edges[0].state::<P>(at, features.transverse);
        let left = Fluid::new(self.0, left, setup.viscous(tile, at - 1));
        let right = Fluid::new(self.0, right, setup.viscous(tile, at));
        let mut face = Face::<P> { motion: None, damped: None };
        if features.moving {
            face.motion = Some((tile.face_speed.fixed(at), tile.rides.flag::<P>(at)));
        }
        if features.marked {
            face.damped = Some(tile.damped.flag::<P>(at - 1) | tile.damped.flag::<P>(at));
        }
        let crossing = face.solve(setup.basis, &left, &right);
        tile.terms.flux.set(at, features.transverse, crossing.flux);
        if features.moving {
            tile.terms.speed.set(at, crossing.speed);
        }
        if features.thermal {
            tile.transport.set(at, crossing.transport);
            tile.from_left.set(at, P::select(crossing.from_left, P::one(), P::zero()));
        }
    }
}
