//! Checked sizes for the arrays of this module.

use crate::error::{Error, Result, require};

/// Sets the length of `array`, allocating only beyond its capacity.
pub(super) fn resize<T: Clone + Default>(array: &mut Vec<T>, length: usize) -> Result<()> {
    array
        .try_reserve_exact(length.saturating_sub(array.len()))
        .map_err(|_| Error::TooLarge { what: "entries of solver storage", count: length })?;
    array.resize(length, T::default());
    Ok(())
}

pub(super) fn check_length(name: &'static str, found: usize, expected: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::LengthMismatch { name, found, expected }) }
}

pub(super) fn at_least_one(name: &'static str, count: usize) -> Result<()> {
    require(count > 0, name, count as f64, "at least 1").map(drop)
}
