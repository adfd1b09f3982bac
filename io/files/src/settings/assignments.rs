//! Lines that are nearly TOML: from MATLAB, Python, a word processor, or a spreadsheet's one column.

use toml::de::{DeTable, DeValue};

use super::{is_key, quoted, scalar};
use crate::cells::split_quoted;

/// `text`, with each unambiguous line converted to TOML.
pub(super) fn mended(text: &str) -> String {
    let mut is_in_prose = false;
    let lines = text.lines().map(|line| {
        let was_in_prose = is_in_prose;
        is_in_prose ^= (line.matches("\"\"\"").count() + line.matches("'''").count()) % 2 == 1
            && (was_in_prose || !line.starts_with('"'));
        let is_left = was_in_prose || is_in_prose || is_toml(line);
        (!is_left).then(|| mend(line)).flatten().unwrap_or_else(|| line.into())
    });
    lines.collect::<Vec<_>>().join("\n")
}

fn is_toml(line: &str) -> bool {
    DeTable::parse(line).is_ok()
}

fn mend(line: &str) -> Option<String> {
    let line = line.replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'").replace('\u{a0}', " ");
    let bare = |text: &str| text.trim().trim_end_matches([';', ',', '\t', ' ']).to_string();
    // A spreadsheet quotes a cell that has quotes or commas.
    let line = match &Vec::from_iter(split_quoted(&bare(&line), '\t'))[..] {
        [cell] if line.starts_with('"') && cell.contains('=') => cell.to_string(),
        _ => line,
    };
    let statement = bare(without_comment(&line));
    if is_toml(&statement) {
        return Some(statement);
    }
    let (key, text) = statement.split_once('=').filter(|(key, _)| is_key(key.trim()))?;
    Some(format!("{key}= {}", list(text.trim()).or_else(|| value(text.trim()))?))
}

fn without_comment(line: &str) -> &str {
    let mut quote = None;
    let starts_comment = |c: char| {
        match quote {
            None if matches!(c, '"' | '\'') => quote = Some(c),
            Some(open) if open == c => quote = None,
            _ => {}
        }
        quote.is_none() && matches!(c, '#' | '%')
    };
    line.split(starts_comment).next().unwrap_or(line)
}

/// Such as `[1 2 3]`, `{'zf', 'mmse'}` or `(0.5, 1)`.
fn list(text: &str) -> Option<String> {
    let inside = text.strip_prefix(['[', '{', '('])?.strip_suffix([']', '}', ')'])?;
    let items: Vec<_> = match inside.contains(',') {
        true => inside.split(',').map(str::trim).collect(),
        false => inside.split([' ', ';']).filter(|item| !item.is_empty()).collect(),
    };
    Some(format!("[{}]", items.into_iter().map(value).collect::<Option<Vec<_>>>()?.join(", ")))
}

fn value(text: &str) -> Option<String> {
    let is_word = |text: &str| {
        !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-+.:/\\".contains(c))
    };
    let in_quotes = || text.strip_prefix('"')?.strip_suffix('"').filter(|it| !it.contains('"'));
    scalar(text)
        .or_else(|| is_word(text).then(|| quoted(text)))
        .or_else(|| DeValue::parse(text).is_ok().then(|| text.into()))
        // The backslashes of a Windows path are no escapes.
        .or_else(|| in_quotes().map(quoted))
}
