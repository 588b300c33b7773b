//! Hands the tiles of a sweep to the threads and gathers what they find.

use super::fields::rows_of_mut;
use super::sweep::{Outputs, Pass, TERMS, Task};
use super::tile::{TILE_CELLS, Tile};
use super::{Conditions, Fields, Finish, Past, Space, Stage, State, Summary};
use crate::boundary::Ghosts;
use crate::error::{Error, Result};

/// With fewer tiles than this for each thread, waking the threads costs more than they save.
const TILES_PER_THREAD: usize = 8;

/// What a sweep produces.
pub(crate) enum Goal<'a> {
    /// The fluxes and sources themselves.
    Record(&'a mut Past),
    /// The change of the conserved densities.
    Change(&'a mut Fields<4>),
    /// The fields at the end of the step.
    Advance(Finish, &'a mut State),
    /// The residual of the step's equations, cell by cell.
    Residual(&'a mut [f64]),
    /// Its derivative, in banded storage.
    Jacobian(&'a mut [f64]),
}

/// The scratch space and the threads for sweeps.
pub(crate) struct Sweeper {
    /// One for each thread.
    tiles: Vec<Tile>,
    /// One for each tile of the grid. They are joined in order, so threads cannot change a sum.
    summaries: Vec<Summary>,
    /// How far each cell was from its equations in the last sweep that measured it.
    pub misfit: Vec<f64>,
    /// The mass that crossed each face in the last advance, in a run with tracers.
    pub transfer: Vec<f64>,
    /// Whether a sweep has met transverse motion that the equations do not yet have.
    pub missed_shear: bool,
    #[cfg(feature = "rayon")]
    pool: Option<rayon::ThreadPool>,
}

impl Sweeper {
    pub fn new(threads: usize) -> Result<Self> {
        let refused =
            |rule: &'static str| Error::invalid("the number of threads", threads as f64, rule);
        if !(1..=1024).contains(&threads) {
            return Err(refused("between 1 and 1024"));
        }
        if threads > 1 && !cfg!(feature = "rayon") {
            return Err(refused("1 without the crate's `rayon` feature"));
        }
        Ok(Self {
            tiles: vec![Tile::default(); threads],
            summaries: Vec::new(),
            misfit: Vec::new(),
            transfer: Vec::new(),
            missed_shear: false,
            #[cfg(feature = "rayon")]
            pool: (threads > 1)
                .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build())
                .transpose()
                .map_err(|_| refused("no more than the system can start"))?,
        })
    }

    /// Sizes the per-cell arrays for `state`.
    pub fn fit(&mut self, state: &State) {
        self.misfit.resize(state.cells(), 0.0);
        self.transfer.resize(if state.tracers.is_empty() { 0 } else { state.cells() + 1 }, 0.0);
    }

    /// Makes `cell` the only one that failed.
    pub fn blame(&mut self, cell: usize) {
        self.misfit.fill(0.0);
        self.misfit[cell] = f64::INFINITY;
    }

    /// Fills `conditions.survey` for `state`.
    pub fn survey(
        &mut self,
        space: &Space,
        state: &State,
        conditions: &mut Conditions,
    ) -> Result<()> {
        self.fit(state);
        conditions.clear_marks(state.cells());
        conditions.viscous.clone_from(&state.viscous);
        conditions.viscous_heating.resize(state.viscous.len(), 0.0);
        space.motion.face_speeds(
            &state.grid,
            &space.boundaries,
            state.time,
            0.0,
            &mut conditions.face_speed,
        )?;
        let mut survey = std::mem::take(&mut conditions.survey);
        survey.rate.resize(state.cells(), 0.0);
        let has_sources = !space.sources.is_empty() && !conditions.without_sources;
        survey.stiffness.resize(if has_sources { state.cells() } else { 0 }, 0.0);
        survey.viscous_target.resize(state.viscous.len(), 0.0);
        survey.viscous_heating.resize(state.viscous.len(), 0.0);
        let rows = [
            &mut survey.rate,
            &mut survey.stiffness,
            &mut survey.viscous_target,
            &mut survey.viscous_heating,
        ];
        let stage = Stage::at_start(state, conditions, 0.0);
        let summary =
            self.run(space, &stage, Task::Survey, outputs(rows.map(Vec::as_mut_slice)), 1);
        conditions.survey = survey;
        let (summary, survey) = (summary?, &mut conditions.survey);
        (survey.max_rate, survey.max_stiffness) = (summary.rate, summary.stiffness);
        let suspects = [
            ("gas", "the signal speed", summary.rate, &survey.rate),
            ("source", "its rate", summary.stiffness, &survey.stiffness),
        ];
        for (origin, name, _, rates) in
            suspects.into_iter().filter(|suspect| suspect.2.is_infinite())
        {
            if let Some(cell) = rates.iter().position(|rate| !rate.is_finite()) {
                return Err(Error::invalid(name, rates[cell], "finite").at(
                    origin,
                    state.grid.centre(cell),
                    state.time,
                ));
            }
        }
        Ok(())
    }

    /// What the sources do to each cell of `state`: the rates of change of θ, u and ut, and the
    /// rates at which a departure of the temperature and of the velocity grows.
    pub fn tendencies(
        &mut self,
        space: &Space,
        state: &State,
        conditions: &Conditions,
        rates: &mut Fields<5>,
    ) -> Result<()> {
        rates.resize(state.cells());
        let stage = Stage::at_start(state, conditions, 0.0);
        self.run(space, &stage, Task::Tendencies, outputs(rates.rows_mut()), 1).map(drop)
    }

    /// Evaluates `stage` over the whole grid.
    pub fn sweep(&mut self, space: &Space, stage: &Stage<'_>, goal: Goal<'_>) -> Result<Summary> {
        let (mut misfit, mut transfer) =
            (std::mem::take(&mut self.misfit), std::mem::take(&mut self.transfer));
        let (cells, variables) = (stage.start.cells(), space.variables());
        let (task, outputs, stride) = match goal {
            Goal::Record(past) => (Task::Record, past.rows_mut(), 1),
            Goal::Change(change) => (Task::Change, outputs(change.rows_mut()), 1),
            Goal::Advance(finish, end) => {
                let moving = !stage.conditions.face_speed.is_empty();
                let widths = if moving { &mut end.grid.widths[..] } else { &mut [] };
                let rows = [&mut misfit[..], widths].into_iter();
                let fields = rows_of_mut::<4>(&mut end.primitive.values)
                    .into_iter()
                    .chain(end.stored.rows_mut());
                let fields = fields
                    .enumerate()
                    .map(|(row, values)| if row % 4 < variables { values } else { &mut [] });
                (Task::Advance(finish), outputs(rows.chain(fields).chain([&mut transfer[..]])), 1)
            }
            Goal::Residual(residual) => {
                (Task::Residual, outputs([&mut misfit[..], residual]), variables)
            }
            Goal::Jacobian(band) => {
                let stride = band.len() / cells;
                (Task::Jacobian, outputs([&mut [], band]), stride)
            }
        };
        let summary = self.run(space, stage, task, outputs, stride);
        (self.misfit, self.transfer) = (misfit, transfer);
        summary
    }

    /// `stride` is the number of entries that each cell has in the second output.
    fn run(
        &mut self,
        space: &Space,
        stage: &Stage<'_>,
        task: Task,
        outputs: Outputs<'_>,
        stride: usize,
    ) -> Result<Summary> {
        let pass =
            Pass { space, stage, ghosts: space.ghosts(stage, task == Task::Jacobian)?, task };
        self.summaries.resize(stage.start.cells().div_ceil(TILE_CELLS), Summary::default());
        let threads = (self.summaries.len() / TILES_PER_THREAD).clamp(1, self.tiles.len());
        let share = Share { first: 0, stride, outputs, summaries: &mut self.summaries };
        match &mut self.tiles[..threads] {
            #[cfg(feature = "rayon")]
            tiles @ [_, _, ..] => {
                let pool = self.pool.as_ref().expect("several tiles come with a pool");
                install(pool, || share.run_threaded(&pass, tiles))?;
            }
            tiles => share.run(&pass, &mut tiles[0]),
        }
        let summary = self.summaries.iter().fold(Summary::default(), Summary::join);
        let sheared_inflow = pass
            .ghosts
            .iter()
            .any(|ghosts| matches!(ghosts, Ghosts::Given { state, .. } if state.ut != 0.0));
        self.missed_shear |= !space.transverse && (summary.shears || sheared_inflow);
        Ok(summary)
    }
}

/// Runs `work` in our own pool. A worker of a user's pool that waited for it would take up that
/// pool's other jobs meanwhile, each on top of the last, so it lets a plain thread do the waiting.
#[cfg(feature = "rayon")]
fn install(pool: &rayon::ThreadPool, work: impl FnOnce() + Send) -> Result<()> {
    if rayon::current_thread_index().is_none() {
        pool.install(work);
        return Ok(());
    }
    std::thread::scope(|scope| {
        let waiter = std::thread::Builder::new().spawn_scoped(scope, || pool.install(work));
        let waiter = waiter
            .map_err(|_| Error::TooLarge { what: "threads", count: pool.current_num_threads() })?;
        waiter.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok(())
    })
}

fn outputs<'a>(rows: impl IntoIterator<Item = &'a mut [f64]>) -> Outputs<'a> {
    let mut rows = rows.into_iter().fuse();
    std::array::from_fn(|_| rows.next().unwrap_or_default())
}

/// Some consecutive tiles with their parts of the outputs.
struct Share<'a> {
    first: usize,
    stride: usize,
    outputs: Outputs<'a>,
    summaries: &'a mut [Summary],
}

impl<'a> Share<'a> {
    /// Takes off the first `tiles` tiles. The last tile of the grid keeps the extra face.
    fn take(&mut self, tiles: usize) -> Self {
        let mut outputs: Outputs<'a> = Default::default();
        for row in (0..TERMS).filter(|_| tiles > 0) {
            let entries = tiles * TILE_CELLS * if row == 1 { self.stride } else { 1 };
            let rest = std::mem::take(&mut self.outputs[row]);
            let last = tiles == self.summaries.len() && rest.len() <= entries + 1;
            (outputs[row], self.outputs[row]) =
                rest.split_at_mut(if last { rest.len() } else { entries.min(rest.len()) });
        }
        let summaries;
        (summaries, self.summaries) = std::mem::take(&mut self.summaries).split_at_mut(tiles);
        let first = self.first;
        self.first += tiles * TILE_CELLS;
        Self { first, stride: self.stride, outputs, summaries }
    }

    fn run(mut self, pass: &Pass<'_>, tile: &mut Tile) {
        while !self.summaries.is_empty() {
            let mut one = self.take(1);
            pass.run(one.first, tile, &mut one.outputs, &mut one.summaries[0]);
        }
    }

    #[cfg(feature = "rayon")]
    fn run_threaded(mut self, pass: &Pass<'_>, tiles: &mut [Tile]) {
        if let [tile] = tiles {
            return self.run(pass, tile);
        }
        let (threads, half) = (tiles.len(), tiles.len() / 2);
        let front = self.take(self.summaries.len() * half / threads);
        let (front_tiles, back_tiles) = tiles.split_at_mut(half);
        rayon::join(
            || front.run_threaded(pass, front_tiles),
            || self.run_threaded(pass, back_tiles),
        );
    }
}
