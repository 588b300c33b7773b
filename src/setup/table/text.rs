//! From the bytes of a file to its lines, and from a line to its fields.

/// The characters that may separate fields; a space stands for any run of blanks.
pub(super) const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
const COMMENTS: [&str; 4] = ["#", "%", "!", "//"];

/// The text, with `\n` between its lines. Numbers and names are the same in every code page, so
/// other bytes that are no UTF-8 can do no harm.
pub(super) fn decode(bytes: &[u8]) -> String {
    let wide = |width: usize, is_little: bool| {
        let unit = |unit: &[u8]| {
            let join = |code: u32, byte: &u8| code << 8 | u32::from(*byte);
            if is_little { unit.iter().rev().fold(0, join) } else { unit.iter().fold(0, join) }
        };
        bytes
            .chunks_exact(width)
            .map(|bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect()
    };
    let text: String = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => wide(4, true),
        [0, 0, ..] => wide(4, false),
        [0xff, 0xfe, ..] | [_, 0, ..] => wide(2, true),
        [0xfe, 0xff, ..] | [0, ..] => wide(2, false),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let plain = |character: char| match character {
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        '\r' | '\u{85}' | '\u{2028}' => Some('\n'),
        '\u{a0}' | '\u{202f}' | '\u{c}' => Some(' '),
        '\u{2212}' => Some('-'),
        other => Some(other),
    };
    text.replace("\r\n", "\n").chars().filter_map(plain).collect()
}

/// The words of a comment line, or the whole of any other.
pub(super) fn uncommented(line: &str) -> &str {
    let rest = COMMENTS.iter().find_map(|mark| line.trim_start().strip_prefix(mark));
    rest.map_or(line, |rest| rest.trim_start_matches(['#', '%']).trim_start_matches(' '))
}

/// A line without its comment; `None` if no field is left.
pub(super) fn content(line: &str) -> Option<&str> {
    let starts = |at: usize| {
        line[..at].trim_matches(['"', ' ']).is_empty() || line[..at].ends_with(char::is_whitespace)
    };
    let is_quoted = |at: usize| {
        line[..at].matches('"').count() % 2 == 1 && !line[..at].trim_matches(['"', ' ']).is_empty()
    };
    let marks = COMMENTS.iter().filter_map(|mark| line.find(mark));
    let line =
        &line[..marks.filter(|&at| starts(at) && !is_quoted(at)).min().unwrap_or(line.len())];
    let is_filler = |byte: u8| SEPARATORS.contains(&byte) || b"\"-=".contains(&byte);
    (!line.bytes().all(is_filler)).then_some(line)
}

/// A line as the reader for `separator` needs it.
pub(super) fn tidied(line: &str, separator: u8) -> String {
    let blank = char::from(separator).to_string();
    match separator {
        b' ' => line.split_whitespace().collect::<Vec<_>>().join(" "),
        // A quote opens a field only if nothing comes before it.
        _ => {
            line.split(&blank).map(|field| field.trim_matches(' ')).collect::<Vec<_>>().join(&blank)
        }
    }
}

pub(super) fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}

/// The fields of one line.
pub(super) fn fields(line: &str, separator: u8) -> Vec<String> {
    let record =
        reader(&tidied(line, separator), separator).into_records().next().and_then(Result::ok);
    record.iter().flatten().map(str::to_owned).collect()
}
