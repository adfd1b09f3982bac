//! RTL and functions with arithmetic of their own: their SQNR, and their loss in a link.

use serde_json::Value;

use crate::generate::build_testbench_with;
use crate::interfaces::own_rtl;
use crate::{TestDir, items, number};

const VERIFY: &str = "verify --map fft.toml --pin points=128";
const SIM: &str = "sim link.toml --set run.subframes=32 --set snr_db=8,12";

#[test]
fn a_fit_finds_an_ffts_gain_and_order_and_the_limit_decides() {
    let dir = own_rtl();
    let fit = &dir.json(VERIFY)["runs"][0]["outputs"][0]["fits"][0];
    // Against the unitary transform: 1/√N, and the guard bit.
    assert!((number(&fit["gain"]) * 2.0 * 128f64.sqrt() - 1.0).abs() < 0.01, "{fit}");
    assert!(fit["order"] == "bit_reversed" && fit["delay"] == 0, "{fit}");
    assert!(dir.run(&format!("{VERIFY} --min-sqnr 35")).exits(1).out.contains("must be 35 dB"));
    dir.edit("fft.toml", "min_sqnr = 25", "fit = ['gain']\nmin_sqnr = 25");
    dir.run(VERIFY).exits(1);
}

#[test]
#[ignore = "slow"]
fn a_fit_hides_neither_one_wrong_twiddle_nor_rare_wrong_samples() {
    for (old, new) in [
        ("= int'(ONE * $sin(", "= k == 5 ? 0 : int'(ONE * $sin("),
        (
            "BITS'((line_re[n] + x_re) >>> 1)",
            "BITS'((line_re[n] + x_re) >>> 1) ^ (s == 6 && x_im == 17 ? 512 : 0)",
        ),
    ] {
        let dir = own_rtl();
        dir.edit("sdf_fft.sv", old, new);
        dir.run(VERIFY).exits(1);
    }
}

#[test]
#[ignore = "slow"]
fn a_lost_transform_fails_unless_the_map_allows_a_delay() {
    let dir = own_rtl();
    let late = "int sent;
                always_ff @(posedge clk) sent <= rst ? 0 : sent + 32'(valid[STAGES]);
                assign {out_valid, out_re, out_im} = {valid[STAGES] && sent >= N,";
    dir.edit("sdf_fft.sv", "assign {out_valid, out_re, out_im} = {valid[STAGES],", late);
    let (verify, delay) = (
        format!("{VERIFY} --case 0.0.0"),
        "a delay of -128 samples, which leaves as many unchecked",
    );
    dir.edit("fft.toml", "[pin]", "patience = 1000\n[pin]");
    assert!(dir.run(&verify).exits(1).out.contains(delay));
    dir.edit("fft.toml", "[pin]", "fit = ['gain', 'delay', 'order']\n[pin]");
    assert!(dir.run(&verify).exits(0).out.contains(delay));
}

/// The points of the curves float, fixed and yours.
fn points(report: &Value) -> [Value; 3] {
    let of = |name| items(&report["points"]).iter().filter(move |it| it["receiver"] == name);
    ["float", "fixed", "yours"].map(|name| of(name).cloned().collect())
}

#[test]
#[ignore = "slow"]
fn a_dump_from_another_simulator_gives_the_result_of_verilator() {
    let (dir, sim) =
        (own_rtl(), "sim link.toml --set run.subframes=1 --set snr_db=8 --dut fft.toml");
    let (bench, source) = (TestDir(tempfile::tempdir().unwrap()), dir.path().join("sdf_fft.sv"));
    let tb = bench.path().display();
    dir.run(&format!("{sim} --write-stimulus {tb}")).exits(0);
    dir.run(&format!("{sim} --dump {tb}")).refuses("bins.dump");
    build_testbench_with(&bench, &["-Wno-fatal", source.to_str().unwrap()])().exits(0);
    assert_eq!(points(&dir.json(&format!("{sim} --dump {tb}"))), points(&dir.json(sim)));
    dir.run(&format!("{sim} --dump {tb} --seed 2")).refuses("stimulus");
}

const FUNCTIONS: &str = "
def short(**_): return [(0, 0)]
def descramble(soft_bits, scrambling_sequence):
    return [-x if c else x for x, c in zip(soft_bits, scrambling_sequence)]
def deinterleave(descrambled, qm):
    rows = len(descrambled) // (12 * qm)
    return [descrambled[(c * rows + r) * qm + b] for r in range(rows) for c in range(12) for b in range(qm)]
def unchanged(values): return values
";
const PUSCH: &str = "sim pusch.toml --set run.subframes=32";

fn links() -> TestDir {
    let dir = own_rtl();
    dir.write("pusch.toml", "study = 'pusch'\nsnr_db = [2, 12]\ncell.prbs = 6\npusch.mcs = 12");
    dir.write("m.py", FUNCTIONS);
    dir
}

fn bers(points: &Value) -> Vec<f64> {
    items(points).iter().map(|point| number(&point["ber"])).collect()
}

#[test]
#[ignore = "slow"]
fn an_exact_block_in_the_loop_changes_nothing_and_a_wrong_one_ruins_the_link() {
    let dir = links();
    dir.write(
        "d.sv",
        "module d (input clk, iv, c, input [7:0] x, output logic ov, output logic [7:0] y);
                         always @(posedge clk) {ov, y} <= {iv, c ? -x : x};
                       endmodule",
    );
    dir.write(
        "d.toml",
        "block = 'descrambler'\ntop = 'd'\nsources = ['d.sv']\nclock = 'clk'
                         soft_bits = { valid = 'iv', value = 'x' }
                         scrambling_sequence = { bit = 'c' }
                         descrambled = { valid = 'ov', value = 'y' }",
    );
    for (sim, dut) in [
        (SIM, "d.toml"),
        (SIM, "descrambler=m.py:descramble --threads 1"),
        (PUSCH, "adc=m.py:unchanged"),
        (PUSCH, "pusch_descrambler=m.py:descramble"),
        (PUSCH, "pusch_deinterleaver=m.py:deinterleave"),
    ] {
        let [_, ours, yours] = points(&dir.json(&format!("{sim} --dut {dut}"))).map(|it| bers(&it));
        assert!(yours == ours && ours[0] > 0.0 && ours[1] < 0.1, "{dut}: {yours:?}, {ours:?}");
    }
    let [.., yours] = points(&dir.json(&format!("{SIM} --dut descrambler=m.py:unchanged")));
    assert!(bers(&yours)[1] > 0.3);
}

#[test]
#[ignore = "slow"]
fn each_stage_calls_its_function_and_refuses_a_short_answer() {
    let (dir, tracking) = (links(), format!("{SIM} --set receiver.tracks_frequency=true"));
    let beamformed = format!("{SIM} --set pdsch.scheme=dmrs");
    for (sim, blocks) in [
        (&*tracking, "adc nco fft dft estimator detector demapper harq scaler turbo_decoder"),
        (&*beamformed, "dmrs_estimator"),
        (PUSCH, "pusch_fft pusch_estimator pusch_equaliser pusch_demapper pusch_harq scaler"),
    ] {
        for block in blocks.split(' ') {
            dir.run(&format!("{sim} --dut {block}=m.py:short")).refuses(", but ");
        }
    }
    dir.run(&format!("{SIM} --dut pusch_fft=m.py:short")).refuses("never runs the block pusch_fft");
}

#[test]
#[ignore = "slow"]
fn a_canceller_that_cancels_nothing_is_worse_than_ours() {
    let dir = links();
    let link = "snr_db = [10]\ncell.prbs = 6\npdsch.mcs = 9\nreceiver.crs_interference = 'cancel'
                run = { subframes = 30, drop_subframes = 5 }
                [[interferers]]\nprbs = 6\nblank = true\nsends_sync = true\nrelative_db = 12";
    let report =
        dir.write("abs.toml", link).json("sim abs.toml --dut crs_canceller=m.py:unchanged");
    let [_, ours, yours] = points(&report).map(|it| number(&it[0]["raw_ber"]));
    assert!(yours > 1.5 * ours, "{yours}, {ours}");
}

#[test]
#[ignore = "slow"]
fn conform_fails_a_block_that_loses_too_much() {
    let dir = links();
    dir.write(
        "m.py",
        "def model(equalised): return [v for x in equalised for v in (x.real, -x.imag)]",
    );
    let conform = "conform --only 8.2.1.1.1:5 --drops 3 --dut demapper=m.py --json";
    let report = dir.run(conform).json(1);
    let passed = |name| {
        items(&report["tests"]).iter().any(|it| it["receiver"] == name && it["passed"] == true)
    };
    assert!(passed("fixed") && !passed("yours"), "{report}");
}
