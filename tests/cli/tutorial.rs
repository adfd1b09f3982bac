//! docs/guides/verify-rtl.md, command by command.

use std::path::Path;

use crate::TestDir;

/// A copy of examples/tutorial. Verilator's makefiles refuse a folder with a space in its name.
pub fn tutorial_dir() -> TestDir {
    let dir = TestDir(tempfile::tempdir().unwrap());
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/tutorial").read_dir().unwrap()
    {
        let file = file.unwrap();
        std::fs::copy(file.path(), dir.path().join(file.file_name())).unwrap();
    }
    dir
}

#[test]
fn each_command_prints_what_the_page_shows() {
    let (dir, page) = (tutorial_dir(), include_str!("../../docs/guides/verify-rtl.md"));
    let blocks = page.split("```console").skip(1).map(|block| block.split_once("```").unwrap().0);
    let mut statuses = Vec::new();
    for step in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
        let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
        statuses.push(i32::from(shown.contains("FAIL")));
        let printed = dir.sh(line).exits(statuses[statuses.len() - 1]).out;
        for piece in shown.split('…') {
            assert!(printed.contains(piece.trim()), "{line} prints\n{printed}\nand not\n{piece}");
        }
    }
    assert!(statuses.contains(&1) && statuses.last() == Some(&0));
}
