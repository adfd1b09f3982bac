//! The self-contained, synthesisable core of a design.

mod packaging;
mod registers;
mod turbo_registers;
mod vhdl;

use bittrue_fixtures::design_to_toml;
use bittrue_golden::Design;
use serde_json::json;

use crate::Folder;
use crate::package::{package, transport_package};
use crate::vectors::add_roms;
pub use packaging::Packaging;
use turbo_registers::turbo_registers;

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

    /// The name and text of each file that it adds, in the order in which they compile.
    fn own_sources(self, design: &Design) -> Vec<(&'static str, String)> {
        let (mut sources, written) = match self {
            Self::Decoder => (
                vec![
                    ("bt_pkg.sv", package(design)),
                    ("bt_turbo_map_pkg.sv", turbo_registers(design).package()),
                ],
                bittrue_hdl::SOURCES,
            ),
            Self::Transport => (
                vec![("bt_transport_pkg.sv", transport_package(design))],
                bittrue_hdl::TRANSPORT_SOURCES,
            ),
        };
        sources.extend(written.iter().map(|&(name, text)| (name, text.into())));
        sources
    }

    /// Adds those files, with `path` before their names. Returns the names, with `path`.
    fn add_to(
        self,
        folder: &mut Folder,
        design: &Design,
        (path, packaging): (&str, &Packaging),
    ) -> Vec<String> {
        let add = |(name, text): (&str, String)| {
            let name = format!("{path}{}", packaging.renamed(name));
            folder.add(&*name, packaging.renamed(&packaging.headed(&text)));
            name
        };
        self.own_sources(design).into_iter().map(add).collect()
    }
}

fn lines(before: &str, names: &[String]) -> String {
    names.iter().map(|name| format!("{before}{name}\n")).collect()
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
    let [decoder, transport] = [Part::Decoder, Part::Transport].map(|part| {
        let is_built = part.obstacle(design).is_none();
        if is_built { part.add_to(&mut folder, design, ("", packaging)) } else { Vec::new() }
    });
    folder.add(FILE_LIST, lines("", &decoder));
    if !transport.is_empty() {
        folder.add(Part::Transport.file_list(), lines("", &decoder) + &lines("", &transport));
    }
    let mut add = |name, text: &str| folder.add(packaging.renamed(name), packaging.renamed(text));
    let fusesoc = include_str!("bt_turbo_decoder.core.in")
        .replace("@NAME@", &packaging.core_name())
        .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
        .replace("@FILES@", lines("      - ", &decoder).trim_end())
        .replace("@TRANSPORT_FILES@", lines("      - ", &transport).trim_end());
    add("bt_turbo_decoder.core", &fusesoc);
    add("bt_turbo_decoder.sdc", include_str!("bt_turbo_decoder.sdc"));
    add("bt_turbo_decoder_pkg.vhd", &vhdl::component(design));
    add("bt_turbo_decoder_axi.sdc", include_str!("bt_turbo_decoder_axi.sdc"));
    add("bt_turbo_registers.h", &turbo_registers(design).c_header());
    add("bt_example.sv", &packaging.headed(include_str!("bt_example.sv")));
    folder.add(DESIGN_FILE, design_to_toml(design));
    add_roms(&mut folder, design);
    folder
}

/// Adds the design, and the sources of `part` with `path` before their names. Returns their list.
pub(crate) fn add_sources(folder: &mut Folder, design: &Design, part: Part, path: &str) -> String {
    let place = (path, &Packaging::default());
    let mut names = Part::Decoder.add_to(folder, design, place);
    if part == Part::Transport {
        names.extend(part.add_to(folder, design, place));
    }
    folder.add(DESIGN_FILE, design_to_toml(design));
    lines("", &names)
}
