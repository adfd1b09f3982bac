//! Finds the modules and packages that a block uses, so that edits to others need no rebuild.

use std::collections::BTreeSet;

/// The words that start a design element, or that reach into one from outside.
const KEYWORDS: [&str; 8] =
    ["module", "macromodule", "package", "interface", "program", "primitive", "config", "bind"];

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

/// The name of the module or package that `piece` is, if it is surely nothing else.
fn name_of(piece: &str) -> Option<&str> {
    let all = Vec::from_iter(words(piece));
    let [kind @ ("module" | "package"), name, ref inside @ .., end] = all[..] else { return None };
    let is_plain = |word: &&str| !KEYWORDS.contains(word) && *word != end;
    // An escaped name may hold any character, and a lifetime stands before the name.
    let is_named = !piece.contains(['\\', '`']) && !["automatic", "static"].contains(&name);
    let is_whole = piece.trim_start().starts_with(kind) && end.strip_prefix("end") == Some(kind);
    let ends_there =
        piece[piece.find(name)? + name.len()..].starts_with([' ', '\n', ';', '(', '#']);
    (is_named && is_whole && ends_there && inside.iter().all(is_plain)).then_some(name)
}

/// Preprocessed `text` without the modules and packages that `top` cannot reach. What is not
/// understood is kept: too much costs a rebuild, but too little would reuse a stale build.
pub(crate) fn used_sources(text: &str, top: &str) -> String {
    let mut pieces = vec![String::new()];
    // The first line of each of a core's sources changes nothing that is built.
    for line in text.lines().filter(|it| it.trim() != "/*verilator lint_off TIMESCALEMOD*/") {
        pieces.last_mut().expect("there is one").extend([line, "\n"]);
        if ["endmodule", "endpackage"].contains(&line.trim()) {
            pieces.push(String::new());
        }
    }
    let mut unreached = Vec::from_iter(pieces.iter().map(|piece| name_of(piece)));
    let mut named = BTreeSet::from([top]);
    let unknown = pieces.iter().zip(&unreached).filter(|(_, name)| name.is_none());
    named.extend(unknown.flat_map(|(piece, _)| words(piece)));
    while let Some(next) = unreached.iter().position(|it| it.is_some_and(|it| named.contains(it))) {
        unreached[next] = None;
        named.extend(words(&pieces[next]));
    }
    pieces.iter().zip(unreached).filter(|(_, name)| name.is_none()).map(|it| &**it.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TOP: &str = "module top;\n  part #(p::N) u ();\nendmodule\n";

    #[test]
    fn only_what_the_top_cannot_reach_is_left_out() {
        let used = "package q;\nendpackage\npackage p;\nint N = q::M;\nendpackage\nmodule part;\nendmodule\n";
        let others = "package r;\nendpackage\nmodule whole;\n  top u (r::X);\nendmodule\n";
        assert_eq!(used_sources(&[used, others, TOP].concat(), "top"), [used, TOP].concat());
    }

    #[test]
    fn whatever_might_reach_the_top_stays() {
        for odd in [
            "module other;\n  bind top spy u ();\nendmodule\nmodule spy;\nendmodule\n",
            "module other;\nendmodule module part;\nendmodule\n",
            "module other;\nendmodule : other\nmodule part;\nendmodule\n",
            "localparam int N = 1;\nmodule other;\nendmodule\n",
            "module automatic part;\nendmodule\n",
            "module \\part ;\nendmodule\n",
            "module other;\n`timescale 1ns/1ps\nendmodule\n",
            "module odd$name;\nendmodule\n",
        ] {
            assert_eq!(used_sources(&[odd, TOP].concat(), "top"), [odd, TOP].concat());
        }
    }
}
