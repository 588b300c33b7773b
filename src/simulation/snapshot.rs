//! The current fields as a table, for plotting and analysis.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use ndarray::{CowArray, Ix1};

use super::run::Simulation;
use crate::error::{Error, Result, check_memory};

impl Simulation {
    fn columns(&self) -> Result<Vec<(String, CowArray<'_, f64, Ix1>)>> {
        check_memory("cells", self.grid().cells(), 5 * size_of::<f64>())?;
        let fields = [("dx", self.grid().widths())].into_iter().chain(self.named_fields());
        let mut columns = vec![("x".to_owned(), self.grid().centres().into())];
        columns.extend(fields.map(|(name, field)| (name.to_owned(), field.into())));
        columns.extend(
            (0..).map_while(|index| Some((format!("tracer{index}"), self.tracer(index)?.into()))),
        );
        Ok(columns)
    }

    /// Writes one header line and a line for each cell, with numbers that read back exactly.
    ///
    /// The columns are `x,dx,rho,u,v,lorentz,p,h,ut`, then `tracer0`, `tracer1` and so on.
    pub fn write_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        let columns = self.columns()?;
        let write = |file: File| -> io::Result<()> {
            let mut out = BufWriter::new(file);
            let names: Vec<&str> = columns.iter().map(|(name, _)| name.as_str()).collect();
            writeln!(out, "{}", names.join(","))?;
            for cell in 0..self.grid().cells() {
                let numbers: Vec<String> =
                    columns.iter().map(|(_, column)| format!("{:?}", column[cell])).collect();
                writeln!(out, "{}", numbers.join(","))?;
            }
            out.flush()
        };
        File::create(&path).and_then(write).map_err(|cause| Error::io(path.as_ref(), cause))
    }

    /// Writes a NumPy archive with the columns of [`write_csv`](Self::write_csv) as arrays, and the
    /// scalar `time`. It needs the `npz` feature.
    #[cfg(feature = "npz")]
    pub fn write_npz(&self, path: impl AsRef<Path>) -> Result<()> {
        let columns = self.columns()?;
        let write = |file: File| -> io::Result<()> {
            let mut archive = ndarray_npy::NpzWriter::new(BufWriter::new(file));
            for (name, column) in columns {
                archive.add_array(name, &column).map_err(io::Error::other)?;
            }
            archive.add_array("time", &ndarray::arr0(self.time())).map_err(io::Error::other)?;
            archive.finish().map_err(io::Error::other)?.flush()
        };
        File::create(&path).and_then(write).map_err(|cause| Error::io(path.as_ref(), cause))
    }
}
