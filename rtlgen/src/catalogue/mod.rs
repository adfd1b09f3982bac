//! The block catalogue: one [`Entry`] for each block, and no other list of blocks.
//!
//! The commands, the Python package, the C library and the manual's block reference all derive
//! from it. docs/architecture.md shows how to add an entry.

mod bare;
pub(crate) mod coverpoints;
mod downlink;
mod settings;
mod signals;
pub(crate) mod sizes;
pub(crate) mod transport;
pub(crate) mod turbo;
pub(crate) mod uplink;

use anyhow::{Context, Result};
use bittrue_files::suggestion;

use crate::entry::Entry;

/// Each family's title, and its entries. RTL blocks come before those that instantiate them.
const FAMILIES: &[(&str, &[&[Entry]])] = &[
    ("The turbo decoder", turbo::ENTRIES),
    ("The transport channel (DL-SCH)", transport::ENTRIES),
    ("The downlink", downlink::ENTRIES),
    ("The uplink (PUSCH)", &[uplink::ENTRIES]),
    ("Bare blocks", &[bare::ENTRIES]),
];

/// The whole turbo decoder.
pub const TURBO_DECODER: &Entry = named("turbo_decoder");
/// The whole receiver of the shared channel.
pub const DLSCH_RECEIVER: &Entry = named("dlsch_receiver");

/// Each family's title, and its blocks.
pub fn families() -> impl Iterator<Item = (&'static str, impl Iterator<Item = &'static Entry>)> {
    FAMILIES.iter().map(|&(title, files)| (title, files.iter().copied().flatten()))
}

/// Every block.
pub fn all() -> impl Iterator<Item = &'static Entry> {
    families().flat_map(|(_, entries)| entries)
}

/// The blocks that have RTL, bottom-up.
pub fn with_rtl() -> impl Iterator<Item = &'static Entry> {
    all().filter(|entry| entry.rtl().is_some())
}

/// Those of them that are [optional](crate::entry::Rtl::is_optional), and the others.
pub fn optional_and_usual() -> (Vec<&'static Entry>, Vec<&'static Entry>) {
    with_rtl().partition(|entry| entry.rtl().is_some_and(|rtl| rtl.is_optional))
}

/// The block that `text` names, in any letter case, by an alias, or by its module.
pub fn lookup(text: &str) -> Option<&'static Entry> {
    let name = text.to_lowercase().replace('-', "_");
    let name = name.trim_start_matches("bt_");
    all().find(|entry| entry.name == name || entry.aliases.contains(&name))
}

/// The entry with exactly this name, for use in constants.
pub(crate) const fn named(name: &str) -> &'static Entry {
    let (mut family, mut file, mut entry) = (0, 0, 0);
    loop {
        let files = FAMILIES[family].1;
        if file == files.len() {
            (family, file) = (family + 1, 0);
        } else if entry == files[file].len() {
            (file, entry) = (file + 1, 0);
        } else if files[file][entry].name.eq_ignore_ascii_case(name) {
            return &files[file][entry];
        } else {
            entry += 1;
        }
    }
}

/// `lookup`, or an error that suggests a name.
pub fn find(text: &str) -> Result<&'static Entry> {
    lookup(text).with_context(|| format!("no such block; {}", suggest(text, all())))
}

/// The block whose RTL does the work of the one that `text` names.
pub fn find_rtl(text: &str) -> Result<&'static Entry> {
    let own = lookup(text).and_then(|entry| entry.rtl_block.map_or(Some(entry), lookup));
    own.filter(|entry| entry.rtl().is_some())
        .with_context(|| format!("no such RTL block; {}", suggest(text, with_rtl())))
}

fn suggest(text: &str, entries: impl Iterator<Item = &'static Entry>) -> String {
    suggestion(text, "blocks", &Vec::from_iter(entries.map(|entry| entry.name)))
}
