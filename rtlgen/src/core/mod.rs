//! The self-contained, synthesisable core of a design.

use std::iter::once;

use bittrue_fixtures::design_to_toml;
use bittrue_golden::Design;
use serde_json::json;

use crate::blocks::turbo_decoder;
use crate::folder::Folder;
use crate::package::package;

/// The name of the design's copy in a written folder.
pub const DESIGN_FILE: &str = "design.toml";
/// The name of the list of sources, in the order in which they compile.
pub const FILE_LIST: &str = "files.f";
const PACKAGE: &str = "bt_pkg.sv";

/// The generated package, the sources, their list, the design, and what helps to use them.
pub fn core(design: &Design) -> Folder {
    let command = format!("bittrue rtl --design {DESIGN_FILE}");
    let mut folder =
        Folder::new(json!({ "command": command, "top": turbo_decoder::BLOCK.module() }));
    add_sources(&mut folder, design, "", "");
    let names = bittrue_hdl::SOURCES.iter().map(|&(name, _)| name);
    let files: Vec<_> = once(PACKAGE).chain(names).map(|name| format!("      - {name}")).collect();
    let fusesoc = include_str!("bt_turbo_decoder.core.in")
        .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
        .replace("@FILES@", &files.join("\n"));
    folder.add("bt_turbo_decoder.core", fusesoc);
    folder.add("bt_turbo_decoder.sdc", include_str!("bt_turbo_decoder.sdc"));
    folder.add("bt_example.sv", include_str!("bt_example.sv"));
    folder
}

/// Adds the design, its sources with `prefix` before their names, and a list that ends in `more`.
pub(crate) fn add_sources(folder: &mut Folder, design: &Design, prefix: &str, more: &str) {
    let package = package(design);
    let mut list = String::new();
    for (name, text) in [(PACKAGE, package.as_str())].iter().chain(bittrue_hdl::SOURCES) {
        list += &format!("{prefix}{name}\n");
        folder.add(format!("{prefix}{name}"), *text);
    }
    folder.add(FILE_LIST, list + more);
    folder.add(DESIGN_FILE, design_to_toml(design));
}
