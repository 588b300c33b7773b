//! The first grid of a mesh that moves with the gas.
//!
//! The waves from a jump are self-similar, so cells that grow geometrically away from it resolve
//! them equally at every moment, and the errors of the first steps stay in cells of no weight.

use crate::error::Result;
use crate::grid::Grid;
use crate::spatial::sensors::contrast;
use crate::state::Primitive;

/// The contrast that counts as a jump if it survives down to neighbouring doubles.
const JUMP: f64 = 0.01;
/// The growth of the width from one cell to the next.
const GROWTH: f64 = 0.1;
/// The most e-folds between the widest cell and the thinnest.
const DEPTH: f64 = 12.0;
/// The largest share of the budget that goes to the graded cells.
const GRADED_SHARE: f64 = 0.5;

/// The position of the jump between `low` and `high`, if there is one.
fn find_jump(
    initial: &dyn Fn(f64) -> Result<Primitive>,
    mut low: f64,
    mut high: f64,
) -> Result<Option<f64>> {
    let (mut left, mut right) = (initial(low)?, initial(high)?);
    let finest = f64::EPSILON * f64::EPSILON * (high - low);
    while contrast(&left, &right).max(mach_gap(&left, &right)) > JUMP {
        let middle = 0.5 * (low + high);
        if middle <= low || middle >= high || high - low < finest {
            return Ok(Some(high));
        }
        let state = initial(middle)?;
        let size =
            |left: &Primitive, right: &Primitive| contrast(left, right) + mach_gap(left, right);
        if size(&left, &state) > size(&state, &right) {
            (high, right) = (middle, state)
        } else {
            (low, left) = (middle, state)
        }
    }
    Ok(None)
}

/// A jump in velocity alone matters by its Mach number, however slow the gas.
fn mach_gap(left: &Primitive, right: &Primitive) -> f64 {
    let sound = left.temperature().max(right.temperature()).min(1.0).sqrt();
    (left.u - right.u).abs() / (sound + left.u.abs() + right.u.abs())
}

/// `grid` itself if `initial` is continuous, or else as many cells graded towards its jumps.
pub(crate) fn graded(grid: Grid, initial: &dyn Fn(f64) -> Result<Primitive>) -> Result<Grid> {
    let ([start, end], budget) = (grid.ends(), grid.cells());
    let mut cuts = vec![start];
    for cell in 1..budget {
        cuts.extend(find_jump(initial, grid.centre(cell - 1), grid.centre(cell))?);
    }
    cuts.push(end);
    let jumps = cuts.len() - 2;
    let side_cells =
        (GRADED_SHARE * budget as f64 / (2 * jumps) as f64).min(DEPTH / GROWTH).floor() as usize;
    if jumps == 0 || side_cells < 2 {
        return Ok(grid);
    }

    // Each run of cells starts at a jump, and ends at an end of the grid or half-way to the next.
    let mut runs = Vec::new();
    for jump in 1..=jumps {
        let reach = |other: usize| {
            (cuts[other] - cuts[jump]).abs() * if other == 0 || other > jumps { 1.0 } else { 0.5 }
        };
        runs.extend([reach(jump - 1), reach(jump + 1)]);
    }
    let lay_out = |widest: f64| {
        runs.iter().map(move |&length| run_widths(length, widest, side_cells, budget))
    };
    let (mut low, mut high) = (grid.mean_width(), end - start);
    for _ in 0..40 {
        let widest = (low * high).sqrt();
        if lay_out(widest).map(|run| run.len()).sum::<usize>() > budget {
            low = widest
        } else {
            high = widest
        }
    }
    let mut graded = grid;
    graded.widths.clear();
    for (index, mut run) in lay_out(high).enumerate() {
        if index % 2 == 0 {
            run.reverse();
        }
        graded.widths.extend(run);
    }
    graded.place_faces([start, end]);
    Ok(graded)
}

/// Widths that add up to `length`, grow geometrically for about `graded` cells and level off
/// smoothly at `widest`.
fn run_widths(length: f64, widest: f64, graded: usize, budget: usize) -> Vec<f64> {
    let (mut widths, mut covered) = (Vec::new(), 0.0);
    let mut width = widest.min(GROWTH * length);
    while covered + 0.5 * width < length && widths.len() <= budget {
        width = widest / (1.0 + (GROWTH * (graded as f64 - widths.len() as f64)).exp());
        width = width.min(length);
        widths.push(width);
        covered += width;
    }
    widths.iter().map(|width| width * (length / covered)).collect()
}
