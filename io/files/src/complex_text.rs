//! Complex numbers as text: `1+2i` from MATLAB and spreadsheets, `(1+2j)` from NumPy, or two columns.

use num_complex::Complex64;

use crate::cells::{is_comment, plain_signs};
use crate::numbers::BadTable;
use crate::{MAX_NUMBERS, parse_numbers};

/// The headings that I and Q may have.
const NAMES: [[&str; 2]; 3] = [["i", "q"], ["re", "im"], ["real", "imag"]];

/// The one vector in `text`, as interleaved real and imaginary parts.
pub fn parse_complex(text: &str) -> Result<Vec<f64>, BadTable> {
    let text = plain_signs(text);
    let lines = || (1..).zip(text.lines()).filter(|(_, line)| !is_comment(line));
    let is_imaginary = |cell: &str| {
        let digits = cell.strip_suffix(['i', 'j']);
        digits.is_some_and(|it| it.ends_with(|c: char| c.is_ascii_digit())) && value(cell).is_some()
    };
    if !lines().any(|(_, line)| cells(line).any(is_imaginary)) {
        let names = NAMES.iter().find(|names| crate::Columns::header(&text, *names).is_some());
        let numbers = parse_numbers(&text, names.unwrap_or(&NAMES[0]), |columns| columns == 2);
        let advice = "samples are two columns, I and Q, or one of values such as 1+2i";
        return numbers.map(|it| it.values).map_err(|why| BadTable(format!("{why}; {advice}")));
    }
    let (mut parts, mut rows, mut wide_line) = (Vec::new(), 0, None);
    let is_title = |line: &str| cells(line).all(|cell| value(cell).is_none());
    for (number, line) in lines().skip_while(|(_, line)| is_title(line)) {
        let before = parts.len();
        for cell in cells(line) {
            let value = value(cell).ok_or_else(|| {
                let cell: String = cell.chars().take(60).collect();
                BadTable(format!("line {number}: {cell:?} is no complex number, such as 1.5+2i"))
            })?;
            if parts.len() == MAX_NUMBERS {
                return Err(BadTable::too_large());
            }
            parts.extend([value.re, value.im]);
        }
        rows += usize::from(parts.len() > before);
        wide_line = wide_line.or((parts.len() > before + 2).then_some(number));
        if let (Some(line), 2..) = (wide_line, rows) {
            return Err(BadTable(format!(
                "line {line} has several values; save one antenna's column alone, with decimal points"
            )));
        }
    }
    Ok(parts)
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    let cells = line.split([',', ';', '\t', '(', ')', '"']).map(str::trim);
    cells.filter(|cell| !cell.is_empty())
}

fn value(cell: &str) -> Option<Complex64> {
    // NumPy's `savetxt` may write both signs, and a spreadsheet writes 1 + 1i as 1+i.
    cell.replace("+-", "-").parse().ok().filter(|value: &Complex64| !value.is_nan())
}
