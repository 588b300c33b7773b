//! Face values from cell values, on any grid.
//!
//! Every scheme is limited by default, so that it makes no new extrema; `unlimited` turns that
//! off. In the formulas, q is the cell's value, a its difference on the far side from the face and
//! b its difference across the face, both taken towards the face.
//!
//! ```
//! use ndarray::array;
//! use relshock::reconstruction::{LuisMuscl, Reconstruction};
//!
//! let values = array![0.5_f32, 2.0, 4.0, 5.5];
//! let widths = array![1.0, 2.0, 2.0, 1.0];
//! let edges = LuisMuscl::default().reconstruct(values.view(), widths.view())?;
//! assert!((edges.right[1] - 3.0).abs() < 1e-6);
//! # Ok::<(), relshock::Error>(())
//! ```

mod luis;
mod muscl;
mod sharp;
mod stencil;

use ndarray::{Array1, ArrayView1};
use num_traits::ToPrimitive;

use crate::error::{Result, check_length, check_memory, finite, positive, require};
use crate::scalar::Real;
pub(crate) use luis::DefaultBlend;
pub use luis::{Data, Luis, LuisMuscl};
pub use muscl::{Muscl, SigmaMuscl};
pub use sharp::Sharp;
pub use stencil::Stencil;

/// A way to find the value at a cell's face from the cells around it.
///
/// A scheme is written for one face; the other gets the mirrored stencil, so it cannot prefer a
/// direction.
pub trait Reconstruction: Clone + Send + Sync + 'static {
    /// The value at the face ahead, less the cell's own value.
    fn offset<R: Real>(&self, stencil: &Stencil<R>) -> R;

    /// The same for a quantity that jumps at contacts, which a scheme may steepen. The solver uses
    /// it for the density.
    #[inline(always)]
    fn contact_offset<R: Real>(&self, stencil: &Stencil<R>) -> R {
        self.offset(stencil)
    }

    /// How many cells to either side the scheme reads: 0, 1 or 2. It sets the bandwidth of the
    /// Jacobian, so a smaller reach is faster, and too small a one slows Newton's convergence.
    fn reach(&self) -> usize {
        2
    }

    /// The values at both faces of every cell, by [`contact_offset`](Self::contact_offset).
    ///
    /// Beyond the ends the outermost cells are repeated, so pad the input with
    /// [`reach`](Self::reach) ghost cells if the ends matter.
    fn reconstruct<T: Real + ToPrimitive>(
        &self,
        values: ArrayView1<'_, T>,
        widths: ArrayView1<'_, T>,
    ) -> Result<Edges<T>> {
        let cells = values.len();
        check_length("the array of widths", widths.len(), cells)?;
        check_memory("face values", cells, 2 * size_of::<T>())?;
        let number = |value: T| value.to_f64().unwrap_or(f64::NAN);
        for (&value, &width) in values.iter().zip(widths) {
            finite("a cell's value", number(value))?;
            positive("a cell's width", number(width))?;
        }
        let mut edges = Edges { left: values.to_owned(), right: values.to_owned() };
        for cell in 0..cells {
            let near = [0, 1, 2, 3, 4].map(|place| (cell + place).saturating_sub(2).min(cells - 1));
            let stencil =
                Stencil::new(near.map(|at| values[at]), near.map(|at| widths[at] / widths[cell]));
            edges.left[cell] = values[cell] + self.contact_offset(&stencil.mirrored());
            edges.right[cell] = values[cell] + self.contact_offset(&stencil);
            finite("a face value", number(edges.left[cell]))?;
            finite("a face value", number(edges.right[cell]))?;
        }
        Ok(edges)
    }
}

/// Checks that a scheme gives offsets: none in uniform gas, and numbers on a smooth slope.
pub(crate) fn check(scheme: &impl Reconstruction) -> Result<()> {
    let offsets = |values: [f64; 5]| {
        let stencil = Stencil::new(values, [1.0; 5]);
        [scheme.offset(&stencil), scheme.contact_offset(&stencil)]
    };
    for (flat, sloped) in offsets([1.0; 5]).into_iter().zip(offsets([1.0, 1.1, 1.21, 1.33, 1.46])) {
        // A limiter's 0/0 is allowed: the sweep then takes the cell's own value.
        let is_zero = flat.abs() < 1e-9 || flat.is_nan();
        require(is_zero, "the reconstruction's offset in uniform gas", flat, "zero")?;
        finite("the reconstruction's offset on a smooth slope", sloped)?;
    }
    Ok(())
}

/// The values that each cell takes at its own two faces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edges<T> {
    /// At the left face: the upwind value there when the flow runs to the left.
    pub left: Array1<T>,
    /// At the right face: the upwind value there when the flow runs to the right.
    pub right: Array1<T>,
}

/// First-order upwinding: the face takes the cell's value, q. It needs no limiter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Upwind;

impl Reconstruction for Upwind {
    #[inline(always)]
    fn offset<R: Real>(&self, _stencil: &Stencil<R>) -> R {
        R::zero()
    }

    fn reach(&self) -> usize {
        0
    }
}
