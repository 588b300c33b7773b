//! How much of the budget each cell is due by its own contents.
//!
//! Several measures of the flow each get a fixed share of the budget, and spread it in proportion
//! to themselves. None has a length in it, and none can starve the others.

use super::differences::Step;
use super::fronts::Flow;
use super::regions::Region;

/// One number for each measure.
#[derive(Clone, Copy, Default)]
pub(super) struct Measures {
    /// Sound waves: differences of rapidity, and of pressure over impedance.
    waves: f64,
    /// Relative differences behind a front, weighted by mass so that small errors are forgotten.
    wake: f64,
    /// The same in gas that no front has passed, however little its mass. They keep cells apart
    /// but split none, since halves would know no more than the whole.
    pristine: f64,
    energy: f64,
    mass: f64,
}

const SHARES: Measures =
    Measures { waves: 0.35, wake: 0.2, pristine: 0.25, energy: 0.1, mass: 0.05 };
/// The cells that a shell behind a strong front has in any case, so that it can show what else it
/// needs: a few, and this share of the budget.
const SHELL: [f64; 2] = [4.0, 0.03];
/// The most e-folds of density over the mass of a wake at which its cells still get lighter.
const CROWDING: f64 = 30.0;
/// The explicit steps in a wake's time scale, for each cell of the budget, that its sound waves are
/// worth, and that each of its other needs is.
pub(super) const WAVE_STEPS: f64 = 2.0;
const OTHER_STEPS: f64 = 0.15;
/// The least budget that the waves of a jump are resolved for, however young they are.
const INFANT_BUDGET: f64 = 64.0;

/// What a cell's due owes to its region.
pub(super) struct Setting<'a> {
    pub region: &'a Region,
    /// The weight of its differences, which is small in a gap.
    weight: f64,
    /// The cells that it has in any case.
    least: f64,
    /// The share of its due that it gets while it is young.
    care: f64,
    /// The share of the steps that it is worth. Errors grow as the square of the step.
    worth: f64,
}

impl<'a> Setting<'a> {
    /// `promise` is the significance that the region will come to have.
    pub fn new(
        flow: Flow<'_>,
        region: &'a Region,
        budget: f64,
        maturity: f64,
        promise: f64,
    ) -> Self {
        let (weight, care) =
            (region.significance.powf(0.25), maturity.sqrt().max(INFANT_BUDGET / budget).min(1.0));
        let least = vigour(flow, region) * (SHELL[0] + SHELL[1] * budget * weight * care);
        Self { region, weight, least, care, worth: promise.sqrt() }
    }

    /// Those of a cell. Behind a front, structure may make it only so much lighter than the others.
    pub fn of_cell(&self, step: Step, [mass, energy]: [f64; 2]) -> Measures {
        let most =
            if self.region.is_wake { CROWDING * mass / self.region.mass } else { f64::INFINITY };
        self.measures(Step { structure: step.structure.min(most), ..step }, mass, energy)
    }

    /// The measures of gas with the given differences across it, mass and energy.
    pub fn measures(&self, Step { wave, structure, .. }: Step, mass: f64, energy: f64) -> Measures {
        let plain = Measures { waves: self.weight * wave, energy, mass, ..Measures::default() };
        if self.region.is_wake {
            Measures { wake: self.weight * (structure * mass / self.region.mass).sqrt(), ..plain }
        } else {
            Measures { pristine: structure, ..plain }
        }
    }

    /// `steps` are the explicit ones that the gas takes in its time scale, for each cell of the
    /// budget.
    pub fn due(&self, measures: &Measures, prices: &Measures, steps: f64) -> Due {
        let [waves, other] = [WAVE_STEPS, OTHER_STEPS].map(|most| most * self.worth / steps);
        let resolvable = self.care
            * ((measures.waves * prices.waves).min(waves)
                + (measures.wake * prices.wake).min(other));
        let held = (measures.energy * prices.energy + measures.mass * prices.mass).min(other);
        Due {
            varied: resolvable + measures.pristine * prices.pristine,
            resolvable,
            held: self.care * held + self.least * measures.mass / self.region.mass,
        }
    }
}

/// A cell's due, in cells.
#[derive(Clone, Copy)]
pub(super) struct Due {
    /// For its differences, and of that the part which splitting could serve.
    pub varied: f64,
    pub resolvable: f64,
    /// For its mass and energy.
    pub held: f64,
}

/// How strong the fronts are that make a region grow, up to 1.
fn vigour(flow: Flow<'_>, region: &Region) -> f64 {
    let faces = region.faces();
    let grows =
        region.follows.contains(&true) && flow.speed(faces[1]).minus(flow.speed(faces[0])) > 0.0;
    let strength = |end: usize| flow.wave(faces[end], end).strength.abs().min(1.0).sqrt();
    region.waves().filter(|_| grows).map(strength).fold(0.0, f64::max)
}

/// The cells that a unit of each measure is worth. One that adds up to little gets less than its
/// share, so that noise is not chased. `sound` is the fastest speed of sound.
pub(super) fn prices(measures: &[Measures], sound: f64, budget: f64) -> Measures {
    let price = |measure: fn(&Measures) -> f64, least: f64| {
        budget * measure(&SHARES) / measures.iter().map(measure).sum::<f64>().max(least)
    };
    Measures {
        waves: price(|of| of.waves, sound),
        wake: price(|of| of.wake, 1.0),
        pristine: price(|of| of.pristine, 1.0),
        energy: price(|of| of.energy, f64::MIN_POSITIVE),
        mass: price(|of| of.mass, f64::MIN_POSITIVE),
    }
}
