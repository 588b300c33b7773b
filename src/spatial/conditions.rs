//! The inputs of a sweep that stay fixed while a step is solved.

/// What a state says about the step that starts from it.
#[derive(Default)]
pub(crate) struct Survey {
    /// Each cell's Courant number per unit time.
    pub rate: Vec<f64>,
    /// The artificial pressure over the density that each cell's compression calls for.
    pub viscous_target: Vec<f64>,
    /// The heating η Θ², in a viscous run.
    pub viscous_heating: Vec<f64>,
    pub max_rate: f64,
    /// The fastest rate at which the sources change any cell.
    pub max_stiffness: f64,
    /// That rate in each cell, in a run with sources.
    pub stiffness: Vec<f64>,
}

impl Survey {
    /// The cell with the largest Courant number.
    pub fn fastest_cell(&self) -> usize {
        self.rate.iter().position(|&rate| rate == self.max_rate).unwrap_or_default()
    }

    /// The Courant number of a step, for comparing with thresholds.
    ///
    /// It is a shade low, so that at a round Courant number rounding cannot decide a comparison.
    pub fn courant(&self, step: f64) -> f64 {
        (1.0 - 1e-6) * step * self.max_rate
    }
}

/// Per-cell and per-face settings. Flags are zeros and ones; an array not in use is empty.
#[derive(Default)]
pub(crate) struct Conditions {
    pub survey: Survey,
    /// Whether the sources are left to the other parts of a split step.
    pub without_sources: bool,
    /// Whether `first_order` and `damped` hold any flags.
    pub marked: bool,
    pub first_order: Vec<f64>,
    pub damped: Vec<f64>,
    /// Cells that follow the total energy rather than the formulation's own equation.
    pub in_shock: Vec<f64>,
    /// The artificial pressure over the density during the step.
    pub viscous: Vec<f64>,
    /// The heating that goes with it.
    pub viscous_heating: Vec<f64>,
    /// The speeds of the faces that do not ride on the gas.
    pub face_speed: Vec<f64>,
    /// θ at each face.
    pub face_share: Vec<f64>,
    /// θ for each cell's sources.
    pub source_share: Vec<f64>,
}

impl Conditions {
    pub fn clear_marks(&mut self, cells: usize) {
        for flags in [&mut self.first_order, &mut self.damped] {
            if self.marked || flags.len() != cells {
                flags.clear();
                flags.resize(cells, 0.0);
            }
        }
        self.marked = false;
    }
}
