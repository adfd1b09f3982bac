//! The words for the downlink's choices, in records and in options alike.

use anyhow::{Result, bail};
use bittrue_golden::downlink::{CyclicPrefix, DciFormat, Detector, McsTable, Scheme};

fn choose<T: Copy>(what: &str, word: &str, choices: &[(&str, T)]) -> Result<T> {
    match choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.trim())) {
        Some(&(_, choice)) => Ok(choice),
        None => bail!(
            "{what} is {word:?}, but must be one of {}",
            choices.iter().map(|it| it.0).collect::<Vec<_>>().join(", ")
        ),
    }
}

pub fn prefix(word: &str) -> Result<CyclicPrefix> {
    choose(
        "cp",
        word,
        &[CyclicPrefix::Normal, CyclicPrefix::Extended].map(|prefix| (prefix_name(prefix), prefix)),
    )
}

pub fn prefix_name(prefix: CyclicPrefix) -> &'static str {
    if prefix == CyclicPrefix::Normal { "normal" } else { "extended" }
}

pub fn dci_format_name(format: DciFormat) -> &'static str {
    if format == DciFormat::Format1A { "1A" } else { "1C" }
}

pub fn mcs_table(word: &str) -> Result<McsTable> {
    choose("mcs_table", word, &[("64qam", McsTable::Qam64), ("256qam", McsTable::Qam256)])
}

pub fn detector(word: &str) -> Result<Detector> {
    choose("detector", word, &[("mmse", Detector::Mmse), ("zf", Detector::ZeroForcing)])
}

/// `index` is the codebook's, or for DMRS the scrambling identity.
pub fn scheme(word: &str, layers: usize, index: usize) -> Result<Scheme> {
    let choices = [
        ("single", Scheme::Single),
        ("diversity", Scheme::Diversity),
        ("cdd", Scheme::Cdd { layers }),
        ("spatial", Scheme::Codebook { layers, index }),
        ("dmrs", Scheme::Dmrs { layers, scrambling_id: index != 0 }),
    ];
    choose("scheme", word, &choices)
}
