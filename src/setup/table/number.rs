//! Numbers as Fortran, C and spreadsheets write them.

/// What a number says about the decimal mark of its table.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    None,
    Point,
    Comma,
    /// A comma that could also group thousands, as in 1,234.
    Unclear,
}

/// A finite number, with a comma read as a decimal mark.
pub(super) fn parse(field: &str) -> Option<(f64, Mark)> {
    let mut plain = field.replace(',', ".").replace(['d', 'D'], "e");
    // Fortran leaves the letter out of an exponent with three digits.
    if let Some(sign) = plain.rfind(['+', '-']).filter(|&sign| sign > 0 && sign + 4 == plain.len())
        && plain.contains('.')
        && !plain.contains(['e', 'E'])
    {
        plain.insert(sign, 'e');
    }
    let value = plain.parse::<f64>().ok().filter(|value| value.is_finite())?;
    let mark = match field.trim_start_matches(['+', '-']).split_once(',') {
        Some((whole, rest))
            if (1..=3).contains(&whole.len())
                && !whole.starts_with('0')
                && rest.len() == 3
                && rest.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            Mark::Unclear
        }
        Some(_) => Mark::Comma,
        None if field.contains('.') => Mark::Point,
        None => Mark::None,
    };
    Some((value, mark))
}
