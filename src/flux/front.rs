//! The outer wave of a Riemann problem, and the flux through a face that moves with it.
//!
//! Such a face meets only the gas ahead, so its flux is that gas's own. The jump conditions then
//! hold by conservation alone, whatever the widths of the two cells.

use super::kinematics::{log_ratio, rapidity, sound_four_velocity, transverse_lorentz};
use super::riemann::Crossing;
use super::shock::Shock;
use super::speed::Speed;
use super::waves::Waves;
use crate::eos::EquationOfState;
use crate::scalar::{Dual, Real, search};
use crate::state::{Basis, Conserved, Fluid, Primitive, rest_mass};

/// No ratio of pressures is larger than the exponential of this.
const STRONGEST: f64 = 600.0;
/// The relative change of the states from which the derivative of a speed is taken.
const NUDGE: f64 = 1e-7;

/// A shock, or the head of a rarefaction.
#[derive(Clone, Copy)]
pub(crate) struct OuterWave {
    /// ln(p behind / p ahead).
    pub strength: f64,
    pub rapidity: f64,
}

impl OuterWave {
    /// The wave that runs to the left, for `heading` 0, or to the right.
    pub fn new<G: EquationOfState>(gas: &G, sides: [Primitive; 2], heading: usize) -> Self {
        Meeting::new(gas, sides, heading).wave()
    }

    pub fn speed(self) -> Speed {
        Speed::of_rapidity(self.rapidity)
    }
}

/// Joins the exact shock adiabat of the gas ahead to the characteristic that arrives from behind.
/// That is linearised, since a lone wave leaves it nothing to do. A wave to the left is mirrored.
struct Meeting<'a, G> {
    gas: &'a G,
    ahead: Primitive,
    /// 1 for a wave to the right, and −1 for one to the left.
    sign: f64,
    /// The rapidity of the gas ahead, and that at which the gas behind approaches it.
    motion: f64,
    approach: f64,
    /// ln(p behind / p ahead), and the compliance of the gas behind.
    level: f64,
    give: f64,
}

impl<'a, G: EquationOfState> Meeting<'a, G> {
    fn new(gas: &'a G, [left, right]: [Primitive; 2], heading: usize) -> Self {
        let (behind, ahead, sign) = if heading == 1 {
            (left, right, 1.0)
        } else {
            (right.mirrored(), left.mirrored(), -1.0)
        };
        let (motion, level) = (rapidity(ahead.u, ahead.ut), log_ratio(behind.p, ahead.p));
        let (approach, give) = (rapidity(behind.u, behind.ut) - motion, compliance(gas, behind));
        Self { gas, ahead, sign, motion, approach, level, give }
    }

    /// By how much a shock of this `strength` pushes the gas too far, and its rapidity.
    fn shock(&self, strength: f64) -> [f64; 2] {
        let Shock { kick, front, .. } = Shock::new(self.gas, self.ahead, strength);
        [
            kick + self.give * (strength - self.level) - self.approach,
            self.sign * (self.motion + front),
        ]
    }

    fn wave(&self) -> OuterWave {
        let Self { gas, ahead, sign, motion, approach, level, give } = *self;
        let acoustic = (approach + give * level) / (give + compliance(gas, ahead));
        if acoustic <= 0.0 {
            let sound = rapidity(sound_four_velocity(gas, ahead.temperature()), ahead.ut);
            return OuterWave { strength: acoustic, rapidity: sign * (motion + sound) };
        }
        // The excess rises at least as fast as its second term.
        let (excess, guess) = (|strength: f64| self.shock(strength)[0], level.max(0.0));
        let bound = (guess - excess(guess) / give).clamp(0.0, STRONGEST);
        let strength = search::between(excess, guess.min(bound), guess.max(bound));
        OuterWave { strength, rapidity: self.shock(strength)[1] }
    }

    /// The rapidity of its wave, by one secant step from a `near` one.
    fn rapidity_from(&self, near: OuterWave) -> f64 {
        if near.strength <= 0.0 {
            return self.wave().rapidity;
        }
        let [[excess, rapidity], [greater, faster]] =
            [near.strength, near.strength + 10.0 * NUDGE].map(|strength| self.shock(strength));
        rapidity - excess * (faster - rapidity) / (greater - excess)
    }
}

/// The rapidity that a sound wave gives the gas for each e-fold of its pressure.
fn compliance<G: EquationOfState>(gas: &G, state: Primitive) -> f64 {
    let (temperature, m) = (state.temperature(), transverse_lorentz(state.ut));
    let sound = sound_four_velocity(gas, temperature);
    sound / (1.0 + sound * sound) * (m.hypot(sound) / m) / (m * gas.adiabatic_index(temperature))
}

/// What crosses a face that follows a `wave` with the given `heading`, into a cell whose state is
/// `centre`.
pub(crate) fn front_crossing<G: EquationOfState>(
    gas: &G,
    basis: Basis,
    [left, right, centre]: [Primitive<Dual<f64>>; 3],
    (wave, heading): (OuterWave, usize),
) -> Crossing<Dual<f64>> {
    let (speed, near) =
        (differentiated_speed(gas, [left, right], wave, heading), [left, right][heading]);
    let flux =
        intake(|state| Fluid::new(gas, state, None).flux_through(basis, speed), near, centre);
    let transport = rest_mass(flux) / (near.rho * near.lorentz_factor());
    Crossing { flux, speed, transport, from_left: heading == 0 }
}

/// The `flux` that a wave takes from a cell with the state `centre`, and `near` at the wave.
///
/// That of the state at the wave would take more kinetic energy than cold gas with a velocity
/// gradient can spare. So it is extrapolated from the far side, which only ever leaves heat.
pub(crate) fn intake<R: Real>(
    flux: impl Fn(Primitive<R>) -> Conserved<R>,
    near: Primitive<R>,
    centre: Primitive<R>,
) -> Conserved<R> {
    let far = centre.plus(R::one(), &centre.plus(-R::one(), &near));
    let is_sound = far.rho.greater(R::zero()) & far.p.greater(R::zero());
    let [own, far] = [centre, Primitive::select(is_sound, &far, &centre)].map(flux);
    std::array::from_fn(|component| own[component] + (own[component] - far[component]))
}

/// The gas on one line x/t of a Riemann problem.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub rapidity: f64,
    pub state: Primitive,
}

impl<R: Real> Fluid<R> {
    /// What its pressure sends through a face that moves with it at `speed`.
    pub fn push(&self, speed: Speed<R>) -> Conserved<R> {
        let [forward, backward] = speed.light_cone().map(|lever| self.state.p * lever);
        [R::zero(), forward, backward, R::zero()]
    }

    /// F − w U, for a face of speed w.
    pub fn flux_through(&self, basis: Basis, speed: Speed<R>) -> Conserved<R> {
        let velocity = Speed::of_gas(&Waves::new(self));
        let (conserved, push) = (self.conserved(basis), self.push(velocity));
        std::array::from_fn(|component| {
            velocity.minus(speed) * conserved[component] + push[component]
        })
    }
}

/// The speed is the root of an equation, so its derivative is a difference.
fn differentiated_speed<G: EquationOfState>(
    gas: &G,
    sides: [Primitive<Dual<f64>>; 2],
    wave: OuterWave,
    heading: usize,
) -> Speed<Dual<f64>> {
    let moved = |by: f64| {
        sides.map(|side| Primitive::from_array(side.to_array().map(|q| q.value + by * q.slope)))
    };
    let pace = |(side, state): (&Primitive<Dual<f64>>, Primitive)| {
        let turn = side.u.slope.hypot(side.ut.slope) / state.velocity_scale_squared().sqrt();
        turn.max(side.rho.slope.abs() / state.rho).max(side.p.slope.abs() / state.p)
    };
    let pace = sides.iter().zip(moved(0.0)).map(pace).fold(0.0, f64::max);
    let slope = (pace > 0.0).then(|| {
        let gain =
            Meeting::new(gas, moved(NUDGE / pace), heading).rapidity_from(wave) - wave.rapidity;
        gain * pace / (NUDGE * wave.rapidity.cosh().powi(2))
    });
    let Speed { whole, part } = wave.speed();
    Speed { whole: Dual::constant(whole), part: Dual::new(part, slope.unwrap_or(0.0)) }
}
