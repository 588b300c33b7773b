//! What happens when memory runs out, under an allocator that refuses on cue.

// An allocator cannot be written without it.
#![allow(unsafe_code)]

use std::alloc::{self, GlobalAlloc, Layout};
use std::cell::Cell;

use super::*;

thread_local! {
    /// The bytes that this thread may still take.
    static ALLOWED: Cell<usize> = const { Cell::new(usize::MAX) };
    /// What the last refused request was short of.
    static SHORTFALL: Cell<usize> = const { Cell::new(0) };
}

struct Rationing;

// SAFETY: every request is refused or passed on to the system's allocator.
unsafe impl GlobalAlloc for Rationing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(left) = ALLOWED.get().checked_sub(layout.size()) else {
            SHORTFALL.set(layout.size() - ALLOWED.get());
            return std::ptr::null_mut();
        };
        ALLOWED.set(left);
        // SAFETY: the caller's promises are the same.
        unsafe { alloc::System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        ALLOWED.set(ALLOWED.get().saturating_add(layout.size()));
        // SAFETY: the pointer came from the system's allocator with this layout.
        unsafe { alloc::System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Rationing = Rationing;

fn rationed<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    ALLOWED.set(bytes);
    let outcome = work();
    ALLOWED.set(usize::MAX);
    outcome
}

/// `x³ + slope x + Σ x = 0` with a full Jacobian, which is singular at zero if `slope` is.
struct Coupled(f64);

impl Residual for Coupled {
    fn residual(&mut self, x: &[f64], residual: &mut [f64]) -> Result<()> {
        let sum: f64 = x.iter().sum();
        residual.iter_mut().zip(x).for_each(|(f, x)| *f = x.powi(3) + self.0 * x + sum - 1.0);
        Ok(())
    }
}

impl Jacobian for Coupled {
    fn jacobian(&mut self, x: &[f64], matrix: &mut Matrix) -> Result<()> {
        (0..x.len()).try_for_each(|row| {
            matrix.add(row, row, 3.0 * x[row] * x[row] + self.0)?;
            (0..x.len()).try_for_each(|col| matrix.add(row, col, 1.0))
        })
    }
}

const SIZE: usize = 40;

/// Grants `work` just enough for one more request each time, until it has all it needs.
fn assert_never_aborts<T>(prepare: impl Fn() -> T, work: impl Fn(T) -> Result<()>) {
    work(prepare()).unwrap();
    let mut bytes = 0;
    loop {
        let input = prepare();
        match rationed(bytes, || work(input)) {
            Err(Error::TooLarge { .. }) => bytes += SHORTFALL.get(),
            outcome => return assert!(outcome.is_ok() && bytes > 0, "{outcome:?}"),
        }
    }
}

#[test]
fn every_allocation_of_a_matrix_may_fail() {
    assert_never_aborts(|| (), |()| Matrix::dense(SIZE).map(drop));
    assert_never_aborts(|| (), |()| Matrix::block_cyclic(SIZE, 2, 1).map(drop));
    // The filter hides the number of entries.
    assert_never_aborts(
        || (),
        |()| Matrix::sparse(999, (0..999).filter(|i| i % 7 > 0).map(|i| (i, i))).map(drop),
    );
}

#[test]
fn every_allocation_of_a_solve_may_fail() {
    for (index, slope) in (0..4).flat_map(|index| [(index, 1.0), (index, 0.0)]) {
        let lu = || factorisations().into_iter().nth(index).unwrap();
        // The spare bytes are for the solver's box.
        let parts = || (Matrix::block_banded(1, SIZE, 0).unwrap(), lu(), vec![0_u8; 64]);
        assert_never_aborts(parts, |(matrix, lu, spare)| {
            drop(spare);
            let solver = Solver::new(matrix, lu)?;
            let mut solver = solver.method(Method::NewtonKrylov);
            solver.solve(&mut Coupled(slope), &mut [0.0; SIZE]).map(drop)
        });
    }
}

#[test]
fn a_threads_first_large_product_may_fail() {
    let mut matrix = Matrix::dense(SIZE).unwrap();
    Coupled(1.0).jacobian(&[0.0; SIZE], &mut matrix).unwrap();
    let factor = move || rationed(1 << 20, || DenseLu::default().factor(&matrix));
    assert!(matches!(std::thread::spawn(factor).join().unwrap(), Err(Error::TooLarge { .. })));
}

#[test]
fn a_banded_solve_needs_no_memory_of_its_own() {
    for (method, slope) in METHODS.into_iter().flat_map(|method| [(method, 1.0), (method, 0.0)]) {
        let matrix = Matrix::block_banded(1, SIZE, 0).unwrap();
        let mut solver = Solver::new(matrix, BandedLu::default()).unwrap().method(method);
        rationed(0, || solver.solve(&mut Coupled(slope), &mut [0.0; SIZE])).unwrap();
    }
}
