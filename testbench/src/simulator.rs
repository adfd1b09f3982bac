//! Runs a compiled DUT: writes its stimulus for harness.cpp, and reads back the recorded beats.

use std::fs;
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex};

use bittrue_files::write_whole;

use crate::cache::scratch_directory;
use crate::compile::Sources;
use crate::coverage::Counters;
use crate::error::{At, Error, run};
use crate::harness::{HarnessConfig, MAX_STREAMS, words};
use crate::tools::Toolchain;
use crate::vhdl;

/// The seed with which every register and memory starts at 0.
pub(crate) const FROM_ZEROS: u32 = u32::MAX;

/// The cycles that a waveform shows before a mismatch, and after it.
const WAVEFORM_CYCLES: (u32, u32) = (2000, 20);

/// Input gaps and output back-pressure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StallPattern {
    /// The chance of a gap in the input, in each cycle.
    pub(crate) gap_percent: u32,
    /// The chance that the output is not ready, in each cycle.
    pub(crate) stall_percent: u32,
    /// Whether ready rises only after valid has, which hangs a block whose valid waits for ready.
    pub(crate) ready_awaits_valid: bool,
    /// How often ready is held low until nothing moves any more, which fills every FIFO.
    pub(crate) long_stalls: u32,
    /// The one stream that stalls, counted over the inputs and then the outputs.
    pub(crate) only_stream: Option<usize>,
}

/// A reset that comes `delay` cycles after `stream` has moved so many beats.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MidRunReset {
    pub(crate) stream: usize,
    pub(crate) after_beats: usize,
    pub(crate) delay: usize,
}

/// One run, from a reset to the next.
#[derive(Default)]
pub(crate) struct RunSpec {
    /// The packed beats of each source.
    pub(crate) stimulus: Vec<Vec<u32>>,
    /// The number of beats expected on each sink.
    pub(crate) due: Vec<usize>,
    pub(crate) stall_pattern: StallPattern,
    pub(crate) reset: Option<MidRunReset>,
    /// The instance of the DUT, and the words of the port `settings`.
    pub(crate) variant: usize,
    pub(crate) settings: Vec<u32>,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    Reset,
    Hung,
    Overran,
    /// On this sink valid fell, or the data changed, before ready took the beat.
    Withdrawn(usize),
    /// The RTL ended the simulation, or failed an assertion.
    Stopped,
}

/// The beats of one stream, packed, with the cycle of each.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Recorded {
    pub(crate) cycles: Vec<u32>,
    words: Vec<u32>,
}

impl Recorded {
    /// Beats of so many words each, in consecutive cycles.
    pub(crate) fn of_words(words: Vec<u32>, words_per_beat: usize) -> Self {
        Self { cycles: (0..(words.len() / words_per_beat) as u32).collect(), words }
    }

    pub(crate) fn beats(&self) -> impl Iterator<Item = (u32, &[u32])> {
        let words_per_beat = self.words.len().checked_div(self.cycles.len()).unwrap_or(1);
        self.cycles.iter().copied().zip(self.words.chunks(words_per_beat))
    }
}

/// What the monitors recorded in one run.
#[derive(Debug, PartialEq)]
pub(crate) struct RunResult {
    /// One for each sink.
    pub(crate) streams: Vec<Recorded>,
    /// When each beat of each source was taken.
    pub(crate) input_cycles: Vec<Vec<u32>>,
    pub(crate) ending: Ending,
    pub(crate) end_cycle: u32,
    /// The start of what the RTL printed.
    pub(crate) printed: String,
}

#[derive(Clone, Debug)]
enum Program {
    Verilated(PathBuf),
    Vhdl(Arc<vhdl::Program>),
}

/// A compiled module.
#[derive(Clone, Debug)]
pub(crate) struct Simulator {
    program: Program,
    /// Where it runs, so that the RTL finds any file that it reads.
    directory: PathBuf,
    counters: Option<Arc<Mutex<Counters>>>,
    config: HarnessConfig,
    /// The fault that is active, counted from 1, in a program that has any.
    mutant: usize,
}

/// RTL in its harness.
#[derive(Clone, Debug)]
pub(crate) struct Build {
    pub(crate) sources: Sources,
    pub(crate) config: HarnessConfig,
    /// The HDL that joins the DUT to the harness, for each of its variants. VHDL has only one.
    pub(crate) bodies: Vec<String>,
}

impl Build {
    pub(crate) fn harness(&self) -> String {
        self.config.harness(&self.bodies)
    }

    pub(crate) fn vhdl_program(&self) -> Result<vhdl::Program, Error> {
        vhdl::Program::new(&self.sources, vhdl::adapter_entity(&self.config, &self.bodies[0]))
    }

    /// Compiles it, after calling `on_build`, or takes it from the cache.
    pub(crate) fn simulator(
        &self,
        tools: &Toolchain,
        on_build: &dyn Fn(),
    ) -> Result<Simulator, Error> {
        let program = match self.sources.is_vhdl {
            true => Program::Vhdl(self.vhdl_program()?.into()),
            false => Program::Verilated(self.sources.simulator_program(
                tools,
                &self.harness(),
                on_build,
            )?),
        };
        Ok(Simulator {
            program,
            directory: self.sources.directory.clone(),
            counters: self.sources.counters.clone(),
            config: self.config.clone(),
            mutant: 0,
        })
    }
}

impl Simulator {
    pub(crate) fn with_mutant(&self, mutant: usize) -> Self {
        Self { mutant, ..self.clone() }
    }

    /// The same, with so many idle cycles at the end of each run.
    pub(crate) fn with_drain(mut self, cycles: usize) -> Self {
        self.config.drain_cycles = cycles;
        self
    }

    /// Simulates the runs one after another, on memory that starts random and is never cleared.
    /// There is one result for each run.
    pub(crate) fn play(&self, specs: &[RunSpec], seed: u32) -> Result<Vec<RunResult>, Error> {
        let (record, printed, is_cut_short) = self.execute(specs, seed, None)?;
        let observed =
            self.read_record(&record, &printed, if is_cut_short { specs.len() } else { 0 });
        let observed = observed.filter(|observed| observed.len() == specs.len());
        observed.ok_or_else(|| Error::Failed {
            task: "the simulation".into(),
            log: format!("its record is cut short\n{printed}"),
        })
    }

    /// Repeats the simulation, and dumps the cycles around `cycle` to `vcd`, or to another name if
    /// that file is the user's. Returns the path.
    pub(crate) fn dump(
        &self,
        specs: &[RunSpec],
        seed: u32,
        vcd: &Path,
        cycle: u32,
    ) -> Result<PathBuf, Error> {
        let cycles = cycle.saturating_sub(WAVEFORM_CYCLES.0)..=cycle + WAVEFORM_CYCLES.1;
        let scratch = scratch_directory()?;
        let (dump, place) = (scratch.path().join("dump"), unused_vcd_path(vcd));
        self.execute(specs, seed, Some((&dump, cycles)))?;
        write_whole(&place, &fs::read(&dump).at(&dump)?).at(&place)?;
        Ok(place)
    }

    /// The record, what the RTL printed, and whether that ended the program before it could note so.
    fn execute(
        &self,
        specs: &[RunSpec],
        seed: u32,
        dump: Option<(&Path, RangeInclusive<u32>)>,
    ) -> Result<(Vec<u32>, String, bool), Error> {
        let scratch = scratch_directory()?;
        let (script, record) = (scratch.path().join("script"), scratch.path().join("record"));
        let all = self
            .config
            .header()
            .into_iter()
            .map(word)
            .chain(specs.iter().flat_map(|spec| self.words(spec)));
        let bytes: Vec<_> = all.flat_map(u32::to_ne_bytes).collect();
        fs::write(&script, bytes).at(&script)?;
        // To the harness, 0 means a state of zeros. Verilator refuses a seed of over 31 bits.
        let seed = if seed == FROM_ZEROS { 0 } else { seed % i32::MAX as u32 + 1 };
        let (printed, is_cut_short) = match &self.program {
            Program::Vhdl(program) => program.run(
                [&script, &record],
                (seed.max(1), self.mutant),
                dump.map(|(vcd, cycles)| (vcd, *cycles.end())),
            )?,
            Program::Verilated(program) => {
                let mut command = Command::new(program);
                command.current_dir(&self.directory).arg(script).arg(&record);
                command.args([seed.to_string(), format!("+mutant={}", self.mutant)]);
                if let Some((vcd, cycles)) = dump {
                    command.arg(vcd).args([cycles.start().to_string(), cycles.end().to_string()]);
                }
                let printed = run("the simulation", &mut command)?;
                (Vec::from_iter(printed.lines().take(5)).join("\n"), false)
            }
        };
        if let Some(counters) = &self.counters {
            let path = record.with_extension("coverage");
            let text = fs::read_to_string(&path).at(path)?;
            counters.lock().expect("counting does not panic").add(&text);
        }
        let bytes = fs::read(&record).at(record)?;
        Ok((
            bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect(),
            printed,
            is_cut_short,
        ))
    }

    fn words(&self, spec: &RunSpec) -> Vec<u32> {
        let (stall_pattern, reset) = (spec.stall_pattern, spec.reset.unwrap_or_default());
        let mut all = vec![
            stall_pattern.gap_percent,
            stall_pattern.stall_percent,
            stall_pattern.ready_awaits_valid.into(),
            stall_pattern.long_stalls,
        ];
        let only_stream = stall_pattern.only_stream.unwrap_or(usize::MAX);
        all.extend(
            [only_stream, reset.stream, reset.after_beats, reset.delay, spec.variant].map(word),
        );
        all.extend(&spec.settings);
        for (source, beats) in self.config.sources.iter().zip(&spec.stimulus) {
            all.push(word(beats.len() / words(source.bits)));
            all.extend(beats);
        }
        all.extend(spec.due.iter().copied().map(word));
        all
    }

    /// The runs that the record lacks, up to `least_runs`, were stopped.
    fn read_record(
        &self,
        mut record: &[u32],
        printed: &str,
        least_runs: usize,
    ) -> Option<Vec<RunResult>> {
        use Ending::{Finished, Hung, Overran, Reset, Stopped, Withdrawn};
        let empty = || RunResult {
            streams: vec![Recorded::default(); self.config.sinks.len()],
            input_cycles: vec![Vec::new(); self.config.sources.len()],
            ending: Finished,
            end_cycle: 0,
            printed: printed.into(),
        };
        let (mut runs, mut run, mut end_cycle) = (Vec::new(), empty(), 0);
        while let Some(&[tag, cycle]) = record.split_off(..2) {
            end_cycle = cycle;
            match (tag as usize / MAX_STREAMS, tag as usize % MAX_STREAMS) {
                (0, sink) => {
                    let stream = run.streams.get_mut(sink)?;
                    stream.cycles.push(cycle);
                    stream.words.extend(record.split_off(..words(self.config.sinks[sink].bits))?);
                }
                (1, source) => run.input_cycles.get_mut(source)?.push(cycle),
                _ => {
                    let (end, plain) =
                        (tag as usize - 2 * MAX_STREAMS, [Finished, Reset, Hung, Overran, Stopped]);
                    let ending =
                        plain.get(end).copied().unwrap_or_else(|| Withdrawn(end - plain.len()));
                    runs.push(RunResult {
                        ending,
                        end_cycle: cycle,
                        ..std::mem::replace(&mut run, empty())
                    });
                }
            }
        }
        while runs.len() < least_runs {
            runs.push(RunResult {
                ending: Stopped,
                end_cycle,
                ..std::mem::replace(&mut run, empty())
            });
        }
        Some(runs)
    }
}

fn word(value: usize) -> u32 {
    u32::try_from(value).unwrap_or(u32::MAX)
}

/// The first of `vcd`, `vcd` with `-2` and so on that is unused, or is a dump of this harness.
fn unused_vcd_path(vcd: &Path) -> PathBuf {
    let is_free = |path: &PathBuf| {
        let mut head = Vec::new();
        let _ = fs::File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut head));
        !path.exists() || String::from_utf8_lossy(&head).contains("$scope module bt_harness ")
    };
    let stem = vcd.file_stem().unwrap_or_default().display();
    let others = (2..).map(|number| vcd.with_file_name(format!("{stem}-{number}.vcd")));
    [vcd.into()].into_iter().chain(others).find(is_free).expect("there is always a number left")
}
