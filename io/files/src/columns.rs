//! A table of numbers whose header names its columns.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::cells::{has_word, is_comment, plain_signs, words};
use crate::closest;
use crate::dialect::Dialect;
use crate::numbers::{BadTable, Numbers, Table};

/// Headings of columns that only label the rows.
const LABELS: [&str; 9] = ["", "#", "id", "index", "name", "no", "number", "pci", "site"];
/// The maximum number of warnings of one kind for a table.
const MAX_WARNINGS: usize = 5;
/// The maximum number of columns that are checked for unread numbers.
const MAX_COLUMNS: usize = 64;

/// The columns that a table has, of those that were asked for.
pub struct Columns<'a> {
    names: Vec<&'a str>,
    numbers: Numbers,
    /// What looks like data, but was not read.
    pub warnings: Vec<String>,
}

impl<'a> Columns<'a> {
    /// The first line that has all of `names`, and its number.
    pub fn header<'t>(text: &'t str, names: &[&str]) -> Option<(usize, &'t str)> {
        (1..).zip(text.lines()).find(|(_, line)| names.iter().all(|name| has_word(line, name)))
    }

    /// Other columns are left alone, unless their name is nearly one of these.
    pub fn parse(text: &str, required: &[&'a str], optional: &[&'a str]) -> Result<Self, BadTable> {
        Self::parse_with(text, (required, optional), false)
    }

    /// The same. With `has_thousands` a value may be over 999, so that `1,500` can mean two things.
    pub fn parse_with(
        text: &str,
        (required, optional): (&[&'a str], &[&'a str]),
        has_thousands: bool,
    ) -> Result<Self, BadTable> {
        let text = &plain_signs(text);
        let (number, header) = Self::header(text, required).ok_or_else(|| {
            BadTable(format!(
                "no line names the columns {}; add such a header",
                required.join(" and ")
            ))
        })?;
        let (present, absent): (Vec<_>, Vec<_>) =
            required.iter().chain(optional).partition(|name| has_word(header, name));
        let is_known =
            |word: &&str| present.iter().any(|name: &&str| name.eq_ignore_ascii_case(word));
        for word in words(header).filter(|word| !is_known(word)) {
            if let Some(name) = closest(word, absent.iter().copied()) {
                return Err(BadTable(format!(
                    "line {number}: there is no column {word:?}; did you mean {name}?"
                )));
            }
        }
        let table = Table::find(text, &present)?;
        let (numbers, dialect) = table.read(|columns| columns == present.len(), has_thousands)?;
        let mut warnings = Vec::new();
        for heading in unread_columns(&table, dialect, &present) {
            if let Some(name) = full_name(&heading, &absent) {
                return Err(BadTable(format!(
                    "line {number}: there is no column {heading:?}; did you mean {name}?"
                )));
            }
            let known = [required, optional].concat().join(", ");
            warnings.push(format!("the column {heading:?} is not read; the columns are {known}"));
        }
        warnings.extend(row_of_totals(&table));
        warnings.extend(commented_rows(text, &table, dialect, required));
        match numbers.values.iter().position(|value| value.abs() > 1e12) {
            Some(place) => Err(BadTable(format!(
                "row {} under the header: {} is too large",
                1 + place / present.len(),
                present[place % present.len()]
            ))),
            None => Ok(Self { names: present, numbers, warnings }),
        }
    }

    /// Each row, as a function from a column to its value.
    pub fn rows(&self) -> impl Iterator<Item = impl Fn(&str) -> Option<f64>> {
        let rows = self.numbers.values.chunks(self.names.len());
        rows.map(move |row| {
            move |name: &str| Some(row[self.names.iter().position(|it| *it == name)?])
        })
    }
}

/// The name that `heading` is a part of, as `tilt_deg` is of `downtilt_deg`.
fn full_name<'a>(heading: &str, names: &[&'a str]) -> Option<&'a str> {
    let heading = heading.to_lowercase();
    names.iter().copied().find(|name| heading.len() >= 4 && name.contains(&heading))
}

/// The headings of the columns that hold numbers, but are neither `read` nor labels.
fn unread_columns(table: &Table, dialect: Dialect, read: &[&str]) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let is_unread = |(_, heading): &(usize, Cow<str>)| {
        let heading = heading.to_lowercase();
        let last_word = heading.rsplit(['_', ' ']).next().unwrap_or_default();
        // Of two columns with one name, the first is read.
        let is_read = read.contains(&&*heading) && seen.insert(heading.clone());
        !is_read && !LABELS.contains(&last_word)
    };
    let has_numbers = |(column, _): &(usize, Cow<str>)| {
        let mut cells = table.rows().filter_map(|(_, line)| dialect.cells(line).nth(*column));
        cells.any(|cell| dialect.number(&cell).is_some())
    };
    let unread = table.headings(dialect).enumerate().filter(is_unread).take(MAX_COLUMNS);
    unread.filter(has_numbers).map(|(_, heading)| heading.into()).take(MAX_WARNINGS).collect()
}

/// Comments under the header that would read as rows. One may be a row whose name is `#2`.
fn commented_rows(text: &str, table: &Table, dialect: Dialect, read: &[&str]) -> Vec<String> {
    let is_read = |heading: &str| read.iter().any(|name| name.eq_ignore_ascii_case(heading));
    let is_row = |line: &str| {
        let cells = table.headings(dialect).zip(dialect.cells(line));
        cells.filter(|(name, cell)| is_read(name) && dialect.number(cell).is_some()).count()
            == read.len()
    };
    let under_header = (1..).zip(text.lines()).skip(table.header.map_or(0, |it| it.0));
    under_header
        .filter(|(_, line)| is_comment(line) && is_row(line.trim_start_matches(' ')))
        .map(|(number, line)| {
            let name = dialect.cells(line.trim_start()).next().unwrap_or_default();
            format!("line {number}, {name:?}, is left out as a comment; if it is a row, put its name in quotes")
        })
        .take(MAX_WARNINGS)
        .collect()
}

/// A spreadsheet's last row may sum the others.
fn row_of_totals(table: &Table) -> Option<String> {
    let (number, line) = table.rows().last()?;
    let word = ["total", "sum", "mean", "average"].into_iter().find(|word| has_word(line, word))?;
    Some(format!("line {number} is read as a row like the others, though it says {word:?}"))
}
