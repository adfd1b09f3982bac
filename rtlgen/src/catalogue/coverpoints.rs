//! The coverpoints that several blocks share, and those of the chain's blocks.

use bittrue_golden::downlink::Bandwidth;
use bittrue_golden::{BlockSize, Design};

use crate::coverage::{Bin, Coverpoint, Observed};
use crate::entry::{Kind, Link, Tapped};
use crate::vectors::{Knob, MAX_TBS, tbs_filling};

/// G for four layers of 256-QAM on all the data REs of 100 PRBs.
pub(crate) const LONGEST_CODE_WORD: usize = 4 * 8 * 15_000;

/// The signals of the chain that saturate at a high SNR, in a fade, or with the ADC overdriven.
const SATURATING: [&str; 7] =
    ["adc", "derotated", "soft_bits", "descrambled", "deinterleaved", "decoder_input", "quantised"];

/// All 188 code block sizes, as `sample` finds them.
pub(crate) fn block_size(
    sample: impl Fn(&Observed) -> Vec<i64> + Send + Sync + 'static,
) -> Coverpoint {
    Coverpoint::new("k", Bin::each(BlockSize::all().map(|size| size.bits() as i64)), sample)
        .pinnable()
}

pub(crate) fn redundancy_version() -> Coverpoint {
    Coverpoint::setting("rv", Bin::each(0..4))
}

/// The field `modulation` of `tuser`.
pub(crate) fn modulation() -> Coverpoint {
    Coverpoint::setting("modulation", Bin::labelled(&["QPSK", "16-QAM", "64-QAM", "256-QAM"]))
}

/// The largest TBS of each number of code blocks, and the smallest of the next, up to `max_tbs`.
pub(crate) fn segmentation_boundaries(max_tbs: i64) -> impl Iterator<Item = i64> {
    let sides = (1..).map(|blocks| tbs_filling(6144, blocks)).flat_map(|tbs| [tbs, tbs + 8]);
    sides.take_while(move |&tbs| tbs < max_tbs).chain([max_tbs])
}

/// The reasons for which a block refuses a packet, by their codes.
pub(crate) fn refusals(codes: &[i64]) -> Coverpoint {
    let reasons = ["an illegal size", "an illegal setting", "a short packet", "a long packet"];
    let bins = codes.iter().map(|&code| Bin::named(reasons[code as usize - 1], code..=code));
    Coverpoint::new("refusal", bins.collect(), |seen| seen.values("expected", &["error"]))
        .of_illegal_packets()
}

/// A flag in the last beat of each output packet, at 0 and at 1.
pub(crate) fn result_flag(field: &'static str) -> Coverpoint {
    Coverpoint::new(field, Bin::each(0..2), move |seen| seen.results(field))
}

/// The bins of one of a subframe's settings.
fn bins_of(setting: &str, tapped: &Tapped) -> Vec<Bin> {
    let ends_and_toggles = |ends: [i64; 2], bits| [Bin::each(ends), Bin::toggles(bits)].concat();
    let is_5_smooth = |prbs: &i64| (1 << 6) * 81 * 25 % prbs == 0;
    match setting {
        "n_prb" => Bin::each(Bandwidth::ALL.map(|it| it.prbs() as i64)),
        "subcarriers" => Bin::each((1..=100).filter(is_5_smooth).map(|prbs| 12 * prbs)),
        "first_subcarrier" => Bin::ranges([0..=0, 12..=1188]),
        "ports" | "antennas" => Bin::each([1, 2, 4]),
        "layers" => Bin::each([1, 2]),
        "cell_id" if tapped.settings.contains(&setting) => Bin::each(0..504),
        "cell_id" => ends_and_toggles([0, 503], 9),
        "subframe" => Bin::each(0..10),
        "cfi" => Bin::each(1..4),
        "rnti" => ends_and_toggles([1, 0xffff], 16),
        "c_init" => Bin::toggles(30),
        "qm" => Bin::each([2, 4, 6, 8]),
        "tbs" => Bin::each([16, 24].into_iter().chain(segmentation_boundaries(MAX_TBS))),
        "k" => block_size(|_| Vec::new()).bins,
        "filler" => Bin::each((0..64).step_by(8)),
        "code_blocks" => Bin::ranges([1..=1, 2..=2, 3..=8, 9..=32]),
        "smaller_blocks" => Bin::ranges([0..=0, 1..=1, 2..=31]),
        "coded_bits" => {
            Bin::ranges([1..=2047, 2048..=8191, 8192..=32_767, 32_768..=65_535, 65_536..=1 << 20])
        }
        "elements" => Bin::ranges([1..=1023, 1024..=4095, 4096..=8191, 8192..=1 << 17]),
        "rv" => redundancy_version().bins,
        "n_ir" if tapped.link == Link::Uplink => Vec::new(),
        "n_ir" => vec![Bin::named("no limit", 0..=0), Bin::named("a limit", 1..=1 << 24)],
        "frequency_offset" => {
            let inner = [-131_071..=-7501, -7500..=-1, 0..=0, 1..=7500, 7501..=131_070];
            [Bin::each([-131_072]), Bin::ranges(inner), Bin::each([131_071])].concat()
        }
        "snr_db" => Bin::ranges([-12..=-1, 0..=9, 10..=24, 25..=45]),
        "agc_error_db" => Bin::each([-18, 0, 15]),
        "payload" => Bin::labelled(&["random", "all zeros", "all ones"]),
        "frame" => Bin::ranges([0..=511, 512..=1023]),
        "window" => Bin::ranges([0..=0, 1..=31, 32..=32, 33..=143, 144..=144]),
        "extended_cp" | "window_rotated" | "repetition" | "fading" | "tone" | "halves" => {
            Bin::each(0..2)
        }
        _ => Vec::new(),
    }
}

/// A coverpoint for each setting that a block depends on, for each condition of its data, and for
/// each of its signals that can saturate.
pub(crate) fn subframe_coverpoints(tapped: &Tapped, design: &Design) -> Vec<Coverpoint> {
    let with_parts = |setting: &'static str| match setting {
        "c_init" => vec![setting, "rnti", "subframe", "cell_id"],
        "phase_step" => vec!["frequency_offset"],
        "share_unit" => vec!["qm", "layers"],
        "rv" => vec![setting, "repetition"],
        _ => vec![setting],
    };
    let settings = tapped.settings.iter().copied().chain(tapped.length).flat_map(with_parts);
    let data = Knob::ALL.into_iter().filter(|knob| knob.is_data() && knob.applies_to(tapped));
    let names = settings.chain(data.map(|knob| knob.moves()[0]));
    let mut points =
        Vec::from_iter(names.map(|name| Coverpoint::setting(name, bins_of(name, tapped))));
    points.retain(|point| !point.bins.is_empty());
    for signal in tapped.inputs.iter().chain(tapped.outputs).filter(|_| !tapped.inputs.is_empty()) {
        let (fields, needs): (&[_], &[_]) = match (signal.name, signal.kind) {
            ("soft_buffer", _) if tapped.settings.contains(&"rv") => {
                (&["value"], &["snr_db", "repetition"])
            }
            (name, _) if !SATURATING.contains(&name) => continue,
            (_, Kind::Complex(_)) => (&["re", "im"], &["agc_error_db"]),
            _ => (&["value"], &["snr_db"]),
        };
        let point = signal.format(design).map(|it| Coverpoint::full_scale(signal.name, fields, it));
        points.extend(point.map(|point| point.needing(needs)));
    }
    points
}
