//! Checked sizes for the arrays of this module.

use std::fmt;
use std::mem::MaybeUninit;

use faer::dyn_stack::{MemStack, StackReq};

use crate::error::{Error, Result, require};

/// Sets the length of `array`, allocating only beyond its capacity.
pub(super) fn resize<T: Clone + Default>(array: &mut Vec<T>, length: usize) -> Result<()> {
    array.try_reserve_exact(length.saturating_sub(array.len())).map_err(|_| too_large(length))?;
    array.resize(length, T::default());
    Ok(())
}

/// `length` zeros.
pub(super) fn zeros<T: Clone + Default>(length: usize) -> Result<Vec<T>> {
    let mut array = Vec::new();
    resize(&mut array, length).map(|()| array)
}

pub(super) fn push<T>(array: &mut Vec<T>, value: T) -> Result<()> {
    array.try_reserve(1).map_err(|_| too_large(array.len() + 1))?;
    array.push(value);
    Ok(())
}

/// Scratch space for faer.
#[derive(Clone, Default)]
pub(super) struct Scratch(Vec<MaybeUninit<u8>>);

impl Scratch {
    pub fn reserve(&mut self, needed: StackReq) -> Result<()> {
        let layout = needed.layout().map_err(|_| too_large(usize::MAX))?;
        let bytes = layout.size() + layout.align();
        let more = bytes.saturating_sub(self.0.len());
        self.0.try_reserve_exact(more).map_err(|_| too_large(bytes / size_of::<f64>()))?;
        self.0.resize(bytes, MaybeUninit::uninit());
        Ok(())
    }

    pub fn stack(&mut self) -> &mut MemStack {
        MemStack::new(&mut self.0)
    }
}

impl fmt::Debug for Scratch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Scratch").finish_non_exhaustive()
    }
}

pub(super) fn too_large(count: usize) -> Error {
    Error::TooLarge { what: "entries of solver storage", count }
}

pub(super) fn at_least_one(name: &'static str, count: usize) -> Result<()> {
    require(count > 0, name, count as f64, "at least 1").map(drop)
}
