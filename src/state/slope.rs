//! The slope of a cell that has smooth neighbours on one side only.

use super::layout::Vector;
use super::primitive::Primitive;

/// The most that a density or a pressure may change over half such a cell.
const STEEPEST: f64 = 0.4;

/// For each primitive, the share of its difference to the next cell by which it goes on to the far
/// face. `states` and `widths` are those of the cell and of the next two.
///
/// The gradient may be twice that of the next pair, so that an arriving jump is not extrapolated.
pub(crate) fn one_sided_share([own, next, far]: [Vector; 3], [h0, h1, h2]: [f64; 3]) -> Vector {
    let state = Primitive::from_array(own);
    let room = Primitive { u: f64::INFINITY, ut: f64::INFINITY, ..state }.to_array();
    std::array::from_fn(|q| {
        let (near, beyond) = (own[q] - next[q], next[q] - far[q]);
        if near == 0.0 {
            return 0.0;
        }
        let linear = (h0 / (h0 + h1)).min(2.0 * (beyond / near) * h0 / (h1 + h2));
        linear.clamp(0.0, STEEPEST * room[q] / near.abs())
    })
}
