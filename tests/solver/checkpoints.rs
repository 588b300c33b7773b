//! Restarts, and files that are not what they should be.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use relshock::energy::InternalEnergy;
use relshock::problems::RiemannProblem;
use relshock::{Checkpoint, Error, MeshMotion, Result, Simulation, StepControl, Stepper};

use crate::common::*;
use crate::support::shell::{plateau_lorentz, star};

/// Tube 1 with a tracer and viscosity 0.5, after explicit steps to t = 0.1 on 40 cells.
const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/checkpoint-v1.bin");

#[test]
fn a_restarted_run_equals_the_uninterrupted_one() -> Result<()> {
    let (tube, path) = (RiemannProblem::tube(2)?, scratch("restart").join("run.chk"));
    let settings = [
        (Stepper::Explicit, StepControl::Courant(0.8), MeshMotion::Fixed, 0.5),
        (Stepper::CrankNicolson, StepControl::Courant(0.4), MeshMotion::Fixed, 0.0),
        (Stepper::CrankNicolson, StepControl::Courant(2.0), MeshMotion::Fixed, 0.0),
        (
            Stepper::Sdirk2,
            StepControl::LocalError(1e-2),
            MeshMotion::prescribed(|x, _| 0.1 * x),
            0.0,
        ),
        (Stepper::Explicit, StepControl::Courant(0.8), MeshMotion::Fluid, 0.0),
        (Stepper::CrankNicolson, StepControl::Change(0.5), MeshMotion::Fluid, 0.0),
    ];
    for (stepper, control, motion, viscosity) in settings {
        let builder = || {
            Simulation::builder()
                .gas(gas(5.0 / 3.0))
                .stepper(stepper)
                .step_control(control)
                .mesh(motion.clone())
                .viscosity(viscosity)
        };
        let mut original = run(
            builder().grid(unit_grid(100)).initial(|x| tube.exact(x, 0.0)).tracer(sine).build(),
            0.07,
        );
        original.checkpoint().save(&path)?;
        original.run_until(0.2)?;
        let restarted = run(builder().resume(Checkpoint::load(&path)?).build(), 0.2);
        assert_eq!(restarted.checkpoint(), original.checkpoint());
    }
    Ok(())
}

#[test]
fn a_restart_may_change_the_settings_but_not_the_gas() -> Result<()> {
    let tube = RiemannProblem::tube(1)?;
    let viscous = run(
        tube.builder(unit_grid(300))
            .viscosity(2.0)
            .energy(relshock::energy::PseudoTotalEnergy)
            .build(),
        0.1,
    );
    let resume = |gamma: f64| Simulation::builder().resume(viscous.checkpoint()).gas(gas(gamma));
    let simulation = run(
        resume(5.0 / 3.0)
            .energy(InternalEnergy::default())
            .stepper(Stepper::Explicit)
            .courant(0.6)
            .build(),
        0.4,
    );
    assert_near(plateau_lorentz(&tube, &simulation), star(&tube).lorentz_factor(), 0.01);
    assert!(matches!(resume(1.4).build(), Err(Error::Incompatible { .. })));
    Ok(())
}

#[test]
fn the_version_1_file_opens_whole() -> Result<()> {
    let checkpoint = Checkpoint::load(FIXTURE)?;
    assert_eq!((checkpoint.time(), checkpoint.grid()), (0.1, &unit_grid(40)));
    let simulation = Simulation::builder().resume(checkpoint).gas(gas(5.0 / 3.0)).build()?;
    assert_eq!(
        (simulation.report().steps, simulation.density()[20], simulation.tracer(0).unwrap()[20]),
        (7, 2.812653996138832, 0.4738240601301781)
    );
    assert_below(simulation.balance().largest_error(), 1e-14);
    assert_below(density_error(&RiemannProblem::tube(1)?, &run(Ok(simulation), 0.3)), 0.4);
    Ok(())
}

fn load(bytes: &[u8], directory: &std::path::Path) -> Result<Checkpoint> {
    fs::write(directory.join("mutant.chk"), bytes).unwrap();
    Checkpoint::load(directory.join("mutant.chk"))
}

/// The fixture with one word replaced, under a right checksum.
fn with_word(index: usize, word: u64) -> Vec<u8> {
    let mut bytes = fs::read(FIXTURE).unwrap();
    bytes.truncate(bytes.len() - 4);
    bytes[8 * index..][..8].copy_from_slice(&word.to_le_bytes());
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn unusable_files_get_clear_errors() {
    let directory = scratch("unusable");
    let files = [
        (b"x,rho\n1,2\n".to_vec(), "RELSHOCK"),
        (Vec::new(), "RELSHOCK"),
        (with_word(1, 2), "version is 2"),
        (with_word(2, u64::MAX), "18446744073709551615 cells"),
        (with_word(3, 1 << 60), "budget"),
        (with_word(4, 1 << 62), "tracers"),
    ];
    for (bytes, words) in files {
        let error = load(&bytes, &directory).unwrap_err();
        assert!(
            matches!(error, Error::Checkpoint { .. }) && error.to_string().contains(words),
            "{error}"
        );
    }
    assert!(matches!(Checkpoint::load(directory.join("missing")), Err(Error::Io { .. })));
}

#[test]
fn every_damaged_file_is_refused() {
    let (directory, valid) = (scratch("damaged"), fs::read(FIXTURE).unwrap());
    let damage = (0..valid.len(), 1..=255_u8, 0..3);
    let outcome = TestRunner::deterministic().run(&damage, |(at, flips, kind)| {
        let mut bytes = valid.clone();
        match kind {
            0 => bytes[at] ^= flips,
            1 => bytes.truncate(at),
            _ => bytes.insert(at, flips),
        }
        prop_assert!(
            matches!(load(&bytes, &directory), Err(Error::Checkpoint { .. })),
            "a damaged file was accepted"
        );
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn wrong_numbers_under_a_right_checksum_give_an_error_or_a_physical_run() {
    let (directory, words) = (scratch("rewritten"), fs::read(FIXTURE).unwrap().len() / 8);
    let word = prop_oneof![any::<u64>(), 0..20_u64, any::<f64>().prop_map(f64::to_bits)];
    let outcome = TestRunner::deterministic().run(&(1..words, word), |(index, word)| {
        let resumed = load(&with_word(index, word), &directory).and_then(|checkpoint| {
            Simulation::builder().resume(checkpoint).gas(gas(5.0 / 3.0)).build()
        });
        if let Ok(mut simulation) = resumed {
            let _ = simulation.step();
            prop_assert!(simulation.states().all(|state| state.validated().is_ok()));
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_failed_write_leaves_the_previous_checkpoint_whole() -> Result<()> {
    // The longest name that file systems allow leaves no room for the temporary file's suffix.
    let (directory, old) = (scratch("failed-write"), Checkpoint::load(FIXTURE)?);
    let path = directory.join("c".repeat(255));
    fs::copy(FIXTURE, &path).unwrap();
    let new = RiemannProblem::blast()?.builder(unit_grid(50)).build()?.checkpoint();
    assert!(matches!(new.save(&path), Err(Error::Io { .. })));
    assert!(new.save(&directory).is_err());
    assert_eq!(Checkpoint::load(&path)?, old);
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
    Ok(())
}

#[test]
fn a_reader_never_sees_a_partly_written_checkpoint() -> Result<()> {
    let path = scratch("overwritten").join("run.chk");
    let versions = [20_000, 30_000].map(|cells| {
        RiemannProblem::blast()
            .unwrap()
            .builder(unit_grid(cells))
            .stepper(Stepper::Explicit)
            .build()
            .unwrap()
            .checkpoint()
    });
    versions[0].save(&path)?;
    std::thread::scope(|scope| {
        let writer = scope
            .spawn(|| versions.iter().cycle().take(10).try_for_each(|version| version.save(&path)));
        while !writer.is_finished() {
            assert!(versions.contains(&Checkpoint::load(&path)?));
        }
        writer.join().unwrap()
    })
}
