//! The equations of an implicit step, as Newton's method sees them.

use super::Model;
use super::divergence::growth;
use crate::energy::{EnergyFormulation, Law, held, with_pressure};
use crate::eos::EquationOfState;
use crate::scalar::Packet;
use crate::spatial::tile::{Pointwise, Setup, Span, Tile};
use crate::state::{Conserved, Fluid, Primitive, light_cone_velocity};

/// The rounding errors that add up in one cell's update.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The conserved densities at the start of the step.
#[inline(always)]
pub(super) fn start_conserved<P: Packet>(
    law: Law,
    setup: &Setup,
    tile: &Tile,
    at: usize,
) -> Conserved<P> {
    let stored = tile.start_stored.get(at, setup.features.transverse);
    if setup.features.shifted {
        with_pressure(stored, P::of(-law.pressure_share()) * tile.start.0[2].fixed(at))
    } else {
        stored
    }
}

/// The relative error that rounding alone leaves in a cell, below which no iteration can get.
#[inline(always)]
pub(super) fn rounding_noise<P: Packet>(
    setup: &Setup,
    tile: &Tile,
    at: usize,
    state: &Primitive<P>,
) -> P {
    let courant = P::of(setup.step) * tile.rate.fixed(at);
    let mut noise = (P::one() + courant) * setup.basis.rounding_gain(state);
    if setup.features.moving {
        // A thin cell's new width is a small difference of how far its two faces travel.
        noise = noise
            + setup.per_width::<P>(setup.step, tile, at) * tile.terms.speed.fixed::<P>(at).abs();
    }
    P::of(ROUNDING) * noise
}

/// The misfit of the trial state, combined into relative errors of mass, velocity and entropy.
///
/// In these combinations one tolerance means the same at every temperature and Lorentz factor. Their
/// weights are held constant in derivatives, so Newton's correction is that of the plain equations.
pub(super) struct Residual<'a, G, F>(pub &'a Model<G, F>);

impl<G: EquationOfState, F: EnergyFormulation> Pointwise for Residual<'_, G, F> {
    const SPAN: Span = Span::Cells;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let (Model { gas, formulation }, features) = (self.0, setup.features);
        let trial = tile.state.state::<P>(at, features.transverse);
        let fluid = Fluid::new(gas, trial, setup.viscous(tile, at));
        let (start, change) = (
            start_conserved::<P>(formulation.law(), setup, tile, at),
            tile.change.get::<P>(at, features.transverse),
        );
        let growth: P = growth(setup, tile, at);
        let mut excess = fluid.conserved(setup.basis);
        for variable in 0..4 {
            excess[variable] = (growth * excess[variable] - start[variable]) - change[variable];
        }
        let [mass, forward, backward, transverse] = excess;

        let state = Primitive::from_array([
            trial.rho.frozen(),
            trial.u.frozen(),
            trial.p.frozen(),
            trial.ut.frozen(),
        ]);
        let (half, lorentz) = (P::of(0.5), fluid.lorentz.frozen());
        let heat = (fluid.heat / trial.rho).frozen();
        let enthalpy = P::one() + heat;
        let per_mass = (P::one() / (state.rho * lorentz)).frozen();
        let per_momentum = (per_mass / (enthalpy * state.velocity_scale_squared().sqrt())).frozen();
        // The first law: the energy in the fluid frame, less the enthalpy that the mass brings.
        let [ahead, behind] = light_cone_velocity(&state, lorentz);
        let rest = P::of(setup.basis.rest) * lorentz - P::one();
        let proper =
            half * (behind.frozen() * forward + ahead.frozen() * backward) - state.ut * transverse;
        let mut entropy =
            (proper + (rest - heat) * mass) * (P::one() / (state.p * lorentz)).frozen();
        if formulation.law().is_thermal() {
            let own = growth * held(formulation, gas, &trial, tile.terms.coefficient.get(at))
                - tile.own_target.get(at);
            let hotter = Primitive { p: P::of(2.0) * state.p, ..state };
            let scale = formulation.variable(gas, &hotter) - formulation.variable(gas, &state);
            entropy = P::select(tile.in_shock.flag::<P>(at), entropy, own / scale.frozen());
        }
        let residual = [
            mass * per_mass,
            (half * (forward - backward) - enthalpy * state.u * mass) * per_momentum,
            entropy,
            (transverse - enthalpy * state.ut * mass) * per_momentum,
        ];
        tile.result.set(at, features.transverse, residual);

        if !P::DUAL {
            let mut noise = rounding_noise(setup, tile, at, &state);
            if features.sources {
                // A stiff source answers the rounding of the state with a large residual.
                noise = noise + P::of(ROUNDING * setup.step) * tile.stiffness.fixed(at);
            }
            let misfit =
                residual[0].abs() + residual[1].abs() + residual[2].abs() + residual[3].abs()
                    - noise;
            let infinite = P::of(f64::INFINITY);
            tile.misfit.set(at, P::select(misfit.less(infinite), misfit.max(P::zero()), infinite));
        }
    }
}
