//! An initial state that knows its own edges.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::profile::Profile;
use super::region::{Region, StateAt};
use crate::boundary::vacuum_beside;
use crate::error::{Error, Result, check_length, require};
use crate::grid::Grid;
use crate::state::Primitive;

/// The fewest fixed cells that resolve a region.
const FEWEST_CELLS: usize = 3;

#[derive(Clone)]
enum Background {
    Vacuum,
    Function(StateAt),
    Profile(Arc<Profile>),
}

/// Regions on a background, for [`Builder::initial_state`](crate::Builder::initial_state).
///
/// One that is made `from` a [`Region`] has a vacuum around its regions: gas 10¹² times thinner than
/// at the edge to its left, or before the first region at the edge to its right.
#[derive(Clone)]
pub struct InitialState {
    background: Background,
    regions: Vec<Region>,
}

impl fmt::Debug for InitialState {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("InitialState")
            .field("regions", &self.regions)
            .finish_non_exhaustive()
    }
}

impl From<Region> for InitialState {
    fn from(region: Region) -> Self {
        Self { background: Background::Vacuum, regions: vec![region] }
    }
}

impl From<Profile> for InitialState {
    fn from(profile: Profile) -> Self {
        Self { background: Background::Profile(Arc::new(profile)), regions: Vec::new() }
    }
}

impl InitialState {
    /// A `background` as a function of position, with no regions yet.
    pub fn new(background: impl Fn(f64) -> Primitive + Send + Sync + 'static) -> Self {
        Self { background: Background::Function(Arc::new(background)), regions: Vec::new() }
    }

    /// A background from the density, the four-velocity and the pressure at the positions `x`.
    ///
    /// These may rise or fall, and one that is given twice is a jump. Between them, density and
    /// pressure follow a power law, or an exponential if there are negative positions, and the
    /// velocity a line. A grid may reach one more interval beyond each end.
    pub fn from_arrays(x: &[f64], rho: &[f64], u: &[f64], p: &[f64]) -> Result<Self> {
        for (name, array) in [("the density", rho), ("the four-velocity", u), ("the pressure", p)] {
            check_length(name, array.len(), x.len())?;
        }
        let state = |row: usize| {
            let state = Primitive::new(rho[row], u[row], p[row]).validated();
            state.map_err(|error| error.at("initial state", x[row], 0.0))
        };
        let states = (0..x.len()).map(state).collect::<Result<_>>()?;
        Profile::new(x.to_vec(), states).map(Self::from).map_err(|(_, error)| error)
    }

    /// Adds a region, which covers whatever was there.
    #[must_use]
    pub fn with(mut self, region: Region) -> Self {
        self.regions.push(region);
        self
    }

    /// The planar grid of a table or of arrays: its cells if it has widths, or else faces at its
    /// positions.
    pub fn grid(&self) -> Result<Grid> {
        match &self.background {
            Background::Profile(profile) => profile.grid(),
            _ => Err(Error::Incompatible {
                what: "an initial state's own grid",
                with: "a background that is no table",
            }),
        }
    }

    pub(crate) fn at(&self, x: f64) -> Primitive {
        if let Some(region) = self.regions.iter().rfind(|region| region.range.contains(&x)) {
            return (region.state)(x);
        }
        match &self.background {
            Background::Function(state) => state(x),
            Background::Profile(profile) => profile.at(x),
            Background::Vacuum => {
                let edges = self.regions.iter().map(|region| {
                    (region, x.clamp(region.range.start, region.range.end.next_down()))
                });
                let (region, edge) = edges
                    .max_by(|a, b| {
                        (a.1 <= x)
                            .cmp(&(b.1 <= x))
                            .then((b.1 - x).abs().total_cmp(&(a.1 - x).abs()))
                    })
                    .expect("a vacuum has a region");
                vacuum_beside((region.state)(edge))
            }
        }
    }

    pub(crate) fn outline(&self) -> Outline {
        let (jumps, covers) = match &self.background {
            Background::Profile(profile) => (profile.jumps().collect(), profile.range()),
            _ => (Vec::new(), f64::NEG_INFINITY..f64::INFINITY),
        };
        Outline { regions: self.regions.iter().map(Region::range).collect(), jumps, covers }
    }
}

/// What a simulation must know of an initial state besides its values.
pub(crate) struct Outline {
    regions: Vec<Range<f64>>,
    jumps: Vec<f64>,
    covers: Range<f64>,
}

impl Outline {
    /// The stated edges within `grid` in rising order, if the state suits that grid.
    pub fn edges_in(&self, grid: &Grid) -> Result<Vec<f64>> {
        let [start, end] = grid.ends();
        require(start >= self.covers.start, "the start of the grid", start, "within the table")?;
        require(end <= self.covers.end, "the end of the grid", end, "within the table")?;
        for region in &self.regions {
            require(
                region.start < end,
                "the start of a region",
                region.start,
                "before the end of the grid",
            )?;
            require(
                region.end > start,
                "the end of a region",
                region.end,
                "beyond the start of the grid",
            )?;
        }
        let edges = self
            .regions
            .iter()
            .flat_map(|region| [region.start, region.end])
            .chain(self.jumps.iter().copied());
        let mut edges: Vec<f64> = edges.filter(|&edge| start < edge && edge < end).collect();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        Ok(edges)
    }

    /// The middle of a region that has too few cells of `grid`, if there is one.
    pub fn thin_region(&self, grid: &Grid) -> Option<f64> {
        let below = |x: f64| grid.faces.partition_point(|&face| face < x);
        let thin = self
            .regions
            .iter()
            .find(|region| below(region.end) - below(region.start) < FEWEST_CELLS);
        thin.map(|region| 0.5 * (region.start + region.end))
    }
}
