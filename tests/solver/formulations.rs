//! The four energy formulations and the cases of the paper.

use relshock::energy::{
    CompactInternalEnergy, EnergyFormulation, Evolved, InternalEnergy, PseudoTotalEnergy,
    TotalEnergy,
};
use relshock::problems::RiemannProblem;
use relshock::{Primitive, Result, Stepper};

use crate::common::*;
use crate::support::cases::{CASES, Energy};
use crate::support::setups::{cold_wave, entropy_error, smooth_wave};
use crate::support::shell::{median_by_position, plateau_lorentz, star, swept_share};

#[test]
fn every_case_of_the_paper_holds_its_courant_number() -> Result<()> {
    for case in CASES {
        for variant in case.variants() {
            let (problem, mut simulation) = case.start(variant)?;
            let report = simulation.run_until(case.time)?;
            assert!(report.courant_mean >= 0.9 * case.courant, "{case:?} {variant:?}: {report:?}");
            let (exact, plateau) =
                (star(&problem).lorentz_factor(), plateau_lorentz(&problem, &simulation));
            match case.tube {
                0 | 1 => assert_near(plateau, exact, 0.01),
                2 | 3 => assert_near(plateau, exact, 0.05),
                _ => {
                    assert_below(density_error(&problem, &simulation), 0.12);
                    assert!((0.95..1.5).contains(&swept_share(&problem, &simulation, 0.02)));
                    assert!(largest(simulation.lorentz_factor()) > 17.0);
                }
            }
            if variant.fitted && case.tube < 2 {
                assert_near(
                    median_by_position(&problem, &simulation, Primitive::lorentz_factor),
                    exact,
                    0.03,
                );
            }
        }
    }
    Ok(())
}

#[test]
fn all_converge_to_the_exact_shell_without_a_coefficient() -> Result<()> {
    let explicit = [0, 1, 2].map(|k| (k, Stepper::Explicit));
    for (k, stepper) in explicit.into_iter().chain([1, 2].map(|k| (k, Stepper::CrankNicolson))) {
        let tube = RiemannProblem::tube(k)?;
        for energy in Energy::ALL {
            let simulation = run(energy.build(tube.builder(unit_grid(4000)).stepper(stepper)), 0.2);
            assert_near(
                median_by_position(&tube, &simulation, Primitive::lorentz_factor),
                star(&tube).lorentz_factor(),
                0.01,
            );
            assert_near(
                median_by_position(&tube, &simulation, |state| state.rho),
                star(&tube).rho,
                0.03,
            );
        }
    }
    Ok(())
}

#[test]
fn all_agree_at_second_order_on_a_smooth_flow() -> Result<()> {
    for stepper in BOTH {
        let solve = |energy: Energy, cells: usize| {
            run(energy.build(smooth_wave(cells).unwrap().stepper(stepper)), 0.3)
        };
        let total = [128, 256].map(|cells| solve(Energy::Total, cells));
        let gaps = |energy: Energy| {
            total.each_ref().map(|total| {
                mean_gap(solve(energy, total.grid().cells()).pressure(), total.pressure())
            })
        };
        assert_below(gaps(Energy::PseudoTotal)[1], 1e-12);
        for [coarse, fine] in [Energy::Internal, Energy::Compact].map(gaps) {
            assert!(fine > 1e-10 && fine < 1e-4 && (coarse / fine).log2() > 1.9, "{coarse} {fine}");
        }
    }
    Ok(())
}

#[test]
fn only_the_internal_formulations_keep_the_entropy_of_cold_fast_gas() -> Result<()> {
    for stepper in BOTH {
        let error = |energy: Energy| {
            entropy_error(&run(energy.build(cold_wave().unwrap().stepper(stepper)), 1.0))
        };
        assert_below(error(Energy::Internal), 0.01);
        assert_below(error(Energy::Compact), 0.01);
        assert!(error(Energy::Total) > 1.0);
    }
    Ok(())
}

#[test]
fn each_has_its_own_variable() -> Result<()> {
    fn check(formulation: impl EnergyFormulation, expected: f64) -> Result<()> {
        let (gas, state) = (gas(1.5), Primitive::new(2.0, 0.75, 4.0));
        let evolved = Evolved::from_primitive(&formulation, &gas, state)?;
        assert_near(evolved.energy(), expected, 1e-14);
        let bare = Evolved::new(evolved.mass(), evolved.momentum(), expected);
        approx::assert_relative_eq!(bare.recover(&formulation, &gas)?, state, max_relative = 1e-12);
        Ok(())
    }
    // W = 5/4, D = 5/2 and ρ h = 14.
    check(TotalEnergy, 17.875)?;
    check(PseudoTotalEnergy, 21.875)?;
    check(InternalEnergy::default(), 10.0)?;
    check(CompactInternalEnergy::default(), 2.5 * (10.0 * 1.25_f64.sqrt()).ln())
}

#[test]
fn viscosity_works_with_every_formulation_and_can_be_lowered() -> Result<()> {
    let tube = RiemannProblem::tube(1)?;
    for (energy, stepper) in
        Energy::ALL.into_iter().flat_map(|energy| BOTH.map(|stepper| (energy, stepper)))
    {
        let start =
            || run(energy.build(tube.builder(unit_grid(300)).stepper(stepper).viscosity(4.0)), 0.1);
        let (mut viscous, mut lowered) = (start(), start());
        lowered.set_viscosity(0.0)?;
        viscous.run_until(0.4)?;
        lowered.run_until(0.4)?;
        assert!(density_error(&tube, &lowered) < density_error(&tube, &viscous));
        assert_near(plateau_lorentz(&tube, &viscous), star(&tube).lorentz_factor(), 0.02);
        assert_below(viscous.balance().momentum.relative_error.abs(), 1e-12);
    }
    Ok(())
}
