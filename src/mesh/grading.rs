//! The first grid of a mesh that moves with the gas.
//!
//! The waves from a jump are self-similar, so cells that grow geometrically away from it resolve
//! them equally at every moment, and the errors of the first steps stay in cells of no weight.

use super::plan::SHOCK_REFINEMENT;
use crate::error::Result;
use crate::grid::Grid;
use crate::state::Primitive;
use crate::state::contrast::{contrast, mach_gap, will_be_shocked};

/// The contrast that counts as a jump if it survives down to neighbouring doubles.
const JUMP: f64 = 0.01;
/// The most cells over which the widths rise from a jump.
const LONGEST_RAMP: usize = 1000;
/// In mean widths: the cells far from any jump.
const FAR_WIDTH: f64 = 2.5;
/// The most e-folds between those and the thinnest cells.
const DEPTH: f64 = 10.0;
/// How many times longer the ramp is on a side that a shock will enter.
const SHOCKED_RAMP: f64 = 1.25;
/// The power with which the growth fades there. A higher one leaves more of the shell too thin, and
/// a lower one makes it ring.
const FADE: f64 = 1.5;

/// The cells from a jump to an end of the grid, or half-way to the next jump.
struct Run {
    length: f64,
    shocked: bool,
}

/// The position of the jump between `low` and `high` and the states beside it, if there is one.
fn find_jump(
    initial: &dyn Fn(f64) -> Result<Primitive>,
    mut low: f64,
    mut high: f64,
) -> Result<Option<(f64, [Primitive; 2])>> {
    let (mut left, mut right) = (initial(low)?, initial(high)?);
    let finest = f64::EPSILON * f64::EPSILON * (high - low);
    while contrast(&left, &right).max(mach_gap(&left, &right)) > JUMP {
        let middle = 0.5 * (low + high);
        if middle <= low || middle >= high || high - low < finest {
            return Ok(Some((high, [left, right])));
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

/// `grid` itself if `initial` is continuous, or else as many cells graded towards its jumps.
pub(crate) fn graded(grid: Grid, initial: &dyn Fn(f64) -> Result<Primitive>) -> Result<Grid> {
    let ([start, end], budget) = (grid.ends(), grid.cells());
    let (mut cuts, mut sides) = (vec![start], Vec::new());
    for cell in 1..budget {
        if let Some((position, [left, right])) =
            find_jump(initial, grid.centre(cell - 1), grid.centre(cell))?
        {
            cuts.push(position);
            sides.extend([(left, right), (right.mirrored(), left.mirrored())]);
        }
    }
    if sides.is_empty() {
        return Ok(grid);
    }
    cuts.push(end);
    let run = |(side, (own, facing)): (usize, &(Primitive, Primitive))| {
        let (jump, other) = (side / 2 + 1, side / 2 + 2 * (side % 2));
        let shared = other != 0 && other != cuts.len() - 1;
        Run {
            length: (cuts[other] - cuts[jump]).abs() * if shared { 0.5 } else { 1.0 },
            shocked: will_be_shocked(own, facing),
        }
    };
    let runs: Vec<Run> = sides.iter().enumerate().map(run).collect();
    let far = FAR_WIDTH * grid.mean_width();

    let lay_out = |ramp: usize| runs.iter().map(move |run| run.widths(far, ramp));
    let fits = |&ramp: &usize| lay_out(ramp).map(|run| run.len()).sum::<usize>() <= budget;
    let shorter = |&ramp: &usize| (ramp > 1).then(|| ramp - ramp.div_ceil(50));
    let Some(ramp) = std::iter::successors(Some(budget.min(LONGEST_RAMP)), shorter).find(fits)
    else {
        return Ok(grid);
    };
    let mut graded = grid;
    graded.widths.clear();
    for (side, mut widths) in lay_out(ramp).enumerate() {
        if side % 2 == 0 {
            widths.reverse();
        }
        graded.widths.extend(widths);
    }
    graded.place_faces([start, end]);
    Ok(graded)
}

impl Run {
    /// Widths that grow geometrically over `ramp` cells and then stay at `far`.
    ///
    /// A shock in growing cells leaves too low a density behind. So on a shocked side the growth
    /// fades to nothing, at the width that splits will later give the cells ahead of the shock.
    fn widths(&self, far: f64, ramp: usize) -> Vec<f64> {
        let ramp = ramp as f64;
        // A small budget gives up some depth, or it would have to grow too fast.
        let thinnest = far * (-DEPTH.min(1.0 + 0.1 * ramp)).exp();
        let (top, ramp, power) = if self.shocked {
            ((far / SHOCK_REFINEMENT).max(thinnest), SHOCKED_RAMP * ramp, FADE)
        } else {
            (far, ramp, 1.0)
        };
        let (mut widths, mut covered) = (Vec::new(), 0.0);
        while covered < self.length {
            let to_go = 1.0 - widths.len() as f64 / ramp;
            let width =
                if to_go > 0.0 { top * (thinnest / top).powf(to_go.powf(power)) } else { far };
            widths.push(width);
            covered += width;
        }
        widths.iter().map(|width| width * (self.length / covered)).collect()
    }
}
