//! Version 1 of the checkpoint format, which docs/formats.md describes.
//!
//! A file is a sequence of little-endian 64-bit words, and then a CRC-32 of all of them.

use super::Checkpoint;
use crate::error::{self, finite, non_negative, positive, require};
use crate::grid::{Geometry, Grid};
use crate::spatial::{State, Tracer};
use crate::state::Basis;
use crate::stepper::{Ledger, Progress, Report};

const MAGIC: &[u8; 8] = b"RELSHOCK";
const VERSION: u64 = 1;
pub(super) const HEADER_BYTES: usize = 7 * 8;
/// The words between the header and the arrays: counters, scalars and the ledger.
const SCALAR_WORDS: u128 = 12 + 5 + 24;
const GEOMETRIES: [Geometry; 3] = [Geometry::Planar, Geometry::Cylindrical, Geometry::Spherical];

const UNIFORM: u64 = 1;
const TRANSVERSE: u64 = 2;
const VISCOUS: u64 = 4;
const WITHOUT_REST_MASS: u64 = 8;

fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks::<8>().0.iter().map(|word| u64::from_le_bytes(*word))
}

pub(super) struct Header {
    cells: usize,
    budget: usize,
    tracers: usize,
    geometry: Geometry,
    flags: u64,
}

impl Header {
    /// The header at the start of `bytes`, checked against the `length` of the whole file.
    pub fn read(bytes: &[u8], length: u64) -> Result<Self, String> {
        if !bytes.starts_with(MAGIC) {
            return Err("it does not start with the bytes RELSHOCK".to_owned());
        }
        let [_, version, cells, budget, tracers, geometry, flags] =
            words(bytes).take(7).collect::<Vec<u64>>()[..]
        else {
            return Err(format!("it ends after {length} bytes, inside its header"));
        };
        if version != VERSION {
            return Err(format!(
                "its format version is {version}, and this release reads only version {VERSION}"
            ));
        }
        let rows = 10 + u128::from(flags & VISCOUS != 0) + u128::from(tracers);
        let payload = rows
            .saturating_mul(u128::from(cells))
            .saturating_add(1 + 2 * u128::from(tracers) + SCALAR_WORDS);
        if payload.saturating_mul(8).saturating_add(HEADER_BYTES as u128 + 4) != u128::from(length)
        {
            return Err(format!(
                "its {length} bytes do not fit the {cells} cells and {tracers} tracers that it claims; it is truncated or corrupted"
            ));
        }
        if cells < Grid::MIN_CELLS as u64 || budget < cells || budget / 1024 > cells {
            return Err(format!("it claims {cells} cells out of a budget of {budget}"));
        }
        match GEOMETRIES.get(geometry as usize) {
            Some(&geometry) if flags < 2 * WITHOUT_REST_MASS => Ok(Self {
                cells: cells as usize,
                budget: budget as usize,
                tracers: tracers as usize,
                geometry,
                flags,
            }),
            _ => Err(format!("its geometry {geometry} or its flags {flags} are unknown")),
        }
    }
}

/// Every floating-point number of a checkpoint, in the order of the file.
fn numbers(progress: &mut Progress) -> impl Iterator<Item = &mut f64> {
    let Progress { state, ledger, report, suggested_step, .. } = progress;
    let scalars = [
        &mut state.time,
        suggested_step,
        &mut state.pressure_share,
        &mut report.courant_mean,
        &mut report.courant_max,
    ];
    let sums = ledger
        .inflow
        .iter_mut()
        .chain(&mut ledger.sources)
        .flat_map(|sum| [&mut sum.sum, &mut sum.lost]);
    let arrays = [
        &mut state.grid.faces,
        &mut state.grid.widths,
        &mut state.primitive.values,
        &mut state.stored.values,
        &mut state.viscous,
    ];
    let tracers = state
        .tracers
        .iter_mut()
        .flat_map(|tracer| tracer.inflow.iter_mut().chain(&mut tracer.values));
    scalars
        .into_iter()
        .chain(&mut ledger.initial)
        .chain(&mut ledger.turnover)
        .chain(sums)
        .chain(arrays.into_iter().flatten())
        .chain(tracers)
}

pub(super) fn encode(checkpoint: &Checkpoint) -> Vec<u8> {
    let mut progress = checkpoint.progress.clone();
    let state = &progress.state;
    let flags = [
        (state.grid.uniform, UNIFORM),
        (checkpoint.transverse, TRANSVERSE),
        (!state.viscous.is_empty(), VISCOUS),
        (checkpoint.basis == Basis::SLOW, WITHOUT_REST_MASS),
    ];
    let flags = flags.iter().map(|&(set, flag)| u64::from(set) * flag).sum();
    let geometry =
        GEOMETRIES.iter().take_while(|&&geometry| geometry != state.grid.geometry).count();
    let sizes =
        [state.cells(), progress.budget, state.tracers.len(), geometry].map(|size| size as u64);
    let counters = progress.report.counters().map(|counter| *counter);
    let integers = [VERSION].into_iter().chain(sizes).chain([flags]).chain(counters);
    let mut bytes = MAGIC.to_vec();
    bytes.extend(
        integers
            .chain(numbers(&mut progress).map(|number| number.to_bits()))
            .flat_map(u64::to_le_bytes),
    );
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

pub(super) fn decode(bytes: &[u8]) -> Result<Checkpoint, String> {
    let Header { cells, budget, tracers, geometry, flags } =
        Header::read(bytes, bytes.len() as u64)?;
    let (body, checksum) = bytes.split_at(bytes.len() - 4);
    if crc32fast::hash(body).to_le_bytes() != checksum {
        return Err("its checksum does not match; it is corrupted".to_owned());
    }
    let grid = Grid {
        faces: vec![0.0; cells + 1],
        widths: vec![0.0; cells],
        geometry,
        uniform: flags & UNIFORM != 0,
    };
    let mut state = State::blank(grid, 0.0, 0.0);
    state.viscous.resize(if flags & VISCOUS != 0 { cells } else { 0 }, 0.0);
    state.tracers.resize(tracers, Tracer { values: vec![0.0; cells], inflow: [0.0; 2] });
    let mut progress = Progress {
        state,
        ledger: Ledger::default(),
        report: Report::default(),
        suggested_step: 0.0,
        budget,
    };
    let mut words = words(&body[HEADER_BYTES..]);
    progress
        .report
        .counters()
        .into_iter()
        .zip(&mut words)
        .for_each(|(counter, word)| *counter = word);
    numbers(&mut progress).zip(words).for_each(|(number, word)| *number = f64::from_bits(word));
    check(&mut progress).map_err(|error| error.to_string())?;
    let basis = if flags & WITHOUT_REST_MASS != 0 { Basis::SLOW } else { Basis::FAST };
    Ok(Checkpoint { progress, basis, transverse: flags & TRANSVERSE != 0 })
}

/// A right checksum does not prove that the numbers make a state.
fn check(progress: &mut Progress) -> error::Result<()> {
    numbers(progress).try_for_each(|number| finite("a stored number", *number).map(drop))?;
    for count in progress.report.counters() {
        require(*count < 1 << 62, "a stored count", *count as f64, "below 2^62")?;
    }
    non_negative("the suggested step", progress.suggested_step)?;
    let (state, grid) = (&progress.state, &progress.state.grid);
    let slack = 1e-9 * (grid.ends()[0].abs() + grid.ends()[1].abs());
    for cell in 0..state.cells() {
        let width = positive("the width of a cell", grid.widths[cell])?;
        let fits = (grid.faces[cell + 1] - grid.faces[cell] - width).abs() <= slack
            && (!grid.uniform || width == grid.widths[0]);
        require(fits, "the width of a cell", width, "the distance between its faces")?;
        positive("the mass of a cell", state.stored.values[cell] * grid.volume(cell))?;
        non_negative("an artificial pressure", state.viscous_at(cell).unwrap_or(0.0))?;
        state.cell(cell).validated()?;
    }
    Ok(())
}
