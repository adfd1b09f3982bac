//! The guides' console sessions, command by command.

use std::fs;
use std::path::Path;

use crate::TestDir;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A copy of examples/tutorial, and of the samples. Verilator's makefiles refuse a folder with a
/// space in its name.
pub fn tutorial_dir() -> TestDir {
    let dir = TestDir(tempfile::tempdir().unwrap());
    let copy = "cp \"$ROOT\"/examples/tutorial/* . && cp -r \"$ROOT/examples\" . && \
                mkdir fixtures && cp -r \"$ROOT/fixtures/samples\" fixtures";
    assert!(dir.shell(copy).env("ROOT", ROOT).status().unwrap().success());
    dir
}

/// Runs each `$` line of the guide's console blocks, and returns the exit statuses. Each must print
/// what the page shows, where `…` stands for anything.
fn follow(guide: &str) -> Vec<i32> {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/guides").join(guide)).unwrap();
    let blocks = page.split("```console").skip(1).map(|block| block.split_once("```").unwrap().0);
    let (dir, mut statuses) = (tutorial_dir(), Vec::new());
    for step in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
        let (line, shown) = match step.contains("<<'END'") {
            true => (step, ""),
            false => step.split_once('\n').unwrap_or((step, "")),
        };
        let status = i32::from(shown.contains("FAIL"));
        let printed = dir.sh(line).exits(status).out;
        for piece in shown.split('…') {
            assert!(printed.contains(piece.trim()), "{line} prints\n{printed}\nand not\n{piece}");
        }
        statuses.push(status);
    }
    statuses
}

#[test]
fn the_guide_to_verify_goes_from_a_failure_to_a_pass() {
    let statuses = follow("verify-rtl.md");
    assert!(statuses.contains(&1) && statuses.last() == Some(&0));
}

#[test]
#[ignore = "slow"]
fn the_guide_to_other_arithmetic_goes_from_a_source_to_a_loss() {
    assert_eq!(follow("own-arithmetic.md"), [0, 0, 0, 0, 1, 0, 0]);
}

#[test]
#[ignore = "slow"]
fn the_other_guides_show_real_output() {
    for guide in ["test-vectors.md", "fixed-vs-float.md", "decoder-core.md", "recordings.md"] {
        assert!(!follow(guide).is_empty(), "{guide}");
    }
}
