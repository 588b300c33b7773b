//! Cooling that takes no momentum.

use super::{FourForce, Local, Source};
use crate::scalar::Real;

/// Another source's heating Q, delivered isotropically in the laboratory frame: G = (Q / W, 0).
///
/// Radiation that is isotropic in the fluid frame carries momentum away from moving gas. This
/// carries none, as the textbook isothermal jump conditions assume.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LaboratoryFrame<S>(pub S);

impl<S: Source> Source for LaboratoryFrame<S> {
    #[inline(always)]
    fn four_force<R: Real>(&self, at: &Local<R>) -> FourForce<R> {
        let force = self.0.four_force(at);
        FourForce { energy: force.energy + self.0.heating(at) / at.state.lorentz_factor(), ..force }
    }
}
