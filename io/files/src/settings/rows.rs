//! A spreadsheet of settings: a key and its values in each row, or a row of keys over a row of values.

use anyhow::{Result, bail};
use toml::de::DeValue;

use super::{is_key, quoted, scalar};
use crate::cells::split_quoted;

/// If two separators fit equally well, the later one is taken.
const SEPARATORS: [char; 3] = [',', ';', '\t'];
const HEADINGS: [&str; 5] = ["key", "name", "setting", "parameter", "field"];

/// A line's number, and its cells.
type Row = (usize, Vec<String>);

/// `text` as an inline table, if it has such rows.
pub(super) fn inline_table(text: &str) -> Result<Option<String>> {
    let is_data =
        |line: &str| !line.trim_start().starts_with(['#', '%']) && !line.starts_with("sep=");
    let rows_by = |separator| {
        let lines = (1..).zip(text.lines()).filter(|(_, line)| is_data(line));
        let cells = |line| Vec::from_iter(split_quoted(line, separator).map(String::from));
        let rows = lines.map(|(number, line)| (number, cells(line)));
        let rows: Vec<Row> = rows.filter(|(_, cells)| filled(cells).next().is_some()).collect();
        (separator, rows)
    };
    let settings = |(_, rows): &(char, Vec<Row>)| {
        let is_setting = |row: &&Row| {
            filled(&row.1).count() > 1 && filled(&row.1).next().is_some_and(|it| is_key(it))
        };
        rows.iter().filter(is_setting).count()
    };
    let best = SEPARATORS.into_iter().map(rows_by).max_by_key(settings);
    let Some((separator, rows)) = best.filter(|best| settings(best) > 0) else { return Ok(None) };
    if rows.iter().any(|(_, cells)| filled(cells).take(1).any(|first| first.contains('='))) {
        return Ok(None);
    }
    let rows = under_headings(&rows).unwrap_or_else(|| without_headings(rows));

    let (mut toml, mut at_line) = (String::from("{"), 1);
    for (line, cells) in rows {
        let (key, values) = (&cells[0], filled(&cells[1..]));
        let values = values.map(|cell| value(line, cell, separator)).collect::<Result<Vec<_>>>()?;
        let value = match &values[..] {
            _ if !is_key(key) => {
                bail!(
                    "line {line}: {key:?} is no key; a row is a key and its values, \
                     and a title needs the headings key and value under it"
                )
            }
            [] => bail!("line {line}: {key} has no value"),
            [one] => one.clone(),
            several => format!("[{}]", several.join(", ")),
        };
        toml += &format!("{}{key} = {value},", "\n".repeat(line - at_line));
        at_line = line;
    }
    Ok(Some(toml + "}"))
}

fn filled(cells: &[String]) -> impl Iterator<Item = &String> {
    cells.iter().filter(|cell| !cell.is_empty())
}

/// Each key and its values, if headings say where they are. What is above those is a title, and
/// what is under others a note.
fn under_headings(rows: &[Row]) -> Option<Vec<Row>> {
    let columns = |(place, (_, cells)): (usize, &Row)| {
        let find = |is_it: fn(&str) -> bool| cells.iter().position(|it| is_it(&it.to_lowercase()));
        Some((place, find(|it| HEADINGS.contains(&it))?, find(|it| it.starts_with("value"))?))
    };
    let (place, key, first) = rows.iter().enumerate().find_map(columns)?;
    let is_other =
        |heading: &String| !heading.is_empty() && !heading.to_lowercase().starts_with("value");
    let width = rows[place].1[first..].iter().position(is_other).unwrap_or(usize::MAX);
    let setting = |(line, cells): &Row| {
        let values = cells.iter().skip(first).take(width).cloned();
        (*line, [cells.get(key).cloned().unwrap_or_default()].into_iter().chain(values).collect())
    };
    Some(rows[place + 1..].iter().map(setting).collect())
}

/// There is no title then, or a misspelt setting could pass for one.
fn without_headings(mut rows: Vec<Row>) -> Vec<Row> {
    rows.iter_mut().for_each(|(_, cells)| cells.retain(|cell| !cell.is_empty()));
    match &rows[..] {
        [(_, keys), (line, values)]
            if !is_key(&values[0])
                && keys.len() == values.len()
                && keys.iter().all(|it| is_key(it)) =>
        {
            keys.iter()
                .zip(values)
                .map(|(key, value)| (*line, vec![key.clone(), value.clone()]))
                .collect()
        }
        _ => rows,
    }
}

fn value(line: usize, cell: &str, separator: char) -> Result<String> {
    if cell.contains(',')
        && let Some(fraction) = scalar(&cell.replacen(',', ".", 1))
    {
        // Semicolons separate where the comma is the decimal mark.
        if separator != ';' {
            bail!(
                "line {line}: {cell} may be a fraction or a list; write {fraction}, or a cell for each value"
            );
        }
        return Ok(fraction);
    }
    let is_list = cell.starts_with('[') && DeValue::parse(cell).is_ok();
    Ok(scalar(cell).unwrap_or_else(|| if is_list { cell.into() } else { quoted(cell) }))
}
