//! What every entry must keep to.

use std::collections::BTreeSet;

use bittrue_fixtures::with_settings;
use bittrue_golden::Design;
use bittrue_golden::downlink::Stages;
use bittrue_rtlgen::entry::{Parameter, Signature};
use bittrue_rtlgen::model::{Model, Output, Record};
use bittrue_rtlgen::{Beats, Block, ChainBlock, Entry, Port, StimulusRng, catalogue, core};
use serde_json::Value;

fn answer(block: &Entry, design: &Design, record: &Record) -> Value {
    let outputs = Model::new(design, Stages::ALL).run(block, record);
    Output::Record(outputs.unwrap_or_else(|error| panic!("{}: {error:#}", block.name))).into()
}

#[test]
fn each_name_means_one_block_and_each_module_has_its_source() {
    let (mut names, core) = (BTreeSet::new(), core(&Design::default()));
    for block in catalogue::all() {
        assert!([block.name].iter().chain(block.aliases).all(|name| names.insert(*name)));
        let has_source = core.file(&(block.module() + ".sv")).is_some();
        assert!(block.rtl().is_none() || has_source, "{}", block.name);
        assert!(block.rtl_block.is_none() || catalogue::find_rtl(block.name).is_ok());
    }
}

#[test]
fn no_form_of_a_model_hides_a_later_one() {
    for block in catalogue::all() {
        let required = |it: Signature| {
            BTreeSet::from_iter(it.inputs.iter().filter(|it| it.is_required).map(|it| it.name))
        };
        let forms = Vec::from_iter(block.signatures().into_iter().map(required));
        for (number, form) in forms.iter().enumerate() {
            assert!(forms[..number].iter().all(|it| !it.is_subset(form)), "{}", block.name);
        }
    }
}

#[test]
fn a_blocks_model_answers_the_stimulus_of_its_cases_as_they_expect() {
    let streams = |ports: &[Port], beats: &[Beats]| -> serde_json::Map<_, _> {
        let rows = |beats: &Beats| Value::from_iter(beats.iter().map(Value::from));
        ports.iter().map(|port| port.name.into()).zip(beats.iter().map(rows)).collect()
    };
    let wide = ["input_width=4", "output_width=4", "lanes=2", "lane_rule=most"].map(String::from);
    for design in &[Design::default(), with_settings(&Design::default(), &wide).unwrap()] {
        for block in catalogue::with_rtl() {
            let (rtl, rng) = (block.rtl().unwrap(), &mut StimulusRng::new(2, 0));
            let (ports, cases) = (rtl.ports(design), rtl.cases(design, &[48], rng));
            assert!(!cases.is_empty());
            for case in cases {
                let actual = answer(block, design, &Record(streams(&ports.inputs, &case.stimulus)));
                let expected = Value::from(streams(&ports.outputs, &case.expected));
                assert!(actual == expected, "{}: {}", block.name, case.label);
            }
        }
    }
}

#[test]
fn a_design_key_that_an_entry_does_not_list_changes_nothing_in_it() {
    let changes = "adc_bits=7 blocks_in_flight=1 channel_bits=9 coefficient_bits=7 dac_bits=7 \
        demap_bits=7 extrinsic_bits=5 extrinsic_scale=0.5 fft_bits=9 grid_bits=7 harq_bits=9 \
        input_width=2 iterations=3 lane_rule=most lanes=2 llr_bits=5 llr_mean=0.25 matrix_bits=14 \
        max_tbs=9000 metric_bits=15 metric_style=sticky output_width=2 phase_bits=5 \
        schedule=latency soft_bits=5 soft_buffers=2 symbol_bits=8 warm_up=8 weight_bits=14";
    let usual = &Design::default();
    let keys = Vec::from_iter(changes.split(' ').map(|it| it.split_once('=').unwrap().0));
    let fields = serde_json::to_value(usual.fields()).unwrap();
    assert!(fields.as_object().unwrap().keys().all(|key| keys.contains(&&**key)));

    let mut unlisted = Vec::new();
    for block in catalogue::all() {
        assert!(block.design_keys.concat().iter().all(|key| keys.contains(key)), "{}", block.name);
        let behaviour = |design: &Design| {
            let mut record = block.example(design);
            record.expand_repeats();
            let mut description = block.describe(design);
            (answer(block, design, &record), description["streams"].take())
        };
        let before = behaviour(usual);
        for (key, change) in
            keys.iter().zip(changes.split(' ')).filter(|it| !block.depends_on(it.0))
        {
            if behaviour(&with_settings(usual, &[change.into()]).unwrap()) != before {
                unlisted.push(format!("{} reads {key}", block.name));
            }
        }
    }
    assert!(unlisted.is_empty(), "{unlisted:#?}");
}

#[test]
fn the_released_lists_are_views_of_the_entries() {
    for block in ChainBlock::ALL.iter().chain(ChainBlock::UPLINK) {
        let tapped = catalogue::find(block.name).unwrap().tapped().unwrap();
        let sides = [tapped.inputs, tapped.outputs].map(Parameter::list);
        // A streaming design's further signals follow the released ones.
        let is_kept = sides[0].starts_with(block.inputs) && sides[1].starts_with(block.outputs);
        assert!(is_kept, "{sides:?}");
    }
    let design = &Design::default();
    for block in Block::ALL {
        let own = catalogue::find(block.name).unwrap().rtl().unwrap().ports(design);
        assert_eq!((block.interface)(design).input.width(), own.inputs[0].stream.width());
        assert_eq!(
            block.rtl().unwrap().timing.is_some(),
            catalogue::find(block.name).unwrap().rtl().unwrap().timing.is_some()
        );
    }
}
