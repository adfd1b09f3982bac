//! The kinds of result file, and what their content shows of who wrote them.

use std::path::Path;

use bittrue_files::Origin;
use bittrue_jobs::{FORMAT, VERSION};
use bittrue_rtlgen::sha256;
use serde_json::Value;

use super::report::COEFFICIENTS;

const STAMP: &str = "<!-- bittrue ";
/// As our plots have it.
const LABEL_FONT: &str = "font-family=\"sans-serif\" font-size=\"13.709677419354838\"";
/// Columns that only our tables have side by side.
const COLUMNS: [&str; 4] = [
    "decoder,ebn0_db,blocks,errors,bler,bler_low,bler_high,ber,mean_iterations",
    "seed,domain,drops,subframes",
    "clause,test,frc",
    "case,re,im",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Json,
    Csv,
    Svg,
    Html,
    Junit,
    /// Such as a memory's `.hex`, `.coe` or `.mif`.
    Other,
}

impl Kind {
    /// The kind of a file that bittrue has named.
    pub fn of(name: &str) -> Self {
        match Path::new(name).extension().and_then(|it| it.to_str()) {
            Some("json") => Self::Json,
            Some("csv") => Self::Csv,
            Some("svg") => Self::Svg,
            Some("html") => Self::Html,
            _ => Self::Other,
        }
    }

    /// Markup gets a comment with the versions and its own checksum, before its last tag.
    pub fn stamped(self, mut text: String) -> String {
        if matches!(self, Self::Svg | Self::Html | Self::Junit) {
            text = text.replace(|c| !is_xml_char(c), "\u{fffd}");
            let stamp =
                format!("{STAMP}{VERSION}, format {FORMAT}, sha256 {} -->\n", sha256(&text));
            text.insert_str(text.rfind("</").unwrap_or(0), &stamp);
        }
        text
    }

    /// Only markup carries its own sum, and that of format 1 may lack it too.
    pub fn origin(self, bytes: &[u8]) -> Origin {
        let Ok(text) = str::from_utf8(bytes) else { return Origin::Foreign };
        let has_our_layout = match self {
            _ if text.is_empty() => return Origin::Ours,
            Self::Json => is_our_json(text),
            Self::Csv => is_our_csv(text),
            Self::Svg => {
                text.starts_with("<svg width=")
                    && (text.contains(STAMP) || text.contains(LABEL_FONT))
            }
            Self::Html => {
                text.starts_with("<!DOCTYPE") && text.contains("<p class=\"facts\">bittrue ")
            }
            Self::Junit => text.starts_with("<?xml") && text.contains(STAMP),
            Self::Other => text.lines().next().is_some_and(|line| line.contains(COEFFICIENTS)),
        };
        match is_intact(text) {
            None if has_our_layout => Origin::Plausible,
            Some(true) if has_our_layout => Origin::Ours,
            _ => Origin::Foreign,
        }
    }
}

/// XML 1.0, section 2.2. It cannot hold other characters, even if they are escaped.
fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// Whether a text still has the checksum in its stamp, if it has one.
fn is_intact(text: &str) -> Option<bool> {
    let (before, rest) = text.rsplit_once(STAMP)?;
    let intact = |(stamp, after): (&str, &str)| stamp.ends_with(&sha256([before, after].concat()));
    Some(rest.split_once(" -->\n").is_some_and(intact))
}

/// A result, or link tables, laid out as we do it.
fn is_our_json(text: &str) -> bool {
    serde_json::from_str::<Value>(text).is_ok_and(|document| {
        let keys = document.as_object().into_iter().flat_map(|members| members.keys());
        match Vec::from_iter(keys.take(3).map(String::as_str))[..] {
            ["format", "version", "scenario" | "k"] => format!("{document:#}\n") == text,
            ["format", "receiver", "blocks"] => text.replace('\n', "").eq(&document.to_string()),
            _ => false,
        }
    })
}

/// Our header, and no note, column or line end that an editor or a spreadsheet has added.
fn is_our_csv(text: &str) -> bool {
    let header = text.lines().next().unwrap_or_default();
    let (ends_in_format, format) = (header.ends_with(",format"), FORMAT.to_string());
    let is_ours = |row: csv::Result<csv::StringRecord>| {
        row.is_ok_and(|row| !ends_in_format || row.iter().next_back() == Some(&*format))
    };
    // A run that was interrupted at once has no rows, and so no other columns.
    (text == "format\n" || COLUMNS.iter().any(|columns| header.contains(columns)))
        && !header.contains(",format,")
        && !text.starts_with('\u{feff}')
        && !text.contains('\r')
        && csv::Reader::from_reader(text.as_bytes()).records().all(is_ours)
}
