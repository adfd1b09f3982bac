//! Vectors from the cases of a block that has RTL.

use bittrue_golden::Design;
use serde_json::json;

use super::set::{Case, Recorded, VectorSet};
use super::testbench::Dut;
use crate::Folder;
use crate::case::{Beats, TestCase};
use crate::core::DESIGN_FILE;
use crate::coverage::Observed;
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
    let (rtl, design) = (block.rtl()?, &if is_plain { narrow(design) } else { design.clone() });
    let (ports, all, rng) =
        (rtl.ports(design), rtl.all_sizes(design), &mut StimulusRng::new(seed, 0));
    let sizes = if sizes.is_empty() { &all[..all.len().min(1)] } else { sizes };
    let sizes = &*rtl.sizes.map_or(sizes.into(), |it| it.capped(design, sizes));
    let cases = match is_plain {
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
    let mut set = VectorSet::of_cases(block, &ports, cases);
    set.about = json!({ "command": command, "module": block.module(), "seed": seed });
    Some(set.folder(design))
}

/// The same design with one row a beat.
pub(crate) fn narrow(design: &Design) -> Design {
    let mut fields = design.fields().clone();
    (fields.input_width, fields.output_width) = (1, 1);
    Design::new(fields).expect("any design may be narrow")
}

impl VectorSet {
    /// The streams of a block with RTL, with one row a beat, but no case.
    pub fn without_cases(block: &Entry, design: &Design) -> Option<Self> {
        Some(Self::of_cases(block, &block.rtl()?.ports(&narrow(design)), Vec::new()))
    }

    pub(crate) fn of_cases(block: &Entry, ports: &BlockPorts, mut cases: Vec<TestCase>) -> Self {
        let mut recorded =
            |name: &str, stream: &Stream, beats: &dyn Fn(&mut TestCase) -> &mut Beats| Recorded {
                name: name.into(),
                stream: stream.clone(),
                fraction_bits: None,
                floats: Vec::new(),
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
            ports
                .probe
                .iter()
                .map(|probe| recorded("trace", &probe.stream, &|case| &mut case.trace)),
        );
        let names = |side: &[Port]| side.iter().map(|port| port.name).collect();
        Self {
            about: json!({ "module": block.module() }),
            cases: cases.into_iter().map(|case| Case::new(case.label)).collect(),
            streams,
            blocks: vec![(block.name, names(&ports.inputs), names(&ports.outputs))],
            dut: Some(Dut::Module(block.module(), ports.clone().into())),
            other_files: Vec::new(),
            runs: Vec::new(),
        }
    }
}

/// The usual cases for the user's RTL.
pub(crate) fn plain_cases(
    rtl: &Rtl,
    ports: &BlockPorts,
    design: &Design,
    sizes: &[usize],
    rng: &mut StimulusRng,
) -> Vec<TestCase> {
    let mut cases = rtl.plain_cases.unwrap_or(rtl.cases)(design, sizes, rng);
    make_plain(&mut cases, ports);
    cases
}

/// No packet is refused, every value lies in the model's range, and each beat has its packet's
/// settings. The model's answers are the same.
pub(crate) fn make_plain(cases: &mut Vec<TestCase>, ports: &BlockPorts) {
    cases.retain(|case| !case.is_builtin_only && !Observed::of_case(case, ports).has_refusal());
    for case in cases {
        for (beats, port) in case.stimulus.iter_mut().zip(&ports.inputs) {
            *beats = cleaned(&port.stream, beats);
        }
    }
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
