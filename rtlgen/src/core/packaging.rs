//! What fits a core into the user's project: the prefix of its names, and its timescale.

use anyhow::{Result, ensure};

/// Every module and package of the sources starts with this and an underscore.
const USUAL_PREFIX: &str = "bt";
const USUAL_MACRO_PREFIX: &str = "BT";
/// The sources have no delays, so they are right with any timescale of the files beside them.
const ANY_TIMESCALE: &str = "/* verilator lint_off TIMESCALEMOD */";

/// How a core's files are named and headed.
#[derive(Clone, Debug, Default)]
pub struct Packaging {
    prefix: Option<String>,
    timescale: Option<String>,
}

impl Packaging {
    /// With `prefix` in place of `bt` in every name, so that several cores can be in one design.
    pub fn with_prefix(self, prefix: &str) -> Result<Self> {
        let prefix = prefix.strip_suffix('_').unwrap_or(prefix);
        let is_word = |it: &str| !it.is_empty() && it.chars().all(|it| it.is_ascii_alphanumeric());
        ensure!(
            prefix.starts_with(|it: char| it.is_ascii_alphabetic())
                && prefix.split('_').all(is_word),
            "the prefix {prefix:?} must start with a letter, and have only letters, digits and single underscores"
        );
        Ok(Self { prefix: Some(prefix.into()).filter(|it| it != USUAL_PREFIX), ..self })
    }

    /// With a directive for `timescale`, such as `1ns/1ps`, in every source.
    pub fn with_timescale(self, timescale: &str) -> Result<Self> {
        let timescale = timescale.to_lowercase().replace(' ', "");
        let exponent = |time: &str| {
            let (number, unit) = time.split_at(time.find(|it: char| !it.is_ascii_digit())?);
            let unit = ["fs", "ps", "ns", "us", "ms", "s"].iter().position(|&it| it == unit)?;
            Some(3 * unit + ["1", "10", "100"].iter().position(|&it| it == number)?)
        };
        let exponents = timescale.split_once('/').and_then(|(a, b)| exponent(a).zip(exponent(b)));
        ensure!(
            exponents.is_some_and(|(unit, precision)| unit >= precision),
            "the timescale {timescale:?} must be a unit and a precision that is no coarser, such as 1ns/1ps"
        );
        Ok(Self { timescale: Some(timescale), ..self })
    }

    /// `text` with its prefix at the start of every name.
    pub fn renamed(&self, text: &str) -> String {
        let Some(prefix) = &self.prefix else { return text.into() };
        let word = |word: &str| match word.split_once('_') {
            Some((USUAL_PREFIX, rest)) => format!("{prefix}_{rest}"),
            Some((USUAL_MACRO_PREFIX, rest)) => format!("{}_{rest}", prefix.to_uppercase()),
            _ => word.into(),
        };
        text.split_inclusive(|it: char| !it.is_alphanumeric() && it != '_').map(word).collect()
    }

    /// A SystemVerilog source with its first line.
    pub(super) fn headed(&self, source: &str) -> String {
        match &self.timescale {
            Some(timescale) => format!("`timescale {timescale}\n{source}"),
            None => format!("{ANY_TIMESCALE}\n{source}"),
        }
    }

    /// The name of the FuseSoC core.
    pub(super) fn core_name(&self) -> String {
        self.prefix.iter().map(|it| format!("{it}_")).collect::<String>() + "turbo_decoder"
    }

    /// The options of `bittrue rtl` that give it.
    pub(super) fn options(&self) -> String {
        let all = [("prefix", &self.prefix), ("timescale", &self.timescale)];
        all.iter().filter_map(|(name, it)| Some(format!(" --{name} {}", it.as_ref()?))).collect()
    }
}
