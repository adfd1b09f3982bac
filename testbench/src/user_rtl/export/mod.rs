//! A testbench for the user's own ports, in the module's language, which needs only a simulator.

mod dump;
mod runs;

use std::fmt::Write;

use anyhow::{Result, ensure};
use bittrue_rtlgen::coverage::{BinCoverage, Hits};
use bittrue_rtlgen::suite::{Effort, Suite};
use bittrue_rtlgen::{FILE_LIST, Folder};
use bittrue_scoreboard::{Anchor, Channel};
use serde_json::json;

use super::case::{Case, flush_beats};
use super::regression::UserRegression;
use crate::harness::words;
use crate::vhdl::adapter_entity;
pub(crate) use dump::Dump;
pub(crate) use runs::PackedRun;
use runs::hex;

/// Without a sign-off, cases are added up to so many beats, which Icarus Verilog plays in a minute.
const BEATS: usize = 100_000;

pub(crate) struct Testbench<'a> {
    /// One of the cases, which all have the same adapter.
    pub(crate) case: &'a Case,
    pub(crate) runs: Vec<PackedRun>,
    pub(crate) command: &'a str,
    /// If not, it only dumps the outputs.
    pub(crate) checks: bool,
}

/// The file of a channel, without its extension.
fn stem(channel: &Channel) -> String {
    channel.name.replace(' ', "_")
}

impl Testbench<'_> {
    pub(crate) fn folder(&self) -> Result<Folder> {
        let Case { wiring, config, module, body, .. } = self.case;
        let run = |run: &PackedRun| json!({ "digest": run.digest(), "beats": run.due });
        let outputs = wiring.outputs().zip(&config.sinks);
        let outputs = outputs.map(
            |(channel, sink)| json!({ "file": stem(channel) + ".dump", "words": words(sink.bits) }),
        );
        let mut folder = Folder::new(json!({
            "command": self.command,
            "top": module.sources.top,
            "outputs": Vec::from_iter(outputs),
            "runs": Vec::from_iter(self.runs.iter().map(run)),
        }));
        let mut table = String::new();
        for (number, run) in self.runs.iter().enumerate() {
            let counts = run
                .stimulus
                .iter()
                .zip(&config.sources)
                .map(|(all, it)| all.len() / words(it.bits));
            let stalls = usize::from(self.checks && number % 2 == 1);
            let counts = [stalls].into_iter().chain(counts).chain(run.due.iter().copied());
            let mut settings = run.settings.clone();
            settings.resize((config.top_bits()[1] + 1) / 32, 0);
            let _ = writeln!(
                table,
                "{}{}",
                String::from_iter(counts.map(|it| format!("{it:08x} "))),
                hex(&settings)
            );
        }
        folder.add("runs.hex", table);
        for (number, (channel, source)) in wiring.inputs().zip(&config.sources).enumerate() {
            let beats =
                self.runs.iter().flat_map(|run| run.stimulus[number].chunks(words(source.bits)));
            folder
                .add(stem(channel) + ".hex", String::from_iter(beats.map(|beat| hex(beat) + "\n")));
        }
        for (number, (channel, sink)) in
            wiring.outputs().zip(&config.sinks).enumerate().filter(|_| self.checks)
        {
            let beats =
                self.runs.iter().flat_map(|run| run.expected[number].chunks(2 * words(sink.bits)));
            let line = |beat: &[u32]| {
                Vec::from_iter(beat.chunks(beat.len() / 2).map(hex)).join(" ") + "\n"
            };
            folder.add(stem(channel) + ".hex", String::from_iter(beats.map(line)));
        }
        let (extension, adapter, template) = match module.sources.is_vhdl {
            true => ("vhd", adapter_entity(config, body), include_str!("tb.vhd.in")),
            false => ("sv", config.module("bt_adapter", body), include_str!("tb.sv.in")),
        };
        folder.add(format!("adapter.{extension}"), adapter);
        folder.add(format!("tb.{extension}"), self.text(template)?);
        folder.add(FILE_LIST, format!("adapter.{extension}\ntb.{extension}\n"));
        Ok(folder)
    }

    fn text(&self, template: &str) -> Result<String> {
        let Case { config, module, wiring, .. } = self.case;
        let [input, settings, output] = config.top_bits();
        let marked: u32 =
            (0..).zip(wiring.outputs()).map(|(n, it)| u32::from(it.valid.is_some()) << n).sum();
        let verdict = if self.checks { "PASS" } else { "DONE: the outputs are in the .dump files" };
        let marks = [
            ("@TOP@", module.sources.top.clone()),
            ("@COMMAND@", self.command.replace(['\n', '\r'], " ")),
            ("@INPUT@", input.to_string()),
            ("@SETTINGS@", settings.to_string()),
            ("@OUTPUT@", output.to_string()),
            ("@RUNS@", self.runs.len().to_string()),
            ("@STREAMS@", wiring.channels.len().to_string()),
            ("@INPUTS@", config.sources.len().to_string()),
            ("@MARKED@", format!("{marked:032b}")),
            ("@PATIENCE@", config.patience.to_string()),
            ("@INSTANCES@\n", self.instances()?),
            ("@VERDICT@", verdict.into()),
        ];
        Ok(marks
            .iter()
            .fold(template.into(), |text: String, (mark, value)| text.replace(mark, value)))
    }

    /// A driver for each input and a checker for each output, which take their arguments by position.
    fn instances(&self) -> Result<String> {
        let Case { config, module, wiring, .. } = self.case;
        let is_vhdl = module.sources.is_vhdl;
        let bit = |name: &str, place: usize| {
            if is_vhdl { format!("{name}({place})") } else { format!("{name}[{place}]") }
        };
        let mut text = String::new();
        let mut instance = |unit: &str,
                            (stream, channel): (usize, &Channel),
                            constants: String,
                            (side, number, lowest, bits): (&str, usize, usize, usize),
                            more: &str| {
            let (highest, name) = (lowest + bits - 1, stem(channel));
            let data = if is_vhdl {
                format!("{side}_data({highest} downto {lowest})")
            } else {
                format!("{side}_data[{highest}:{lowest}]")
            };
            let own = [
                ("beats", stream),
                ("done", stream),
                (&*format!("{side}_valid"), number),
                (&*format!("{side}_ready"), number),
            ]
            .map(|(name, place)| bit(name, place));
            let (constants, ports) = (
                format!("\"{name}\", {bits}, {}, {constants}", stream + 1),
                format!("clk, rst_n, start, stalls, {}, {data}{more}", own.join(", ")),
            );
            text += &match is_vhdl {
                true => format!(
                    "  u_{stream} : entity work.{unit}\n    generic map ({constants})\n    port map ({ports});\n"
                ),
                false => format!("  {unit} #({constants})\n      u_{stream} ({ports});\n"),
            };
        };
        let numbers = |all: &[usize]| Vec::from_iter(all.iter().map(usize::to_string)).join(", ");
        let inputs = wiring.inputs().zip(&config.sources).zip(config.input_offsets());
        for (number, ((channel, source), lowest)) in inputs.enumerate() {
            let constants = numbers(&[
                source.interval,
                source.pauses.into(),
                source.randomises_idle_data.into(),
            ]);
            instance(
                "bt_driver",
                (number, channel),
                constants,
                ("in", number, lowest, 32 * words(source.bits)),
                "",
            );
        }
        let is_flushed = flush_beats(wiring, 1).iter().any(|&beats| beats > 0);
        let outputs = wiring.outputs().zip(&config.sinks).zip(config.output_offsets());
        for (number, ((channel, sink), lowest)) in outputs.enumerate() {
            ensure!(
                channel.valid.is_some() || wiring.latency.is_some() && channel.interval == 1,
                "{} has no valid, so the map must give its `latency`, which `verify` prints, and no `interval`",
                channel.name
            );
            // The testbench's signal `anchors` has a bit for each kind.
            let anchor = match wiring.anchor(channel) {
                Anchor::EachBeat => 0,
                Anchor::EachPacket => 1,
                Anchor::Start if config.sources.is_empty() => 3,
                Anchor::Start => 2,
            };
            let (bits, mut tops) = (32 * words(sink.bits), String::new());
            channel.slots.iter().for_each(|slot| {
                tops = format!("1{}{tops}", "0".repeat(slot.width() as usize - 1))
            });
            let tops =
                if is_vhdl { format!("\"{tops:0>bits$}\"") } else { format!("{bits}'b{tops}") };
            let is_marked = channel.valid.is_some();
            let flags = [self.checks, sink.stalls, sink.holds, is_marked, is_marked && !is_flushed]
                .map(usize::from);
            let timing = numbers(&[wiring.latency.unwrap_or(0) as usize, channel.skip]);
            let constants = format!("{}, {timing}, {tops}", numbers(&flags));
            let anchor = format!(", {}", bit("anchors", anchor));
            instance(
                "bt_checker",
                (config.sources.len() + number, channel),
                constants,
                ("out", number, lowest, bits),
                &anchor,
            );
        }
        let is_last =
            config.sources.first().map_or(bit("anchors", 3), |it| bit("in_data", it.bits - 1));
        Ok(text
            + &if is_vhdl {
                format!("  is_last <= {is_last};\n")
            } else {
                format!("  assign is_last = {is_last};\n")
            })
    }
}

impl UserRegression {
    /// A testbench with the cases of `suite` that have the usual parameters, and the bins that they hit.
    pub fn testbench(&self, suite: &dyn Suite, command: &str) -> Result<(Folder, BinCoverage)> {
        let (usual, is_signoff) = (&self.usual, self.request.effort == Effort::Signoff);
        ensure!(
            self.dut.map.min_sqnr_db.is_none(),
            "a testbench cannot judge an SQNR; give a tolerance, or use `compare` on a waveform"
        );
        let is_addressed =
            usual.wiring.outputs().flat_map(|it| &it.slots).any(|slot| slot.field == "address");
        ensure!(
            !is_addressed,
            "a testbench cannot sort beats by `address`; map that port as `index` if they come in order"
        );
        let (mut runs, mut hits, mut beats) = (Vec::new(), Hits::default(), 0);
        for number in 0..suite.batches() {
            let (batch, all_hits, _) = self.batch(suite, number)?;
            if number == 0 && !batch.cases.is_empty() {
                batch.wiring(&Vec::from_iter(0..batch.cases.len())).check_tolerance()?;
            }
            for (case, own) in
                batch.cases.iter().zip(&all_hits).filter(|(case, _)| case.body == usual.body)
            {
                let cost: usize = case.wiring.channels.iter().map(Channel::beats).sum();
                if is_signoff || runs.is_empty() || beats + cost <= BEATS {
                    // Runs with and without stalls take turns, and the first case gets both.
                    let copies = if runs.is_empty() { 2 } else { 1 };
                    runs.extend(std::iter::repeat_n(PackedRun::new(case, true)?, copies));
                    beats += cost;
                    hits.add(own);
                }
            }
        }
        ensure!(!runs.is_empty(), "no case keeps to the pins");
        Ok((
            Testbench { case: usual, runs, command, checks: true }.folder()?,
            suite.tally().coverage(&hits),
        ))
    }
}
