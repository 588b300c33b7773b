//! From a tile's terms to the change that they make in a step.

use super::blend::Place;
use super::divergence::Divergence;
use super::stage::Stage;
use super::tile::{Tile, on_grid, swell_of};
use crate::terms::energy_law::OwnTarget;
use crate::terms::field::Induction;
use crate::terms::geometry::Areas;
use crate::terms::motion::Travel;
use crate::terms::sources::SourceChange;
use crate::terms::spacetime::Cells;
use crate::tile::{Runner, Window};

impl Stage<'_> {
    /// Finds the terms, blends in the earlier ones, and finds the change that the step makes.
    pub(super) fn find_change(&self, window: &Window<'_>, runner: Runner, tile: &mut Tile) {
        self.find_terms(window, runner, tile);
        self.load_start(window, runner, tile);
        self.blend(window, runner, &[Place::Faces, Place::Flat, Place::Cells], tile);
        self.sum_terms(window, runner, tile);
    }

    pub(super) fn blend(
        &self,
        window: &Window<'_>,
        runner: Runner,
        places: &[Place],
        tile: &mut Tile,
    ) {
        if let Some(earlier) = self.earlier {
            earlier.blend(window, runner, &self.coefficients.weights, places, tile);
        }
    }

    /// Finds the change that the tile's terms make in the step.
    pub(super) fn sum_terms(&self, window: &Window<'_>, runner: Runner, tile: &mut Tile) {
        let Tile { grid, crossings, terms, start, change, .. } = tile;
        let (shape, step, basis) = (grid.shape(), self.step, self.scheme.equations.basis);
        if let Some((rows, place)) = terms.spacetime.as_mut().zip(self.place(window, runner)) {
            terms
                .motion
                .iter()
                .for_each(|motion| rows.travel(place, &motion.faces, &crossings.speed));
            rows.convert(runner, basis, &crossings.flux);
        }
        let (flux, speed) = on_grid(&terms.spacetime, crossings);
        if let Some(motion) = &mut terms.motion {
            runner.run(Travel { shape, speed, step }, &mut motion.swell);
        }
        if let Some(curved) = &mut terms.curved {
            runner.run(
                Areas { shape, speed: terms.motion.as_ref().map(|_| speed), step },
                &mut curved.area,
            );
        }
        let (curved, swell) = (terms.curved.as_ref(), swell_of(&terms.motion));
        runner.hot(Divergence { flux, shape, curved, step }, change);
        if let Some(curved) = curved.filter(|_| runner.layout.field) {
            runner.run(Induction { flux, start, shape, curved, swell, step }, change);
        }
        if let Some(rows) = &mut terms.spacetime {
            rows.localise(runner, Cells { shape, curved, swell, step }, basis, start, change);
        }
        if let Some(sources) = &terms.sources {
            runner.run(SourceChange { sources: &sources.conserved, swell, step }, change);
        }
        self.sum_own_terms(runner, tile);
    }

    fn sum_own_terms(&self, runner: Runner, Tile { grid, terms, start_primitive, .. }: &mut Tile) {
        let Some(own) = &mut terms.own else { return };
        if let Some(rows) = &terms.spacetime {
            for (local, passed) in own.faces.rows().into_iter().zip(own.passed.rows()) {
                rows.pass(runner, local, passed);
            }
        }
        let inputs = OwnTarget {
            start: start_primitive,
            faces: if terms.spacetime.is_some() { &own.passed } else { &own.faces },
            cells: &own.cells,
            shape: grid.shape(),
            curved: terms.curved.as_ref(),
            swell: swell_of(&terms.motion),
            viscous: terms.viscous.as_ref(),
            weights: terms.spacetime.as_ref().map(|rows| rows.weights()),
            step: self.step,
        };
        self.scheme.equations.energy.target(runner, inputs, &mut own.target);
    }
}
