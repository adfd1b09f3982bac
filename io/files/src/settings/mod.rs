//! Designs, scenarios and port maps: TOML, and what other programs make of it.
//!
//! Every other form is turned into TOML that has each setting on the line where it stood.

mod assignments;
mod json;
mod rows;

use anyhow::{Result, anyhow, ensure};
use toml::Spanned;
use toml::de::{DeTable, DeValue, Error};

use crate::Limit;

/// The maximum nesting depth of tables and lists.
const MAX_DEPTH: usize = 16;
/// The key under which a form that is one inline table is parsed.
const WRAPPER: &str = "_";

/// The text of a file of settings, known to parse.
pub struct Settings {
    toml: String,
    is_wrapped: bool,
    line_starts: Vec<usize>,
}

impl Settings {
    /// Reads TOML, JSON, MATLAB's or Python's assignments, or a spreadsheet's rows of keys and values.
    pub fn new(text: &str) -> Result<Self> {
        Limit::SETTINGS.check(text.len() as u64)?;
        let (toml, is_wrapped) = if DeTable::parse(text).is_ok() {
            (text.into(), false)
        } else if text.trim_start().starts_with('{') {
            (json::inline_table(text)?, true)
        } else if let Some(table) = rows::inline_table(text)? {
            (table, true)
        } else {
            (assignments::mended(text), false)
        };
        let toml = if is_wrapped { format!("{WRAPPER}={toml}") } else { toml };
        let line_starts = toml.match_indices('\n').map(|(place, _)| place + 1).collect();
        let settings = Self { toml, is_wrapped, line_starts };
        let table =
            DeTable::parse(&settings.toml).map_err(|error| settings.refusal(text, &error))?;
        table.get_ref().values().try_for_each(|value| settings.check_depth(value, MAX_DEPTH))?;
        Ok(settings)
    }

    /// The settings, each with its place.
    pub fn table(&self) -> Spanned<DeTable<'_>> {
        let whole = DeTable::parse_recoverable(&self.toml).0;
        match whole.get_ref().get(WRAPPER).map(Spanned::get_ref) {
            Some(DeValue::Table(inner)) if self.is_wrapped => {
                Spanned::new(whole.span(), without_blanks(inner.clone()))
            }
            _ => whole,
        }
    }

    /// The line in which a place of `table` lies.
    pub fn line(&self, place: usize) -> usize {
        1 + self.line_starts.partition_point(|&start| start <= place)
    }

    fn check_depth(&self, value: &Spanned<DeValue>, room: usize) -> Result<()> {
        let line = self.line(value.span().start);
        ensure!(room > 0, "line {line}: tables and lists nest at most {MAX_DEPTH} deep");
        match value.get_ref() {
            DeValue::Table(table) => {
                table.values().try_for_each(|it| self.check_depth(it, room - 1))
            }
            DeValue::Array(items) => items.iter().try_for_each(|it| self.check_depth(it, room - 1)),
            _ => Ok(()),
        }
    }

    fn refusal(&self, text: &str, error: &Error) -> anyhow::Error {
        if error.message().contains("recursion") {
            return anyhow!("tables and lists nest at most {MAX_DEPTH} deep");
        }
        let number = self.line(error.span().map_or(0, |span| span.start));
        let line = text.lines().nth(number - 1).unwrap_or_default().trim();
        let is_comma =
            |it: &[u8]| it[1] == b',' && it[0].is_ascii_digit() && it[2].is_ascii_digit();
        let advice = match line.as_bytes().windows(3).any(is_comma) {
            true => {
                "\nwrite a fraction with a point, as in 0.75, and a list in brackets, as in [4, 6]"
            }
            false => "",
        };
        let line: String = line.chars().take(100).collect();
        anyhow!("line {number}: {}\n    {line}{advice}", error.message().trim_end())
    }
}

/// An empty list stands for JSON's null, and for a cell without a value.
fn without_blanks(mut table: DeTable) -> DeTable {
    for (_, value) in table.iter_mut() {
        if let DeValue::Table(inner) = value.get_mut() {
            *inner = without_blanks(std::mem::take(inner));
        }
    }
    let is_blank = |value: &DeValue| value.as_array().is_some_and(|items| items.is_empty());
    table.into_iter().filter(|(_, value)| !is_blank(value.get_ref())).collect()
}

/// `text` as a TOML string on one line.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f")
}

/// Whether `word` is like `llr_bits` or `cell.prbs`.
fn is_key(word: &str) -> bool {
    let is_part = |part: &str| {
        !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
    };
    word.starts_with(|c: char| c.is_ascii_alphabetic()) && word.split('.').all(is_part)
}

/// A number or a truth value in any spelling, as TOML.
fn scalar(word: &str) -> Option<String> {
    let word = crate::cells::plain_signs(word).to_lowercase();
    let whole = word.parse::<i64>().ok().map(|it| it.to_string());
    let real = || word.parse::<f64>().ok().filter(|it| it.is_finite()).map(|it| format!("{it:?}"));
    whole.or_else(real).or_else(|| word.parse::<bool>().ok().map(|it| it.to_string()))
}
