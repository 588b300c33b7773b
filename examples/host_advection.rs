//! A reconstruction alone, inside a host's own loop: a sine wave goes once round a ring.

use std::f64::consts::TAU;

use relshock::ndarray::{Array1, s};
use relshock::reconstruction::{LuisMuscl, Reconstruction};

const CELLS: usize = 100;
const COURANT: f64 = 0.25;

/// One forward-Euler step of ∂t q + ∂x q = 0.
fn euler(scheme: &impl Reconstruction, values: &Array1<f64>) -> relshock::Result<Array1<f64>> {
    let padded = Array1::from_shape_fn(CELLS + 6, |index| values[(index + CELLS - 3) % CELLS]);
    let upwind = scheme.reconstruct(padded.view(), Array1::ones(CELLS + 6).view())?.right;
    Ok(values - COURANT * (&upwind.slice(s![3..CELLS + 3]) - &upwind.slice(s![2..CELLS + 2])))
}

fn main() -> relshock::Result<()> {
    let scheme = LuisMuscl::default();
    let start =
        Array1::from_shape_fn(CELLS, |cell| (TAU * (cell as f64 + 0.5) / CELLS as f64).sin());
    let mut values = start.clone();
    for _ in 0..(CELLS as f64 / COURANT) as usize {
        values = 0.5 * (euler(&scheme, &euler(&scheme, &values)?)? + &values);
    }
    println!("L1 error after one lap: {:.2e}", (values - start).abs().sum() / CELLS as f64);
    Ok(())
}
