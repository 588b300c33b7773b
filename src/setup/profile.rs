//! A state given at a list of positions.

use std::ops::Range;

use crate::error::{Error, Result, finite};
use crate::flux::kinematics::log_ratio;
use crate::grid::Grid;
use crate::state::Primitive;

/// States at rising positions, of which two equal ones make a jump.
#[derive(Clone, Debug)]
pub(super) struct Profile {
    positions: Vec<f64>,
    states: Vec<Primitive>,
    /// The faces, if each state is that of a whole cell.
    faces: Option<Vec<f64>>,
}

impl Profile {
    /// The positions may rise or fall. An error comes with the row that is out of order.
    pub fn new(
        mut positions: Vec<f64>,
        mut states: Vec<Primitive>,
    ) -> Result<Self, (usize, Error)> {
        let (first, last) = (positions.first().copied(), positions.last().copied());
        let falls = first > last;
        for (row, &position) in positions.iter().enumerate() {
            finite("the position", position).map_err(|error| (row, error))?;
            let is_third = row >= 2 && positions[row - 2] == position;
            if row > 0
                && (is_third
                    || position != positions[row - 1] && (position < positions[row - 1]) != falls)
            {
                let requirement = "in order with the others, and given at most twice";
                return Err((row, Error::invalid("the position", position, requirement)));
            }
        }
        if first == last {
            let count = f64::from(u8::from(first.is_some()));
            return Err((0, Error::invalid("the number of positions", count, "at least two")));
        }
        if falls {
            positions.reverse();
            states.reverse();
        }
        Ok(Self { positions, states, faces: None })
    }

    /// The same as cells with the given `widths`, in rising order. An error comes with the cell that
    /// does not touch the one before.
    #[cfg(feature = "csv")]
    pub fn in_cells(self, widths: &[f64]) -> Result<Self, (usize, Error)> {
        /// The share of a width by which printed numbers may miss each other.
        const SLACK: f64 = 0.1;
        let mut faces = vec![self.positions[0] - 0.5 * widths[0]];
        for (cell, (&centre, &width)) in self.positions.iter().zip(widths).enumerate() {
            let (start, before) = (centre - 0.5 * width, widths[cell.saturating_sub(1)]);
            if (start - faces[cell]).abs() > SLACK * width.max(before)
                || centre + 0.5 * width <= faces[cell]
            {
                return Err((
                    cell,
                    Error::invalid("the width", width, "such that the cells touch"),
                ));
            }
            // The narrower cell knows their common face better.
            if width < before {
                faces[cell] = start;
            }
            faces.push(centre + 0.5 * width);
        }
        // Rounding must not carry the origin below zero.
        if faces[0].abs() < 1e-9 * widths[0] {
            faces[0] = 0.0;
        }
        Ok(Self { faces: Some(faces), ..self })
    }

    /// The positions that it speaks for. Points may be the centres of cells, so they reach as far
    /// again as the last two lie apart.
    pub fn range(&self) -> Range<f64> {
        let (points, last) = (&self.positions, self.positions.len() - 1);
        match &self.faces {
            Some(faces) => {
                let slack = 1e-9 * (faces[last + 1] - faces[0]);
                faces[0] - slack..faces[last + 1] + slack
            }
            None => 2.0 * points[0] - points[1]..2.0 * points[last] - points[last - 1],
        }
    }

    pub fn jumps(&self) -> impl Iterator<Item = f64> {
        self.positions.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0])
    }

    pub fn grid(&self) -> Result<Grid> {
        let mut faces = self.faces.as_ref().unwrap_or(&self.positions).clone();
        faces.dedup();
        Grid::from_faces(faces)
    }

    /// Between two points, densities and pressures follow a power of the position, or an exponential
    /// if that is not positive, and velocities a line.
    pub fn at(&self, x: f64) -> Primitive {
        let last = self.states.len() - 1;
        if let Some(faces) = &self.faces {
            return self.states[faces[1..].partition_point(|&face| face <= x).min(last)];
        }
        let next = self.positions.partition_point(|&position| position <= x);
        if next == 0 || next > last {
            return self.states[next.min(last)];
        }
        let ([start, end], [left, right]) = (
            [next - 1, next].map(|row| self.positions[row]),
            [next - 1, next].map(|row| self.states[row]),
        );
        let linear = (x - start) / (end - start);
        let share = if self.positions[0] >= 0.0 && start > 0.0 {
            ((x - start) / start).ln_1p() / ((end - start) / start).ln_1p()
        } else {
            linear
        };
        let law = |left: f64, right: f64| left * (share * log_ratio(right, left)).exp();
        Primitive {
            rho: law(left.rho, right.rho),
            p: law(left.p, right.p),
            ..left.plus(linear, &right.plus(-1.0, &left))
        }
    }
}
