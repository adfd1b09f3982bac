//! Lists the sources, each after those that it uses.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The files that are not listed yet, by the name of their module or package.
type Files = BTreeMap<String, PathBuf>;

fn find(folder: &Path, files: &mut Files) -> io::Result<()> {
    for entry in folder.read_dir()? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if path.is_dir() && name != "target" {
            find(&path, files)?;
        } else if let Some(unit) = name.strip_suffix(".sv").filter(|it| it.starts_with("bt_")) {
            let other = files.insert(unit.into(), path);
            assert!(other.is_none(), "two files are called {name}");
        }
    }
    Ok(())
}

/// Moves `unit` from `files` to `list`, after all that it names.
fn take(unit: &str, files: &mut Files, list: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    let Some(path) = files.remove(unit) else { return Ok(()) };
    for line in fs::read_to_string(&path)?.lines() {
        let code = line.split("//").next().unwrap_or_default();
        for word in code.split(|it: char| !it.is_alphanumeric() && it != '_') {
            take(word, files, list)?;
        }
    }
    list.push((format!("{unit}.sv"), path));
    Ok(())
}

fn main() -> io::Result<()> {
    let [root, out] =
        ["CARGO_MANIFEST_DIR", "OUT_DIR"].map(|name| PathBuf::from(env::var_os(name).expect(name)));
    println!("cargo::rerun-if-changed=.");
    let mut files = Files::new();
    find(&root, &mut files)?;
    for (name, folder) in [("decoder.rs", root.join("turbo")), ("others.rs", root)] {
        let mut list = Vec::new();
        for (unit, _) in files.clone().iter().filter(|(_, path)| path.starts_with(&folder)) {
            take(unit, &mut files, &mut list)?;
        }
        list.sort_by_key(|(name, _)| !name.ends_with("_pkg.sv"));
        let rows = list.iter().map(|(name, path)| format!("({name:?}, include_str!({path:?})),\n"));
        fs::write(out.join(name), format!("&[{}]", String::from_iter(rows)))?;
    }
    Ok(())
}
