//! A table of numbers, as MATLAB, NumPy or a spreadsheet in any locale saves it.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::MAX_NUMBERS;
use crate::cells::{COMMENT_MARKS, has_word, is_comment, parse_float, plain_signs, words};
use crate::dialect::Dialect;

/// A first row may have this many empty cells, in columns that no row uses.
const MAX_EMPTY_COLUMNS: usize = 1 << 14;
/// Once a dialect has read this many numbers, room is made for the whole table.
const TRIAL_NUMBERS: usize = 1 << 10;

/// Why the text is not a table of numbers. It names the line.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadTable(pub(crate) String);

impl BadTable {
    pub(crate) fn too_large() -> Self {
        Self(format!("it is too large: a table has at most {MAX_NUMBERS} numbers; split it"))
    }
}

/// Rows of equal length.
pub struct Numbers {
    /// The line of the first row.
    pub first_line: usize,
    /// The numbers of a row.
    pub columns: usize,
    /// Row by row.
    pub values: Vec<f64>,
}

/// Why a dialect does not fit, and how far it got. The one that got furthest is reported.
struct Misfit {
    numbers_read: usize,
    message: String,
}

/// A line's number and text.
pub(crate) type Line<'a> = (usize, &'a str);

/// Where a text's header and rows are. Its lines are not listed, as that would take many times its memory.
pub(crate) struct Table<'a> {
    text: &'a str,
    names: &'a [&'a str],
    pub(crate) header: Option<Line<'a>>,
    pub(crate) first_row: Line<'a>,
}

/// The columns of a table that are read.
struct Layout {
    /// The line that sets the table's width.
    pattern_line: usize,
    width: usize,
    /// The column of each name, if the header has them all.
    named: Option<Vec<usize>>,
    /// Otherwise, those that are empty throughout.
    unused: BTreeSet<usize>,
}

/// Reads the table in `text`. If a header has all of `names`, those columns are taken, in that
/// order. Otherwise titles are skipped, and so is a first column that counts the rows.
/// `fits` says which row lengths are plausible, which tells `1,5` from `1, 5`.
pub fn parse_numbers(
    text: &str,
    names: &[&str],
    fits: impl Fn(usize) -> bool,
) -> Result<Numbers, BadTable> {
    let text = plain_signs(text);
    Table::find(&text, names)?.read(fits, false).map(|(numbers, _)| numbers)
}

fn filled_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    (1..).zip(text.lines()).filter(|(_, line)| words(line).next().is_some())
}

impl<'a> Table<'a> {
    pub(crate) fn find(text: &'a str, names: &'a [&'a str]) -> Result<Self, BadTable> {
        let is_header = |line: &str| names.iter().all(|name| has_word(line, name));
        let numbers_in =
            |line: &str| words(line).filter(|word| parse_float(word).is_some()).count();
        // pandas heads unnamed columns with their numbers, and its row numbers with nothing.
        let is_pandas_header = |line: &str| matches!(line, ",0" | ",0,1,2");
        let is_data =
            |line: &str| 2 * numbers_in(line) > words(line).count() && !is_pandas_header(line);

        // Data may follow a second header, but a few numbers above the first are part of a title.
        let mut data_lines = 0;
        let first_header = filled_lines(text)
            .take_while(|(_, line)| {
                let has_room = data_lines < 10;
                data_lines += usize::from(is_data(line));
                has_room
            })
            .find(|(_, line)| is_header(line) && !is_comment(line));
        let start = filled_lines(text).find(|&(number, line)| match first_header {
            // Units may stand under the header.
            Some((header, _)) => number > header && numbers_in(line) > 0,
            None => is_data(line) && !is_comment(line),
        });
        let no_numbers = || BadTable("there are no numbers".into());
        let start = start.ok_or_else(no_numbers)?;
        let above = filled_lines(text).take_while(|line| line.0 < start.0);
        let header = above.filter(|(_, line)| is_header(line)).last();
        let table = Self { text, names, header, first_row: start };
        let first_row = table.rows().next().ok_or_else(no_numbers)?;
        Ok(Self { first_row, ..table })
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Line<'a>> + use<'a> {
        let (first, header) = (self.first_row.0, self.header.map(|(_, text)| text));
        let lines = filled_lines(self.text).skip_while(move |line| line.0 < first);
        lines.filter(move |&(_, line)| !is_comment(line) && Some(line) != header)
    }

    /// Its numbers, in the first dialect that gives rows whose length `fits`.
    pub(crate) fn read(
        &self,
        fits: impl Fn(usize) -> bool,
        scale_matters: bool,
    ) -> Result<(Numbers, Dialect), BadTable> {
        let (mut best, rows) = (None::<Misfit>, self.rows().count());
        for dialect in Dialect::all() {
            let misfit = match self.read_as(dialect, rows) {
                Ok(numbers) if fits(numbers.columns) => {
                    return match dialect.ambiguous_thousands(self.rows(), scale_matters) {
                        Some((line, cell)) => Err(BadTable(format!(
                            "line {line}: {cell} is ambiguous, as it may have a thousands separator; \
                             save the numbers without one, or with another number of decimals"
                        ))),
                        None => Ok((numbers, dialect)),
                    };
                }
                Ok(Numbers { first_line, columns, values }) => Misfit {
                    numbers_read: values.len(),
                    message: format!("line {first_line}: a row has {columns} numbers"),
                },
                Err(misfit) => misfit,
            };
            if best.as_ref().is_none_or(|best| misfit.numbers_read > best.numbers_read) {
                best = Some(misfit);
            }
        }
        Err(BadTable(best.map(|misfit| misfit.message).unwrap_or_default()))
    }

    /// The header's cells.
    pub(crate) fn headings(&self, dialect: Dialect) -> impl Iterator<Item = Cow<'a, str>> {
        dialect.cells(self.header.map_or("", |(_, text)| text.trim_start_matches(COMMENT_MARKS)))
    }

    fn layout(&self, dialect: Dialect) -> Layout {
        let column =
            |name: &&str| self.headings(dialect).position(|it| it.eq_ignore_ascii_case(name));
        let named: Option<Vec<_>> = self.names.iter().map(column).collect();
        if let Some((line, text)) = self.header.filter(|_| named.is_some()) {
            let width = dialect.width(text.trim_start_matches(COMMENT_MARKS));
            return Layout { pattern_line: line, width, named, unused: BTreeSet::new() };
        }
        let (pattern_line, width) = (self.first_row.0, dialect.width(self.first_row.1));
        let empty = (0..width).zip(dialect.cells(self.first_row.1)).filter(|it| it.1.is_empty());
        let mut unused: BTreeSet<_> = empty.map(|it| it.0).take(MAX_EMPTY_COLUMNS).collect();
        for (_, text) in self.rows() {
            if unused.is_empty() {
                break;
            }
            for (column, _) in dialect.cells(text).enumerate().filter(|it| !it.1.is_empty()) {
                unused.remove(&column);
            }
        }
        Layout { pattern_line, width, named: None, unused }
    }

    fn read_as(&self, dialect: Dialect, rows: usize) -> Result<Numbers, Misfit> {
        let Layout { pattern_line, width, named, unused } = self.layout(dialect);
        let columns = named.as_ref().map_or(width - unused.len(), Vec::len);
        let mut values = Vec::new();
        for (line, text) in self.rows() {
            let (mut cells, start) = (dialect.cells(text), values.len());
            let misfit = |numbers_read, message| Misfit {
                numbers_read,
                message: format!("line {line}{message}"),
            };
            for column in 0..width {
                let cell = cells.next().unwrap_or_default();
                if unused.contains(&column)
                    || named.as_ref().is_some_and(|it| !it.contains(&column))
                {
                    continue;
                }
                let value = value_of(dialect, &cell).map_err(|why| {
                    misfit(values.len(), format!(", column {}: {why}", column + 1))
                })?;
                if values.len() == TRIAL_NUMBERS {
                    let count = rows.saturating_mul(columns);
                    if count > MAX_NUMBERS {
                        let message = BadTable::too_large().0;
                        return Err(Misfit { numbers_read: values.len(), message });
                    }
                    values.reserve_exact(count - values.len());
                }
                values.push(value);
            }
            if let Some(named) = &named {
                let row = values.split_off(start);
                let rank = |column: &usize| named.iter().filter(|other| *other < column).count();
                values.extend(named.iter().map(|column| row[rank(column)]));
            }
            // Beside named columns there may be notes, but a stray number would mean a split one.
            if cells.any(|it| !it.is_empty() && (named.is_none() || dialect.number(&it).is_some()))
            {
                let cells = dialect.width(text);
                let message = format!(" has {cells} cells, but line {pattern_line} has {width}");
                return Err(misfit(values.len(), message));
            }
        }
        let numbers = Numbers { first_line: self.first_row.0, columns: columns.max(1), values };
        Ok(if named.is_some() { numbers } else { numbers.without_row_numbers() })
    }
}

fn value_of(dialect: Dialect, cell: &str) -> Result<f64, String> {
    match dialect.number(cell) {
        Some(value) if !value.is_nan() => Ok(value),
        Some(_) => {
            Err("NaN is no value; write a number, such as 0 for an LLR of which nothing is known"
                .into())
        }
        None if cell.is_empty() => Err("a number is missing".into()),
        None => Err(format!("{:?} is not a number", cell.chars().take(40).collect::<String>())),
    }
}

impl Numbers {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    /// Drops a first column of 0, 1, 2 and so on, or of 1, 2, 3, as pandas and R write it.
    fn without_row_numbers(mut self) -> Self {
        let counts_from = |start: u32| {
            self.values
                .iter()
                .step_by(self.columns)
                .zip(start..)
                .all(|(&value, n)| value == f64::from(n))
        };
        if self.columns == 1 || self.rows() < 10 || !(counts_from(0) || counts_from(1)) {
            return self;
        }
        let mut columns = (0..self.columns).cycle();
        self.values.retain(|_| columns.next() != Some(0));
        Self { columns: self.columns - 1, ..self }
    }
}
