//! A table of numbers, as MATLAB, NumPy or a spreadsheet in any locale saves it.

use std::borrow::Cow;

const COMMENT_MARKS: [char; 2] = ['#', '%'];
const SEPARATORS: [char; 5] = [',', ';', '\t', '|', ' '];

/// Why text is no such table. It names the line.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadTable(pub(crate) String);

/// Rows of equal length.
pub struct Numbers {
    /// The line of the first row.
    pub first_line: usize,
    /// The numbers of a row.
    pub columns: usize,
    /// Row by row.
    pub values: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Dialect {
    separator: char,
    decimal_mark: char,
}

/// Why a dialect does not fit, and how far it got. The one that got furthest is reported.
struct Misfit {
    numbers_read: usize,
    message: String,
}

/// A line's number and text.
type Line<'a> = (usize, &'a str);

/// Reads the table in `text`. If a header has all of `names`, those columns are taken, in that
/// order. Otherwise titles are skipped, and so is a first column that counts the rows.
/// `fits` says which row lengths are plausible, which tells `1,5` from `1, 5`.
pub fn parse_numbers(
    text: &str,
    names: &[&str],
    fits: impl Fn(usize) -> bool,
) -> Result<Numbers, BadTable> {
    let text = plain_signs(text);
    let lines: Vec<Line> =
        (1..).zip(text.lines()).filter(|(_, line)| words(line).next().is_some()).collect();
    let is_header = |line: &str| names.iter().all(|name| has_word(line, name));
    let numbers_in = |line: &str| words(line).filter(|word| parse_float(word).is_some()).count();
    // pandas heads unnamed columns with their numbers, and its row numbers with nothing.
    let is_pandas_header = |line: &str| matches!(line, ",0" | ",0,1,2");
    let is_data =
        |line: &str| 2 * numbers_in(line) > words(line).count() && !is_pandas_header(line);

    // Data may follow a second header, but numbers above the first are part of a title.
    let first_header = lines.iter().position(|&(_, line)| is_header(line) && !is_comment(line));
    let title_has_room =
        |header: &usize| lines[..*header].iter().filter(|line| is_data(line.1)).count() < 10;
    let start = match first_header.filter(title_has_room) {
        // Units may stand under the header.
        Some(header) => {
            header
                + 1
                + lines[header + 1..].iter().take_while(|line| numbers_in(line.1) == 0).count()
        }
        None => lines
            .iter()
            .position(|&(_, line)| is_data(line) && !is_comment(line))
            .unwrap_or(lines.len()),
    };
    let header = lines[..start].iter().copied().rfind(|&(_, line)| is_header(line));
    let is_row =
        |&(_, line): &Line| !is_comment(line) && header.is_none_or(|header| line != header.1);
    let rows: Vec<_> = lines[start..].iter().copied().filter(is_row).collect();
    if rows.is_empty() {
        return Err(BadTable("there are no numbers".into()));
    }

    let mut best: Option<Misfit> = None;
    let dialects = SEPARATORS
        .iter()
        .flat_map(|&separator| ['.', ','].map(|decimal_mark| Dialect { separator, decimal_mark }));
    for dialect in dialects {
        let misfit = match dialect.read(&rows, header, names) {
            Ok(numbers) if fits(numbers.columns) => {
                return dialect.refuse_ambiguous_thousands(&rows).map(|()| numbers);
            }
            Ok(Numbers { columns, values, .. }) => Misfit {
                numbers_read: values.len(),
                message: format!("line {}: a row has {columns} numbers", rows[0].0),
            },
            Err(misfit) => misfit,
        };
        if best.as_ref().is_none_or(|best| misfit.numbers_read > best.numbers_read) {
            best = Some(misfit);
        }
    }
    Err(BadTable(best.map(|misfit| misfit.message).unwrap_or_default()))
}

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
pub(crate) fn split_quoted(line: &str, separator: char) -> Vec<Cow<'_, str>> {
    if !line.contains('"') {
        let cells = line.split(separator).filter(|_| !line.is_empty());
        return cells.map(|cell| cell.trim().into()).collect();
    }
    let mut reader = csv::ReaderBuilder::new();
    let mut reader =
        reader.has_headers(false).delimiter(separator as u8).from_reader(line.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    let bare = |cell: &str| {
        let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside.unwrap_or(cell).to_string()
    };
    record.iter().map(|cell| bare(cell.trim()).into()).collect()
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

fn parse_float(word: &str) -> Option<f64> {
    match word {
        "∞" | "+∞" => Some(f64::INFINITY),
        "-∞" => Some(f64::NEG_INFINITY),
        _ => word.parse().ok(),
    }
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
    fn cells(self, line: &str) -> Vec<Cow<'_, str>> {
        let line = line.split(" #").next().unwrap_or(line);
        let mut cells: Vec<Cow<str>> = if self.separator == ' ' {
            line.split_whitespace().map(|cell| cell.trim_matches('"').into()).collect()
        } else {
            split_quoted(line, self.separator)
        };
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        cells
    }

    fn number(self, cell: &str) -> Option<f64> {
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

    fn read(self, rows: &[Line], header: Option<Line>, names: &[&str]) -> Result<Numbers, Misfit> {
        let named = header.and_then(|(line, text)| {
            let cells = self.cells(text.trim_start_matches(COMMENT_MARKS));
            let column =
                |name: &&str| cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
            Some((line, cells.len(), names.iter().map(column).collect::<Option<Vec<_>>>()?))
        });
        let is_named = named.is_some();
        // The line that sets the table's width, that width, and the columns to read.
        let (pattern_line, width, wanted) = named.unwrap_or_else(|| {
            let cells = self.cells(rows[0].1);
            let is_filled = |row: &Line, column: usize| {
                self.cells(row.1).get(column).is_some_and(|cell| !cell.is_empty())
            };
            let in_use = (0..cells.len()).filter(|&column| {
                !cells[column].is_empty() || rows.iter().any(|row| is_filled(row, column))
            });
            (rows[0].0, cells.len(), in_use.collect())
        });
        let mut values = Vec::new();
        for &(line, text) in rows {
            let cells = self.cells(text);
            let misfit = |numbers_read, message| Misfit {
                numbers_read,
                message: format!("line {line}{message}"),
            };
            for &column in &wanted {
                let cell = cells.get(column).map_or("", |cell| cell);
                let problem = match self.number(cell) {
                    Some(value) if !value.is_nan() => {
                        values.push(value);
                        continue;
                    }
                    Some(_) => {
                        "NaN is no value; write a number, such as 0 for a soft bit of which nothing is known".into()
                    }
                    None if cell.is_empty() => "a number is missing".into(),
                    None => {
                        format!("{:?} is not a number", cell.chars().take(40).collect::<String>())
                    }
                };
                return Err(misfit(values.len(), format!(", column {}: {problem}", column + 1)));
            }
            // Beside named columns there may be notes, but a stray number would mean a split one.
            let is_stray = |cell: &Cow<str>| !is_named || self.number(cell).is_some();
            if cells.iter().skip(width).any(is_stray) {
                let message =
                    format!(" has {} cells, but line {pattern_line} has {width}", cells.len());
                return Err(misfit(values.len(), message));
            }
        }
        let numbers = Numbers { first_line: rows[0].0, columns: wanted.len().max(1), values };
        Ok(if is_named { numbers } else { numbers.without_row_numbers() })
    }

    /// `1,234` beside `987` may be a thousand or a fraction.
    fn refuse_ambiguous_thousands(self, rows: &[Line]) -> Result<(), BadTable> {
        let (mut example, mut has_hundreds) = (None, false);
        for (line, cell) in rows
            .iter()
            .flat_map(|&(line, text)| self.cells(text).into_iter().map(move |cell| (line, cell)))
        {
            if is_grouped(&cell, self.decimal_mark) {
                example.get_or_insert((line, cell));
            } else if cell.contains(self.decimal_mark) {
                return Ok(());
            } else {
                has_hundreds |=
                    self.number(&cell).is_some_and(|value| (100.0..1000.0).contains(&value.abs()));
            }
        }
        match example.filter(|_| has_hundreds) {
            Some((line, cell)) => Err(BadTable(format!(
                "line {line}: {cell} may have a thousands separator; save the numbers without one"
            ))),
            None => Ok(()),
        }
    }
}

impl Numbers {
    /// How many there are.
    pub fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    /// Drops a first column of 0, 1, 2 and so on, or of 1, 2, 3, as pandas and R write it.
    fn without_row_numbers(self) -> Self {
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
        let values = self.values.chunks(self.columns).flat_map(|row| &row[1..]).copied().collect();
        Self { columns: self.columns - 1, values, ..self }
    }
}
