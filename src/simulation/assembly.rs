//! Checks a builder's settings and puts the simulation together.

use super::restart::check_same_gas;
use super::{Derived, Simulation};
use crate::boundary::{self, Boundary};
use crate::error::{Result, check_memory, finite, non_negative, positive};
use crate::grid::Grid;
use crate::io::{Checkpoint, Contents};
use crate::newton::{BandedLu, Preconditioner, Stop};
use crate::reconstruction::LuisMuscl;
use crate::scalar::Simd;
use crate::spatial::{
    Conditions, EdgeKernel, MeshMotion, Physics, SourceKernel, Space, State, Sweeper, Tracer, mesh,
};
use crate::state::{Basis, Primitive};
use crate::stepper::{
    Driver, Implicit, Integrator, Iteration, Ledger, Limits, Progress, Report, Scratch,
    StepControl, Stepper,
};

/// The bytes that a cell takes in a plain explicit and in a plain implicit run.
const BYTES_PER_CELL: [usize; 2] = [300, 1500];
/// What sources, a mesh that moves with the gas and an error estimate each add to that at most.
const BYTES_PER_FEATURE: usize = 350;
/// What a tracer adds, in all the copies of the state.
const BYTES_PER_TRACER: usize = 48;
/// No control suggests a step at this many times the largest Courant number so far.
const IMPLAUSIBLE_GROWTH: f64 = 1e3;

/// The builder's choices that need no type parameter.
pub(super) struct Settings {
    pub edges: Option<Box<dyn EdgeKernel>>,
    pub boundaries: Option<[Boundary; 2]>,
    pub sources: Vec<Box<dyn SourceKernel>>,
    pub tracers: Vec<Box<dyn Fn(f64) -> f64>>,
    pub motion: MeshMotion,
    pub stepper: Stepper,
    pub control: Option<StepControl>,
    pub viscosity: f64,
    pub iteration: Iteration,
    pub stop: Stop,
    pub preconditioner: Box<dyn Preconditioner>,
    pub start_time: Option<f64>,
    pub limits: Limits,
    pub threads: usize,
    pub simd: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            edges: None,
            boundaries: None,
            sources: Vec::new(),
            tracers: Vec::new(),
            motion: MeshMotion::Fixed,
            stepper: Stepper::default(),
            control: None,
            viscosity: 0.0,
            iteration: Iteration::default(),
            stop: Stop::Tolerance { tolerance: 1e-5, max_iterations: 30 },
            preconditioner: Box::new(BandedLu::default()),
            start_time: None,
            limits: Limits::default(),
            threads: 1,
            simd: !cfg!(debug_assertions),
        }
    }
}

impl Settings {
    /// A simulation from an initial state.
    pub fn start(
        mut self,
        physics: Box<dyn Physics>,
        grid: Grid,
        initial: &dyn Fn(f64) -> Primitive,
    ) -> Result<Simulation> {
        let (time, budget) =
            (finite("the start time", self.start_time.unwrap_or(0.0))?, grid.cells());
        self.check_size(budget, 0)?;
        let checked = |x: f64| {
            let state = initial(x);
            physics
                .check(&state)
                .map(|()| state)
                .map_err(|error| error.at("initial state", x, time))
        };
        let grid = if self.motion.is_fluid() { mesh::graded(grid, &checked)? } else { grid };
        let mut state = State::blank(grid, time, physics.law().pressure_share());
        for cell in 0..state.cells() {
            state.primitive.set(cell, checked(state.grid.centre(cell))?.to_array());
        }
        let mut space = self.space(physics, &state.grid, Basis::SLOW)?;
        let last = state.cells() - 1;
        let beyond = [0, 1].map(|end| space.boundaries[end].beyond(time, state.cell(end * last)));
        space.basis = Basis::suited_to((0..=last).map(|cell| state.cell(cell)).chain(beyond));
        for cell in 0..=last {
            let primitive = state.cell(cell);
            space.set_primitive(&mut state, cell, primitive);
        }
        check_formulation(&space, &state)?;
        let ledger = Ledger::open(&state);
        for total in ledger.turnover {
            finite("a total of mass, momentum or energy over the grid", total)?;
        }
        positive("the total mass on the grid", ledger.initial[0])?;
        let progress = Progress {
            ledger,
            state,
            report: Report::default(),
            suggested_step: 0.0,
            budget,
            split: false,
        };
        self.finish(space, progress, false)
    }

    /// A simulation from a checkpoint.
    pub fn resume(
        mut self,
        physics: Box<dyn Physics>,
        checkpoint: Checkpoint,
    ) -> Result<Simulation> {
        let Checkpoint(Contents { mut progress, basis, transverse, gas }) = checkpoint;
        self.check_size(progress.budget, progress.state.tracers.len())?;
        let state = &mut progress.state;
        state.time = finite("the start time", self.start_time.unwrap_or(state.time))?;
        let space = self.space(physics, &state.grid, basis)?;
        check_same_gas(&space, state, &gas)?;
        check_formulation(&space, state)?;
        let share = space.physics.law().pressure_share();
        if share != state.pressure_share {
            let before = state.clone();
            state.pressure_share = share;
            (0..state.cells())
                .for_each(|cell| state.set_cell(cell, before.cell(cell), before.conserved(cell)));
        }
        let mut simulation = self.finish(space, progress, transverse)?;
        if gas.is_empty() {
            // Version 1 let a suggestion that no control used grow by half in every step.
            let Driver { progress, integrator, .. } = &mut simulation.driver;
            let courant = progress.suggested_step * integrator.conditions.survey.max_rate;
            if courant > IMPLAUSIBLE_GROWTH * progress.report.courant_max.max(1.0) {
                progress.suggested_step = 0.0;
            }
        }
        Ok(simulation)
    }

    /// Checks that there is memory for a run on `cells` cells that has `tracers` already.
    fn check_size(&self, cells: usize, tracers: usize) -> Result<()> {
        let features = [
            !self.sources.is_empty(),
            self.motion.is_fluid(),
            matches!(self.control, Some(StepControl::LocalError(_))),
        ];
        let bytes = BYTES_PER_CELL[usize::from(self.stepper != Stepper::Explicit)]
            + BYTES_PER_FEATURE * features.into_iter().filter(|&used| used).count()
            + BYTES_PER_TRACER * (tracers + self.tracers.len());
        check_memory("cells", cells, bytes)
    }

    fn space(&mut self, physics: Box<dyn Physics>, grid: &Grid, basis: Basis) -> Result<Space> {
        let inner =
            if boundary::starts_at_origin(grid) { Boundary::Reflecting } else { Boundary::Outflow };
        let boundaries = self.boundaries.take().unwrap_or([inner, Boundary::Outflow]);
        boundary::check_pair(&boundaries, grid)?;
        let edges = self.edges.take().unwrap_or_else(|| Box::new(LuisMuscl::default()));
        edges.check()?;
        Ok(Space {
            physics,
            edges,
            sources: std::mem::take(&mut self.sources),
            boundaries,
            motion: self.motion.clone(),
            simd: if self.simd { Simd::detect() } else { Simd::Scalar },
            basis,
            transverse: false,
            viscosity: 0.0,
        })
    }

    fn finish(self, space: Space, mut progress: Progress, transverse: bool) -> Result<Simulation> {
        let explicit = self.stepper == Stepper::Explicit;
        let control = self
            .control
            .unwrap_or(StepControl::default_for(self.stepper, space.motion.is_fluid()))
            .validated(explicit)?;
        non_negative("the smallest step", self.limits.min_step)?;
        self.limits.max_step.map(|step| positive("the largest step", step)).transpose()?;
        for tracer in &self.tracers {
            progress.state.tracers.push(sample_tracer(&progress.state, tracer)?);
        }

        let mut integrator = Integrator {
            source_scratch: (!space.sources.is_empty())
                .then(|| Box::new(Scratch::new(&progress.state))),
            space,
            sweeper: Sweeper::new(self.threads)?,
            conditions: Conditions::default(),
            implicit: None,
        };
        integrator.survey(&progress.state)?;
        if transverse || progress.state.has_shear() || integrator.sweeper.missed_shear {
            integrator.enable_transverse(&progress.state, progress.budget)?;
        }
        if !explicit {
            let implicit = Implicit::new(
                &integrator.space,
                progress.state.grid.geometry(),
                progress.budget,
                self.stepper,
                self.iteration,
                self.stop,
                self.preconditioner,
            );
            integrator.implicit = Some(implicit?);
        }
        integrator.reserve(progress.budget);
        let mut simulation = Simulation {
            driver: Driver::new(progress, integrator, control, self.limits),
            derived: Derived::default(),
        };
        simulation.set_viscosity(self.viscosity)?;
        Ok(simulation)
    }
}

/// Checks the formulation in the coldest and the hottest cell.
fn check_formulation(space: &Space, state: &State) -> Result<()> {
    let colder = |a: &usize, b: &usize| {
        state.cell(*a).temperature().total_cmp(&state.cell(*b).temperature())
    };
    let extremes = [(0..state.cells()).min_by(colder), (0..state.cells()).max_by(colder)];
    extremes.into_iter().flatten().try_for_each(|cell| {
        let checked = space.physics.check_formulation(state.cell(cell));
        checked.map_err(|error| error.at("energy formulation", state.grid.centre(cell), state.time))
    })
}

fn sample_tracer(state: &State, tracer: &dyn Fn(f64) -> f64) -> Result<Tracer> {
    let at = |x: f64| {
        finite("its value", tracer(x)).map_err(|error| error.at("initial tracer", x, state.time))
    };
    let values =
        (0..state.cells()).map(|cell| at(state.grid.centre(cell))).collect::<Result<_>>()?;
    let [first, last] = state.grid.ends();
    Ok(Tracer { values, inflow: [at(first)?, at(last)?] })
}
