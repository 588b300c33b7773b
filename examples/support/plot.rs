//! SVG figures of computed points over reference lines.

use std::ops::Range;
use std::path::Path;

use plotters::prelude::*;
use relshock::{Primitive, Simulation};

use super::Outcome;

const POINTS: RGBColor = RGBColor(31, 119, 180);

/// One set of axes.
pub struct Panel {
    pub title: String,
    pub x_label: &'static str,
    pub points: Vec<(f64, f64)>,
    pub line: Vec<(f64, f64)>,
}

impl Panel {
    /// Axes without data.
    pub fn empty(title: &str, x_label: &'static str) -> Self {
        Self { title: title.to_owned(), x_label, points: Vec::new(), line: Vec::new() }
    }

    /// The same data as log₁₀ of y, without the values that have none.
    pub fn logarithmic(self) -> Self {
        let log = |data: Vec<(f64, f64)>| {
            data.into_iter().filter(|&(_, y)| y > 0.0).map(|(x, y)| (x, y.log10())).collect()
        };
        Self {
            title: format!("log10 {}", self.title),
            points: log(self.points),
            line: log(self.line),
            ..self
        }
    }
}

/// A named function of the state.
pub type Quantity = (&'static str, fn(&Primitive) -> f64);

pub const QUANTITIES: [Quantity; 4] = [
    ("density", |state| state.rho),
    ("pressure", |state| state.p),
    ("velocity", Primitive::velocity),
    ("Lorentz factor", Primitive::lorentz_factor),
];

/// Density, pressure, velocity and Lorentz factor of the cells in `range`, over a reference.
pub fn profiles(
    simulation: &Simulation,
    range: Range<f64>,
    reference: Option<&dyn Fn(f64) -> Primitive>,
) -> [Panel; 4] {
    let centres = simulation.grid().centres();
    let cells: Vec<(f64, Primitive)> =
        centres.into_iter().zip(simulation.states()).filter(|(x, _)| range.contains(x)).collect();
    // The cells' own positions make the line show features thinner than any even sampling.
    let even =
        (0..=600).map(|index| range.start + (range.end - range.start) * f64::from(index) / 600.0);
    let mut positions: Vec<f64> = even.chain(cells.iter().map(|&(x, _)| x)).collect();
    positions.sort_by(f64::total_cmp);
    let exact: Vec<(f64, Primitive)> =
        reference.map_or(Vec::new(), |at| positions.into_iter().map(|x| (x, at(x))).collect());
    QUANTITIES.map(|(title, quantity)| {
        let series = |data: &[(f64, Primitive)]| {
            data.iter().map(|(x, state)| (*x, quantity(state))).collect()
        };
        Panel {
            title: title.to_owned(),
            x_label: "x",
            points: series(&cells),
            line: series(&exact),
        }
    })
}

fn span(values: impl Iterator<Item = f64>, margin: f64) -> Range<f64> {
    let finite = values.filter(|value| value.is_finite());
    let (low, high) = finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    if low > high {
        return 0.0..1.0;
    }
    let least = if low == 0.0 && high == 0.0 { 1.0 } else { 1e-9 * low.abs().max(high.abs()) };
    let pad = (margin * (high - low)).max(least);
    low - pad..high + pad
}

/// A label with just enough digits to tell the ticks of `range` apart.
fn tick(value: f64, range: &Range<f64>) -> String {
    let (size, step) = (range.start.abs().max(range.end.abs()), (range.end - range.start) / 5.0);
    if (1e-3..1e5).contains(&size) {
        format!("{:.*}", (-step.log10()).ceil().max(0.0) as usize, value + 0.0)
    } else {
        format!("{value:.*e}", (size / step).log10().ceil() as usize)
    }
}

/// Writes the panels, two to a row.
pub fn figure(path: &Path, title: &str, panels: &[Panel]) -> Outcome {
    let (rows, mut svg) = (panels.len().div_ceil(2), String::new());
    let root =
        SVGBackend::with_string(&mut svg, (1000, 40 + 320 * rows as u32)).into_drawing_area();
    root.fill(&WHITE)?;
    for (area, panel) in
        root.titled(title, ("sans-serif", 22))?.split_evenly((rows, 2)).iter().zip(panels)
    {
        let all = || panel.points.iter().chain(&panel.line);
        let (x, y) =
            (span(all().map(|point| point.0), 0.0), span(all().map(|point| point.1), 0.05));
        let mut chart = ChartBuilder::on(area)
            .caption(&panel.title, ("sans-serif", 18))
            .margin(8)
            .margin_right(24)
            .x_label_area_size(38)
            .y_label_area_size(64)
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .disable_mesh()
            .label_style(("sans-serif", 15))
            .x_desc(panel.x_label)
            .x_labels(6)
            .y_labels(6)
            .x_label_formatter(&|value| tick(*value, &x))
            .y_label_formatter(&|value| tick(*value, &y))
            .draw()?;
        chart.draw_series(LineSeries::new(panel.line.iter().copied(), &BLACK))?;
        let stride = panel.points.len().div_ceil(4000).max(1);
        chart.draw_series(
            panel
                .points
                .iter()
                .step_by(stride)
                .map(|&point| Circle::new(point, 2, POINTS.filled())),
        )?;
    }
    root.present()?;
    drop(root);
    std::fs::write(path, svg).map_err(|cause| relshock::Error::io(path, cause))?;
    Ok(())
}
