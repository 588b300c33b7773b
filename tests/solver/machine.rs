//! Vector instructions, threads and memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use relshock::problems::RiemannProblem;
use relshock::source::ThermalRelaxation;
use relshock::{MeshMotion, Result, Simulation, Stepper};

use crate::common::*;
use crate::support::cases::Energy;
use crate::support::setups::smooth_wave;

thread_local! {
    /// This thread's allocations so far, and the bytes that it holds.
    static HEAP: Cell<(usize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP.set((HEAP.get().0 + 1, HEAP.get().1.wrapping_add_unsigned(layout.size())));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HEAP.set((HEAP.get().0, HEAP.get().1.wrapping_sub_unsigned(layout.size())));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_fixed_mesh_step_allocates_nothing() -> Result<()> {
    let tube = RiemannProblem::tube(2)?;
    let settings = [
        (Stepper::Explicit, 0.8),
        (Stepper::CrankNicolson, 0.4),
        (Stepper::CrankNicolson, 3.0),
        (Stepper::Sdirk2, 2.0),
    ];
    for ((stepper, courant), energy) in settings
        .into_iter()
        .flat_map(|setting| [Energy::Total, Energy::Internal].map(|energy| (setting, energy)))
    {
        let builder = || tube.builder(unit_grid(300)).stepper(stepper).courant(courant);
        for builder in
            [builder(), builder().tracer(|x| x).source(ThermalRelaxation::new(1.0, 10.0)?)]
        {
            let mut simulation = energy.build(builder)?;
            let before = HEAP.get().0;
            (0..20).try_for_each(|_| simulation.step().map(drop))?;
            assert_eq!(HEAP.get().0, before, "{stepper:?} at {courant} with {energy:?}");
        }
    }
    Ok(())
}

#[test]
fn a_cell_holds_no_more_memory_than_the_size_check_assumes() -> Result<()> {
    for (stepper, limit) in [(Stepper::Explicit, 300.0), (Stepper::CrankNicolson, 1500.0)] {
        let before = HEAP.get().1;
        let mut simulation = smooth_wave(100_000)?.stepper(stepper).build()?;
        simulation.step()?;
        assert_below((HEAP.get().1 - before) as f64 / 1e5, limit);
    }
    Ok(())
}

#[test]
fn vector_and_scalar_code_agree_bit_for_bit() -> Result<()> {
    let blast = RiemannProblem::blast()?;
    let settings = [
        (Stepper::Explicit, 0.8, MeshMotion::Fixed),
        (Stepper::CrankNicolson, 0.4, MeshMotion::Fixed),
        (Stepper::CrankNicolson, 2.0, MeshMotion::Fixed),
        (Stepper::Explicit, 0.8, MeshMotion::Fluid),
    ];
    for ((stepper, courant, motion), energy) in settings.into_iter().flat_map(|setting| {
        [Energy::Total, Energy::Compact].map(|energy| (setting.clone(), energy))
    }) {
        let [vector, scalar] = [true, false].map(|simd| {
            run(
                energy.build(
                    blast
                        .builder(unit_grid(137))
                        .stepper(stepper)
                        .courant(courant)
                        .mesh(motion.clone())
                        .simd(simd),
                ),
                0.1,
            )
        });
        assert_eq!(vector.checkpoint(), scalar.checkpoint());
    }
    let [mut vector, mut scalar] =
        [true, false].map(|simd| smooth_wave(1000).unwrap().simd(simd).build().unwrap());
    assert_eq!(vector.residual()?, scalar.residual()?);
    Ok(())
}

#[test]
fn skipping_uniform_tiles_changes_nothing() -> Result<()> {
    let blast = RiemannProblem::blast()?;
    for stepper in BOTH {
        // Equal widths given as faces make a grid on which no tile is skipped.
        let faces = relshock::Grid::from_faces(unit_grid(1024).faces().to_vec())?;
        let [skipping, full] = [unit_grid(1024), faces]
            .map(|grid| run(blast.builder(grid).stepper(stepper).build(), 0.1));
        assert_below(mean_gap(skipping.density(), full.density()), 1e-12);
    }
    Ok(())
}

#[cfg(feature = "rayon")]
#[test]
fn threads_do_not_change_the_result() -> Result<()> {
    let blast = RiemannProblem::blast()?;
    for (stepper, courant) in
        [(Stepper::Explicit, 0.8), (Stepper::CrankNicolson, 0.4), (Stepper::CrankNicolson, 3.0)]
    {
        let [one, two, three] = [1, 2, 3].map(|threads| {
            run(
                blast
                    .builder(unit_grid(5000))
                    .stepper(stepper)
                    .courant(courant)
                    .threads(threads)
                    .build(),
                0.004,
            )
            .checkpoint()
        });
        assert!(one == two && one == three);
    }
    Ok(())
}

#[cfg(feature = "rayon")]
#[test]
fn threads_inside_a_users_pool_do_not_nest_its_jobs() {
    use rayon::prelude::*;

    thread_local!(static BUSY: Cell<bool> = const { Cell::new(false) });
    (0..40).into_par_iter().for_each(|_| {
        assert!(!BUSY.replace(true), "a job began on top of another");
        let builder = smooth_wave(3000).unwrap().stepper(Stepper::Explicit);
        run(builder.threads(2).build(), 1e-3);
        BUSY.set(false);
    });
}

#[test]
fn a_simulation_can_move_to_another_thread() -> Result<()> {
    let simulation: Simulation = smooth_wave(16)?.build()?;
    assert_eq!(std::thread::spawn(move || run(Ok(simulation), 0.1).time()).join().unwrap(), 0.1);
    Ok(())
}
