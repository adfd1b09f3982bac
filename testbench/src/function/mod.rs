//! The user's model: a function in Python or C, which runs in processes of its own.
//!
//! A worker loads the model once, and forks for each call. So a crash or a hang ends only that call,
//! and no state passes from one call to the next. runner.py describes the files of a call.

use std::fmt::Write as _;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

use anyhow::{Context, Result, bail, ensure};
use bittrue_files::{Temporary, sha256};

use crate::cache::scratch_directory;
use crate::error::run;
use crate::install::python;
use crate::tools::find_compiler;

/// The seconds that a call may take, unless the user says otherwise.
pub(crate) const TIMEOUT_S: u32 = 60;
const SIGALRM: i32 = 14;

/// The name and the shape of a stream.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub(crate) name: String,
    /// The values of a beat.
    pub(crate) columns: usize,
    /// Whether those are a real and an imaginary part.
    pub(crate) is_complex: bool,
}

/// The arguments of one call.
#[derive(Default)]
pub(crate) struct Call {
    /// Each with its values, and whether it is a list.
    pub(crate) settings: Vec<(String, Vec<i64>, bool)>,
    pub(crate) inputs: Vec<(Shape, Vec<f64>)>,
    /// Whether Python gets their values as integers.
    pub(crate) has_codes: bool,
    pub(crate) outputs: Vec<Shape>,
}

#[derive(Debug)]
struct Worker {
    child: Child,
    folder: Temporary,
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

#[derive(Debug)]
pub(crate) struct Function {
    /// As the user named it.
    name: String,
    /// The program and its first arguments.
    command: Vec<PathBuf>,
    directory: PathBuf,
    timeout_s: u32,
    idle: Mutex<Vec<Worker>>,
    /// It holds the runner.
    _folder: Temporary,
    pub(crate) digest: String,
}

impl Function {
    /// `name` is `FILE` or `FILE:FUNCTION`, from `directory`. The function is `model` if none is named.
    pub(crate) fn new(name: &str, directory: &Path, timeout_s: u32) -> Result<Self> {
        let is_name =
            |(_, it): &(&str, &str)| it.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        let (file, function) = name.rsplit_once(':').filter(is_name).unwrap_or((name, "model"));
        let (directory, folder) = (std::path::absolute(directory)?, scratch_directory()?);
        let path = directory.join(file.replace('\\', "/"));
        let source = fs::read(&path).with_context(|| format!("cannot read the model {file}"))?;
        let write = |name: &str, text: &str| {
            fs::write(folder.path().join(name), text).map(|()| folder.path().join(name))
        };
        let command = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("py") => vec![
                python("a model in Python")?,
                "-B".into(),
                write("runner.py", include_str!("runner.py"))?,
                path,
                function.into(),
            ],
            Some("c") => {
                write("bittrue_model.h", include_str!("bittrue_model.h"))?;
                let (program, mut compiler) =
                    (folder.path().join("model"), Command::new(find_compiler()?));
                compiler
                    .args(["-O2", &format!("-DBT_FUNCTION={function}"), "-I"])
                    .arg(folder.path());
                // A C++ driver takes `-x c` for the next file only.
                for source in [path, write("runner.c", include_str!("runner.c"))?] {
                    compiler.args(["-x", "c"]).arg(source);
                }
                compiler.args(["-lm", "-o"]).arg(&program);
                run(&format!("compiling {file}"), &mut compiler)?;
                vec![program]
            }
            _ => bail!("the model {file} must be a .py or a .c file"),
        };
        let digest = sha256(source) + function;
        Ok(Self {
            name: name.into(),
            command,
            directory,
            timeout_s,
            idle: Mutex::default(),
            _folder: folder,
            digest,
        })
    }

    fn worker(&self) -> Result<Worker> {
        if let Some(worker) = self.idle.lock().expect("no holder panics").pop() {
            return Ok(worker);
        }
        let (folder, mut command) = (scratch_directory()?, Command::new(&self.command[0]));
        command.args(&self.command[1..]).arg(folder.path()).arg(self.timeout_s.to_string());
        command.current_dir(&self.directory).stdin(Stdio::piped()).stdout(Stdio::piped());
        // A library's threads would not survive the fork.
        command.envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"].map(|name| (name, "1")));
        let child = command
            .stderr(fs::File::options().create(true).append(true).open(folder.path().join("log"))?)
            .spawn()?;
        Ok(Worker { child, folder })
    }

    /// The values of each of the call's outputs.
    pub(crate) fn call(&self, call: &Call) -> Result<Vec<Vec<f64>>> {
        self.answer(call)
            .and_then(|text| outputs(&text, &call.outputs))
            .with_context(|| format!("the model {}", self.name))
    }

    fn answer(&self, call: &Call) -> Result<String> {
        let mut worker = self.worker()?;
        let [request, answer, log] =
            ["request", "answer", "log"].map(|name| worker.folder.path().join(name));
        fs::write(request, call.text())?;
        let _ = fs::remove_file(&answer);
        let (Child { stdin, stdout, .. }, mut line) = (&mut worker.child, String::new());
        // A worker that could not load the model has closed its input.
        let _ = stdin.as_mut().map(|it| it.write_all(b"\n"));
        stdout.as_mut().map(|it| BufReader::new(it).read_line(&mut line)).transpose()?;
        // As `waitpid` gives it: the signal in the low bits, and the exit status above them.
        let status = match line.trim().parse::<i32>() {
            Ok(status) => status,
            Err(_) => std::os::unix::process::ExitStatusExt::into_raw(worker.child.wait()?),
        };
        let printed = String::from_utf8_lossy(&fs::read(&log)?).into_owned();
        let lines = Vec::from_iter(printed.lines());
        let printed = String::from_iter(
            lines[lines.len().saturating_sub(12)..].iter().map(|line| format!("\n  {line}")),
        );
        let answer = match (status & 0x7f, fs::read_to_string(answer)) {
            (SIGALRM, _) => bail!("it gave no answer within {} s{printed}", self.timeout_s),
            (0, Ok(answer)) if status == 0 && answer.ends_with("end\n") => answer,
            (0, _) => bail!("it ended without an answer{printed}"),
            (signal, _) => bail!("it crashed with signal {signal}{printed}"),
        };
        fs::write(log, "")?;
        self.idle.lock().expect("no holder panics").push(worker);
        Ok(answer)
    }
}

impl Call {
    fn text(&self) -> String {
        let mut text = String::new();
        let mut line = |kind: &str,
                        name: &str,
                        columns: usize,
                        values: &mut dyn ExactSizeIterator<Item = f64>| {
            let _ = write!(text, "{kind} {name} {columns} {}", values.len());
            text.extend(values.map(|value| format!(" {value}")));
            text.push('\n');
        };
        for (name, values, is_list) in &self.settings {
            line(
                if *is_list { "list" } else { "setting" },
                name,
                1,
                &mut values.iter().map(|&it| it as f64),
            );
        }
        for (Shape { name, columns, is_complex }, values) in &self.inputs {
            let kind = if *is_complex {
                "complex"
            } else if self.has_codes {
                "codes"
            } else {
                "reals"
            };
            line(kind, name, *columns, &mut values.iter().copied());
        }
        self.outputs
            .iter()
            .for_each(|it| line("output", &it.name, it.columns, &mut std::iter::empty()));
        text
    }
}

/// An answer has any number of lines for each output, with its name and values.
fn outputs(answer: &str, shapes: &[Shape]) -> Result<Vec<Vec<f64>>> {
    let mut all = vec![Vec::new(); shapes.len()];
    for (name, values) in answer.lines().filter_map(|line| line.split_once(' ')) {
        let names = || Vec::from_iter(shapes.iter().map(|it| &*it.name)).join(", ");
        let own = shapes.iter().position(|it| it.name == name);
        let own = &mut all
            [own.with_context(|| format!("it gave {name}, but the outputs are {}", names()))?];
        for word in values.split_whitespace() {
            let value = word.parse().ok().filter(|it: &f64| it.is_finite());
            own.push(value.with_context(|| format!("value {} of {name} is {word}", own.len()))?);
        }
    }
    for (Shape { name, columns, .. }, count) in shapes.iter().zip(all.iter().map(Vec::len)) {
        ensure!(
            count.is_multiple_of(*columns),
            "it gave {count} values of {name}, but a beat has {columns}"
        );
    }
    Ok(all)
}
