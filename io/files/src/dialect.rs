//! One way to read a table: its separator and its decimal mark.

use std::borrow::Cow;

use crate::cells::{Cells, SEPARATORS, parse_float, split_quoted};

#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    pub(crate) separator: char,
    pub(crate) decimal_mark: char,
}

/// Whether `whole` is like `-1,234` or `12,345,678`, with `mark` between the groups.
fn is_grouped(whole: &str, mark: char) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+']).split(mark);
    let has_digits = |group: &str, fewest| {
        (fewest..=3).contains(&group.len()) && group.bytes().all(|b| b.is_ascii_digit())
    };
    whole.contains(mark)
        && groups.next().is_some_and(|first| has_digits(first, 1) && !first.starts_with('0'))
        && groups.all(|group| has_digits(group, 3))
}

impl Dialect {
    /// All dialects, the most likely first.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let of = |separator| ['.', ','].map(|decimal_mark| Self { separator, decimal_mark });
        SEPARATORS.into_iter().flat_map(of)
    }

    pub(crate) fn cells(self, line: &str) -> Cells<'_> {
        let line = self.without_comment(line);
        match self.separator {
            ' ' => Box::new(line.split_whitespace().map(|cell| cell.trim_matches('"').into())),
            separator => split_quoted(line, separator),
        }
    }

    /// The cells up to the last that is not empty.
    pub(crate) fn width(self, line: &str) -> usize {
        let filled = (1..).zip(self.cells(line)).filter(|(_, cell)| !cell.is_empty());
        filled.last().map_or(0, |(count, _)| count)
    }

    /// A comment may follow a number or stand in a cell of its own; `Site #2` is a name.
    fn without_comment(self, line: &str) -> &str {
        if !line.contains('#') {
            return line;
        }
        let is_comment = |&place: &usize| {
            let cell = line[..place].rsplit(self.separator).next().unwrap_or_default().trim();
            self.separator == ' '
                || cell.is_empty()
                || self.number(cell.trim_matches('"')).is_some()
        };
        let marks = line.match_indices(" #").map(|(place, _)| place).take(16);
        marks.into_iter().find(is_comment).map_or(line, |place| &line[..place])
    }

    pub(crate) fn number(self, cell: &str) -> Option<f64> {
        let other_mark = if self.decimal_mark == '.' { ',' } else { '.' };
        match cell.split_once(self.decimal_mark) {
            Some((whole, fraction)) if is_grouped(whole, other_mark) => {
                parse_float(&format!("{}.{fraction}", whole.replace(other_mark, "")))
            }
            _ if cell.contains(other_mark) => None,
            Some((whole, fraction)) if self.decimal_mark == ',' => {
                parse_float(&format!("{whole}.{fraction}"))
            }
            _ => parse_float(cell),
        }
    }

    /// A cell such as `1,500`, with its line, unless the table shows that its mark is a decimal one.
    /// If `scale_matters`, any cell that could have a thousands separator counts as ambiguous.
    pub(crate) fn ambiguous_thousands<'a>(
        self,
        rows: impl Iterator<Item = (usize, &'a str)>,
        scale_matters: bool,
    ) -> Option<(usize, Cow<'a, str>)> {
        let (mut example, mut has_hundreds) = (None, false);
        // A bit for each column: with a whole number, with one such as 1.125, and such as 1.500.
        let (mut with_whole, mut with_grouped, mut with_padded) = (0u64, 0u64, 0u64);
        for (line, text) in rows {
            for (column, cell) in self.cells(text).enumerate() {
                let Some(value) = self.number(&cell) else { continue };
                if is_grouped(&cell, self.decimal_mark) {
                    with_grouped |= 1 << column.min(63);
                    with_padded |= u64::from(cell.ends_with('0')) << column.min(63);
                    example.get_or_insert((line, cell));
                } else if cell.contains(self.decimal_mark) {
                    return None;
                } else {
                    with_whole |= 1 << column.min(63);
                    has_hundreds |= (100.0..1000.0).contains(&value.abs());
                }
            }
        }
        // No program pads 1.5 to 1.500 and leaves 2 as it is. Semicolons go with decimal commas.
        let is_doubtful = match (self.separator, self.decimal_mark) {
            (',', '.') => false,
            (';', '.') => with_whole & with_grouped != 0,
            (';', _) | (_, '.') => with_whole & with_padded != 0,
            _ => true,
        };
        example.filter(|_| has_hundreds || scale_matters && is_doubtful)
    }
}
