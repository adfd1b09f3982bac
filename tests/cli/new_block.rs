//! The worked example of docs/architecture.md: a block with two input streams.

use bittrue_golden::Design;
use bittrue_golden::downlink::Stages;
use bittrue_rtlgen::model::{Model, Output, Record};
use bittrue_rtlgen::{Entry, case_vectors};
use bittrue_scoreboard::{Vectors, template};
use bittrue_testbench::{Regression, Rtl, Toolchain};
use serde_json::{Value, json};

use crate::TestDir;

#[path = "../../examples/new-block/soft_adder.rs"]
mod soft_adder;

const BLOCK: &Entry = &soft_adder::ENTRIES[0];
const SOURCE: &str = include_str!("../../examples/new-block/bt_soft_adder.sv");
/// Faults in its arithmetic, and in the handshake of its second input.
const FAULTS: [(&str, &str); 2] =
    [("sum < -MAX ? -MAX : sum", "sum"), ("old_valid_i && new_valid_i", "old_valid_i")];

#[test]
fn its_model_takes_both_streams_and_its_port_map_names_them() {
    let design = &Design::default();
    let record = Record::parse(r#"{"old": [3, 30, -32], "new": [-5, 2, 0]}"#, &[]).unwrap();
    let outputs = Model::new(design, Stages::ALL).run(BLOCK, &record).unwrap();
    assert_eq!(Value::from(Output::Record(outputs)), json!({ "sum": [[-2], [31], [-31]] }));
    let map = template(&Vectors::of(&case_vectors(BLOCK, design, &[], 1, true).unwrap()).unwrap());
    assert!(["old_valid_i", "new_i", "sum_ready_i"].iter().all(|port| map.contains(port)), "{map}");
}

#[test]
fn its_testbench_passes_the_rtl_and_fails_on_faults() {
    let dir = TestDir::new();
    let vectors = case_vectors(BLOCK, &Design::default(), &[], 1, false).unwrap();
    vectors.write(dir.path(), false).unwrap();
    let simulate = |source: &str| {
        dir.write("adder.sv", source)
            .sh("iverilog -g2012 -s tb -o tb.vvp rtl/bt_pkg.sv adder.sv tb.sv && vvp -n tb.vvp")
    };
    assert!(simulate(SOURCE).exits(0).out.starts_with("PASS: 2072 beats in, 1036 beats out"));
    for (old, new) in FAULTS {
        assert!(simulate(&SOURCE.replace(old, new)).exits(1).out.contains("FAIL"));
    }
}

#[test]
#[ignore = "slow"]
fn verilator_passes_the_rtl_and_fails_on_faults() {
    let dir = TestDir::new();
    dir.run("rtl --out .").exits(0);
    dir.write("transport.f", dir.read("transport.f") + "adder.sv\n");
    let mut regression = Regression::new(Design::default(), dir.path().into());
    regression.blocks = vec![BLOCK];
    let passes = |source: &str| {
        let rtl = Rtl::in_folder(dir.write("adder.sv", source).path()).unwrap();
        regression.run(&Toolchain::find().unwrap(), &rtl, &|_, _, _| ()).unwrap().passed
    };
    assert!(passes(SOURCE));
    assert!(FAULTS.iter().all(|(old, new)| !passes(&SOURCE.replace(old, new))));
}
