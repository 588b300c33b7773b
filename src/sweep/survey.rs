//! What a solution says about the step that starts from it.

use std::mem::take;

use super::coefficients::{Coefficients, Signals};
use super::scheme::Scheme;
use super::stage::Stage;
use super::tile::{Tile, pressure_of};
use super::workspace::Workspace;
use crate::equations::{SignalRate, SignalSpeeds};
use crate::error::{Error, Result};
use crate::solution::Solution;
use crate::terms::sources::{Tendencies, Tendency};
use crate::terms::viscosity::{Compression, Viscous};
use crate::tile::{Strip, Window, largest};

impl Workspace {
    /// Sets the coefficients that do not depend on the size of the step, and clears the marks.
    pub fn survey(
        &mut self,
        scheme: &Scheme,
        solution: &Solution,
        coefficients: &mut Coefficients,
    ) -> Result<()> {
        self.fit(solution);
        coefficients.marks.clear(solution.cells());
        coefficients.motion.thin.clear();
        coefficients.motion.through.clear();
        coefficients.motion.waves.clear();
        coefficients.motion.starved.clear();
        coefficients.motion.closing = 0.0;
        coefficients.adiabats.clear();
        coefficients.tempers.clear();
        coefficients.viscosity.reset(solution);
        scheme.motion.face_speeds(
            &solution.grid,
            &scheme.boundaries,
            solution.time,
            0.0,
            &mut coefficients.motion,
        )?;

        let is_held = |end: usize| {
            coefficients.motion.given.get(end * solution.cells()).is_none_or(|&speed| speed == 0.0)
        };
        coefficients.outrun =
            [0, 1].map(|end| is_held(end) && scheme.flow(solution).outruns_end(end));
        coefficients.sloped = [0, 1].map(|end| {
            scheme.flow(solution).is_open(end)
                && solution.potential(end * (solution.cells() - 1), 1.0) > 0.0
        });

        // Each array leaves the coefficients while a sweep that reads the others writes it.
        let mut signals = take(&mut coefficients.signals);
        let outcome = self.find_signals(scheme, coefficients, solution, &mut signals);
        coefficients.signals = signals;
        outcome?;
        if scheme.motion.is_fluid() {
            let Coefficients { signals, motion, .. } = coefficients;
            scheme.flow(solution).survey(motion, &mut signals.rate);
            signals.max_rate = largest(&signals.rate);
        }

        coefficients.max_stiffness = 0.0;
        if !scheme.sources.is_empty() && !coefficients.without_sources {
            let mut rates = take(&mut coefficients.tendencies);
            let fastest =
                self.tendencies(&Stage::at_start(scheme, coefficients, solution, 0.0), &mut rates);
            coefficients.tendencies = rates;
            coefficients.max_stiffness = fastest?;
            check_finite(
                ("source", "its rate"),
                coefficients.max_stiffness,
                &coefficients.tendencies.stiffness,
                solution,
            )?;
        }
        if coefficients.viscosity.is_active() {
            let mut target = take(&mut coefficients.viscosity.target);
            let outcome = self
                .compression(&Stage::at_start(scheme, coefficients, solution, 0.0), &mut target);
            coefficients.viscosity.target = target;
            outcome?;
        }
        Ok(())
    }

    /// Finds each cell's Courant number per unit time, for the faces' present speeds.
    pub fn find_signals(
        &mut self,
        scheme: &Scheme,
        coefficients: &Coefficients,
        solution: &Solution,
        Signals { rate: rates, max_rate }: &mut Signals,
    ) -> Result<()> {
        let stage = &Stage::at_start(scheme, coefficients, solution, 0.0);
        let cells = stage.start.cells();
        rates.resize(cells, 0.0);
        let job = |window: Window<'_>, tile: &mut Tile, rates: &mut Strip<'_>| {
            let window =
                if stage.is_uniform(&window, &tile.terms) { window.shrunk() } else { window };
            let runner = stage.runner(&window);
            stage.load(&window, runner, tile);
            let Tile { grid, profile, terms, speeds, rate, .. } = tile;
            let inputs = SignalSpeeds {
                cells: &profile.cells,
                viscous: pressure_of(&terms.viscous),
                is_moving: terms.faces().is_some(),
            };
            stage.scheme.equations.gas.signal_speeds(runner, inputs, speeds);
            runner.hot_values(
                SignalRate { speeds, shape: terms.shape(grid), motion: terms.faces() },
                rate,
            );
            if let Some(spacetime) = &terms.spacetime {
                spacetime.quicken(runner, &profile.cells, rate);
            }
            rates.store(&window, rate);
            rate.largest(window.cells)
        };
        *max_rate =
            self.threads.sweep(stage, &stage.ghosts(false)?, Strip::new(rates, cells), job)?;
        check_finite(("gas", "the signal speed"), *max_rate, rates, solution)
    }

    /// Finds the rates of the sources in each cell, and returns the fastest.
    pub fn tendencies(&mut self, stage: &Stage<'_>, rates: &mut Tendencies) -> Result<f64> {
        let job = |window: Window<'_>, tile: &mut Tile, rates: &mut Tendency<Strip<'_>>| {
            let runner = stage.runner(&window);
            stage.load(&window, runner, tile);
            let Some(rows) = &mut tile.terms.sources else { return 0.0 };
            let sources = stage.sources(&tile.profile.cells, &tile.grid, &tile.terms.spacetime);
            rows.find_thermal(runner, sources);
            rows.find_tendency(runner, sources);
            rates.store(&window, &rows.tendency);
            rows.tendency.stiffness.largest(window.cells)
        };
        self.threads.sweep(stage, &stage.ghosts(false)?, rates.strips(stage.start.cells()), job)
    }

    /// Finds the artificial pressure and heating that each cell's compression calls for.
    fn compression(&mut self, stage: &Stage<'_>, target: &mut Viscous<Vec<f64>>) -> Result<()> {
        let job = |window: Window<'_>, tile: &mut Tile, target: &mut Viscous<Strip<'_>>| {
            let (runner, scheme) = (stage.runner(&window), stage.scheme);
            stage.load(&window, runner, tile);
            let shape =
                tile.terms.spacetime.as_ref().map_or(tile.grid.shape(), |rows| rows.shape());
            let Some(rows) = &mut tile.terms.viscous else { return };
            let inputs =
                Compression { cells: &tile.profile.cells, shape, coefficient: scheme.viscosity };
            scheme.equations.gas.compression(runner, inputs, rows);
            target.store(&window, rows);
        };
        self.threads.sweep(stage, &stage.ghosts(false)?, target.strips(stage.start.cells()), job)
    }
}

/// Names the first cell in which a user's part gave no finite rate, if the `largest` shows one.
fn check_finite(
    (origin, name): (&'static str, &'static str),
    largest: f64,
    rates: &[f64],
    solution: &Solution,
) -> Result<()> {
    match largest.is_infinite().then(|| rates.iter().position(|rate| !rate.is_finite())).flatten() {
        Some(cell) => Err(Error::invalid(name, rates[cell], "finite").at(
            origin,
            solution.grid.centre(cell),
            solution.time,
        )),
        None => Ok(()),
    }
}
