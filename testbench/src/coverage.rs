//! Which lines of the RTL ran, from Verilator's counters.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;

/// The lines that have a statement in a procedure. Continuous assignments always run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// How many there are in the parts that the design builds.
    pub lines: usize,
    /// Those with a branch that no instance took, as `file:line`.
    pub missed: Vec<String>,
}

/// A branch or a block: its file, its lines, and what tells it from others on them.
type Point = (String, Vec<u32>, String);

/// Whether each point was reached, in any instance and any run.
#[derive(Debug, Default)]
pub(crate) struct Counters(BTreeMap<Point, bool>);

impl Counters {
    /// Adds the text of a `coverage.dat`, whose lines are `C '<keys and values>' <count>`.
    pub(crate) fn add(&mut self, text: &str) {
        for (point, count) in
            text.lines().filter_map(|line| line.strip_prefix("C '")?.rsplit_once("' "))
        {
            let keys: BTreeMap<_, _> =
                point.split('\u{1}').filter_map(|pair| pair.split_once('\u{2}')).collect();
            let value = |key| keys.get(key).copied().unwrap_or_default();
            let file = Path::new(value("f")).file_name().unwrap_or_default().to_string_lossy();
            let lines = numbers(keys.get("S").unwrap_or(&value("l")));
            let point = (file.into(), lines, [value("l"), value("n"), value("o")].join(" "));
            *self.0.entry(point).or_default() |= count != "0";
        }
    }

    pub(crate) fn coverage(&self) -> Coverage {
        let mut ran = BTreeMap::new();
        for ((file, lines, _), &reached) in &self.0 {
            for line in lines {
                *ran.entry((file, line)).or_insert(true) &= reached;
            }
        }
        let missed =
            ran.iter().filter(|&(_, ran)| !ran).map(|((file, line), _)| format!("{file}:{line}"));
        Coverage { lines: ran.len(), missed: missed.collect() }
    }
}

/// The numbers in a list such as `3,5-7`.
fn numbers(list: &str) -> Vec<u32> {
    let range = |part: &str| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        Some(first.parse().ok()?..=last.parse().ok()?)
    };
    list.split(',').filter_map(range).flatten().collect()
}
