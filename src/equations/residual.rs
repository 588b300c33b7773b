//! The equations of an implicit step, as Newton's method sees them.

use super::recover::Budget;
use crate::eos::EquationOfState;
use crate::scalar::Packet;
use crate::state::{Basis, Fluid, Primitive, light_cone_velocity};
use crate::terms::viscosity::viscous_at;
use crate::tile::{At, Kernel, Row, Rows, Span};

/// What the trial state leaves unsatisfied, combined into relative errors of mass, velocity and
/// entropy. Each stands in the place of the primitive that it mainly decides.
///
/// In these combinations one tolerance means the same at every temperature and Lorentz factor. Their
/// weights are held constant in derivatives, so Newton's correction is that of the plain equations.
#[derive(Clone, Copy)]
pub(crate) struct Residual<'a> {
    pub cells: &'a Rows,
    pub budget: Budget<'a>,
    pub viscous: Option<&'a Row>,
    pub basis: Basis,
}

impl<G: EquationOfState> Kernel for (&G, Residual<'_>) {
    const SPAN: Span = Span::Cells;
    type Output = Rows;

    #[inline(always)]
    fn apply<P: Packet>(self, at: At, residual: &mut Rows) {
        let (gas, Residual { cells, budget, viscous, basis }) = self;
        let trial = cells.state::<P>(at);
        let fluid = Fluid::new(gas, trial, viscous_at(viscous, at));
        let [mass, forward, backward, transverse, field] =
            budget.excess(at, fluid.conserved(basis));

        let state = Primitive::new(trial.rho.frozen(), trial.u.frozen(), trial.p.frozen())
            .with_transverse(trial.ut.frozen())
            .with_field(trial.b.frozen());
        let (half, lorentz) = (P::of(0.5), fluid.lorentz.frozen());
        let heat = ((fluid.heat - trial.b.squared()) / trial.rho).frozen();
        let enthalpy = P::one() + heat;
        let per_mass = (P::one() / (state.rho * lorentz)).frozen();
        let inertia = enthalpy + (state.b * per_mass).squared() * state.rho;
        let per_momentum = (per_mass / (inertia * state.velocity_scale_squared().sqrt())).frozen();
        // The first law: the energy in the fluid frame, less the enthalpy that the mass brings.
        let [ahead, behind] = light_cone_velocity(&state, lorentz);
        let rest = P::of(basis.rest) * lorentz - P::one();
        let proper =
            half * (behind.frozen() * forward + ahead.frozen() * backward) - state.ut * transverse;
        let equations = Primitive {
            rho: mass * per_mass,
            u: (half * (forward - backward)
                - state.u * (enthalpy * mass + (state.b + state.b) * field))
                * per_momentum,
            p: (proper + (rest - heat) * mass - state.b * field)
                * (P::one() / (state.p * lorentz)).frozen(),
            ut: (transverse - enthalpy * state.ut * mass) * per_momentum,
            b: if at.layout.field {
                field * (P::one() / (lorentz * (state.p + state.b.squared()).sqrt())).frozen()
            } else {
                P::zero()
            },
        };
        residual.set_state(at, equations);
    }
}
