//! Where the flow is not smooth.

use super::State;
use crate::state::Primitive;

/// The relative jump of pressure between neighbours that no resolved wave has.
const PRESSURE_JUMP: f64 = 0.03;
/// The same for any variable, where it is large enough to make a long step ring.
const ROUGH: f64 = 0.2;

/// The rise in rapidity from `left` to `right`, without a logarithm; exact for small ones.
pub(crate) fn rapidity_gap(left: &Primitive, right: &Primitive) -> f64 {
    (right.u - left.u) / (1.0 + (left.ut * right.ut).abs() + (left.u * right.u).max(0.0)).sqrt()
}

fn relative_gap(left: f64, right: f64) -> f64 {
    (left - right).abs() / left.min(right)
}

/// The largest relative difference between two states.
pub(crate) fn contrast(left: &Primitive, right: &Primitive) -> f64 {
    let shear = (left.ut - right.ut).abs() / (1.0 + left.ut.abs().min(right.ut.abs()));
    relative_gap(left.rho, right.rho)
        .max(relative_gap(left.p, right.p))
        .max(rapidity_gap(left, right).abs())
        .max(shear)
}

/// The two cells at a face. Beyond the ends the grid wraps round or repeats its last cell.
fn pair(state: &State, periodic: bool, face: isize) -> (Primitive, Primitive) {
    let cells = state.cells() as isize;
    let cell = |index: isize| {
        state.cell(
            if periodic { index.rem_euclid(cells) } else { index.clamp(0, cells - 1) } as usize
        )
    };
    (cell(face - 1), cell(face))
}

/// Whether a shock crosses between two states, or is about to form there.
///
/// `far_gap` gives the size of the rapidity gaps some cells away. Cold smooth flow converges
/// supersonically from cell to cell, so a gap counts only if it also stands out from those.
pub(crate) fn is_shock(left: &Primitive, right: &Primitive, far_gap: impl Fn() -> f64) -> bool {
    let (hotter, pressure_gap) =
        (left.temperature().max(right.temperature()), relative_gap(left.p, right.p));
    let squeeze = -rapidity_gap(left, right) / hotter.min(1.0).sqrt();
    // In a rarefaction the gas parts about as fast as its pressure falls; at a fresh jump it does not.
    let pushed = pressure_gap > PRESSURE_JUMP && squeeze > -0.1 * pressure_gap.min(1.0);
    pushed || (squeeze > PRESSURE_JUMP && -rapidity_gap(left, right) > 2.0 * far_gap())
}

/// Flags the cells within `margin` of a shock. `outside` holds the states beyond the two ends.
pub(crate) fn flag_shocks(
    state: &State,
    outside: Option<[Primitive; 2]>,
    margin: usize,
    flags: &mut Vec<f64>,
) {
    let gap = |face: isize| {
        let (left, right) = pair(state, outside.is_none(), face);
        rapidity_gap(&left, &right).abs()
    };
    flag_faces(state, outside, margin, flags, |left, right, face| {
        is_shock(left, right, || gap(face - 3) + gap(face + 3))
    });
}

/// Flags the cells within `margin` of any large jump.
pub(crate) fn flag_rough(
    state: &State,
    outside: Option<[Primitive; 2]>,
    margin: usize,
    flags: &mut Vec<f64>,
) {
    flag_faces(state, outside, margin, flags, |left, right, _| contrast(left, right) > ROUGH);
}

fn flag_faces(
    state: &State,
    outside: Option<[Primitive; 2]>,
    margin: usize,
    flags: &mut Vec<f64>,
    test: impl Fn(&Primitive, &Primitive, isize) -> bool,
) {
    let cells = state.cells();
    let [mut left, beyond] = outside.unwrap_or([state.cell(cells - 1), state.cell(0)]);
    flags.clear();
    flags.resize(cells, 0.0);
    for face in 0..=cells {
        let right = if face < cells { state.cell(face) } else { beyond };
        if test(&left, &right, face as isize) {
            flag_range(
                flags,
                face as isize - margin as isize..(face + margin) as isize,
                outside.is_none(),
                1.0,
            );
        }
        left = right;
    }
}

/// Flags the cells in `range`, which may reach beyond the grid.
pub(crate) fn flag_range<T: Copy>(
    flags: &mut [T],
    range: std::ops::Range<isize>,
    periodic: bool,
    flag: T,
) {
    let cells = flags.len() as isize;
    for shift in [0, -cells, cells].into_iter().take(if periodic { 3 } else { 1 }) {
        let clamp = |index: isize| (index + shift).clamp(0, cells) as usize;
        flags[clamp(range.start)..clamp(range.end)].fill(flag);
    }
}
