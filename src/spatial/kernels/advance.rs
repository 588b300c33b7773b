//! The flux-form update: add the step's change to the conserved variables and recover the state.

use super::Model;
use super::divergence::growth;
use super::residual::{rounding_noise, start_conserved};
use crate::energy::{EnergyFormulation, OwnEquation, held, with_pressure};
use crate::eos::EquationOfState;
use crate::scalar::Packet;
use crate::spatial::tile::{Pointwise, Setup, Span, Tile, count};
use crate::state::{Conserved, Fluid, Momenta, Primitive, recover};

/// The product of step and source rate above which a cell is stiff.
const STIFF: f64 = 1.0;

/// The relative error that rounding can leave in an updated energy.
const ENERGY_ROUNDING: f64 = 256.0 * f64::EPSILON;

/// What the update is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Finish {
    /// The end of an explicit step.
    Explicit,
    /// One pass of a fixed-point iteration: it also measures how far the state moved.
    Iterate,
    /// The same, but moving only as far as an explicit step safely could.
    Relax,
    /// The end of a converged implicit step.
    Implicit,
}

pub(super) struct Advance<'a, G, F> {
    pub model: &'a Model<G, F>,
    pub finish: Finish,
}

impl<G: EquationOfState, F: EnergyFormulation> Pointwise for Advance<'_, G, F> {
    const SPAN: Span = Span::Cells;

    #[inline(always)]
    fn apply<P: Packet>(&self, setup: &Setup, tile: &mut Tile, at: usize) {
        let (Model { gas, formulation }, features) = (self.model, setup.features);
        let trial = tile.state.state::<P>(at, features.transverse);
        let viscous = setup.viscous::<P>(tile, at);
        let thermal = formulation.law().is_thermal();
        let (start, change) = (
            start_conserved::<P>(formulation.law(), setup, tile, at),
            tile.change.get::<P>(at, features.transverse),
        );
        let growth: P = growth(setup, tile, at);
        let shrink = P::one() / growth;
        let mut target = start;
        for variable in 0..4 {
            target[variable] = (start[variable] + change[variable]) * shrink;
        }
        let coefficient: P = tile.terms.coefficient.fixed(at);
        let mut own_target = tile.own_target.fixed::<P>(at) * shrink;

        let mut reach = P::one();
        if self.finish == Finish::Relax {
            // Such a pass mixes the state at the start with an explicit step at Courant 1/2 or
            // less from the trial state, so it stays physical however long the step is.
            let rate = tile.rate.fixed::<P>(at);
            reach = P::one() / (P::one() + P::of(2.0 * setup.step) * rate);
            let now = Fluid::new(gas, trial, viscous).conserved(setup.basis);
            for variable in 0..4 {
                target[variable] = now[variable] + reach * (target[variable] - now[variable]);
            }
            if thermal {
                let now = held(formulation, gas, &trial, coefficient);
                own_target = now + reach * (own_target - now);
            }
        }

        let is_cell = setup.is_cell::<P>(at);
        let settles = features.sources && self.finish == Finish::Implicit;
        let mut stiff = is_cell & !is_cell;
        if settles {
            stiff = (P::of(setup.step) * tile.stiffness.fixed(at)).greater(P::of(STIFF));
        }
        let own = if thermal { !tile.in_shock.flag::<P>(at) } else { is_cell & !is_cell };
        let wanted = is_cell & !stiff;
        let guess = trial.temperature();
        let (mut state, mut found) =
            recover(gas, setup.basis, target, viscous, guess, wanted & !own);
        let lost = wanted & !own & !found;
        if P::any(lost) {
            // Heat below the rounding error of the energy cannot be recovered, and does not matter
            // to the flow. Such a cell keeps its temperature, and is counted.
            let kept = Momenta::new(target, viscous).state_at(gas, guess);
            let conserved =
                with_energy_of(Fluid::new(gas, kept, viscous).conserved(setup.basis), target);
            let (given, needed) = (target[1].min(target[2]), conserved[1].min(conserved[2]));
            let rounded = lost
                & kept.is_physical()
                & (needed - given).abs().less(P::of(ENERGY_ROUNDING) * given.abs());
            (state, target) =
                (Primitive::select(rounded, &kept, &state), choose(rounded, conserved, target));
            found = found | rounded;
            tile.fallbacks.kept_temperatures += count::<P>(rounded);
        }
        if thermal {
            let momenta = Momenta::new(target, viscous);
            let equation =
                OwnEquation { formulation, gas, momenta, coefficient, target: own_target };
            let (own_state, own_found) = equation.solve(guess, wanted & own);
            state = Primitive::select(own, &own_state, &state);
            found = found | own_found;
            target = choose(
                own,
                with_energy_of(Fluid::new(gas, state, viscous).conserved(setup.basis), target),
                target,
            );
        }
        if settles {
            // Flux form would multiply Newton's last error by the stiffness. Keep its velocity and
            // temperature instead, and book the difference to the source.
            let rho = target[0] / trial.lorentz_factor();
            let settled = Primitive { rho, p: rho * guess, ..trial };
            let mut conserved = Fluid::new(gas, settled, viscous).conserved(setup.basis);
            conserved[0] = target[0];
            let conserved = choose(stiff, conserved, target);
            let volume = growth * tile.volume.fixed(at);
            for variable in 1..4 {
                let gained = &mut tile.gained[variable - 1];
                gained.set(
                    at,
                    gained.fixed::<P>(at) + volume * (conserved[variable] - target[variable]),
                );
            }
            (state, target) = (Primitive::select(stiff, &settled, &state), conserved);
            found = found | (stiff & settled.is_physical());
        }

        let mut misfit = P::zero();
        if matches!(self.finish, Finish::Iterate | Finish::Relax) {
            misfit = (distance(&trial, &state) / reach - rounding_noise(setup, tile, at, &trial))
                .max(P::zero());
        }
        tile.misfit
            .set(at, P::select(found & growth.greater(P::zero()), misfit, P::of(f64::INFINITY)));
        tile.result.set(at, features.transverse, state.to_array());
        if features.shifted {
            target = with_pressure(target, P::of(formulation.law().pressure_share()) * state.p);
        }
        tile.result_stored.set(at, features.transverse, target);
    }
}

#[inline(always)]
fn choose<P: Packet>(mask: P::Mask, if_true: Conserved<P>, if_false: Conserved<P>) -> Conserved<P> {
    Primitive::select(mask, &Primitive::from_array(if_true), &Primitive::from_array(if_false))
        .to_array()
}

/// The mass and momenta of `kept` with the energy of `own`.
#[inline(always)]
fn with_energy_of<P: Packet>(own: Conserved<P>, kept: Conserved<P>) -> Conserved<P> {
    // The smaller light-cone energy is the one that holds the pressure.
    let (small, twice_momentum) = (own[1].min(own[2]), kept[1] - kept[2]);
    [kept[0], small + twice_momentum.max(P::zero()), small - twice_momentum.min(P::zero()), kept[3]]
}

/// The largest relative change of density, pressure and velocity.
#[inline(always)]
fn distance<P: Packet>(from: &Primitive<P>, to: &Primitive<P>) -> P {
    let moved = to.plus(-P::one(), from);
    let thermal = (moved.rho.abs() * to.p).max(moved.p.abs() * to.rho) / (to.rho * to.p);
    thermal.max(((moved.u.squared() + moved.ut.squared()) / to.velocity_scale_squared()).sqrt())
}
