//! The lines and cells of a table, before it is known what they hold.

use std::borrow::Cow;

pub(crate) const COMMENT_MARKS: [char; 2] = ['#', '%'];
pub(crate) const SEPARATORS: [char; 5] = [',', ';', '\t', '|', ' '];

/// Cells come one at a time, as a line may hold a whole file's.
pub(crate) type Cells<'a> = Box<dyn Iterator<Item = Cow<'a, str>> + 'a>;

/// Without typographic minus signs and spaces, and without the marks of files that were joined.
pub(crate) fn plain_signs(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let text = text.replace(['\u{2212}', '\u{2013}'], "-").replace(['\u{a0}', '\u{202f}'], " ");
    text.replace('\u{feff}', "").into()
}

pub(crate) fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(COMMENT_MARKS) && !is_spreadsheet_error(line)
}

pub(crate) fn has_word(line: &str, word: &str) -> bool {
    words(line).any(|own| own.eq_ignore_ascii_case(word))
}

/// The cells of a line of CSV.
pub(crate) fn split_quoted(line: &str, separator: char) -> Cells<'_> {
    if !line.contains('"') {
        let cells = line.split(separator).filter(|_| !line.is_empty());
        return Box::new(cells.map(|cell| cell.trim().into()));
    }
    let mut reader = csv::ReaderBuilder::new();
    let mut reader =
        reader.has_headers(false).delimiter(separator as u8).from_reader(line.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    let bare = |cell: &str| {
        let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside.unwrap_or(cell).to_string()
    };
    Box::new((0..record.len()).map(move |column| bare(record[column].trim()).into()))
}

/// A line's pieces under any separator.
pub(crate) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c| SEPARATORS.contains(&c) || "\"'#".contains(c)).filter(|word| !word.is_empty())
}

/// Such as `#N/A` or `#DIV/0!`, which stand for a value and start no comment.
pub fn is_spreadsheet_error(line: &str) -> bool {
    ["#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#REF!"]
        .iter()
        .any(|error| line.trim_start().starts_with(error))
}

pub(crate) fn parse_float(word: &str) -> Option<f64> {
    match word {
        "∞" | "+∞" => Some(f64::INFINITY),
        "-∞" => Some(f64::NEG_INFINITY),
        _ => word.parse().ok(),
    }
}
