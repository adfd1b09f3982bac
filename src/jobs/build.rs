//! Sets `SOURCE_DIGEST`, by which shards tell builds of one version number apart.

use std::path::Path;
use std::{fs, io};

use sha2::{Digest, Sha256};

/// All that a result depends on. A packaged crate has none of them beside it, and its version says all.
const SOURCES: [&str; 5] = ["golden/src", "sim/src", "sim/scenario/src", "src/jobs", "hdl"];

fn add(path: &Path, digest: &mut Sha256) -> io::Result<()> {
    if path.is_dir() {
        let mut paths =
            path.read_dir()?.map(|it| Ok(it?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        paths.iter().try_for_each(|path| add(path, digest))?;
    } else if path.extension().is_some_and(|it| it == "rs" || it == "sv") {
        digest.update(fs::read_to_string(path)?.replace('\r', ""));
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut digest = Sha256::new();
    for folder in SOURCES.map(|it| Path::new("../..").join(it)).iter().filter(|it| it.exists()) {
        println!("cargo::rerun-if-changed={}", folder.display());
        add(folder, &mut digest)?;
    }
    println!("cargo::rustc-env=SOURCE_DIGEST={}", hex::encode(&digest.finalize()[..4]));
    Ok(())
}
