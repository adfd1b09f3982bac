//! From the signals that a chain has recorded to a folder of vectors for some of its blocks.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use bittrue_fixtures::design_to_toml;
use bittrue_golden::downlink::blocks::Tap;
use bittrue_golden::downlink::{Chain, Stage};
use bittrue_golden::{Design, Error};
use serde_json::{Value, json};

use super::chain::ChainBlock;
use super::describe;
use super::memory_files::Table;
use crate::Folder;
use crate::case::Beats;
use crate::core::DESIGN_FILE;
use crate::dice::Dice;
use crate::interface::{Field, Stream};

/// The file in which the user puts a module.
const STUB: &str = "dut.sv";

/// A tapped signal as beats.
pub(super) struct Recorded {
    pub(super) stream: Stream,
    pub(super) beats: Beats,
    pub(super) fraction_bits: u32,
}

/// What each signal was in one subframe.
pub(super) type Signals = BTreeMap<String, Recorded>;

impl From<Tap> for Recorded {
    fn from(tap: Tap) -> Self {
        match tap {
            Tap::Bits(bits) => Self {
                stream: Stream::output([Field::flag("bit").on("data")]),
                beats: bits.into_iter().map(|bit| [i64::from(bit)]).collect(),
                fraction_bits: 0,
            },
            Tap::Values(signal) => {
                let (codes, format) = signal.codes().expect("every stage is fixed");
                let names: &[_] = if signal.is_complex() { &["re", "im"] } else { &["value"] };
                Self {
                    stream: Stream::output(
                        names.iter().map(|name| Field::signed(name, format.bits()).on("data")),
                    ),
                    beats: codes.chunks(names.len()).map(|beat| beat.iter().copied()).collect(),
                    fraction_bits: format.fraction_bits(),
                }
            }
        }
    }
}

/// The signals of `taps`. One block keeps only its own, as many subframes may follow.
pub(super) fn signals_of(
    taps: impl IntoIterator<Item = (String, Tap)>,
    blocks: &[ChainBlock],
) -> Signals {
    let is_wanted = |name: &str| match blocks {
        [only] => only.inputs.split(' ').chain(only.outputs.split(' ')).any(|it| it == name),
        _ => true,
    };
    taps.into_iter().filter(|it| is_wanted(&it.0)).map(|(name, tap)| (name, tap.into())).collect()
}

/// A folder in the making.
pub(super) struct Cut {
    pub(super) description: Value,
    pub(super) files: Vec<(&'static str, Vec<u8>)>,
    signals: Signals,
}

impl Cut {
    /// One block gets its own signals and a testbench; several get all signals. `subframes` follow
    /// each other in the files. `description` has the command.
    pub(super) fn new(
        blocks: &[ChainBlock],
        subframes: Vec<Signals>,
        mut description: Value,
        chain: &Chain,
    ) -> Result<Self, Error> {
        if subframes.len() > 1 {
            description["cases"] = cases(&subframes);
        }
        let mut signals = subframes.into_iter().reduce(joined).unwrap_or_default();
        signals.retain(|_, signal| !signal.beats.is_empty());
        let present = |names: &'static str| {
            names.split(' ').filter(|&name| signals.contains_key(name)).collect::<Vec<_>>()
        };
        let wiring = blocks.iter().map(|it| (it.name, present(it.inputs), present(it.outputs)));
        let (wiring, mut files): (Vec<_>, _) =
            (wiring.filter(|it| !it.2.is_empty()).collect(), Vec::new());
        let Some(first) = wiring.first() else {
            return Err(Error::Conflict(
                "this subframe does not use that block, or it decoded nothing".into(),
            ));
        };
        if blocks.len() == 1 {
            signals.retain(|name, _| {
                [&first.1, &first.2].iter().any(|names| names.contains(&name.as_str()))
            });
            let command = description["command"].as_str().unwrap_or_default();
            files.extend(
                testbench(first, &signals, command).map(|(name, text)| (name, text.into_bytes())),
            );
        }
        let stream = |(name, signal): (&String, &Recorded)| {
            let mut description = describe(&signal.stream, signal.beats.len());
            description["fraction_bits"] = signal.fraction_bits.into();
            description["valid"] = Value::Null;
            (name.clone(), description)
        };
        description["blocks"] = wiring
            .iter()
            .map(|(name, inputs, outputs)| {
                (*name, json!({ "stimulus": inputs, "expected": outputs }))
            })
            .collect();
        description["streams"] = signals.iter().map(stream).collect();
        description["stages"] = stage_meters(chain).into();
        Ok(Self { description, files, signals })
    }

    pub(super) fn folder(self, design: &Design) -> Folder {
        let command = self.description["command"].as_str().unwrap_or_default().to_string();
        let mut folder = Folder::new(self.description);
        folder.add(DESIGN_FILE, design_to_toml(design));
        for (name, content) in self.files {
            if name == STUB { folder.add_stub(name, content) } else { folder.add(name, content) }
        }
        for (name, Recorded { stream, beats, .. }) in &self.signals {
            for (extension, text) in (Table { name, stream, cases: vec![beats] }).files(&command) {
                folder.add(format!("{name}.{extension}"), text);
            }
        }
        folder
    }
}

fn joined(mut all: Signals, next: Signals) -> Signals {
    for (name, signal) in next {
        match all.entry(name) {
            Entry::Vacant(entry) => drop(entry.insert(signal)),
            Entry::Occupied(mut entry) => signal
                .beats
                .iter()
                .for_each(|beat| entry.get_mut().beats.push(beat.iter().copied())),
        }
    }
    all
}

/// Where each subframe's beats lie in each file.
fn cases(subframes: &[Signals]) -> Value {
    let mut ends = BTreeMap::new();
    let case = |(frame, signals): (usize, &Signals)| {
        let mut case = json!({ "label": format!("frame {frame}") });
        for (name, Recorded { beats, .. }) in signals {
            let end = ends.entry(name.clone()).or_insert(0);
            case[name] = json!({ "first": *end, "beats": beats.len() });
            *end += beats.len();
        }
        case
    };
    subframes.iter().enumerate().map(case).collect()
}

/// The meter of each fixed stage that has run. An exact stage's `sqnr_db` is null.
pub fn stage_meters(chain: &Chain) -> Vec<Value> {
    let of_stage = |&(stage, name): &(Stage, &str)| {
        chain.meter_of(stage).map(|meter| json!({ "stage": name, "sqnr_db": meter.sqnr_db(), "saturation": meter.saturation() }))
    };
    Stage::ALL.iter().filter_map(of_stage).collect()
}

/// A source for each stimulus and a checker for each expected signal, around an empty module.
fn testbench(
    (block, inputs, outputs): &(&str, Vec<&str>, Vec<&str>),
    signals: &Signals,
    command: &str,
) -> [(&'static str, String); 3] {
    let (mut ports, mut wiring) = (String::new(), String::new());
    let sides = [
        (inputs, "bt_source", ["input ", "output"]),
        (outputs, "bt_checker", ["output", "input "]),
    ];
    let streams = sides
        .into_iter()
        .flat_map(|(names, module, way)| names.iter().map(move |name| (name, module, way)));
    let mut dice = Dice::new(0, 0);
    for (name, module, [along, against]) in streams {
        let seed = 1 + dice.below((1 << 31) - 1);
        let (bits, beats) = (signals[*name].stream.width(), signals[*name].beats.len());
        ports += &format!(
            ",\n    {along} logic {name}_valid,\n    {against} logic {name}_ready,\n    {along} logic [{}:0] {name}_data",
            bits - 1
        );
        wiring += &format!(
            "  logic {name}_valid, {name}_ready, {name}_done;\n  logic [{}:0] {name}_data;\n  \
             {module} #(.FILE(\"{name}.hex\"), .BITS({bits}), .BEATS({beats}), .SEED(31'h{seed:x}), .AXI_RULES(AXI_RULES)) u_{name} (\n      \
             .clk, .rst_n, .valid({name}_valid), .ready({name}_ready), .data({name}_data), .done({name}_done));\n",
            bits - 1
        );
    }
    let each = |form: fn(&str) -> String, joint| {
        inputs.iter().chain(outputs).map(|name| form(name)).collect::<Vec<_>>().join(joint)
    };
    let bench = include_str!("stream_tb.sv.in")
        .replace("@COMMAND@", command)
        .replace("@BLOCK@", block)
        .replace("@WIRING@\n", &wiring)
        .replace("@DONE@", &each(|name| format!("{name}_done"), " && "))
        .replace("@MOVES@", &each(|name| format!("{name}_valid && {name}_ready"), " || "));
    // A module that nothing instantiates would be simulated as a second top.
    let bench = bench + if inputs.is_empty() { "" } else { include_str!("source.sv.in") };
    let module = format!(
        "// Put your {block} here. tb.sv fails until this module gives the expected beats.\n\
         module my_{block} (\n    input  logic clk,\n    input  logic rst_n{ports}\n);\nendmodule\n"
    );
    [("tb.sv", bench), (STUB, module), ("files.f", format!("{STUB}\ntb.sv\n"))]
}
