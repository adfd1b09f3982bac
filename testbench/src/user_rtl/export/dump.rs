//! The outputs that a testbench has dumped in the user's simulator.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use bittrue_files::{Limit, read_text, sha256};
use serde::Deserialize;

use super::runs::PackedRun;

#[derive(Deserialize)]
struct Manifest {
    format: u32,
    outputs: Vec<Output>,
    runs: Vec<Run>,
}

#[derive(Deserialize)]
struct Output {
    file: String,
    words: u16,
}

#[derive(Deserialize)]
struct Run {
    digest: String,
    beats: Vec<u32>,
}

/// The words of each output, by the digest of a run.
#[derive(Debug)]
pub(crate) struct Dump {
    runs: BTreeMap<String, Vec<Vec<u32>>>,
    pub(crate) digest: String,
}

/// The words of a line of hex digits, the lowest first.
fn beat(line: &str, words: usize) -> Result<Vec<u32>> {
    let word = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    let beat = line.trim().as_bytes().rchunks(8).map(word).collect::<Option<Vec<_>>>();
    beat.filter(|it| it.len() == words)
        .with_context(|| format!("{line:?} is not {} hex digits", 8 * words))
}

impl Dump {
    /// From the folder of a testbench that has run.
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let text = read_text(&folder.join("manifest.json"), Limit::DATA)?;
        let manifest: Manifest =
            serde_json::from_str(&text).context("this is no folder of --write-stimulus")?;
        ensure!(
            manifest.format == 1,
            "its format is {}, but this release reads format 1",
            manifest.format
        );
        let (mut runs, mut digest) = (BTreeMap::<_, Vec<_>>::new(), String::new());
        for (number, Output { file, words }) in manifest.outputs.iter().enumerate() {
            let text = read_text(&folder.join(file), Limit::DATA)
                .context("run the testbench in that folder first")?;
            let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
            for run in &manifest.runs {
                let mut all = Vec::new();
                for _ in 0..*run.beats.get(number).context("the manifest is damaged")? {
                    let (place, line) = lines.next().with_context(|| {
                        format!("{file} ends too early; did the testbench run to its end?")
                    })?;
                    all.extend(
                        beat(line, (*words).into())
                            .with_context(|| format!("{file}: line {place}"))?,
                    );
                }
                runs.entry(run.digest.clone()).or_default().push(all);
            }
            ensure!(lines.next().is_none(), "{file} has more beats than this testbench gives");
            digest += &sha256(&text);
        }
        Ok(Self { runs, digest })
    }

    pub(crate) fn of(&self, run: &PackedRun) -> Option<&[Vec<u32>]> {
        self.runs.get(&run.digest()).map(|it| &it[..]).filter(|it| it.len() == run.due.len())
    }
}
