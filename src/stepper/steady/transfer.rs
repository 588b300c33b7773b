//! Moving a guess between the grids of the hierarchy.

use crate::grid::Grid;
use crate::spatial::mesh::{Parcels, limited_rise};
use crate::spatial::{Space, State};
use crate::state::Primitive;

/// `state` with its cells merged in pairs.
pub(super) fn coarsened(space: &Space, state: &State) -> Option<State> {
    let mut parcels = Parcels::new(space, state);
    (0..state.cells() / 2).all(|pair| parcels.merge(2 * pair)).then_some(())?;
    if state.cells() % 2 == 1 {
        parcels.keep(state.cells() - 1);
    }
    let mut coarse = state.clone();
    parcels.write(&mut coarse);
    Some(coarse)
}

/// `state` on the grid that it was merged from.
///
/// It interpolates primitives, which keeps the pressure of cold gas smooth.
pub(super) fn refined(space: &Space, state: &State, grid: Grid) -> State {
    let (mut fine, cells) = (state.clone(), grid.cells());
    fine.grid = grid;
    fine.resize_like(state, cells);
    for (cell, viscous) in fine.viscous.iter_mut().enumerate() {
        *viscous = state.viscous[cell / 2];
    }
    for cell in 0..cells {
        let coarse = cell / 2;
        let lever =
            (fine.grid.centre(cell) - state.grid.centre(coarse)) / state.grid.widths[coarse];
        let rise = limited_rise(&state.grid, coarse, |cell| state.primitive.get(cell));
        space.set_primitive(
            &mut fine,
            cell,
            state.cell(coarse).plus(2.0 * lever, &Primitive::from_array(rise)),
        );
    }
    fine
}
