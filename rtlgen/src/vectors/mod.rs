//! Test vectors for one block, with a testbench that needs nothing but a simulator.

mod chain;
mod cut;
mod interference;
mod memory_files;
mod scenario;
mod uplink;

use bittrue_golden::{BlockSize, Design};
use serde_json::{Value, json};

use crate::Folder;
use crate::blocks::{Block, plain_cases};
use crate::case::{Beats, Case};
use crate::core::{DESIGN_FILE, FILE_LIST, add_sources};
use crate::dice::Dice;
use crate::interface::Stream;
pub use chain::{ChainBlock, chain_vectors};
pub use cut::stage_meters;
pub use memory_files::complex_memory;
use memory_files::{Table, packing};
pub use scenario::Scenario;
pub use uplink::UplinkScenario;

/// The stimulus and expected values of `block` in every file format, the core's sources, and a
/// self-checking testbench. With no `sizes`, the smallest is taken.
pub fn vectors(block: &Block, design: &Design, sizes: &[BlockSize], seed: u64) -> Folder {
    folder(block, design, sizes, seed, false)
}

/// `vectors` for RTL that is not ours: one row a beat, legal packets alone, and values in range.
pub fn plain_vectors(block: &Block, design: &Design, sizes: &[BlockSize], seed: u64) -> Folder {
    let mut fields = design.fields().clone();
    (fields.input_width, fields.output_width) = (1, 1);
    folder(block, &Design::new(fields).expect("any design may be narrow"), sizes, seed, true)
}

fn folder(
    block: &Block,
    design: &Design,
    sizes: &[BlockSize],
    seed: u64,
    is_plain: bool,
) -> Folder {
    let sizes = if sizes.is_empty() { &[BlockSize::MIN] } else { sizes };
    let interface = (block.interface)(design);
    let dice = &mut Dice::new(seed, 0);
    let (cases, flag) = match is_plain {
        true => (plain_cases(block, design, sizes, dice), " --plain"),
        false => ((block.cases)(design, sizes, dice), ""),
    };
    let size_list = match sizes.iter().copied().eq(BlockSize::all()) {
        true => "all".into(),
        false => sizes.iter().map(BlockSize::to_string).collect::<Vec<_>>().join(","),
    };
    let command = format!(
        "bittrue vectors {} --design {DESIGN_FILE} -k {size_list} --seed {seed}{flag}",
        block.name
    );

    let table = |name, stream, beats: fn(&Case) -> &Beats| Table {
        name,
        stream,
        cases: cases.iter().map(beats).collect(),
    };
    let mut tables = vec![
        table("stimulus", &interface.input, |case| &case.stimulus),
        table("expected", &interface.output, |case| &case.expected),
    ];
    tables.extend(
        interface.probe.iter().map(|probe| table("trace", &probe.stream, |case| &case.trace)),
    );

    let streams: Value =
        tables.iter().map(|table| (table.name, describe(table.stream, table.depth()))).collect();
    let mut folder = Folder::new(json!({
        "command": command,
        "block": block.name,
        "module": block.module(),
        "seed": seed,
        "streams": streams,
        "cases": describe_cases(&cases, &tables),
    }));
    for table in &tables {
        for (extension, text) in table.files(&command) {
            folder.add(format!("{}.{extension}", table.name), text);
        }
    }
    let substitutions = [
        ("@COMMAND@", command.clone()),
        ("@MODULE@", block.module()),
        ("@IN_BITS@", interface.input.width().to_string()),
        ("@OUT_BITS@", interface.output.width().to_string()),
        ("@IN_BEATS@", tables[0].depth().to_string()),
        ("@OUT_BEATS@", tables[1].depth().to_string()),
        ("@OUT_HAS_READY@", u8::from(interface.output.ready.is_some()).to_string()),
        ("@PATIENCE@", interface.patience.to_string()),
        ("@IN_PACKING@\n", packing(&interface.input, "//  ")),
        ("@OUT_PACKING@\n", packing(&interface.output, "//  ")),
        (
            "@INSTANCE@\n",
            interface.instance(
                &block.module(),
                ["in_valid", "in_ready", "in_data"],
                ["out_valid", "out_ready", "out_data"],
            ),
        ),
    ];
    let template = include_str!("tb.sv.in").to_string();
    folder.add(
        "tb.sv",
        substitutions.iter().fold(template, |text, (mark, value)| text.replace(mark, value)),
    );
    let list = add_sources(&mut folder, design, block.part(), "rtl/");
    folder.add(FILE_LIST, list + "tb.sv\n");
    folder
}

fn describe(stream: &Stream, beats: usize) -> Value {
    let fields =
        stream.layout().filter(|&(_, element, _)| element == 0).map(|(field, _, lowest)| {
            let mut description = json!(field);
            description["lsb"] = lowest.into();
            description
        });
    let fields: Vec<_> = fields.collect();
    json!({ "width": stream.width(), "beats": beats, "valid": stream.valid, "ready": stream.ready, "fields": fields })
}

/// Each case's label, and where its beats lie in each file.
fn describe_cases(cases: &[Case], tables: &[Table]) -> Value {
    let mut descriptions: Vec<_> =
        cases.iter().map(|case| json!({ "label": case.label })).collect();
    for table in tables {
        let mut first = 0;
        for (description, beats) in descriptions.iter_mut().zip(&table.cases) {
            description[table.name] = json!({ "first": first, "beats": beats.len() });
            first += beats.len();
        }
    }
    descriptions.into()
}
