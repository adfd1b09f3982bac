//! Vectors from the cases of a block that has RTL.

use bittrue_golden::Design;
use serde_json::json;

use super::set::{Recorded, VectorSet};
use super::testbench::Dut;
use crate::Folder;
use crate::case::{Beats, TestCase};
use crate::core::DESIGN_FILE;
use crate::entry::{Entry, Rtl};
use crate::interface::{BlockPorts, Field, Port, Stream, as_read};
use crate::rng::StimulusRng;

/// The stimulus and expected values of `block` in every file format, the core's sources, and a
/// self-checking testbench; `None` if it has no RTL. With no `sizes`, its smallest is taken.
///
/// With `is_plain` they suit the user's RTL: one row a beat, legal packets alone, and values in range.
pub fn case_vectors(
    block: &Entry,
    design: &Design,
    sizes: &[usize],
    seed: u64,
    is_plain: bool,
) -> Option<Folder> {
    let (rtl, mut fields) = (block.rtl()?, design.fields().clone());
    if is_plain {
        (fields.input_width, fields.output_width) = (1, 1);
    }
    let design = &Design::new(fields).expect("any design may be narrow");
    let (ports, all, rng) = (rtl.ports(design), rtl.all_sizes(), &mut StimulusRng::new(seed, 0));
    let sizes = if sizes.is_empty() { &all[..all.len().min(1)] } else { sizes };
    let mut cases = match is_plain {
        true => plain_cases(rtl, &ports, design, sizes, rng),
        false => rtl.cases(design, sizes, rng),
    };
    let size_option = match rtl.sizes {
        None => String::new(),
        Some(_) if sizes == all => " -k all".into(),
        Some(_) => format!(" -k {}", Vec::from_iter(sizes.iter().map(usize::to_string)).join(",")),
    };
    let (name, flag) = (block.name, if is_plain { " --plain" } else { "" });
    let command =
        format!("bittrue vectors {name} --design {DESIGN_FILE}{size_option} --seed {seed}{flag}");

    let mut recorded =
        |name: &str, stream: &Stream, beats: &dyn Fn(&mut TestCase) -> &mut Beats| Recorded {
            name: name.into(),
            stream: stream.clone(),
            fraction_bits: None,
            cases: cases.iter_mut().map(|case| std::mem::take(beats(case))).collect(),
        };
    let mut streams = Vec::new();
    for (n, port) in ports.inputs.iter().enumerate() {
        streams.push(recorded(port.name, &port.stream, &|case| &mut case.stimulus[n]));
    }
    for (n, port) in ports.outputs.iter().enumerate() {
        streams.push(recorded(port.name, &port.stream, &|case| &mut case.expected[n]));
    }
    streams.extend(
        ports.probe.iter().map(|probe| recorded("trace", &probe.stream, &|case| &mut case.trace)),
    );
    let names = |side: &[Port]| side.iter().map(|port| port.name).collect();
    let set = VectorSet {
        about: json!({ "command": command, "module": block.module(), "seed": seed }),
        labels: cases.into_iter().map(|case| case.label).collect(),
        streams,
        blocks: vec![(name, names(&ports.inputs), names(&ports.outputs))],
        dut: Some(Dut::Module(block.module(), ports.into())),
    };
    Some(set.folder(design))
}

/// No packet is refused, every value lies in the model's range, and each beat has its packet's
/// settings. The model's answers are the same.
fn plain_cases(
    rtl: &Rtl,
    ports: &BlockPorts,
    design: &Design,
    sizes: &[usize],
    rng: &mut StimulusRng,
) -> Vec<TestCase> {
    let mut cases = rtl.plain_cases.unwrap_or(rtl.cases)(design, sizes, rng);
    for (number, Port { stream, .. }) in ports.outputs.iter().enumerate() {
        if let Some(error) = stream.layout().position(|(field, ..)| field.name == "error") {
            cases.retain(|case| case.expected[number].iter().all(|beat| beat[error] == 0));
        }
    }
    for case in &mut cases {
        for (beats, port) in case.stimulus.iter_mut().zip(&ports.inputs) {
            *beats = cleaned(&port.stream, beats);
        }
    }
    cases
}

fn cleaned(stream: &Stream, beats: &Beats) -> Beats {
    let mut first = None;
    let clean = |beat| {
        let (beat, settings): (&[i64], &[i64]) = (beat, *first.get_or_insert(beat));
        let value = |(place, (field, ..)): (usize, (&Field, _, _))| match field.used_bits {
            Some(bits) => as_read(beat[place], bits),
            None if field.port.contains("tuser") => settings[place],
            None => beat[place],
        };
        if beat.last() == Some(&1) {
            first = None;
        }
        stream.layout().enumerate().map(value).collect::<Vec<_>>()
    };
    beats.iter().map(clean).collect()
}
