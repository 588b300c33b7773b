//! The cases of Hujeirat and Fehlmann's paper.

use relshock::energy::{CompactInternalEnergy, InternalEnergy, PseudoTotalEnergy};
use relshock::eos::EquationOfState;
use relshock::newton::Stop;
use relshock::problems::{RiemannProblem, paper_grid};
use relshock::reconstruction::Upwind;
use relshock::{Primitive, Result, Simulation};

use super::setups::Ready;

/// The velocities of the colliding streams are 1 − 10⁻ⁿ for these n.
pub const COLLISIONS: [i32; 9] = [1, 2, 3, 4, 5, 6, 8, 10, 12];

/// The collision at v = 1 − 10⁻ⁿ.
pub fn collision(nines: i32) -> Result<RiemannProblem> {
    let lag = 0.1_f64.powi(nines);
    RiemannProblem::collision((1.0 - lag) / (lag * (2.0 - lag)).sqrt())
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Energy {
    Total,
    PseudoTotal,
    Internal,
    Compact,
}

impl Energy {
    pub const ALL: [Self; 4] = [Self::Total, Self::PseudoTotal, Self::Internal, Self::Compact];

    pub fn is_internal(self) -> bool {
        matches!(self, Self::Internal | Self::Compact)
    }

    /// Builds with this formulation in its default form.
    pub fn build(
        self,
        builder: Ready<impl Fn(f64) -> Primitive, impl EquationOfState>,
    ) -> Result<Simulation> {
        match self {
            Self::Total => builder.build(),
            Self::PseudoTotal => builder.energy(PseudoTotalEnergy).build(),
            Self::Internal => builder.energy(InternalEnergy::default()).build(),
            Self::Compact => builder.energy(CompactInternalEnergy::default()).build(),
        }
    }
}

/// One of the paper's shock tubes, with the paper's settings.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub name: &'static str,
    pub energy: Energy,
    pub tube: i32,
    pub courant: f64,
    pub iterations: usize,
    pub time: f64,
    pub cells: usize,
    pub upwind: bool,
    /// The coefficient of the artificial viscosity. For the internal formulations it is fitted to
    /// the case, and used only in place of shock heating.
    pub viscosity: f64,
}

const fn case(
    name: &'static str,
    energy: Energy,
    tube: i32,
    courant: f64,
    iterations: usize,
    viscosity: f64,
) -> Case {
    Case {
        name,
        energy,
        tube,
        courant,
        iterations,
        time: 0.2,
        cells: 620,
        upwind: false,
        viscosity,
    }
}

pub const CASES: [Case; 11] = [
    Case { cells: 700, ..case("tef-0", Energy::Total, 0, 0.4, 2, 0.0) },
    case("tef-2", Energy::Total, 2, 0.4, 4, 0.0),
    Case { upwind: true, ..case("tef-2-upwind", Energy::Total, 2, 0.4, 2, 0.0) },
    case("tef-2-viscous", Energy::Total, 2, 0.4, 2, 0.5),
    case("ptef-3", Energy::PseudoTotal, 3, 0.4, 4, 0.0),
    case("ief-0", Energy::Internal, 0, 0.4, 2, 1.5),
    case("ief-1", Energy::Internal, 1, 0.4, 2, 2.5),
    Case { time: 0.215, ..case("ief-2", Energy::Internal, 2, 1.5, 4, 6.0) },
    case("ief-3", Energy::Internal, 3, 2.0, 5, 20.0),
    case("ief-5", Energy::Internal, 5, 4.0, 7, 10.0),
    Case { time: 0.175, ..case("cief-1", Energy::Compact, 1, 0.4, 2, 2.5) },
];

/// One way to run a case.
#[derive(Clone, Copy, Debug)]
pub struct Variant {
    /// Whether only viscosity heats the shock, as in the paper's internal formulations.
    pub fitted: bool,
    /// Whether each step makes the paper's fixed number of iterations.
    pub counted: bool,
}

impl Case {
    /// The ways in which the case can be run.
    pub fn variants(&self) -> impl Iterator<Item = Variant> + use<> {
        let heatings = if self.energy.is_internal() { 2 } else { 1 };
        [false, true]
            .into_iter()
            .take(heatings)
            .flat_map(|fitted| [false, true].map(|counted| Variant { fitted, counted }))
    }

    /// The case's problem, and its simulation at the start.
    pub fn start(&self, variant: Variant) -> Result<(RiemannProblem, Simulation)> {
        let problem = RiemannProblem::tube(self.tube)?;
        let mut builder = problem.builder(paper_grid(self.cells)?).courant(self.courant);
        if self.upwind {
            builder = builder.reconstruction(Upwind);
        }
        if variant.counted {
            builder = builder.stop(Stop::Count(self.iterations));
        }
        if variant.fitted || !self.energy.is_internal() {
            builder = builder.viscosity(self.viscosity);
        }
        let simulation = match (self.energy, variant.fitted) {
            (Energy::Internal, true) => {
                builder.energy(InternalEnergy::without_shock_heating()).build()
            }
            (Energy::Compact, true) => {
                builder.energy(CompactInternalEnergy::without_shock_heating()).build()
            }
            (energy, _) => energy.build(builder),
        }?;
        Ok((problem, simulation))
    }
}
