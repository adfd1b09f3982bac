//! The self-contained, synthesisable core of a design.

mod packaging;
mod vhdl;

use std::iter::once;

use bittrue_fixtures::design_to_toml;
use bittrue_golden::Design;
use serde_json::json;

use crate::Folder;
use crate::package::{package, transport_package};
use crate::vectors::add_roms;
pub use packaging::Packaging;

/// The name of the design's copy in a written folder.
pub const DESIGN_FILE: &str = "design.toml";
/// The name of the list of sources, in the order in which they compile.
pub const FILE_LIST: &str = "files.f";

/// A set of sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The turbo decoder alone.
    Decoder,
    /// The decoder, and the transport channel around it.
    Transport,
}

impl Part {
    /// The smallest that has this module.
    pub fn of_module(module: &str) -> Self {
        let is_its_file = |&(name, _): &(&str, &str)| name.strip_suffix(".sv") == Some(module);
        if bittrue_hdl::SOURCES.iter().any(is_its_file) { Self::Decoder } else { Self::Transport }
    }

    /// The name of its list in a folder that `rtl` wrote.
    pub fn file_list(self) -> &'static str {
        match self {
            Self::Decoder => FILE_LIST,
            Self::Transport => "transport.f",
        }
    }

    /// Why its RTL cannot be built for `design`, if it cannot. Only the model has every binary point,
    /// rounding mode and overflow mode.
    pub fn obstacle(self, design: &Design) -> Option<String> {
        let words = ["coefficient_", "symbol_", "weight_", "demap_", "harq_", "llr_"];
        let mut keys = design.fields().formats.keys().filter(|_| self == Self::Transport);
        let key = keys.find(|key| words.iter().any(|word| key.starts_with(word)))?;
        Some(format!(
            "the transport channel's RTL has only the usual formats, and the design sets {key}"
        ))
    }

    /// Each file's name and text, in the order in which they compile.
    fn sources(self, design: &Design) -> Vec<(&'static str, String)> {
        let (mut sources, generated, written) = match self {
            Self::Decoder => (Vec::new(), ("bt_pkg.sv", package(design)), bittrue_hdl::SOURCES),
            Self::Transport => (
                Self::Decoder.sources(design),
                ("bt_transport_pkg.sv", transport_package(design)),
                bittrue_hdl::TRANSPORT_SOURCES,
            ),
        };
        sources
            .extend(once(generated).chain(written.iter().map(|&(name, text)| (name, text.into()))));
        sources
    }
}

/// The generated packages, the sources, their lists, the design, and what helps to use them.
pub fn core(design: &Design) -> Folder {
    packaged_core(design, &Packaging::default())
}

/// The same with the user's `packaging`.
pub fn packaged_core(design: &Design, packaging: &Packaging) -> Folder {
    let command = format!("bittrue rtl --design {DESIGN_FILE}{}", packaging.options());
    let top = packaging.renamed("bt_turbo_decoder");
    let mut folder = Folder::new(json!({ "command": command, "top": top }));
    let mut add = |name: &str, text: &str| {
        let text = if name.ends_with(".sv") { packaging.headed(text) } else { text.into() };
        folder.add(packaging.renamed(name), packaging.renamed(&text));
    };
    let [decoder, transport] = [Part::Decoder, Part::Transport].map(|part| {
        let part = if part.obstacle(design).is_some() { Part::Decoder } else { part };
        let sources = part.sources(design);
        sources.iter().for_each(|(name, text)| add(name, text));
        add(part.file_list(), &String::from_iter(sources.iter().map(|it| format!("{}\n", it.0))));
        Vec::from_iter(sources.iter().map(|it| format!("      - {}", it.0)))
    });
    let fusesoc = include_str!("bt_turbo_decoder.core.in")
        .replace("@NAME@", &packaging.core_name())
        .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
        .replace("@FILES@", &decoder.join("\n"))
        .replace("@TRANSPORT_FILES@", &transport[decoder.len()..].join("\n"));
    add("bt_turbo_decoder.core", &fusesoc);
    add("bt_turbo_decoder.sdc", include_str!("bt_turbo_decoder.sdc"));
    add("bt_turbo_decoder_pkg.vhd", &vhdl::component(design));
    add("bt_example.sv", include_str!("bt_example.sv"));
    folder.add(DESIGN_FILE, design_to_toml(design));
    add_roms(&mut folder, design);
    folder
}

/// Adds the design, and the sources of `part` with `prefix` before their names. Returns their list.
pub(crate) fn add_sources(
    folder: &mut Folder,
    design: &Design,
    part: Part,
    prefix: &str,
) -> String {
    let mut list = String::new();
    for (name, text) in part.sources(design) {
        list += &format!("{prefix}{name}\n");
        folder.add(format!("{prefix}{name}"), Packaging::default().headed(&text));
    }
    folder.add(DESIGN_FILE, design_to_toml(design));
    list
}
