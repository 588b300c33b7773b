//! Characteristic speeds, relative to the gas.

use crate::scalar::Real;
use crate::state::Fluid;

/// The speeds at a point. At high W all three are nearly 1, so the sound waves are given by how
/// much they differ from the gas.
#[derive(Clone, Copy)]
pub(crate) struct Waves<R> {
    /// v.
    pub velocity: R,
    /// 1 − v².
    pub slowness: R,
    /// λ₋ − v, which is negative.
    pub backward: R,
    /// λ₊ − v, which is positive.
    pub forward: R,
}

impl<R: Real> Waves<R> {
    /// λ± − v = \[± c √(1 + ut² (1 − c²)) − v c²\] / \[W² (1 − c²) + c²\].
    #[inline(always)]
    pub fn new(fluid: &Fluid<R>) -> Self {
        let (inertia, shear) = (fluid.inertia(), fluid.state.ut.squared());
        let denominator = fluid.acoustic_inertia();
        let inverse = R::one() / (fluid.lorentz * denominator);
        let (inverse_lorentz, inverse_denominator) =
            (inverse * denominator, inverse * fluid.lorentz);
        let velocity = fluid.state.u * inverse_lorentz;
        let spread = (fluid.modulus * (inertia + shear * (inertia - fluid.modulus))).sqrt();
        let drift = velocity * fluid.modulus;
        Self {
            velocity,
            slowness: (R::one() + shear) * inverse_lorentz.squared(),
            backward: -(spread + drift) * inverse_denominator,
            forward: (spread - drift) * inverse_denominator,
        }
    }
}
