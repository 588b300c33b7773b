//! The sections that a run is stored in, which docs/formats.md lists.

use std::io;

use super::sections::Sections;
use super::words::WordWriter;
use crate::error::{self, finite, non_negative, positive, require};
use crate::grid::{Geometry, Grid};
use crate::scalar::CompensatedSum;
use crate::spatial::{Fields, State, Tracer};
use crate::state::Basis;
use crate::stepper::{Ledger, Progress, Report};

const GEOMETRIES: [Geometry; 3] = [Geometry::Planar, Geometry::Cylindrical, Geometry::Spherical];
/// A count below this cannot overflow in any run.
const LARGEST_COUNT: u64 = 1 << 62;
/// More cells than any address space holds.
const LARGEST_BUDGET: u64 = usize::MAX as u64 >> 6;

/// What a checkpoint holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Contents {
    pub progress: Progress,
    pub basis: Basis,
    pub transverse: bool,
    /// The bits of the gas's [`fingerprint`](crate::eos::fingerprint). Version 1 has none.
    pub gas: Vec<u64>,
}

impl Contents {
    pub(super) fn write(&self, file: &mut WordWriter<'_>) -> io::Result<()> {
        let Progress { state, ledger, report, suggested_step, budget, split } = &self.progress;
        write_state(state, file)?;
        write_ledger(ledger, file)?;
        write_report(*report, file)?;
        file.numbers("suggested_step", [suggested_step])?;
        file.integer("budget", *budget as u64)?;
        file.integer("sources_split", u64::from(*split))?;
        file.integer("without_rest_mass", u64::from(self.basis == Basis::SLOW))?;
        file.integer("transverse", u64::from(self.transverse))?;
        let gas: Vec<f64> = self.gas.iter().copied().map(f64::from_bits).collect();
        file.numbers("gas", &gas)
    }

    pub(super) fn read(mut sections: Sections) -> Result<Self, String> {
        let progress = Progress {
            state: read_state(&mut sections)?,
            ledger: read_ledger(&mut sections)?,
            report: read_report(&mut sections)?,
            suggested_step: sections.number("suggested_step")?,
            budget: sections.integer("budget", LARGEST_BUDGET)? as usize,
            split: sections.flag("sources_split")?,
        };
        let contents = Self {
            progress,
            basis: if sections.flag("without_rest_mass")? { Basis::SLOW } else { Basis::FAST },
            transverse: sections.flag("transverse")?,
            gas: sections.take("gas").into_iter().map(f64::to_bits).collect(),
        };
        sections.finish()?;
        contents.check().map_err(|error| error.to_string())?;
        Ok(contents)
    }

    /// Whether the numbers make a state, which a right checksum does not prove. Saving asks too, so
    /// that what is saved will load.
    pub(super) fn check(&self) -> error::Result<()> {
        let Progress { state, suggested_step, budget, .. } = &self.progress;
        require(*budget >= state.cells(), "the budget", *budget as f64, "at least the cells")?;
        non_negative("the suggested step", *suggested_step)?;
        check_grid(&state.grid)?;
        let numbers = [&state.time, &state.pressure_share].into_iter();
        for number in numbers.chain(&state.stored.values).chain(tracer_numbers(state)) {
            finite("a stored number", *number)?;
        }
        (0..state.cells()).try_for_each(|cell| {
            positive("the mass of a cell", state.stored.values[cell])?;
            non_negative("an artificial pressure", state.viscous_at(cell).unwrap_or(0.0))?;
            positive("the density", state.cell(cell).rho)?;
            positive("the pressure", state.cell(cell).p)?;
            finite("the Lorentz factor", state.cell(cell).lorentz_factor()).map(drop)
        })
    }
}

fn check_grid(grid: &Grid) -> error::Result<()> {
    let [first, last] = grid.ends();
    let slack = 1e-9 * finite("the end of the grid", first.abs() + last.abs())?;
    for (cell, &width) in grid.widths.iter().enumerate() {
        let gap = (grid.faces[cell + 1] - grid.faces[cell] - width).abs();
        let fits = if grid.uniform {
            gap <= slack && width == grid.widths[0]
        } else {
            // The last face of a moving mesh travels by itself, and keeps the rounding of its path.
            gap <= slack || cell + 1 == grid.cells()
        };
        positive("the width of a cell", width)?;
        require(fits, "the width of a cell", width, "the distance between its faces")?;
    }
    Ok(())
}

fn tracer_numbers(state: &State) -> impl Iterator<Item = &f64> + Clone {
    state.tracers.iter().flat_map(|tracer| tracer.inflow.iter().chain(&tracer.values))
}

fn write_state(state: &State, file: &mut WordWriter<'_>) -> io::Result<()> {
    let grid = &state.grid;
    let geometry = GEOMETRIES.iter().take_while(|&&geometry| geometry != grid.geometry).count();
    file.numbers("time", [&state.time])?;
    file.integer("geometry", geometry as u64)?;
    file.integer("uniform", u64::from(grid.uniform))?;
    file.numbers("faces", &grid.faces)?;
    file.numbers("widths", &grid.widths)?;
    file.numbers("primitive", &state.primitive.values)?;
    file.numbers("stored", &state.stored.values)?;
    file.numbers("pressure_share", [&state.pressure_share])?;
    file.numbers("viscous", &state.viscous)?;
    file.numbers("tracers", tracer_numbers(state))
}

fn read_state(sections: &mut Sections) -> Result<State, String> {
    let widths = sections.take("widths");
    let cells = widths.len();
    if cells < Grid::MIN_CELLS {
        return Err(format!("it has only {cells} cells"));
    }
    let grid = Grid {
        faces: sections.numbers("faces", &[cells + 1])?,
        widths,
        geometry: GEOMETRIES[sections.integer("geometry", GEOMETRIES.len() as u64 - 1)? as usize],
        uniform: sections.flag("uniform")?,
    };
    let tracers = sections.take("tracers");
    if !tracers.len().is_multiple_of(cells + 2) {
        return Err(format!("its tracers do not fit its {cells} cells"));
    }
    let tracer = |row: &[f64]| Tracer { inflow: [row[0], row[1]], values: row[2..].to_vec() };
    Ok(State {
        time: sections.number("time")?,
        grid,
        primitive: Fields { values: sections.numbers("primitive", &[4 * cells])? },
        stored: Fields { values: sections.numbers("stored", &[4 * cells])? },
        pressure_share: sections.number("pressure_share")?,
        viscous: sections.numbers("viscous", &[cells, 0])?,
        tracers: tracers.chunks_exact(cells + 2).map(tracer).collect(),
    })
}

fn write_ledger(ledger: &Ledger, file: &mut WordWriter<'_>) -> io::Result<()> {
    file.numbers("initial", &ledger.initial)?;
    file.numbers("turnover", &ledger.turnover)?;
    file.numbers("inflow", ledger.inflow.iter().flat_map(|sum| [&sum.sum, &sum.lost]))?;
    file.numbers("sources", ledger.sources.iter().flat_map(|sum| [&sum.sum, &sum.lost]))
}

fn read_ledger(sections: &mut Sections) -> Result<Ledger, String> {
    let mut ledger = Ledger::default();
    for (name, totals) in [("initial", &mut ledger.initial), ("turnover", &mut ledger.turnover)] {
        let numbers = sections.numbers(name, &[totals.len()])?;
        totals.copy_from_slice(&numbers);
    }
    for (name, sums) in [("inflow", &mut ledger.inflow), ("sources", &mut ledger.sources)] {
        let numbers = sections.numbers(name, &[2 * sums.len()])?;
        for (sum, pair) in sums.iter_mut().zip(numbers.chunks_exact(2)) {
            *sum = CompensatedSum { sum: pair[0], lost: pair[1] };
        }
    }
    Ok(ledger)
}

fn write_report(mut report: Report, file: &mut WordWriter<'_>) -> io::Result<()> {
    report.counters().try_for_each(|(name, count)| file.integer(name, *count))?;
    file.numbers("courant_mean", [&report.courant_mean])?;
    file.numbers("courant_max", [&report.courant_max])
}

fn read_report(sections: &mut Sections) -> Result<Report, String> {
    let mut report = Report {
        courant_mean: sections.number("courant_mean")?,
        courant_max: sections.number("courant_max")?,
        ..Report::default()
    };
    for (name, count) in report.counters() {
        *count = sections.integer(name, LARGEST_COUNT)?;
    }
    Ok(report)
}
