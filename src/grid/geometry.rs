//! The area factor of the divergence.

use crate::scalar::Real;

/// The symmetry of the problem, which gives the area factor A(x) in ∇·f = ∂x(A f) / A.
///
/// Areas and volumes are per unit area, per radian and length, or per steradian.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Geometry {
    /// A = 1.
    #[default]
    Planar,
    /// A = r.
    Cylindrical,
    /// A = r².
    Spherical,
}

impl Geometry {
    /// The power of the radius in the area.
    #[inline(always)]
    pub(crate) fn area_exponent(self) -> f64 {
        match self {
            Self::Planar => 0.0,
            Self::Cylindrical => 1.0,
            Self::Spherical => 2.0,
        }
    }

    /// The mean area between `start` and `start + length`.
    ///
    /// Times `length` it is the volume of a cell, or the volume that a moving face sweeps, without
    /// the subtraction of cubes that would ruin a thin shell.
    #[inline(always)]
    pub(crate) fn mean_area<R: Real>(self, start: R, length: R) -> R {
        match self {
            Self::Planar => R::one(),
            Self::Cylindrical => start + R::of(0.5) * length,
            Self::Spherical => start * (start + length) + R::of(1.0 / 3.0) * length.squared(),
        }
    }

    /// Sound that converges on the origin rings faster than it crosses the cells there, by this
    /// factor.
    #[inline(always)]
    pub(crate) fn ringing<R: Real>(self, width: R, centre: R) -> R {
        if self == Self::Planar {
            return R::one();
        }
        R::one() + R::of(0.5 * self.area_exponent()) * (R::of(0.5) * width / centre).squared()
    }

    /// The volume between `start` and `start + length`.
    #[inline(always)]
    pub(crate) fn volume<R: Real>(self, start: R, length: R) -> R {
        length * self.mean_area(start, length)
    }
}
