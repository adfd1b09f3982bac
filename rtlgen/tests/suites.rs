//! Every block's stimulus against its coverage bins.

use std::collections::BTreeMap;

use bittrue_golden::Design;
use bittrue_golden::downlink::{
    Bandwidth, Cell, CellId, CsiRs, CyclicPrefix, Detector, McsTable, Ports, Scheme,
};
use bittrue_golden::uplink::Pusch;
use bittrue_rtlgen::coverage::{BinCoverage, Hits};
use bittrue_rtlgen::entry::{Link, Pilots};
use bittrue_rtlgen::suite::{CaseSuite, Effort, Exposure, Request, SubframeSuite, Suite};
use bittrue_rtlgen::{Entry, Scenario, Setup, UplinkScenario, catalogue};
use serde_json::Value;

fn request(effort: Effort) -> Request {
    let mut request = Request::new(Design::default(), 3);
    request.effort = effort;
    request
}

fn usual_subframe(block: &Entry) -> Setup {
    let tapped = block.tapped().unwrap();
    let (id, bandwidth) = (CellId::new(1).unwrap(), Bandwidth::new(15).unwrap());
    let cell = Cell::new(id, bandwidth, CyclicPrefix::Normal, Ports::new(tapped.layers).unwrap());
    if tapped.link == Link::Uplink {
        let (modulation, tbs) = Pusch::mcs(12, 15).unwrap();
        let pusch = Pusch::new(cell, 0..15, modulation).unwrap();
        return Setup::uplink(
            UplinkScenario { pusch, tbs, antennas: 2, snr_db: 15.0 },
            1,
            String::new(),
        );
    }
    let dmrs = Scheme::Dmrs { layers: 1, scrambling_id: false };
    let scenario = Scenario {
        cell,
        subframe: usize::from(tapped.pilots != Pilots::Crs),
        cfi: 3,
        csi_rs: (tapped.pilots == Pilots::CsiRs).then(|| CsiRs::new(0, 2).unwrap()),
        scheme: match (tapped.pilots, tapped.layers) {
            (Pilots::Dmrs, _) => dmrs,
            (_, 1) => Scheme::Single,
            (_, layers) => Scheme::Cdd { layers },
        },
        mcs: (McsTable::Qam64, 12),
        detector: Detector::Mmse,
        snr_db: 15.0,
        frequency_offset: 500.0,
        frames: 1,
    };
    Setup::downlink(scenario, String::new())
}

/// For a module that is told only these constants.
fn told(block: &str, constants: &[&str]) -> SubframeSuite {
    let (block, mut exposure) = (catalogue::find(block).unwrap(), Exposure::default());
    exposure.constants.extend(constants.iter().map(|name| name.to_string()));
    SubframeSuite::new(block, request(Effort::Regression), usual_subframe(block), exposure).unwrap()
}

fn coverage(suite: &dyn Suite) -> BinCoverage {
    let mut hits = Hits::default();
    for set in (0..suite.batches()).flat_map(|batch| suite.vector_sets(batch).unwrap()) {
        hits.add(&suite.tally().hits_of(set.observed()));
    }
    suite.tally().coverage(&hits)
}

#[test]
#[ignore = "slow"]
fn the_cases_of_each_block_with_rtl_hit_all_its_bins() {
    let missed = catalogue::with_rtl().flat_map(|block| {
        let coverage = coverage(&CaseSuite::new(block, request(Effort::Signoff), None).unwrap());
        assert!(coverage.counts()[1] >= 6, "{} declares too few bins", block.name);
        coverage.missed_by_point().into_iter().map(|it| format!("{}: {it}", block.name))
    });
    assert_eq!(Vec::from_iter(missed), [""; 0]);
}

#[test]
#[ignore = "slow"]
fn the_subframes_of_each_block_of_the_chain_hit_all_its_bins() {
    let mut missed = Vec::new();
    for (block, tapped) in catalogue::all().filter_map(|it| Some((it, it.tapped()?))) {
        let mut request = request(Effort::Signoff);
        // Most blocks with a bin for every cell are slow; those without inputs stand for them.
        request.limits.pin("cell_id", if tapped.inputs.is_empty() { 0..504 } else { 0..6 });
        let suite =
            SubframeSuite::new(block, request, usual_subframe(block), Exposure::of_all(tapped))
                .unwrap();
        missed.extend(
            coverage(&suite).missed_by_point().iter().map(|it| format!("{}: {it}", block.name)),
        );
    }
    assert_eq!(missed, [""; 0]);
}

#[test]
fn only_the_settings_that_a_module_is_told_or_can_work_out_are_varied() {
    for (block, constants, varied, held) in [
        (
            "rate_match",
            &["k", "coded_bits", "rv"][..],
            "k",
            &["filler = 0", "code_blocks = 1", "n_ir = 0"][..],
        ),
        ("rate_match", &["rv"], "rv", &["k = 3008", "coded_bits = 5880"]),
        ("segmentation", &["tbs"], "code_blocks", &[]),
        ("segmentation", &["tbs", "k"], "k", &["code_blocks = 1", "filler = 0"]),
        ("gold", &["rnti"], "c_init", &["coded_bits = 5880", "subframe = 0"]),
        ("demapper", &["qm"], "qm", &["elements = 1470"]),
        ("fft", &["fft_size"], "n_prb", &["ports = 1", "extended_cp = 0"]),
        ("pusch_deinterleaver", &["n_prb"], "subcarriers", &["qm = 4", "extended_cp = 0"]),
        ("nco", &["fft_size"], "snr_db", &["n_prb = 15"]),
    ] {
        let suite = told(block, constants);
        assert!(suite.varied().contains(&varied.into()), "{block}: {:?}", suite.varied());
        let not_varied = suite.not_varied();
        assert!(
            held.iter().all(|it| not_varied.contains(&it.to_string())),
            "{block}: {not_varied:?}"
        );
    }
}

/// A setting that an entry forgets would be varied under a module that is not told of it.
#[test]
#[ignore = "slow"]
fn subframes_that_agree_in_the_settings_of_a_block_have_streams_of_one_length() {
    let everything = [
        "n_prb",
        "cell_id",
        "ports",
        "subframe",
        "cfi",
        "rnti",
        "qm",
        "tbs",
        "rv",
        "n_ir",
        "extended_cp",
        "subcarriers",
        "antennas",
    ];
    let mut wrong = Vec::new();
    for (block, tapped) in
        catalogue::all().filter_map(|it| Some((it, it.tapped()?))).filter(|it| it.0.name != "adc")
    {
        let (own, mut exposure) = (
            Vec::from_iter(tapped.settings.iter().copied().chain(tapped.length)),
            Exposure::default(),
        );
        exposure
            .constants
            .extend(everything.iter().filter(|it| !own.contains(it)).map(|it| it.to_string()));
        let mut request = request(Effort::Regression);
        let usual = usual_subframe(block).settings().unwrap();
        own.iter()
            .flat_map(|name| usual.get_key_value(*name))
            .for_each(|(name, &value)| request.limits.pin(name, [value]));
        let suite = SubframeSuite::new(block, request, usual_subframe(block), exposure).unwrap();
        let essence = |batch| {
            suite.vector_sets(batch).unwrap().into_iter().take(8).map(|set| {
                let streams = set.manifest()["streams"].as_object().unwrap().clone();
                let of_stream = |(name, stream): (String, Value)| {
                    // A block with state has several subframes in a set.
                    let beats = stream["beats"].as_u64().unwrap() / set.observed().count() as u64;
                    (beats, tapped.inputs.is_empty().then(|| set.values(&name)))
                };
                BTreeMap::from_iter(streams.into_iter().map(|it| (it.0.clone(), of_stream(it))))
            })
        };
        let first = essence(0).next().unwrap();
        wrong.extend(essence(suite.batches()).any(|it| it != first).then_some(block.name));
    }
    assert_eq!(wrong, [""; 0]);
}
