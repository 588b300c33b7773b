//! What a state says about the step to come: signal speeds and compression.

use crate::eos::EquationOfState;
use crate::flux::{Quasilinear, Waves};
use crate::scalar::Packet;
use crate::spatial::tile::{Pointwise, Setup, Span, Tile};
use crate::state::Fluid;

/// The speeds of the left-going sound wave, the gas and the right-going sound wave.
pub(super) struct Speeds<'a, G>(pub &'a G);

impl<G: EquationOfState> Pointwise for Speeds<'_, G> {
    const SPAN: Span = Span::Wide;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let state = tile.state.state::<P>(at, setup.features.transverse);
        let waves = Waves::new(&Fluid::new(self.0, state, setup.viscous(tile, at)));
        tile.speeds[0].set(at, waves.velocity + waves.backward);
        tile.speeds[1].set(at, waves.velocity);
        tile.speeds[2].set(at, waves.velocity + waves.forward);
    }
}

/// The fastest signal relative to each cell, its own or one that a neighbour sends in, over the
/// cell's width. Times the step, it is the cell's Courant number.
pub(crate) struct Rates;

impl Pointwise for Rates {
    const SPAN: Span = Span::Cells;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let [leftward, gas, rightward] = &tile.speeds;
        let (mut left_face, mut right_face) = (P::zero(), P::zero());
        if setup.features.moving {
            left_face =
                P::select(tile.rides.flag::<P>(at), gas.fixed(at), tile.face_speed.fixed(at));
            right_face = P::select(
                tile.rides.flag::<P>(at + 1),
                gas.fixed(at),
                tile.face_speed.fixed(at + 1),
            );
        }
        let from_left =
            rightward.fixed::<P>(at - 1).max(rightward.fixed(at)) - left_face.min(right_face);
        let from_right =
            left_face.max(right_face) - leftward.fixed::<P>(at + 1).min(leftward.fixed(at));
        let mut per_width: P = setup.per_width(1.0, tile, at);
        if setup.features.curved() {
            // Sound that converges on the origin rings faster than it crosses the cells there.
            let nearness = P::of(0.5) * tile.width.fixed(at) / tile.centre.fixed(at);
            let focusing =
                P::of(0.5 * setup.features.geometry.area_exponent()) * nearness.squared();
            per_width = per_width * (P::one() + focusing);
        }
        tile.rate.set(at, from_left.max(from_right) * per_width);
    }
}

/// The heating η Θ² and the artificial pressure over the density that compression calls for:
/// p_art = −η Θ where Θ < 0, with η = coefficient × ρ h ℓ (c + ℓ |Θ|) and ℓ = W Δx.
pub(super) struct Viscosity<'a, G> {
    pub gas: &'a G,
    pub coefficient: f64,
}

impl<G: EquationOfState> Pointwise for Viscosity<'_, G> {
    const SPAN: Span = Span::Cells;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let features = setup.features;
        let state = tile.state.state::<P>(at, features.transverse);
        let across = tile
            .state
            .state::<P>(at + 1, features.transverse)
            .plus(-P::one(), &tile.state.state(at - 1, features.transverse));
        let width: P = tile.width.fixed(at);
        let distance =
            width + P::of(0.5) * (tile.width.fixed::<P>(at - 1) + tile.width.fixed(at + 1));
        let fluid = Fluid::new(self.gas, state, None);
        let equations = Quasilinear::new(&fluid);
        let mut expansion = equations.expansion(&across) / distance;
        if features.curved() {
            expansion = expansion
                + equations
                    .spreading(P::of(features.geometry.area_exponent()) / tile.centre.fixed(at));
        }
        let squeeze = (-expansion * fluid.lorentz * width).max(P::zero());
        let sound = (fluid.modulus / fluid.inertia()).sqrt();
        let wanted = P::of(self.coefficient) * fluid.inertia() * squeeze * (sound + squeeze);
        // p + p_art must stay below the energy density, or signals would outrun light.
        let room = P::of(0.5) * (fluid.inertia() - P::of(2.0) * state.p);
        let pressure = wanted * room / (wanted + room);
        tile.viscous_heating.set(at, -pressure * expansion);
        tile.result.0[0].set(at, pressure / state.rho);
    }
}
