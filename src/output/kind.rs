//! The kinds of result file, and how ours are told from a user's own.

use std::path::Path;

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

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Json,
    Csv,
    Svg,
    Html,
    Junit,
    /// `.hex`, `.coe` or `.mif`.
    Memory,
}

impl Kind {
    /// That of a file that we have named.
    pub fn of(name: &str) -> Self {
        match Path::new(name).extension().and_then(|it| it.to_str()) {
            Some("json") => Self::Json,
            Some("csv") => Self::Csv,
            Some("svg") => Self::Svg,
            Some("html") => Self::Html,
            _ => Self::Memory,
        }
    }

    /// Markup gets a comment with the versions and its own checksum, before its last tag.
    pub fn stamped(self, mut text: String) -> String {
        if matches!(self, Self::Svg | Self::Html | Self::Junit) {
            // XML cannot hold these, even if they are escaped.
            text = text.replace(|c: char| c < ' ' && !"\t\n\r".contains(c), "\u{fffd}");
            let stamp =
                format!("{STAMP}{VERSION}, format {FORMAT}, sha256 {} -->\n", sha256(&text));
            text.insert_str(text.rfind("</").unwrap_or(0), &stamp);
        }
        text
    }

    /// Whether `bytes` are such a file as we write, with nothing of a user's in it.
    pub fn is_untouched(self, bytes: &[u8]) -> bool {
        let Ok(text) = str::from_utf8(bytes) else { return false };
        // The first releases wrote no stamp.
        let is_stamped = |is_early: bool| is_intact(text).unwrap_or(is_early);
        match self {
            Self::Json => is_our_json(text),
            Self::Csv => is_our_csv(text),
            Self::Svg => text.starts_with("<svg width=") && is_stamped(text.contains(LABEL_FONT)),
            Self::Html => {
                text.starts_with("<!DOCTYPE")
                    && is_stamped(text.contains("<p class=\"facts\">bittrue "))
            }
            Self::Junit => text.starts_with("<?xml") && is_stamped(false),
            Self::Memory => text.lines().next().is_some_and(|line| line.contains(COEFFICIENTS)),
        }
    }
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
