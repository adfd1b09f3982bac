//! The self-contained, synthesisable core of a design.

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

/// The generated package, the sources, their list, and the design.
pub fn core(design: &Design) -> Folder {
    let command = format!("bittrue rtl --design {DESIGN_FILE}");
    let mut folder =
        Folder::new(json!({ "command": command, "top": turbo_decoder::BLOCK.module() }));
    add_sources(&mut folder, design, "", "");
    folder
}

/// Adds the design, its sources with `prefix` before their names, and a list that ends in `more`.
pub(crate) fn add_sources(folder: &mut Folder, design: &Design, prefix: &str, more: &str) {
    let package = package(design);
    let mut list = String::new();
    for (name, text) in [("bt_pkg.sv", package.as_str())].iter().chain(bittrue_hdl::SOURCES) {
        list += &format!("{prefix}{name}\n");
        folder.add(format!("{prefix}{name}"), *text);
    }
    folder.add(FILE_LIST, list + more);
    folder.add(DESIGN_FILE, design_to_toml(design));
}
