//! Known answers of the blocks that `tests/cli/shared.rs` compares with outside data.
//!
//! The inputs are our own. Each sum was taken from a model that passed that comparison, so these
//! tests hold it there for anyone who lacks that data.

use bittrue_golden::downlink::Stages;
use bittrue_golden::{BlockSize, Design};
use bittrue_rtlgen::model::{Model, Output, Record};
use bittrue_rtlgen::{StimulusRng, catalogue, sha256, to_hex};
use serde_json::{Value, json};

const BANDWIDTHS: [usize; 6] = [6, 15, 25, 50, 75, 100];
const PREFIXES: [&str; 2] = ["normal", "extended"];

fn hex(rng: &mut StimulusRng, count: usize) -> String {
    to_hex(&rng.bits(count))
}

/// Record number `n` of a block. `n` runs through its tables, and random draws fill in the rest.
fn record(block: &str, n: usize, rng: &mut StimulusRng) -> Value {
    let sizes = Vec::from_iter(BlockSize::all().map(BlockSize::bits));
    let (k, qm, cp) = (sizes[n % sizes.len()], 2 + 2 * (n % 4), rng.pick(&PREFIXES));
    let (cell_id, subframe, rv) = (rng.below(504), rng.below(10), rng.below(4));
    match block {
        "crc" => {
            json!({ "type": (["24A", "24B", "16", "8"][n % 4]), "n": 1 + 7 * n, "bits": hex(rng, 1 + 7 * n) })
        }
        "segmentation" => json!({ "tbs": 1 + rng.below(1 << (8 + n % 11)) }),
        "qpp" => json!({ "K": k }),
        "turbo_encoder" => json!({ "K": k, "c": hex(rng, k) }),
        "rate_match" => json!({
            "K": k, "d0": hex(rng, k + 4), "d1": hex(rng, k + 4), "d2": hex(rng, k + 4),
            "F": rng.pick(&[0, 0, 8, 23]), "rv": rv, "E": 1 + rng.below(5 * k),
        }),
        "dlsch" => {
            let (tbs, layers) = (8 * (2 + rng.below(4 << (n % 11))), 1 + rng.below(2));
            let coded = qm * layers * (tbs / qm + rng.below(tbs));
            json!({ "tbs": tbs, "tb": hex(rng, tbs), "Qm": qm, "NL": layers, "rv": rv, "G": coded })
        }
        "gold" => json!({ "c_init": rng.below(1 << 31), "n": 1 + rng.below(600) }),
        "qam" => json!({ "Qm": qm, "n": 2000 * qm, "bits": hex(rng, 2000 * qm) }),
        "pss" => json!({ "n_id_2": n }),
        "sss" => json!({ "cell_id": n }),
        "crs" => json!({
            "cell_id": cell_id, "n_prb": BANDWIDTHS[n % 6], "cp": cp, "subframe": subframe,
            "ports": 4, "port": n / 6 % 4,
        }),
        "csi_rs" => json!({
            "cell_id": cell_id, "n_prb": 6, "subframe": 1, "port": 15 + n % 2, "csi_config": n, "csi_ports": 2,
        }),
        "precoder" => {
            let layers = 1 + n / 16;
            let symbols = Vec::from_iter((0..layers).map(|layer| [0.25, 0.125 * layer as f64]));
            json!({ "ports": 4, "scheme": "spatial", "layers": layers, "codebook": n % 16, "symbols": [symbols] })
        }
        "pdsch_grid" => {
            let (ports, scheme, layers) = [
                (1, "single", 1),
                (2, "diversity", 2),
                (4, "diversity", 4),
                (2, "cdd", 2),
                (2, "spatial", 1),
                (2, "spatial", 2),
            ][n % 6];
            let (n_prb, count) =
                (rng.pick(&BANDWIDTHS[..3]), if scheme == "diversity" { 1 } else { layers });
            let prbs = Vec::from_iter((0..n_prb).filter(|&prb| prb == 0 || rng.coin()));
            let codeword = |_| json!({ "tbs": 56, "tb": hex(rng, 56), "Qm": qm, "rv": rv });
            json!({
                "codewords": Vec::from_iter((0..count).map(codeword)), "n_prb": n_prb, "ports": ports,
                "cell_id": cell_id, "cp": cp, "subframe": n / 6 % 10, "cfi": 1 + rng.below(3),
                "rnti": rng.below(1 << 16), "scheme": scheme, "layers": layers, "prbs": prbs,
                "codebook": (scheme == "spatial").then(|| layers - 1 + rng.below(6 - 2 * layers)),
            })
        }
        "ofdm" => {
            let element = |_| [rng.between(-4, 4) as f64 / 4.0, rng.between(-4, 4) as f64 / 4.0];
            let grid = Vec::from_iter((0..72 * [14, 12][n % 2]).map(element));
            json!({ "n_prb": 6, "n_fft": 128, "cp": PREFIXES[n % 2], "grid": grid })
        }
        "pusch_dmrs" => json!({
            "cell_id": n, "cp": cp, "subframe": subframe, "L_prb": ([1, 2, 3, 6, 25][n / 30]),
            "delta_ss": if n < 60 { 0 } else { rng.below(30) },
            "group_hopping": n >= 60 && n % 3 == 1, "sequence_hopping": n >= 60 && n % 3 == 2,
            "cyclic_shift": rng.below(8), "dci_cyclic_shift": rng.below(8),
        }),
        "tbs_table" => json!({ "i_tbs": n }),
        "mcs" => json!({ "mcs": n % 29, "mcs_table": (["64qam", "256qam"][n / 29]), "n_prb": 25 }),
        _ => unreachable!("{block} has no records"),
    }
}

/// Float results count to a thousandth, which leaves room for another order of additions.
fn rounded(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(rounded).collect(),
        Value::Object(members) => members.into_iter().map(|(key, it)| (key, rounded(it))).collect(),
        // The odd offset keeps exact fractions away from the steps.
        Value::Number(it) if it.is_f64() => {
            ((1e3 * it.as_f64().unwrap() + 0.37).floor() as i64).into()
        }
        other => other,
    }
}

#[test]
fn each_block_gives_its_known_answers() {
    // The block, its number of records, and the sums of its answers in float and in fixed point.
    let known = [
        ("crc", 40, "b3143d3c25a9", "b3143d3c25a9"),
        ("segmentation", 200, "e9aed6ea92ef", "e9aed6ea92ef"),
        ("qpp", 188, "b3620e67fcaa", "b3620e67fcaa"),
        ("turbo_encoder", 188, "c07c3074da1f", "c07c3074da1f"),
        ("rate_match", 188, "6f1d3e3b3f9c", "6f1d3e3b3f9c"),
        ("dlsch", 44, "11fb3b4b1417", "11fb3b4b1417"),
        ("gold", 20, "a7a2da1bb350", "a7a2da1bb350"),
        ("qam", 4, "35f85a27b724", "35f85a27b724"),
        ("pss", 3, "dfd1ec66d04f", "dfd1ec66d04f"),
        ("sss", 504, "a4be144a490c", "a4be144a490c"),
        ("crs", 24, "b76199d185c7", "b76199d185c7"),
        ("csi_rs", 20, "f739e328f1de", "f739e328f1de"),
        ("precoder", 64, "9fc4e55ce982", "9c25b7a5202a"),
        ("pdsch_grid", 60, "93645fcda6ec", "5aedf285680d"),
        ("ofdm", 2, "4a2b0e71dad4", "ca9b829e72b5"),
        ("pusch_dmrs", 150, "8dabd81de4df", "482a7773a98c"),
        ("tbs_table", 34, "35ecf887fd53", "35ecf887fd53"),
        ("mcs", 57, "1cb999835880", "1cb999835880"),
    ];
    let sum = |name: &str, count: usize, fixed: Stages| {
        let (block, rng) = (catalogue::find(name).unwrap(), &mut StimulusRng::new(1, 0));
        let mut model = Model::new(&Design::default(), fixed);
        let answer = |n| {
            let record = Record(serde_json::from_value(record(name, n, rng)).unwrap());
            let outputs = model.run(block, &record);
            let outputs = outputs.unwrap_or_else(|error| panic!("{name}, record {n}: {error:#}"));
            rounded(Output::Record(outputs).into()).to_string()
        };
        sha256(String::from_iter((0..count).map(answer)))[..12].to_string()
    };
    let mut wrong = Vec::new();
    for (name, count, float, fixed) in known {
        let found = [Stages::NONE, Stages::ALL].map(|stages| sum(name, count, stages));
        wrong.extend((found != [float, fixed]).then(|| format!("{name} {found:?}")));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
