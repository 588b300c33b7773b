//! What a host code needs to couple its own physics or integrator.

use ndarray::{Array2, ArrayView1, ArrayView2};

use super::{Derived, Simulation};
use crate::error::{Error, Result, check_length, check_memory, collect, finite};
use crate::spatial::{Fields, Goal, Space, Stage, State};
use crate::state::{Conserved, Primitive};

impl Simulation {
    /// Replaces each cell's state by `edit(x, state)`.
    ///
    /// If any new state is impossible, none is set. The balance books the change as a source.
    pub fn update(&mut self, mut edit: impl FnMut(f64, Primitive) -> Primitive) -> Result<()> {
        self.edit_cells(|space, state, cell| {
            let new = edit(state.grid.centre(cell), state.cell(cell));
            space.physics.check(&new)?;
            if new != state.cell(cell) {
                space.set_primitive(state, cell, new);
            }
            Ok(())
        })
    }

    /// D, M, E and the transverse momentum, as four rows with a column for each cell.
    ///
    /// In this form the pressure of cold gas is good to about 1e-16 ρ W², which is why the solver
    /// does not store it.
    pub fn conserved(&self) -> Array2<f64> {
        let state = &self.driver.progress.state;
        let mut fields = Fields::zeros(state.cells());
        (0..state.cells()).for_each(|cell| fields.set(cell, state.conserved(cell)));
        self.in_laboratory(fields)
    }

    /// Sets every cell from rows like those of [`conserved`](Self::conserved), as
    /// [`update`](Self::update) does from primitives.
    pub fn set_conserved(&mut self, conserved: ArrayView2<'_, f64>) -> Result<()> {
        check_length("a column of conserved variables", conserved.nrows(), 4)?;
        check_length("a row of conserved variables", conserved.ncols(), self.grid().cells())?;
        self.edit_cells(|space, state, cell| {
            let values @ [mass, momentum, energy, _] =
                [0, 1, 2, 3].map(|row| conserved[[row, cell]]);
            let light_cone = space.basis.to_light_cone(values);
            let found = space.physics.recover(
                space.basis,
                light_cone,
                state.viscous_at(cell),
                state.cell(cell).temperature(),
            );
            let found = found.ok_or(Error::Unphysical { mass, momentum, energy })?;
            space.physics.check(&found)?;
            state.set_cell(cell, found, light_cone);
            Ok(())
        })
    }

    /// The spatial residual: the time derivative of [`conserved`](Self::conserved) from the fluxes,
    /// geometry and sources of the current state. It needs a fixed mesh.
    pub fn residual(&mut self) -> Result<Array2<f64>> {
        if !self.driver.integrator.space.motion.is_fixed() {
            return Err(Error::Incompatible {
                what: "the spatial residual",
                with: "a moving mesh",
            });
        }
        self.driver.invalidate();
        self.driver.survey()?;
        let (state, integrator) = (&self.driver.progress.state, &mut self.driver.integrator);
        check_memory("cells", state.cells(), size_of::<Conserved>())?;
        let mut change = Fields::zeros(state.cells());
        integrator.conditions.in_shock.resize(state.cells(), 0.0);
        let stage = Stage::at_start(state, &integrator.conditions, 1.0);
        integrator.sweeper.sweep(&integrator.space, &stage, Goal::Change(&mut change))?;
        if integrator.sweeper.missed_shear {
            integrator.enable_transverse(state, self.driver.progress.budget)?;
            return self.residual();
        }
        Ok(self.in_laboratory(change))
    }

    /// Sets the clock without changing the gas, for a host that integrates in time itself.
    pub fn set_time(&mut self, time: f64) -> Result<()> {
        self.driver.progress.state.time = finite("the time", time)?;
        self.driver.invalidate();
        Ok(())
    }

    /// Sets the values of a tracer.
    pub fn set_tracer(&mut self, index: usize, values: ArrayView1<'_, f64>) -> Result<()> {
        let unknown =
            Error::invalid("the index of the tracer", index as f64, "below the number of tracers");
        let tracer = self.driver.progress.state.tracers.get_mut(index).ok_or(unknown)?;
        check_length("the tracer", values.len(), tracer.values.len())?;
        tracer.values = collect("cells", values.iter().map(|&value| finite("a tracer", value)))?;
        Ok(())
    }

    /// Rows of light-cone variables as D, M, E and the transverse momentum.
    fn in_laboratory(&self, mut fields: Fields<4>) -> Array2<f64> {
        let (basis, [mass, forward, backward, _]) =
            (self.driver.integrator.space.basis, fields.rows_mut());
        for ((mass, forward), backward) in mass.iter().zip(forward).zip(backward) {
            [_, *forward, *backward, _] = basis.to_laboratory([*mass, *forward, *backward, 0.0]);
        }
        Array2::from_shape_vec((4, self.grid().cells()), fields.values).unwrap_or_default()
    }

    /// Edits a copy of the state, and keeps it only if every cell succeeds.
    fn edit_cells(
        &mut self,
        mut edit: impl FnMut(&Space, &mut State, usize) -> Result<()>,
    ) -> Result<()> {
        let (progress, integrator) = (&mut self.driver.progress, &mut self.driver.integrator);
        check_memory("cells", progress.state.cells(), progress.state.bytes_per_cell())?;
        let mut state = progress.state.clone();
        for cell in 0..state.cells() {
            edit(&integrator.space, &mut state, cell)
                .map_err(|error| error.at("new state", state.grid.centre(cell), state.time))?;
        }
        if !integrator.space.transverse && state.has_shear() {
            integrator.enable_transverse(&state, progress.budget)?;
        }
        progress.ledger.book_edit(&progress.state, &state);
        (progress.state, self.derived) = (state, Derived::default());
        self.driver.invalidate();
        Ok(())
    }
}
