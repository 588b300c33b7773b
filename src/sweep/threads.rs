//! Hands the tiles of a sweep to the threads.

use std::ops::Range;

use super::stage::Stage;
use super::tile::Tile;
use crate::boundary::Ghosts;
use crate::error::{Error, Result};
use crate::state::Layout;
use crate::tile::{Divide, TILE_CELLS, Window};

/// With fewer tiles than this for each thread, waking the threads costs more than they save.
const TILES_PER_THREAD: usize = 8;

/// What a sweep finds beside its arrays. Joining must not depend on the order.
pub(super) trait Finding: Default + Send {
    fn join(self, other: Self) -> Self;
}

impl Finding for () {
    fn join(self, (): ()) {}
}

/// The largest of something.
impl Finding for f64 {
    fn join(self, other: Self) -> Self {
        self.max(other)
    }
}

/// The work on one tile, which writes its part of the output `O`.
pub(super) trait Job<O, F>: Fn(Window<'_>, &mut Tile, &mut O) -> F + Sync {}

impl<O, F, J: Fn(Window<'_>, &mut Tile, &mut O) -> F + Sync> Job<O, F> for J {}

pub(super) struct Threads {
    /// One for each thread.
    pub tiles: Vec<Tile>,
    /// The components that boundaries and sources have set going since this was last reset.
    pub needed: Layout,
    #[cfg(feature = "rayon")]
    pool: Option<rayon::ThreadPool>,
}

impl Threads {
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
            needed: Layout::BASIC,
            #[cfg(feature = "rayon")]
            pool: (threads > 1)
                .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build())
                .transpose()
                .map_err(|_| refused("no more than the system can start"))?,
        })
    }

    /// A tile with the terms of `stage`.
    pub fn sample(&mut self, stage: &Stage<'_>) -> &mut Tile {
        self.tiles[0].terms.select(stage.scheme, stage.start, stage.coefficients);
        &mut self.tiles[0]
    }

    /// Does `job` on every tile of the grid.
    pub fn sweep<O: Divide, F: Finding>(
        &mut self,
        stage: &Stage<'_>,
        ghosts: &[Ghosts; 2],
        output: O,
        job: impl Job<O, F>,
    ) -> Result<F> {
        let cells = stage.start.cells();
        let threads = (cells.div_ceil(TILE_CELLS) / TILES_PER_THREAD).clamp(1, self.tiles.len());
        let tiles = &mut self.tiles[..threads];
        for tile in &mut *tiles {
            tile.terms.select(stage.scheme, stage.start, stage.coefficients);
            tile.needed = Layout::BASIC;
        }
        let part = Part { cells: 0..cells, grid_cells: cells, ghosts, output };
        let finding = match tiles {
            #[cfg(feature = "rayon")]
            [_, _, ..] => {
                let (pool, mut finding) =
                    (self.pool.as_ref().expect("threads have a pool"), F::default());
                let mut part = Some(part);
                install(pool, &mut || {
                    finding = part.take().map(|part| part.share(tiles, &job)).unwrap_or_default()
                })?;
                finding
            }
            _ => part.run(&mut tiles[0], &job),
        };
        let needs = tiles.iter().map(|tile| tile.needed).chain(ghosts.iter().map(Ghosts::layout));
        self.needed = needs.fold(self.needed, Layout::join);
        Ok(finding)
    }
}

/// Some consecutive tiles with their part of the output.
struct Part<'a, O> {
    cells: Range<usize>,
    grid_cells: usize,
    ghosts: &'a [Ghosts; 2],
    output: O,
}

impl<O: Divide> Part<'_, O> {
    fn run<F: Finding>(mut self, tile: &mut Tile, job: &impl Job<O, F>) -> F {
        let windows = self
            .cells
            .step_by(TILE_CELLS)
            .map(|first| Window::new(first, self.grid_cells, self.ghosts));
        windows
            .fold(F::default(), |finding, window| finding.join(job(window, tile, &mut self.output)))
    }

    /// Halves itself until each thread has one part.
    #[cfg(feature = "rayon")]
    fn share<F: Finding>(mut self, tiles: &mut [Tile], job: &impl Job<O, F>) -> F {
        if let [tile] = tiles {
            return self.run(tile, job);
        }
        let (threads, half) = (tiles.len(), tiles.len() / 2);
        let middle =
            self.cells.start + self.cells.len().div_ceil(TILE_CELLS) * half / threads * TILE_CELLS;
        let back =
            Part { cells: middle..self.cells.end, output: self.output.split_off(middle), ..self };
        self.cells.end = middle;
        let (front_tiles, back_tiles) = tiles.split_at_mut(half);
        let (front, back) =
            rayon::join(|| self.share(front_tiles, job), || back.share(back_tiles, job));
        front.join(back)
    }
}

/// Runs `work` once in our own pool. A worker of a user's pool that waited for it would take up that
/// pool's other jobs meanwhile, each on top of the last, so it lets a plain thread do the waiting.
#[cfg(feature = "rayon")]
fn install(pool: &rayon::ThreadPool, work: &mut (dyn FnMut() + Send)) -> Result<()> {
    if rayon::current_thread_index().is_none() {
        pool.install(work);
        return Ok(());
    }
    std::thread::scope(|scope| {
        let waiter = std::thread::Builder::new().spawn_scoped(scope, || pool.install(work));
        let too_many = Error::TooLarge { what: "threads", count: pool.current_num_threads() };
        waiter
            .map_err(|_| too_many)?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok(())
    })
}
