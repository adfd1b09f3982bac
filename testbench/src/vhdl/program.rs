//! VHDL in its harness, with any number of mutants.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::ghdl::{Ghdl, Library};
use crate::compile::Sources;
use crate::error::{At, Error};
use crate::harness::HarnessConfig;

const HARNESS: &str = include_str!("harness.vhd");

/// The number of a file among the sources, and its text with a fault.
pub(crate) type Edit = (usize, String);

#[derive(Debug)]
pub(crate) struct Program {
    ghdl: Ghdl,
    sources: Sources,
    adapter: String,
    /// By the number of the mutant, where 0 has no fault.
    libraries: Mutex<BTreeMap<usize, Arc<Library>>>,
}

/// The entity `bt_adapter` with this architecture, and a package with the widths of its ports.
pub(crate) fn adapter_entity(config: &HarnessConfig, body: &str) -> String {
    let [input, settings, output] = config.top_bits().map(|it| it.to_string());
    let marks = [
        ("@INPUT@", &*input),
        ("@SETTINGS@", &settings),
        ("@OUTPUT@", &output),
        ("@BODY@\n", body),
    ];
    marks.iter().fold(include_str!("adapter.vhd.in").into(), |text: String, (mark, value)| {
        text.replace(mark, value)
    })
}

/// The numbers of the files of `sources` that its top entity needs.
pub(crate) fn used_files(sources: &Sources) -> Result<Vec<usize>, Error> {
    // GHDL lists only the files that it was given by a relative path.
    let relative = |file| format!("{}{}", "../".repeat(32), sources.directory.join(file).display());
    let files = Vec::from_iter(sources.files.iter().map(relative).map(PathBuf::from));
    let used = Library::new(&Ghdl::find()?, &sources.flags, &sources.top, |_| Ok(files.clone()))?
        .files()?;
    Ok((0..files.len()).filter(|&number| used.contains(&files[number])).collect())
}

impl Program {
    pub(crate) fn new(sources: &Sources, adapter: String) -> Result<Self, Error> {
        let program = Self {
            ghdl: Ghdl::find()?,
            sources: sources.clone(),
            adapter,
            libraries: Mutex::default(),
        };
        program.library(0).map(|_| program)
    }

    /// Whether the sources still compile with `edit`.
    pub(crate) fn accepts(&self, edit: &Edit) -> bool {
        self.analysed(Some(edit)).is_ok()
    }

    fn analysed(&self, edit: Option<&Edit>) -> Result<Library, Error> {
        let Sources { files, directory, flags, .. } = &self.sources;
        Library::new(&self.ghdl, flags, "bt_top", |folder| {
            let write = |name: &str, text: &str| {
                fs::write(folder.join(name), text).at(name).map(|()| folder.join(name))
            };
            let mut files = Vec::from_iter(files.iter().map(|it| directory.join(it)));
            if let Some((number, text)) = edit {
                files[*number] = write("mutant.vhd", text)?;
            }
            files.extend([write("adapter.vhd", &self.adapter)?, write("harness.vhd", HARNESS)?]);
            Ok(files)
        })
    }

    fn library(&self, mutant: usize) -> Result<Arc<Library>, Error> {
        let known = || self.libraries.lock().expect("no holder panics");
        if let Some(library) = known().get(&mutant) {
            return Ok(library.clone());
        }
        let library = Arc::new(
            self.analysed(mutant.checked_sub(1).map(|it| &self.sources.vhdl_mutants[it]))?,
        );
        Ok(known().entry(mutant).or_insert(library).clone())
    }

    /// Plays `script` into `record`, and dumps the cycles up to the given one. Returns what the RTL
    /// printed, and whether it ended the simulation.
    pub(crate) fn run(
        &self,
        [script, record]: [&Path; 2],
        (seed, mutant): (u32, usize),
        dump: Option<(&Path, u32)>,
    ) -> Result<(String, bool), Error> {
        let library = self.library(mutant)?;
        let mut command = library.simulation(&self.sources.directory);
        command.args([
            format!("-gscript_path={}", script.display()),
            format!("-grecord_path={}", record.display()),
        ]);
        command.args([format!("-gseed={seed}"), "--assert-level=error".into()]);
        if let Some((vcd, cycle)) = dump {
            command.args([
                format!("--vcd={}", vcd.display()),
                format!("--stop-time={}ns", 10 * u64::from(cycle)),
            ]);
        }
        let output = command.output().at(command.get_program())?;
        let printed =
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let is_cause = |line: &&str| {
            ["error", "failure", "simulation finished"].iter().any(|it| line.contains(it))
        };
        let causes = Vec::from_iter(printed.lines().filter(is_cause).take(3));
        // A signal from outside, such as an interrupt, is no verdict on the RTL.
        match output.status.code().filter(|_| record.exists()) {
            Some(_) => Ok((causes.join("\n"), !causes.is_empty())),
            None => Err(Error::Failed {
                task: "the simulation".into(),
                log: format!("{}\n{printed}", output.status),
            }),
        }
    }
}
