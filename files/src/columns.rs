//! A table of numbers whose header names its columns.

use crate::closest;
use crate::numbers::{BadTable, Numbers, has_word, parse_numbers, words};

/// The columns that a table has, of those that were asked for.
pub struct Columns<'a> {
    names: Vec<&'a str>,
    numbers: Numbers,
}

impl<'a> Columns<'a> {
    /// The first line that has all of `names`, and its number.
    pub fn header<'t>(text: &'t str, names: &[&str]) -> Option<(usize, &'t str)> {
        (1..).zip(text.lines()).find(|(_, line)| names.iter().all(|name| has_word(line, name)))
    }

    /// Other columns are left alone, unless their name is nearly one of these.
    pub fn parse(text: &str, required: &[&'a str], optional: &[&'a str]) -> Result<Self, BadTable> {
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
        let numbers = parse_numbers(text, &present, |columns| columns == present.len())?;
        match numbers.values.iter().position(|value| value.abs() > 1e12) {
            Some(place) => Err(BadTable(format!(
                "row {} under the header: {} is too large",
                1 + place / present.len(),
                present[place % present.len()]
            ))),
            None => Ok(Self { names: present, numbers }),
        }
    }

    /// Each row, as a way to its value in a column.
    pub fn rows(&self) -> impl Iterator<Item = impl Fn(&str) -> Option<f64>> {
        let rows = self.numbers.values.chunks(self.names.len());
        rows.map(move |row| {
            move |name: &str| Some(row[self.names.iter().position(|it| *it == name)?])
        })
    }
}
