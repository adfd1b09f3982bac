//! Finding GHDL, installing it without root, and analysing sources into a library.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use bittrue_files::Temporary;

use crate::cache::{scratch_directory, variable};
use crate::error::{Error, run};
use crate::install::{Install, from_debian};

/// Most real cores need Synopsys's packages, and some of the liberties that vendors' tools allow.
const FLAGS: [&str; 3] = ["-fsynopsys", "-frelaxed", "--mb-comments"];

/// The VHDL simulator.
#[derive(Clone, Debug)]
pub struct Ghdl {
    program: PathBuf,
    /// Debian's folder `usr`, if it was unpacked into our cache.
    root: Option<PathBuf>,
    version: String,
}

impl Ghdl {
    /// `$BITTRUE_GHDL` may name a program, or be `debian` for the copy in the cache; otherwise the
    /// system's is tried first.
    pub fn find() -> Result<Self, Error> {
        Self::locate(None)
    }

    /// As `find`, but unpacks Debian's GHDL into the cache if it is needed, after telling `say`.
    pub fn find_or_install(say: &dyn Fn(&str)) -> Result<Self, Error> {
        Self::locate(Some(say))
    }

    fn locate(install: Install) -> Result<Self, Error> {
        let choice = variable("BITTRUE_GHDL");
        let (program, root) = match (which::which(choice.clone().unwrap_or("ghdl".into())), choice)
        {
            (_, Some(choice)) if choice == "debian" => Self::unpacked(install)?,
            (Ok(program), _) => (program, None),
            (Err(_), Some(name)) => {
                return Err(Error::Tool(format!(
                    "BITTRUE_GHDL is {}, which is no program",
                    name.display()
                )));
            }
            (Err(_), None) => Self::unpacked(install)?,
        };
        let ghdl = Self { program, root, version: String::new() };
        let version = run("asking GHDL's version", ghdl.command().arg("--version"))?;
        Ok(Self { version: version.lines().next().unwrap_or_default().into(), ..ghdl })
    }

    fn unpacked(install: Install) -> Result<(PathBuf, Option<PathBuf>), Error> {
        let root = from_debian("GHDL", "ghdl-mcode", "ghdl-common|libgnat", install)?.join("usr");
        Ok((root.join("bin/ghdl-mcode"), Some(root)))
    }

    /// Its path and its version.
    pub fn info(&self) -> (&Path, &str) {
        (&self.program, &self.version)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        if let Some(root) = &self.root {
            let libraries = root.join(format!("lib/{}-linux-gnu", std::env::consts::ARCH));
            command
                .env("GHDL_PREFIX", root.join("lib/ghdl/mcode"))
                .env("LD_LIBRARY_PATH", libraries);
        }
        command
    }
}

/// A top entity and all that it needs, analysed.
#[derive(Debug)]
pub(super) struct Library {
    ghdl: Ghdl,
    folder: Temporary,
    flags: Vec<OsString>,
    top: String,
}

impl Library {
    /// `write` puts generated sources into the library's folder, and returns all the files, in any order.
    pub(super) fn new(
        ghdl: &Ghdl,
        flags: &[OsString],
        top: &str,
        write: impl FnOnce(&Path) -> Result<Vec<PathBuf>, Error>,
    ) -> Result<Self, Error> {
        let folder = scratch_directory()?;
        let (files, mut workdir) = (write(folder.path())?, OsString::from("--workdir="));
        workdir.push(folder.path());
        let flags = FLAGS
            .map(OsString::from)
            .into_iter()
            .chain(flags.iter().cloned())
            .chain([workdir])
            .collect();
        let library = Self { ghdl: ghdl.clone(), folder, flags, top: top.to_lowercase() };
        run("reading the VHDL", library.command("-i").args(files))?;
        run("analysing the VHDL", library.command("-m").arg("-Wno-hide").arg(&library.top))?;
        Ok(library)
    }

    fn command(&self, verb: &str) -> Command {
        let mut command = self.ghdl.command();
        command.current_dir(self.folder.path()).arg(verb).args(&self.flags);
        command
    }

    /// The files that the top entity needs.
    pub(super) fn files(&self) -> Result<Vec<PathBuf>, Error> {
        Ok(run("ordering the VHDL", self.command("--elab-order").arg(&self.top))?
            .lines()
            .map(Into::into)
            .collect())
    }

    /// A command that simulates it in `directory`. GHDL's LLVM and GCC back ends have made a program.
    pub(super) fn simulation(&self, directory: &Path) -> Command {
        let (program, mut command) = (self.folder.path().join(&self.top), self.command("-r"));
        command.arg(&self.top);
        let mut command = if program.is_file() { Command::new(program) } else { command };
        command.current_dir(directory).arg("--ieee-asserts=disable");
        command
    }
}
