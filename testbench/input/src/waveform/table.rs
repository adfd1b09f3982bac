//! A text dump or a logic analyser's CSV: a row for each beat, cycle or change.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bittrue_files::{Temporary, is_spreadsheet_error, read_lines};
use bittrue_scoreboard::Port;

use super::cells::{Evidence, Notation, Radix, is_value, read_bits};
use super::scope::PATH_MARKS;
use super::{Listener, Variable, Waveform};

const COMMENT_MARKS: [&str; 5] = ["//", "#", "%", "--", "; "];
/// The first that a row has is taken. Without any, spaces separate.
const SEPARATORS: [char; 4] = [';', '\t', ',', '|'];
/// The header must be among so many lines.
const HEAD_LINES: usize = 2000;
/// Each column takes far more memory than its cell.
const LONGEST_LINE: usize = 1 << 20;
const HEAD_BYTES: usize = 1 << 24;
/// Progress is reported once in this many rows.
const PROGRESS_ROWS: usize = 1 << 14;

/// Where the rows are.
struct Layout {
    separator: Option<char>,
    names: Vec<String>,
    radixes: Vec<Option<Radix>>,
    first_line: usize,
}

pub(super) struct Table {
    path: PathBuf,
    /// What a pipe gave.
    _copy: Option<Temporary>,
    layout: Layout,
    variables: Vec<Variable>,
    /// For each column: how it is written, and its bits unless it is elastic.
    columns: Vec<(Notation, Option<usize>)>,
    time_column: Option<usize>,
    rows: usize,
}

fn uncommented(line: &str) -> Option<&str> {
    COMMENT_MARKS
        .iter()
        .find_map(|mark| line.trim_start().strip_prefix(mark))
        .filter(|_| !is_spreadsheet_error(line))
}

fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || SEPARATORS.contains(&c))
        || uncommented(line).is_some()
}

fn separator(row: &str) -> Option<char> {
    SEPARATORS.into_iter().find(|&separator| row.trim().contains(separator))
}

fn cells(line: &str, separator: Option<char>) -> Vec<&str> {
    let mut is_quoted = false;
    let separates = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && separator.map_or(c.is_whitespace(), |separator| c == separator)
    };
    let pieces = line.split(separates).filter(|cell| separator.is_some() || !cell.is_empty());
    pieces.map(|cell| cell.trim().trim_matches('"').trim()).collect()
}

/// Whether two rows have as many cells, but for a separator at the end of one.
fn is_aligned(first: &[&str], second: &[&str]) -> bool {
    let (short, long) = if first.len() < second.len() { (first, second) } else { (second, first) };
    long[short.len()..].iter().all(|cell| cell.is_empty())
}

fn seconds(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok()
}

fn head(path: &Path) -> Result<Vec<String>> {
    let (mut head, mut bytes) = (Vec::new(), 0);
    for line in lines(path)?.take(HEAD_LINES) {
        let (_, line) = line?;
        bytes += line.len();
        head.push(line);
        if bytes > HEAD_BYTES {
            break;
        }
    }
    Ok(head)
}

/// Each with its number.
fn lines(path: &Path) -> Result<impl Iterator<Item = Result<(usize, String)>>> {
    Ok((1..).zip(read_lines(path)?).map(|(number, line)| {
        let line = line.with_context(|| format!("line {number}"))?;
        ensure!(
            line.len() <= LONGEST_LINE,
            "line {number} has over 1 MB; write a row for each beat"
        );
        Ok((number, line))
    }))
}

impl Layout {
    /// The header is the line above the values that has most names that are known. Without one the
    /// columns are `column1`, `column2` and so on.
    fn find(head: &[String], is_known: &dyn Fn(&str) -> bool) -> Self {
        let is_known = |cell: &str| {
            let name = Port::declared(cell, None).name.to_lowercase();
            is_known(&name)
                || name.match_indices(PATH_MARKS).any(|(place, _)| is_known(&name[place + 1..]))
        };
        let is_values = |line: &str| {
            let cells = cells(line, separator(line));
            !is_blank(line)
                && cells.iter().all(|cell| is_value(cell))
                && !cells.iter().all(|cell| is_known(cell))
        };
        let first_values = head.iter().position(|line| is_values(line)).unwrap_or(head.len());
        let under = |header: usize| {
            // Radixes or units may stand between the header and the rows.
            let has_values = |line: &str| {
                !is_blank(line)
                    && cells(line, separator(line))
                        .iter()
                        .any(|cell| !cell.is_empty() && is_value(cell))
            };
            let first = (header + 1..head.len()).find(|&line| has_values(&head[line]));
            let text = uncommented(&head[header]).unwrap_or(&head[header]);
            let separator = separator(first.map_or(text, |first| &head[first]));
            let names = cells(text, separator);
            let known = names.iter().filter(|name| is_known(name)).count();
            let fits =
                first.is_none_or(|first| is_aligned(&names, &cells(&head[first], separator)));
            let radixes = head.get(header + 1).map_or(Vec::new(), |line| {
                cells(line, separator).into_iter().map(Radix::named).collect()
            });
            let layout = Self {
                separator,
                names: names.into_iter().map(Into::into).collect(),
                radixes,
                first_line: first.unwrap_or(head.len()),
            };
            (fits
                && (known > 0
                    || header + 1 == first_values
                        && head[header].starts_with(|c: char| c.is_alphabetic() || c == '"')))
            .then_some((known, layout))
        };
        (0..first_values).filter_map(under).max_by_key(|&(known, _)| known).map_or_else(
            || {
                let row = head.get(first_values).map_or("0", String::as_str);
                let count =
                    cells(row.trim_end().trim_end_matches(SEPARATORS), separator(row)).len();
                let names = (1..=count).map(|number| format!("column{number}")).collect();
                Self {
                    separator: separator(row),
                    names,
                    radixes: Vec::new(),
                    first_line: first_values,
                }
            },
            |(_, layout)| layout,
        )
    }

    /// sigrok heads each column with its unit, `logic`, or not at all. The names are in a comment,
    /// `; Channels (3/8): D0, D1, D2`, which leaves out a first column of times.
    fn with_sigrok_names(mut self, head: &[String]) -> Self {
        let list = |line: &String| {
            let (label, names) = line.split_once("):")?;
            let names =
                names.split(SEPARATORS).map(|name| name.trim_matches([' ', '"']).to_string());
            let names = Vec::from_iter(names.filter(|name| !name.is_empty()));
            label.to_lowercase().contains("channels (").then_some(names)
        };
        if let Some(names) = head.iter().take(self.first_line).find_map(list)
            && let Some(times @ 0..=1) = self.names.len().checked_sub(names.len())
        {
            self.names = vec!["Time".into(); times].into_iter().chain(names).collect();
        }
        self
    }

    /// Signal Tap writes a row of X before the first sample, and wherever its storage qualifier
    /// left samples out. In any other table, such a row is what the RTL gave.
    fn is_gap(&self, cells: &[&str]) -> bool {
        let is_unknown = |cell: &&str| {
            cell.trim_end_matches(['h', 'b']).bytes().all(|digit| digit.eq_ignore_ascii_case(&b'x'))
        };
        cells.iter().skip(1).all(is_unknown)
            && self.names.first().is_some_and(|it| it.to_lowercase().starts_with("time unit"))
    }

    /// Gives `visit` each row's line and cells.
    fn rows(&self, path: &Path, mut visit: impl FnMut(usize, &[&str]) -> Result<()>) -> Result<()> {
        let names: Vec<_> = self.names.iter().map(String::as_str).collect();
        for line in lines(path)?.skip(self.first_line) {
            let (number, line) = line?;
            if !is_blank(&line) {
                let mut cells = cells(&line, self.separator);
                ensure!(
                    is_aligned(&cells, &names),
                    "line {number} has {} columns, but the table has {}",
                    cells.len(),
                    names.len()
                );
                cells.resize(names.len(), "");
                visit(number, &cells).with_context(|| format!("line {number}"))?;
            }
        }
        Ok(())
    }
}

impl Table {
    pub(super) fn new(
        path: PathBuf,
        copy: Option<Temporary>,
        radix: Option<Radix>,
        is_known: &dyn Fn(&str) -> bool,
    ) -> Result<Self> {
        let head = head(&path)?;
        let layout = Layout::find(&head, is_known).with_sigrok_names(&head);
        ensure!(
            layout.first_line < head.len()
                || head.iter().filter(|line| !is_blank(line)).count() <= 2,
            "this is no VCD or FST file, and it has no rows of numbers"
        );
        let is_time = |name: &String| {
            ["time", "sample in"].iter().any(|start| name.to_lowercase().starts_with(start))
        };
        let mut time_column = layout.names.iter().position(is_time);
        let (mut evidence, mut rows) = (vec![Evidence::default(); layout.names.len()], 0);
        layout.rows(&path, |_, cells| {
            evidence.iter_mut().zip(cells).for_each(|(column, cell)| column.add(cell));
            time_column.take_if(|column| seconds(cells[*column]).is_none());
            rows += 1;
            Ok(())
        })?;
        let mut ports: Vec<_> =
            layout.names.iter().map(|name| Port::declared(name, None)).collect();
        let column = |(number, port): (usize, &Port)| {
            let width = (!port.is_elastic).then_some(port.width);
            (
                evidence[number]
                    .notation(layout.radixes.get(number).copied().flatten().or(radix), width),
                width,
            )
        };
        let columns: Vec<_> = ports.iter().enumerate().map(column).collect();
        let mut bits = Vec::new();
        layout.rows(&path, |_, cells| {
            for ((port, cell), &(notation, _)) in
                ports.iter_mut().zip(cells).zip(&columns).filter(|((port, _), _)| port.is_elastic)
            {
                read_bits(cell, notation, &mut bits);
                port.width = port.width.max(bits.iter().skip_while(|&&bit| bit != b'1').count());
            }
            Ok(())
        })?;
        // Signal Tap gives a bus, and then each of its bits.
        let is_split = |bus: &Port| {
            bus.width > 1
                && ports.iter().filter(|port| port.name == bus.name).count() == bus.width + 1
        };
        let variables = ports.iter().enumerate().filter(|(_, port)| !is_split(port));
        let variables = variables.map(|(key, port)| Variable { port: port.clone(), key }).collect();
        Ok(Self { path, _copy: copy, layout, variables, columns, time_column, rows })
    }
}

impl Waveform for Table {
    fn variables(&self) -> &[Variable] {
        &self.variables
    }

    fn is_table(&self) -> bool {
        true
    }

    fn play(&mut self, listener: &mut Listener) -> Result<()> {
        let (keys, mut bits) = (listener.keys(), Vec::new());
        self.layout.rows(&self.path, |line, cells| {
            if self.layout.is_gap(cells) {
                listener.sampler.skip_gap();
                return Ok(());
            }
            for &key in &keys {
                let (name, cell, (notation, width)) = (&self.layout.names[key], cells[key], self.columns[key]);
                let is_negative = read_bits(cell, notation, &mut bits)
                    .with_context(|| format!("{name} is {cell:?}, which is no whole number in radix {}", format!("{:?}", notation.radix).to_lowercase()))?;
                if let Some(width) = width {
                    // What is cut off must only repeat the sign.
                    let spare = &bits[..(bits.len() + usize::from(is_negative)).saturating_sub(width)];
                    let fits = spare.iter().all(|&bit| if is_negative { bit == b'1' } else { bit != b'1' });
                    ensure!(fits, "{name} is {cell:?}, which does not fit in its {width} bits; is --radix needed?");
                } else if bits.contains(&b'x') {
                    // Where the column's bits end is not known, so no X may be taken to lie above them.
                    bits = vec![b'x'];
                }
                listener.change(key, &bits);
            }
            let time = self.time_column.and_then(|column| seconds(cells[column]));
            listener.sampler.settle(time.map_or(line as u64, f64::to_bits));
            if line % PROGRESS_ROWS == 0 {
                (listener.progress)(line as f64 / (self.rows + self.layout.first_line) as f64);
            }
            Ok(())
        })
    }

    fn when(&self, time: u64) -> String {
        match self.time_column {
            Some(column) => format!("{} {}", self.layout.names[column], f64::from_bits(time)),
            None => format!("line {time}"),
        }
    }
}
