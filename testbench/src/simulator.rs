//! Playing beats into a compiled block, and reading back what it did. harness.cpp is the other end.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex};

use bittrue_golden::Design;
use bittrue_rtlgen::{Beats, Block, Interface};

use crate::cache::scratch_directory;
use crate::compile::{Rtl, port_words, simulator_program};
use crate::coverage::Counters;
use crate::error::{At, Error, run};
use crate::tools::Toolchain;

/// How the testbench holds a block up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pace {
    /// The chance of a gap in the input, in each cycle.
    pub(crate) gap_percent: u32,
    /// The chance that the output is not ready, in each cycle.
    pub(crate) stall_percent: u32,
    /// Whether ready rises only after valid has, which hangs a block whose valid waits for ready.
    pub(crate) ready_awaits_valid: bool,
}

/// A reset that comes `delay` cycles after beat number `after_beats`, counted over all streams.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cut {
    pub(crate) after_beats: usize,
    pub(crate) delay: usize,
}

/// What happens between one reset and the next.
#[derive(Default)]
pub(crate) struct Script<'a> {
    pub(crate) stimulus: Vec<&'a Beats>,
    /// The beats that are due on the output, and on the probe for each slot. One more ends the run.
    pub(crate) due: [usize; 3],
    pub(crate) pace: Pace,
    pub(crate) cut: Option<Cut>,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    Cut,
    Hung,
    Overran,
    /// Valid fell, or the data changed, before ready took the beat.
    Withdrawn,
    /// The RTL ended the simulation, or failed an assertion.
    Stopped,
}

/// The beats of one stream, packed, with the cycle of each.
#[derive(Debug, Default)]
pub(crate) struct Recorded {
    pub(crate) cycles: Vec<u32>,
    words: Vec<u32>,
}

impl Recorded {
    pub(crate) fn beats(&self) -> impl Iterator<Item = (u32, &[u32])> {
        let words_a_beat = self.words.len().checked_div(self.cycles.len()).unwrap_or(1);
        self.cycles.iter().copied().zip(self.words.chunks(words_a_beat))
    }
}

/// What a block did in one run.
#[derive(Debug)]
pub(crate) struct Observed {
    /// The output, and the probe for each slot.
    pub(crate) streams: [Recorded; 3],
    /// When each input beat was taken.
    pub(crate) input_cycles: Vec<u32>,
    pub(crate) ending: Ending,
    pub(crate) end_cycle: u32,
    /// The start of what the RTL printed.
    pub(crate) printed: String,
}

/// A compiled block.
#[derive(Debug)]
pub(crate) struct Simulator {
    program: PathBuf,
    /// Where it runs, so that the RTL finds any file that it reads.
    directory: PathBuf,
    counters: Option<Arc<Mutex<Counters>>>,
    pub(crate) interface: Interface,
}

impl Simulator {
    /// Compiles `block`, or takes it from the cache. It must not outlive `rtl`.
    pub(crate) fn new(
        tools: &Toolchain,
        rtl: &Rtl,
        block: &Block,
        design: &Design,
        on_build: &dyn Fn(),
    ) -> Result<Self, Error> {
        let interface = (block.interface)(design);
        let program = simulator_program(tools, rtl, &block.module(), &interface, on_build)?;
        Ok(Self {
            program,
            directory: rtl.directory().into(),
            counters: rtl.counters.clone(),
            interface,
        })
    }

    /// Plays the scripts one after another, on memory that starts random and is never cleared.
    /// There is one result for each script.
    pub(crate) fn play(&self, scripts: &[Script], seed: u32) -> Result<Vec<Observed>, Error> {
        let (record, printed) = self.execute(scripts, seed, None)?;
        let observed =
            self.read_record(&record, &printed).filter(|observed| observed.len() == scripts.len());
        observed.ok_or_else(|| Error::Failed {
            task: "the simulation".into(),
            log: format!("its record is cut short\n{printed}"),
        })
    }

    /// Plays the same again, and writes these cycles to a VCD file.
    pub(crate) fn dump(
        &self,
        scripts: &[Script],
        seed: u32,
        vcd: &Path,
        cycles: RangeInclusive<u32>,
    ) -> Result<(), Error> {
        let vcd = std::path::absolute(vcd).at(vcd)?;
        bittrue_rtlgen::write_whole(&vcd, b"").at(&vcd)?;
        self.execute(scripts, seed, Some((&vcd, cycles))).map(drop)
    }

    fn execute(
        &self,
        scripts: &[Script],
        seed: u32,
        dump: Option<(&Path, RangeInclusive<u32>)>,
    ) -> Result<(Vec<u32>, String), Error> {
        let scratch = scratch_directory()?;
        let (script, record) = (scratch.path().join("script"), scratch.path().join("record"));
        let bytes: Vec<_> = scripts
            .iter()
            .flat_map(|script| self.words(script))
            .flat_map(u32::to_ne_bytes)
            .collect();
        fs::write(&script, bytes).at(&script)?;
        let mut command = Command::new(&self.program);
        // Verilator takes 0 to mean a seed from the clock, and refuses one over 31 bits.
        command
            .current_dir(&self.directory)
            .arg(script)
            .arg(&record)
            .arg((seed % i32::MAX as u32 + 1).to_string());
        if let Some((vcd, cycles)) = dump {
            command.arg(vcd).args([cycles.start().to_string(), cycles.end().to_string()]);
        }
        let printed =
            run("the simulation", &mut command)?.lines().take(5).collect::<Vec<_>>().join("\n");
        if let Some(counters) = &self.counters {
            let path = record.with_extension("coverage");
            let text = fs::read_to_string(&path).at(path)?;
            counters.lock().expect("counting does not panic").add(&text);
        }
        let bytes = fs::read(&record).at(record)?;
        Ok((bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect(), printed))
    }

    fn words(&self, script: &Script) -> Vec<u32> {
        let Interface { input, output, patience, .. } = &self.interface;
        let (pace, cut) = (script.pace, script.cut.unwrap_or_default());
        let can_stall = output.ready.is_some();
        let header = [
            script.stimulus.iter().map(|beats| beats.len()).sum(),
            script.due[0],
            script.due[1],
            script.due[2],
            *patience,
            pace.gap_percent as usize,
            if can_stall { pace.stall_percent as usize } else { 0 },
            usize::from(can_stall && pace.ready_awaits_valid),
            cut.after_beats,
            cut.delay,
        ];
        let mut words: Vec<_> = header.map(|value| u32::try_from(value).unwrap_or(u32::MAX)).into();
        for beat in script.stimulus.iter().flat_map(|beats| beats.iter()) {
            let end = words.len() + port_words(input.width());
            words.extend(input.pack(beat));
            words.resize(end, 0);
        }
        words
    }

    fn read_record(&self, mut record: &[u32], printed: &str) -> Option<Vec<Observed>> {
        use Ending::{Cut, Finished, Hung, Overran, Stopped, Withdrawn};
        let probe_bits = self.interface.probe.as_ref().map_or(0, |probe| probe.stream.width());
        let data_words = [self.interface.output.width(), probe_bits, probe_bits].map(port_words);
        let (mut runs, mut streams, mut input_cycles) =
            (Vec::new(), <[Recorded; 3]>::default(), Vec::new());
        while let Some(&[tag, cycle]) = record.split_off(..2) {
            match tag as usize {
                stream @ 0..3 => {
                    streams[stream].cycles.push(cycle);
                    streams[stream].words.extend(record.split_off(..data_words[stream])?);
                }
                3 => input_cycles.push(cycle),
                end => runs.push(Observed {
                    streams: std::mem::take(&mut streams),
                    input_cycles: std::mem::take(&mut input_cycles),
                    ending: *[Finished, Cut, Hung, Overran, Withdrawn, Stopped].get(end - 4)?,
                    end_cycle: cycle,
                    printed: printed.into(),
                }),
            }
        }
        Some(runs)
    }
}
