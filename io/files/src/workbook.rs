//! An Excel workbook as text: a line for each row, and tabs between the cells.

use std::io::Cursor;

use anyhow::{Context, Result, ensure};
use calamine::{DataRef, Reader, Xlsx};

use crate::{Limit, guarded};

const DAMAGED: &str = "this workbook is damaged";
/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

/// The text of the workbook's only sheet that is not empty.
pub(crate) fn text(bytes: &[u8], limit: Limit) -> Result<String> {
    let read = || {
        let mut workbook = Xlsx::new(Cursor::new(bytes)).context(DAMAGED)?;
        let mut found: Option<(String, String)> = None;
        for name in workbook.sheet_names() {
            let text = sheet(&mut workbook, &name, limit)?;
            match &found {
                _ if text.is_empty() => {}
                None => found = Some((name, text)),
                Some((first, _)) => anyhow::bail!(
                    "the sheets {first:?} and {name:?} both have cells; save one of them alone"
                ),
            }
        }
        Ok(found.map(|(_, text)| text).unwrap_or_default())
    };
    guarded(read).context(DAMAGED)?
}

fn sheet(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, limit: Limit) -> Result<String> {
    let mut cells = workbook.worksheet_cells_reader(name).context(DAMAGED)?;
    let (mut text, mut last) = (String::new(), (0, 0));
    while let Some(cell) = cells.next_cell().context(DAMAGED)? {
        let content = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => number.to_string(),
            DataRef::Bool(flag) => flag.to_string(),
            DataRef::String(text) => text.clone(),
            DataRef::SharedString(text) => text.to_string(),
            DataRef::Error(error) => error.to_string(),
            // A date's serial number would be mistaken for a value.
            _ => "a date or a time".into(),
        };
        let (row, column) = cell.get_position();
        ensure!((row, column) >= last && row < MAX_ROWS && column < MAX_COLUMNS, DAMAGED);
        text += &"\n".repeat((row - last.0) as usize);
        text += &"\t".repeat((if row > last.0 { column } else { column - last.1 }) as usize);
        text += &content.replace(char::is_control, " ");
        limit.check(text.len() as u64)?;
        last = (row, column);
    }
    Ok(text)
}
