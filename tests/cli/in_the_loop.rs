//! Functions and RTL in the place of each stage of a simulated receiver.

use serde_json::Value;

use crate::arithmetic::{SIM, points};
use crate::interfaces::own_rtl;
use crate::{TestDir, items, number};

const FUNCTIONS: &str = "
def short(**_): return [(0, 0)]
def descramble(soft_bits, scrambling_sequence):
    return [-x if c else x for x, c in zip(soft_bits, scrambling_sequence)]
def deinterleave(descrambled, qm):
    rows = len(descrambled) // (12 * qm)
    return [descrambled[(c * rows + r) * qm + b] for r in range(rows) for c in range(12) for b in range(qm)]
def unchanged(values): return values
def zero(received_grid): return [0]
def not_whitened(received_grid, channel): return dict(white_grid=received_grid, white_channel=channel, white_noise=0.1)
def mrc(elements, layer_channel, noise, antennas):
    rows = [list(zip(elements[n:n + antennas], layer_channel[n:n + antennas])) for n in range(0, len(elements), antennas)]
    gains = [sum(abs(h) ** 2 for _, h in row) for row in rows]
    symbols = [sum(y * h.conjugate() for y, h in row) / (g or 1) for row, g in zip(rows, gains)]
    return dict(equalised=symbols, weights=[g / noise[0] for g in gains])
def ml(elements, layer_channel, noise):
    llrs, level = [], lambda word, bit: (1 - 2 * (word >> bit & 1)) * 0.5 ** 0.5
    sent = [[complex(level(word, 2 * n), level(word, 2 * n + 1)) for n in (0, 1)] for word in range(16)]
    for n in range(0, len(elements), 2):
        y, h = elements[n:n + 2], layer_channel[2 * n:2 * n + 4]
        d = [sum(abs(y[a] - h[2 * a] * x[0] - h[2 * a + 1] * x[1]) ** 2 for a in (0, 1)) for x in sent]
        least = lambda bit, value: min(d[word] for word in range(16) if word >> bit & 1 == value)
        llrs += [(least(bit, 1) - least(bit, 0)) / noise[0] for bit in range(4)]
    return llrs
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

/// The raw BER of our fixed-point receiver and of that with `dut`, on a link of 6 PRBs.
fn raw_bers(dir: &TestDir, link: &str, dut: &str) -> [f64; 2] {
    let link = format!("cell.prbs = 6\nrun = {{ subframes = 6, drop_subframes = 2 }}\n{link}");
    let [_, ours, yours] =
        points(&dir.write("l.toml", link).json(&format!("sim l.toml --dut {dut}")));
    [ours, yours].map(|it| number(&it[0]["raw_ber"]))
}

const BLANK_CELLS: &str = "snr_db = [10]\npdsch.mcs = 9\nreceiver.crs_interference = 'cancel'
    interferers = [
        { cell_id = 1, prbs = 6, blank = true, sends_sync = true, relative_db = 12 },
        { cell_id = 2, prbs = 6, blank = true, sends_sync = true, relative_db = 6 },
    ]";
const LOADED_CELL: &str = "snr_db = [20]\npdsch.mcs = 9\nchannel.model = 'epa'
    receiver = { antennas = 2, detector = 'irc' }\ninterferers = [{ relative_db = 0 }]";
const LATE_POINT: &str = "snr_db = [12]\ncomp.offset_us = 3
    pdsch = { mcs = 12, scheme = 'dmrs', subframes = [1, 2] }
    receiver = { estimator = 'linear', channel_correction = 'estimated' }";
const CFO: &str = "snr_db = [12]\npdsch.mcs = 12\nreceiver.tracks_frequency = true
    impairments.receiver.carrier_hz = 700";
const PMI: &str = "snr_db = [4]\ncell.antennas = 2\nreceiver.antennas = 2\nchannel.model = 'eva'
    pdsch = { mcs = 12, scheme = 'codebook', subband_prbs = 2 }\nfeedback.pmi = true";
const TWO_LAYERS: &str = "snr_db = [6]\ncell.antennas = 2\nchannel.model = 'eva'
    receiver = { antennas = 2, detector = 'ml' }\npdsch = { mcs = 5, scheme = 'cdd', layers = 2 }";

#[test]
#[ignore = "slow"]
fn a_block_that_leaves_its_impairment_in_is_worse_than_ours() {
    let dir = links();
    for (link, dut) in [
        (BLANK_CELLS, "crs_canceller=m.py:unchanged"),
        (LOADED_CELL, "irc=m.py:not_whitened"),
        (LATE_POINT, "offset_estimator=m.py:zero"),
        (CFO, "cfo_estimator=m.py:zero"),
    ] {
        let [ours, yours] = raw_bers(&dir, link, dut);
        assert!(yours > 1.3 * ours, "{dut}: {yours}, {ours}");
    }
}

#[test]
#[ignore = "slow"]
fn textbook_detectors_in_the_loop_make_the_errors_that_ours_make() {
    let dir = links();
    dir.write(
        "mrc.sv",
        "module mrc (input clk, iv, input signed [15:0] yr, yi, hr, hi, output logic ov, output logic signed [13:0] xr, xi);
           function automatic logic signed [13:0] over(real top, real bottom);
             real x = bottom > 0 ? 1024 * top / bottom : 0;
             return x > 8191 ? 8191 : x < -8191 ? -8191 : 14'(int'(x));
           endfunction
           always @(posedge clk) begin
             ov <= iv;
             xr <= over(real'(yr) * hr + real'(yi) * hi, real'(hr) * hr + real'(hi) * hi);
             xi <= over(real'(yi) * hr - real'(yr) * hi, real'(hr) * hr + real'(hi) * hi);
           end
         endmodule",
    );
    dir.write(
        "mrc.toml",
        "block = 'detector'\ntop = 'mrc'\nsources = ['mrc.sv']\nclock = 'clk'
         elements = { valid = 'iv', re = 'yr', im = 'yi' }
         layer_channel = { re = 'hr', im = 'hi' }
         equalised = { valid = 'ov', re = 'xr', im = 'xi' }",
    );
    let one_antenna = PMI.replace("receiver.antennas = 2", "");
    for (link, dut) in [
        (PMI, "detector=m.py:mrc"),
        (&one_antenna, "mrc.toml"),
        (TWO_LAYERS, "ml_detector=m.py:ml"),
    ] {
        let [ours, yours] = raw_bers(&dir, link, dut);
        assert!(ours > 0.01 && (yours / ours - 1.0).abs() < 0.03, "{dut}: {yours}, {ours}");
    }
}

#[test]
#[ignore = "slow"]
fn an_angle_from_rtl_is_taken_as_it_is() {
    let dir = links();
    dir.write(
        "stuck.sv",
        "module stuck (input clk, iv, il, input [15:0] re, im, output logic ov, output signed [31:0] angle);
           always @(posedge clk) ov <= iv && il;
           assign angle = 0;
         endmodule",
    );
    dir.write(
        "stuck.toml",
        "block = 'cfo_estimator'\ntop = 'stuck'\nsources = ['stuck.sv']\nclock = 'clk'
         received_grid = { valid = 'iv', last = 'il', re = 're', im = 'im' }
         slot_phase = { valid = 'ov', value = 'angle' }",
    );
    assert_eq!(raw_bers(&dir, CFO, "stuck.toml"), raw_bers(&dir, CFO, "cfo_estimator=m.py:zero"));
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
