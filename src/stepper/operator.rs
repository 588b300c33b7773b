//! The spatial operator, made ready for one step, and the explicit step that needs nothing else.

use super::trouble::{NO_STATE, Trouble};
use crate::energy::Law;
use crate::error::Result;
use crate::mesh::Convoy;
use crate::solution::{Solution, sensors};
use crate::sweep::{Coefficients, Scheme, Stage, Tally, Update, Workspace};
use crate::terms::adiabats::Carriage;
use crate::terms::field::find_tempers;
use crate::terms::viscosity::Stream;

/// The largest product of step and source rate at which an explicit step can have the sources among
/// its terms.
const MILD_STIFFNESS: f64 = 0.25;
/// The furthest that a shock is expected to move in a step, in cells. A front that outruns this
/// smears over more cells than that, and is caught by the sensor anyway.
const MAX_TRAVEL: f64 = 24.0;

pub(crate) struct Operator {
    pub scheme: Scheme,
    pub coefficients: Coefficients,
    pub workspace: Workspace,
    /// The fast shocks of the surveyed solution; `None` unless an implicit run has a fixed grid.
    pub convoy: Option<Convoy>,
}

impl Operator {
    pub fn new(scheme: Scheme, threads: usize) -> Result<Self> {
        Ok(Self {
            scheme,
            coefficients: Coefficients::default(),
            workspace: Workspace::new(threads)?,
            convoy: None,
        })
    }

    /// Prepares for steps of any size from `solution`.
    pub fn survey(&mut self, solution: &Solution) -> Result<()> {
        self.workspace.survey(&self.scheme, solution, &mut self.coefficients)?;
        if let Some(convoy) = &mut self.convoy {
            let flow = self.scheme.flow(solution);
            convoy.find(flow);
            self.coefficients.motion.closing = convoy.closing(flow);
        }
        Ok(())
    }

    /// Prepares for a step of this size from the surveyed `start`, and gives `end` its shape.
    pub(super) fn prepare(
        &mut self,
        start: &Solution,
        step: f64,
        end: &mut Solution,
    ) -> Result<()> {
        let Self { scheme, coefficients, .. } = self;
        if !scheme.motion.is_fixed() {
            scheme.motion.face_speeds(
                &start.grid,
                &scheme.boundaries,
                start.time,
                step,
                &mut coefficients.motion,
            )?;
        }
        let stream = Stream { start, periodic: scheme.is_periodic(), motion: &coefficients.motion };
        coefficients.viscosity.relax(scheme.viscosity, &stream, &coefficients.signals.rate, step);
        end.time = start.time + step;
        end.resize_like(start, start.cells());
        end.viscous.clone_from(&coefficients.viscosity.acting.pressure);
        if coefficients.motion.is_moving() {
            end.grid.resize_like(&start.grid);
            end.fronts.clone_from(&start.fronts);
        }
        self.find_adiabats(start, step);
        self.flag_shocks(start, step);
        let Coefficients { tempers, in_shock, .. } = &mut self.coefficients;
        find_tempers(start, tempers);
        // A formulation's own equation keeps the heat, whatever the slopes.
        tempers
            .iter_mut()
            .zip(&*in_shock)
            .for_each(|(temper, flag)| *temper = temper.max(1.0 - flag));
        Ok(())
    }

    /// Finds the entropy of the cells that are too cold for the forces on them.
    pub(super) fn find_adiabats(&mut self, start: &Solution, step: f64) {
        if !start.has_forces() {
            return;
        }
        let (scheme, margin) = (&self.scheme, self.margin(step));
        let Coefficients { motion, tendencies, without_sources, adiabats, .. } =
            &mut self.coefficients;
        let carriage = Carriage {
            start,
            gas: &*scheme.equations.gas,
            outside: scheme.outside(start, start.time),
            step,
            motion,
            basis: scheme.equations.basis,
            warming: if *without_sources { &[] } else { &tendencies.warming },
            margin,
        };
        carriage.find(adiabats);
    }

    /// Finds the cells that follow the total energy rather than the formulation's own equation.
    fn flag_shocks(&mut self, start: &Solution, step: f64) {
        let (law, margin) = (self.scheme.equations.energy.law(), self.margin(step));
        let Coefficients { in_shock, marks, motion, .. } = &mut self.coefficients;
        if law == Law::ShockHeated {
            sensors::flag_shocks(
                start,
                self.scheme.outside(start, start.time + step),
                margin,
                in_shock,
            );
            // The conservative form is the more robust, so a retry gives it to every first-order cell.
            for (cell, flag) in in_shock.iter_mut().enumerate().filter(|_| marks.any) {
                *flag = flag.max(marks.first_order[cell]).max(f64::from(motion.is_thin(cell)));
            }
        } else if law.is_thermal() {
            in_shock.resize(start.cells(), 0.0);
        }
    }

    /// How many cells around a jump the step may disturb.
    pub(super) fn margin(&self, step: f64) -> usize {
        let Coefficients { signals, motion, .. } = &self.coefficients;
        // A mesh that moves with the gas has its step set so that a shock crosses less than a cell.
        let travel = if motion.ride { 1.0 } else { (2.0 * signals.courant(step)).min(MAX_TRAVEL) };
        2 + travel.ceil() as usize
    }

    /// Whether the sources are slow enough for an explicit step of this size.
    pub(super) fn has_mild_sources(&self, step: f64) -> bool {
        step * self.coefficients.max_stiffness <= MILD_STIFFNESS
    }

    /// The terms of `start`, and the workspace to evaluate them in.
    pub(super) fn stage<'a>(
        &'a mut self,
        start: &'a Solution,
        step: f64,
    ) -> (Stage<'a>, &'a mut Workspace) {
        (Stage::at_start(&self.scheme, &self.coefficients, start, step), &mut self.workspace)
    }

    /// The one-stage Hancock step.
    pub(super) fn explicit_step(
        &mut self,
        start: &Solution,
        step: f64,
        end: &mut Solution,
    ) -> Result<Tally, Trouble> {
        let (stage, workspace) = self.stage(start, step);
        let stage = Stage { time: start.time + 0.5 * step, predict: true, ..stage };
        let tally = workspace.update(&stage, Update::Explicit, &[], end)?;
        if tally.misfit.is_finite() { Ok(tally) } else { Err(Trouble::Cells(NO_STATE)) }
    }
}
