//! The layout that docs/architecture.md describes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// For each module in one folder, the sibling modules that it imports.
type Uses = BTreeMap<String, BTreeSet<String>>;

pub fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into()
}

fn first_word(text: &str) -> String {
    text.chars().take_while(|&it| it.is_alphanumeric() || it == '_').collect()
}

/// The names that follow `prefix` in the code under `path`, without its comments and tests.
/// A `$crate` path in a macro is skipped, because it belongs to the macro's caller.
fn named_after(prefix: &str, path: &Path) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for file in sources(path).iter().filter(|file| stem(file) != "tests") {
        let text = fs::read_to_string(file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        for line in
            code.filter(|line| !line.trim_start().starts_with("//") && !line.contains("$crate"))
        {
            for rest in line.split(prefix).skip(1) {
                let list = rest.strip_prefix('{').map(|list| list.split(", ").collect());
                names.extend(list.unwrap_or(vec![rest]).into_iter().map(first_word));
            }
        }
    }
    names
}

/// Checks `folder`, which is the module `path`, and then each folder in it.
fn assert_no_cycle(folder: &Path, path: &str) {
    let members = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let members =
        Vec::from_iter(members.filter(|it| !["lib", "mod", "tests"].contains(&&*stem(it))));
    let mut uses = Uses::new();
    for member in &members {
        let mut used = named_after(path, member);
        if member.is_file() {
            used.extend(named_after("super::", member));
        }
        used.remove(&stem(member));
        // Importing a re-export from the parent would hide which sibling the name comes from.
        let hidden = used.iter().find(|name| !members.iter().any(|it| stem(it) == **name));
        assert!(hidden.is_none(), "{} takes {hidden:?} from {path}", member.display());
        uses.insert(stem(member), used);
    }
    while let Some(leaf) =
        uses.keys().find(|name| uses[*name].iter().all(|it| !uses.contains_key(it))).cloned()
    {
        uses.remove(&leaf);
    }
    assert!(uses.is_empty(), "in {path}, these use each other: {uses:#?}");
    for member in members.iter().filter(|member| member.is_dir()) {
        assert_no_cycle(member, &format!("{path}{}::", stem(member)));
    }
}

#[test]
fn the_model_and_explore_have_no_import_cycle() {
    for folder in ["golden/src", "sim/explore/src"] {
        assert_no_cycle(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), "crate::");
    }
}
