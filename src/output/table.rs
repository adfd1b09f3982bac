//! Tables, as text and as CSV.

use std::fmt;

use anyhow::Result;
use bittrue_jobs::FORMAT;
use serde::Serialize;
use serde_json::{Map, Value};

/// Rows of cells under a header.
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// So many columns from the left hold words, and are set left. The others are set right.
    pub words: usize,
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = || [&self.header].into_iter().chain(&self.rows);
        let width =
            |column: usize| rows().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<_> = (0..self.header.len()).map(width).collect();
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
                match column < self.words {
                    true => format!("{cell:<width$}"),
                    false => format!("{cell:>width$}"),
                }
            });
            cells.collect::<Vec<_>>().join("  ").trim_end().to_string()
        };
        f.write_str(&rows().map(line).collect::<Vec<_>>().join("\n"))
    }
}

/// A table whose first column holds words.
pub fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    Table {
        header: header.map(String::from).into(),
        rows: rows.into_iter().map(Vec::from).collect(),
        words: 1,
    }
    .to_string()
}

/// Records as CSV, with a column for every key that one of them has, and one for the format's version.
pub fn csv_of(records: &[impl Serialize]) -> Result<String> {
    let records: Vec<Map<String, Value>> = serde_json::from_value(serde_json::to_value(records)?)?;
    let mut columns: Vec<&String> = Vec::new();
    for record in &records {
        // A new key goes after the one that it follows in its record.
        let mut place = 0;
        for key in record.keys() {
            place = 1 + columns.iter().position(|&known| known == key).unwrap_or_else(|| {
                columns.insert(place, key);
                place
            });
        }
    }
    let cell = |value: Option<&Value>| match value {
        None | Some(Value::Null) => String::new(),
        // A spreadsheet would take this for a formula.
        Some(Value::String(text)) if text.trim_start().starts_with(['=', '+', '-', '@']) => {
            format!("'{text}")
        }
        Some(Value::String(text)) => text.clone(),
        Some(Value::Array(words)) if words.iter().all(Value::is_string) => {
            Vec::from_iter(words.iter().filter_map(Value::as_str)).join("; ")
        }
        Some(other) => other.to_string(),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(columns.iter().map(|key| key.as_str()).chain(["format"]))?;
    for record in &records {
        writer.write_record(
            columns.iter().map(|&key| cell(record.get(key))).chain([FORMAT.to_string()]),
        )?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

/// The SQNR of each stage of the chain, from `bittrue_rtlgen::stage_sqnrs`.
pub fn stage_table(stages: &[Value]) -> String {
    let rows = stages.iter().map(|stage| {
        let sqnr =
            stage["sqnr_db"].as_f64().map_or("exact".into(), |decibels| format!("{decibels:.1}"));
        let saturation = 100.0 * stage["saturation"].as_f64().unwrap_or_default();
        [stage["stage"].as_str().unwrap_or_default().into(), sqnr, format!("{saturation:.3}")]
    });
    table(["stage", "SQNR dB", "saturated %"], rows)
}
