//! The Hancock predictor, which centres the face states of an explicit step in time.

use super::edges::store_edges;
use super::sources::forcing_at;
use crate::eos::EquationOfState;
use crate::flux::Quasilinear;
use crate::scalar::Packet;
use crate::spatial::tile::{Pointwise, Setup, Span, Tile};
use crate::state::{Fluid, Primitive};

/// Averages the cell's parabola at each face over the step, by a Taylor series of the linearised
/// equations. It also moves the cell's own state to the middle of the step.
pub(super) struct Hancock<'a, G>(pub &'a G);

impl<G: EquationOfState> Pointwise for Hancock<'_, G> {
    const SPAN: Span = Span::Wide;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let (features, one) = (setup.features, P::one());
        let cell = tile.state.state::<P>(at, features.transverse);
        let left = tile.edges[0].state::<P>(at, features.transverse);
        let right = tile.edges[1].state::<P>(at, features.transverse);
        let fluid = Fluid::new(self.0, cell, setup.viscous(tile, at));
        let equations = Quasilinear::new(&fluid);
        let mut drift = equations.velocity();
        if features.moving {
            let (speed, rides) =
                (&tile.face_speed, tile.rides.flag::<P>(at) | tile.rides.flag::<P>(at + 1));
            let mesh = P::of(0.5) * (speed.fixed::<P>(at) + speed.fixed(at + 1));
            drift = P::select(rides, P::zero(), drift - mesh);
        }

        // The parabola's gradient is (rise ± 3 bend) / width at the two faces.
        let half_courant: P = setup.per_width(0.5 * setup.step, tile, at);
        let (rise, bend) = (right.plus(-one, &left), right.plus(one, &left));
        let bend_rates = equations.gradient_rates(&bend, drift);
        let mean_gradient = rise.plus(P::of(4.0) * half_courant, &bend_rates);
        let mut middle = cell.plus(half_courant, &equations.gradient_rates(&mean_gradient, drift));
        let half_step = P::of(0.5 * setup.step);
        if features.curved() {
            let curvature = P::of(features.geometry.area_exponent()) / tile.centre.fixed(at);
            middle = middle.plus(half_step, &equations.spreading_rates(curvature));
        }
        if features.sources {
            middle = middle.plus(
                half_step,
                &equations.forcing_rates(&forcing_at(tile, at), tile.thermal[1].get(at)),
            );
        }

        let tilt = P::of(3.0) * half_courant;
        let edges = [
            middle.plus(one, &left).plus(-tilt, &bend_rates),
            middle.plus(one, &right).plus(tilt, &bend_rates),
        ];
        store_edges(setup, tile, at, &cell, edges);
        let middle = Primitive::select(
            middle.rho.greater(P::zero()) & middle.p.greater(P::zero()),
            &middle,
            &cell,
        );
        tile.state.set(at, features.transverse, middle.to_array());
    }
}
