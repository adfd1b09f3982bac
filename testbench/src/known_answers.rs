//! A check of the simulator itself, on designs whose answers are known.

use std::fs;

use bittrue_rtlgen::StimulusRng;
use serde::Serialize;

use crate::cache::scratch_directory;
use crate::compile::{INITIAL_EDGE, Sources};
use crate::error::{At, Error};
use crate::harness::{HarnessConfig, Role, Sink, Source};
use crate::simulator::{Build, RunSpec};
use crate::tools::Toolchain;

const TOP: &str = "bt_known_answers";
const BEATS: usize = 256;
/// In the order of their words in the output.
const DESIGNS: [&str; 5] =
    ["chained shifts", "signed arithmetic", "wide slices", "a memory", "an asynchronous reset"];

const HARNESS_BODY: &str = "  logic valid;
  bt_known_answers dut (clk, rst_n, in_valid[0], in_data[31:0], in_data[63:32], valid, out_data);
  assign in_ready = 1;
  assign out_valid = 32'(valid);
";

/// How the simulator did on one design.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct KnownAnswer {
    /// What the design tries.
    pub design: &'static str,
    /// Whether every answer was right.
    pub passed: bool,
}

/// Compiles and runs the designs as `verify` does a user's module.
pub fn known_answers(tools: &Toolchain, on_build: &dyn Fn()) -> Result<Vec<KnownAnswer>, Error> {
    let (scratch, file) = (scratch_directory()?, format!("{TOP}.sv"));
    fs::write(scratch.path().join(&file), include_str!("known_answers.sv")).at(&file)?;
    let sources = Sources::new(TOP, scratch.path(), vec![INITIAL_EDGE.into()], vec![file.into()]);
    let bits = 32 * DESIGNS.len();
    let config = HarnessConfig {
        sources: vec![Source { bits: 64, interval: 1, pauses: false, randomises_idle_data: false }],
        sinks: vec![Sink { bits, stalls: false, holds: false, role: Role::Awaited, spare: 0 }],
        setting_words: 0,
        reset_cycles: 2,
        patience: 16,
        drain_cycles: 4,
    };
    let simulator =
        Build { sources, config, bodies: vec![HARNESS_BODY.into()] }.simulator(tools, on_build)?;

    let mut rng = StimulusRng::new(0, 0);
    let inputs = Vec::from_iter((0..BEATS).map(|_| [(); 2].map(|()| rng.below(1 << 32) as u32)));
    let run_spec =
        RunSpec { stimulus: vec![inputs.concat()], due: vec![BEATS], ..RunSpec::default() };
    let observed = simulator.play(&[run_spec], 0)?.remove(0);
    let expected = answers(&inputs);
    let judge = |(word, design)| {
        let came = observed.streams[0].beats().map(|(_, words)| words[word]);
        KnownAnswer { design, passed: came.eq(expected.iter().map(|words| words[word])) }
    };
    Ok(DESIGNS.into_iter().enumerate().map(judge).collect())
}

fn answers(inputs: &[[u32; 2]]) -> Vec<[u32; DESIGNS.len()]> {
    let mut memory = [0; 4];
    let answer = |(count, &[x, y]): (u32, &[u32; 2])| {
        let (first, second) = (y & 3, y >> 2 & 3);
        let shifts = x << (first + second) << 16 | (x & 0xffff) >> (first + second);
        let product = i32::from(x as i16) * ((y << 20).cast_signed() >> 20);
        let rounded = ((product + 8192) >> 14).clamp(-2047, 2047).cast_unsigned();
        let rotated = (u64::from(y) << 32 | u64::from(x)).rotate_right(y & 63) as u32;
        let read = memory[first as usize];
        memory[second as usize] = x;
        [shifts, rounded, rotated, read, count]
    };
    (1..).zip(inputs).map(answer).collect()
}
