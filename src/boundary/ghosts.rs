//! The cells beyond the ends of the grid.

use crate::scalar::{Dual, Real};
use crate::state::{COMPONENTS, Layout, Primitive, Vector};

/// How the cells beyond one end follow from those inside.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::large_enum_variant, reason = "a run has two, and a step must not allocate")]
pub(crate) enum Ghosts {
    Repeat,
    Wrap,
    Mirror { wall_speed: f64 },
    Given { state: Primitive, response: [Vector; COMPONENTS] },
}

impl Ghosts {
    /// The components that the state outside needs.
    pub fn layout(&self) -> Layout {
        if let Self::Given { state, .. } = self { Layout::of(state) } else { Layout::BASIC }
    }

    /// Whether one primitive of the image bears on another of the ghost.
    pub fn couples_components(&self) -> bool {
        match self {
            Self::Repeat | Self::Wrap => false,
            Self::Mirror { wall_speed } => *wall_speed != 0.0,
            Self::Given { response, .. } => (0..COMPONENTS)
                .any(|by| (0..COMPONENTS).any(|of| of != by && response[by][of] != 0.0)),
        }
    }

    /// The cell that the ghost at `index`, below 0 or from `cells` on, is an image of.
    pub fn image(&self, index: isize, cells: usize) -> usize {
        let cells = cells as isize;
        let image = match self {
            Self::Wrap => index.rem_euclid(cells),
            Self::Mirror { .. } if index < 0 => -1 - index,
            Self::Mirror { .. } => 2 * cells - 1 - index,
            Self::Repeat | Self::Given { .. } => index,
        };
        image.clamp(0, cells - 1) as usize
    }

    /// The ghost's state and its derivative, from those of its image.
    #[inline]
    pub fn state(&self, image: Primitive<Dual<f64>>) -> Primitive<Dual<f64>> {
        match *self {
            Self::Repeat | Self::Wrap => image,
            Self::Mirror { wall_speed: 0.0 } => image.mirrored(),
            Self::Mirror { wall_speed: w } => {
                // The mirror image in the wall's frame, boosted back.
                let u =
                    Dual::of(2.0 * w) * image.lorentz_factor() - Dual::of(1.0 + w * w) * image.u;
                Primitive { u: u / Dual::of((1.0 - w) * (1.0 + w)), ..image }
            }
            Self::Given { state, response } => {
                let inside = image.to_array();
                let moved =
                    response.into_iter().zip(inside).filter(|(_, inside)| inside.slope != 0.0);
                let slope = moved.fold(Primitive::new(0.0, 0.0, 0.0), |sum, (by, inside)| {
                    sum.plus(inside.slope, &Primitive::from_array(by))
                });
                state.with_slope(&slope)
            }
        }
    }
}
