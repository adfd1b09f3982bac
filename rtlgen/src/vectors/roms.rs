//! A streaming design's tables, as memory files.

use std::fmt::Write;

use bittrue_golden::Design;
use bittrue_golden::internals::{Rom, roms};

use super::memory_files::Table;
use crate::Folder;
use crate::case::Beats;
use crate::interface::{Field, Stream};

/// Adds the folder `roms`, with an index, if `design` has tables.
pub(crate) fn add_roms(folder: &mut Folder, design: &Design) {
    let mut index = String::new();
    for Rom { name, about, values } in roms(design) {
        let Some((codes, format)) = values.codes() else { continue };
        let names: &[_] = if values.is_complex() { &["re", "im"] } else { &["value"] };
        let stream = Stream::output(names.iter().map(|name| Field::signed(name, format.bits())));
        let beats: Beats = codes.chunks(names.len()).map(|it| it.iter().copied()).collect();
        let fraction_bits = format.fraction_bits();
        let word = format!("Q{}.{fraction_bits}", format.bits() - fraction_bits);
        let _ = writeln!(index, "{name}: {} entries in {word}. {about}", beats.len());
        let table = Table { stream: &stream, cases: &[beats] };
        for (extension, text) in table.files(&format!("{word}. {about}")) {
            folder.add(format!("roms/{name}.{extension}"), text);
        }
    }
    if !index.is_empty() {
        folder.add("roms/index.txt", index);
    }
}
