//! The sequence of kernels that one tile goes through.

use super::kernels::{Areas, Assemble, Blend, Divergence, Finish, Flatten, Rates, Tendencies};
use super::load::Window;
use super::tile::{Fallbacks, Features, GHOSTS, Row, Setup, Terms, Tile};
use super::{Space, Stage, Summary};
use crate::boundary::Ghosts;

/// The rows in [`Terms`].
pub(super) const TERMS: usize = 13;
/// An advance's outputs are the misfit, the widths, four primitives, four conserved variables, and
/// at this index the mass that crossed each face.
const TRANSFER: usize = 10;
/// The parts of the output arrays that belong to some tiles. An empty one is not wanted.
pub(super) type Outputs<'a> = [&'a mut [f64]; TERMS];

/// What a sweep does with each tile.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Task {
    Survey,
    Tendencies,
    Record,
    Change,
    Advance(Finish),
    Residual,
    Jacobian,
}

/// One sweep, as every thread sees it.
pub(super) struct Pass<'a> {
    pub space: &'a Space,
    pub stage: &'a Stage<'a>,
    pub ghosts: [Ghosts; 2],
    pub task: Task,
}

impl Terms {
    /// Each row, with whether it is in use and whether it is a source.
    fn rows(&mut self, features: &Features) -> [(&mut Row, bool, bool); TERMS] {
        let ([mass, forward, backward, transverse], [own, carried]) =
            (&mut self.flux.0, &mut self.own_flux);
        let [source_forward, source_backward, source_transverse] = &mut self.source;
        [
            (mass, true, false),
            (forward, true, false),
            (backward, true, false),
            (transverse, features.transverse, false),
            (&mut self.speed, features.moving, false),
            (own, features.thermal, false),
            (carried, features.thermal, false),
            (&mut self.pressure, features.curved(), true),
            (&mut self.coefficient, features.thermal, true),
            (source_forward, features.sources, true),
            (source_backward, features.sources, true),
            (source_transverse, features.sources, true),
            (&mut self.own_source, features.sources && features.thermal, true),
        ]
    }
}

/// The largest of `values`, or infinity if one is NaN.
fn largest(values: &[f64]) -> f64 {
    // Independent running values, so that the loop vectorises.
    let (mut most, mut probe) = ([0.0_f64; 6], [0.0_f64; 6]);
    let mut take = |values: &[f64]| {
        for ((most, probe), &value) in most.iter_mut().zip(&mut probe).zip(values) {
            *most = if value > *most { value } else { *most };
            *probe += value;
        }
    };
    let chunks = values.chunks_exact(6);
    take(chunks.remainder());
    chunks.for_each(take);
    if probe.iter().sum::<f64>().is_nan() {
        f64::INFINITY
    } else {
        most.into_iter().fold(0.0, f64::max)
    }
}

fn store<'a>(outputs: &mut [&mut [f64]], rows: impl IntoIterator<Item = &'a Row>) {
    for (output, row) in outputs.iter_mut().zip(rows).filter(|(output, _)| !output.is_empty()) {
        output.copy_from_slice(row.interior(output.len()));
    }
}

impl Pass<'_> {
    /// Does the task for the tile that starts at cell `first`, and puts its findings in `summary`.
    pub fn run(
        &self,
        first: usize,
        tile: &mut Tile,
        outputs: &mut Outputs<'_>,
        summary: &mut Summary,
    ) {
        let window = Window::new(first, self.stage.start.cells());
        if self.is_settled(&window) {
            return;
        }
        if self.task == Task::Jacobian {
            // The sweep takes as long as the window is wide.
            let wanted = |cell: &usize| self.stage.focus.get(first + cell) != Some(&false);
            let (Some(start), Some(last)) =
                ((0..window.cells).find(wanted), (0..window.cells).rfind(wanted))
            else {
                return;
            };
            let stride = outputs[1].len() / window.cells;
            outputs[1] = &mut std::mem::take(&mut outputs[1])[start * stride..];
            *summary = self.run_on(
                Window { first: first + start, cells: last + 1 - start, ..window },
                tile,
                outputs,
            );
        } else if self.is_uniform(&window) {
            let mut heads =
                outputs.each_mut().map(|output| output.get_mut(..1).unwrap_or_default());
            *summary = self.run_on(Window { cells: 1, ..window }, tile, &mut heads);
            summary.fallbacks.kept_temperatures *= window.cells as u64;
            outputs
                .iter_mut()
                .filter_map(|output| output.split_first_mut())
                .for_each(|(head, rest)| rest.fill(*head));
        } else {
            *summary = self.run_on(window, tile, outputs);
        }
    }

    fn run_on(&self, window: Window, tile: &mut Tile, outputs: &mut Outputs<'_>) -> Summary {
        let (space, stage) = (self.space, self.stage);
        let (grid, features) = (&stage.start.grid, space.features(stage));
        let setup = Setup {
            simd: space.simd,
            features,
            basis: space.basis,
            cells: window.cells,
            uniform_width: grid.uniform.then(|| grid.widths[0]),
            step: stage.step,
            time: stage.time,
            dual: self.task == Task::Jacobian,
        };
        let mut summary = Summary::default();
        tile.fallbacks = Fallbacks::default();
        self.load_inputs(&window, &setup, tile);
        if !matches!(self.task, Task::Survey | Task::Tendencies | Task::Record) {
            self.load_start(&window, &setup, tile);
        }
        match self.task {
            Task::Survey => self.survey(&setup, tile, outputs, &mut summary),
            Task::Tendencies => {
                space.physics.thermodynamics(&setup, tile);
                self.stiffness(&setup, tile);
                store(outputs, &tile.tendencies);
            }
            Task::Record => {
                self.terms(&window, &setup, tile);
                for (output, (row, used, _)) in outputs.iter_mut().zip(tile.terms.rows(&features)) {
                    if used {
                        output.copy_from_slice(row.interior(output.len()));
                    }
                }
            }
            Task::Change => {
                self.change(&window, &setup, tile);
                store(outputs, &tile.change.0);
            }
            Task::Advance(finish) => {
                self.change(&window, &setup, tile);
                if finish == Finish::Implicit {
                    self.stiffness(&setup, tile);
                }
                space.physics.advance(finish, &setup, tile);
                self.tally(&window, &setup, tile, outputs[TRANSFER], &mut summary);
                store(
                    outputs,
                    [&tile.misfit, &tile.new_width]
                        .into_iter()
                        .chain(&tile.result.0)
                        .chain(&tile.result_stored.0),
                );
                summary.misfit = largest(tile.misfit.interior(window.cells));
            }
            Task::Residual => {
                self.change(&window, &setup, tile);
                self.stiffness(&setup, tile);
                if features.sources {
                    summary.stiffness = largest(tile.stiffness.interior(window.cells));
                }
                space.physics.residual(&setup, tile);
                store(outputs, [&tile.misfit]);
                for (cell, block) in outputs[1].chunks_exact_mut(features.variables()).enumerate() {
                    block
                        .iter_mut()
                        .zip(&tile.result.0)
                        .for_each(|(entry, row)| *entry = row.value[GHOSTS + cell]);
                }
                summary.misfit = largest(tile.misfit.interior(window.cells));
            }
            Task::Jacobian => self.jacobian(&window, &setup, tile, outputs[1]),
        }
        summary.shears = features.sources
            && !matches!(self.task, Task::Survey | Task::Tendencies)
            && tile.forcing[2].interior(window.cells).iter().any(|force| force.abs() > 0.0);
        summary
    }

    fn survey(
        &self,
        setup: &Setup,
        tile: &mut Tile,
        outputs: &mut Outputs<'_>,
        summary: &mut Summary,
    ) {
        let physics = &self.space.physics;
        physics.signal_speeds(setup, tile);
        setup.run(&Rates, tile);
        summary.rate = largest(tile.rate.interior(setup.cells));
        if setup.features.sources {
            physics.thermodynamics(setup, tile);
            self.stiffness(setup, tile);
            summary.stiffness = largest(tile.stiffness.interior(setup.cells));
        }
        if setup.features.viscous {
            physics.viscous_target(self.space.viscosity, setup, tile);
        }
        store(outputs, [&tile.rate, &tile.stiffness, &tile.result.0[0], &tile.viscous_heating]);
    }

    fn stiffness(&self, setup: &Setup, tile: &mut Tile) {
        if setup.features.sources {
            tile.tendencies.iter_mut().for_each(|row| row.value.fill(0.0));
            self.space.sources.iter().for_each(|source| source.add_slopes(setup, tile));
            setup.run_general(&Tendencies, tile);
        }
    }

    fn forcing(&self, setup: &Setup, tile: &mut Tile) {
        if setup.features.sources {
            self.space.physics.thermodynamics(setup, tile);
            tile.forcing = Default::default();
            self.space.sources.iter().for_each(|source| source.add_forcing(setup, tile));
        }
    }

    /// The fluxes and sources of the trial state.
    fn terms(&self, window: &Window, setup: &Setup, tile: &mut Tile) {
        let given = [0, 1]
            .map(|end| tile.state.state(Self::ghost_entry(window, end), setup.features.transverse));
        setup.run_dual(&Flatten::for_mesh(&self.space.motion), tile);
        self.space.edges.offsets(setup, tile);
        if self.stage.predict {
            self.forcing(setup, tile);
            self.space.physics.predict(setup, tile);
        } else {
            setup.run_dual(&Assemble, tile);
        }
        self.set_outer_edges(window, setup, tile, given);
        self.forcing(setup, tile);
        self.space.physics.terms(setup, tile);
    }

    /// The change that the step makes.
    pub(super) fn change(&self, window: &Window, setup: &Setup, tile: &mut Tile) {
        self.terms(window, setup, tile);
        if let Some(past) = self.stage.past {
            window.load(&mut tile.shares[0], &self.stage.conditions.face_share);
            if setup.needs_volumes() {
                window.load(&mut tile.shares[1], &self.stage.conditions.source_share);
            }
            for ((term, used, in_cell), past) in
                tile.terms.rows(&setup.features).into_iter().zip(past.rows())
            {
                if used {
                    window.load(&mut tile.past, past);
                    let share = &tile.shares[usize::from(in_cell)];
                    setup.simd.run_dual(
                        setup.dual,
                        Blend { term, past: &tile.past, share, cells: window.cells },
                    );
                }
            }
        }
        if setup.features.curved() {
            setup.run_general_dual(&Areas, tile);
        }
        setup.run_dual(&Divergence, tile);
        self.space.physics.own_target(setup, tile);
    }

    /// Books what crossed the faces and what the sources gave.
    fn tally(
        &self,
        window: &Window,
        setup: &Setup,
        tile: &Tile,
        transfer: &mut [f64],
        summary: &mut Summary,
    ) {
        let features = setup.features;
        let crossed = |variable: usize, face: usize| {
            let area = if features.curved() { tile.area.value[GHOSTS + face] } else { 1.0 };
            setup.step * area * tile.terms.flux.0[variable].value[GHOSTS + face]
        };
        for (face, mass) in transfer.iter_mut().enumerate() {
            *mass = crossed(0, face);
        }
        for end in (0..2).filter(|&end| window.has_ends()[end]) {
            summary.crossed[end] =
                std::array::from_fn(|variable| crossed(variable, end * window.cells));
            if features.moving {
                summary.travel[end] =
                    setup.step * tile.terms.speed.value[GHOSTS + end * window.cells];
            }
        }
        if setup.has_gains() {
            for (gained, row) in summary.gained[1..].iter_mut().zip(&tile.gained) {
                *gained = row.interior(window.cells).iter().sum();
            }
        }
        summary.fallbacks = tile.fallbacks;
    }
}
