//! The checks behind [`Error::InvalidValue`] and [`Error::TooLarge`].

use super::{Error, Result};

/// Passes `value` through if `holds`. Write the condition so that NaN makes it false.
pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    requirement: &'static str,
) -> Result<f64> {
    if holds { Ok(value) } else { Err(Error::invalid(name, value, requirement)) }
}

pub(crate) fn finite(name: &'static str, value: f64) -> Result<f64> {
    require(value.is_finite(), name, value, "finite")
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64> {
    require(value.is_finite() && value > 0.0, name, value, "positive and finite")
}

pub(crate) fn non_negative(name: &'static str, value: f64) -> Result<f64> {
    require(value.is_finite() && value >= 0.0, name, value, "finite and not negative")
}

pub(crate) fn check_length(name: &'static str, found: usize, expected: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::LengthMismatch { name, found, expected }) }
}

/// The items of a user's iterator, which may be endless.
pub(crate) fn collect<T>(
    what: &'static str,
    items: impl Iterator<Item = Result<T>>,
) -> Result<Vec<T>> {
    let mut collected = Vec::new();
    let too_large = |count: usize| Error::TooLarge { what, count };
    let promised = items.size_hint().0;
    collected.try_reserve_exact(promised).map_err(|_| too_large(promised))?;
    for item in items {
        collected.try_reserve(1).map_err(|_| too_large(collected.len() + 1))?;
        collected.push(item?);
    }
    Ok(collected)
}

/// Asks for `count × bytes_each` bytes in one piece without touching them, so that an absurd size
/// is refused at once instead of exhausting the machine array by array.
pub(crate) fn check_memory(what: &'static str, count: usize, bytes_each: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    let granted =
        count.checked_mul(bytes_each).is_some_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    // The optimiser may otherwise drop the unused allocation and assume that it succeeded.
    std::hint::black_box(&probe);
    if granted { Ok(()) } else { Err(Error::TooLarge { what, count }) }
}
