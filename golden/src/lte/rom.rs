//! The tables of a streaming design, as the ROMs of its hardware hold them.

use num_complex::Complex64;

use super::config::{Bandwidth, CellId};
use super::estimation::{Filter, HEADROOM, Pattern, WINDOW_LENGTHS, profile_window};
use super::sync::{pss_spectrum, pss_waveform};
use crate::design::Design;
use crate::dsp::{decimator_taps, unit_circle};
use crate::fixed::registers::MANTISSA;
use crate::fixed::{Format, Signal, Table};

/// Twice the largest usual FFT sizes, for the PUSCH's half-subcarrier shift.
const CIRCLES: [usize; 2] = [4096, 3072];

/// One table.
pub struct Rom {
    /// Its name, which is fit for a file.
    pub name: String,
    /// What it holds, and in which order.
    pub about: String,
    /// Its entries.
    pub values: Signal,
}

/// All the tables that the receiver of `design` reads, if it is streaming.
pub fn roms(design: &Design) -> Vec<Rom> {
    if !design.is_streaming() {
        return Vec::new();
    }
    let (format, mut all) = (design.words().coefficient, Vec::new());
    let mut add = |name: String, about: &str, values: Signal, format: Format| {
        let values = Signal::from_codes(values.codes_in(format), format, values.is_complex());
        all.push(Rom { name, about: about.into(), values });
    };
    for (name, about, table) in [
        ("reciprocal", "1 / m for m = (2049 + 2n) / 4096", Table::Reciprocal),
        ("reciprocal_root", "1 / √m for m = (513 + 2n) / 2048", Table::ReciprocalRoot),
    ] {
        let values = table.codes().iter().map(|&code| MANTISSA.value(code.into()));
        add(name.into(), about, Signal::from_reals(values), MANTISSA);
    }
    let sine = unit_circle(1 << design.words().phase_bits);
    add(
        "sine".into(),
        "e^(j2πn/N), the NCO's table",
        Signal::from_complex(sine.iter().copied()),
        format,
    );
    for points in twiddle_sizes() {
        let twiddles = Signal::from_complex(unit_circle(points).iter().map(Complex64::conj));
        add(
            format!("twiddles_{points}"),
            "e^(-j2πn/N), for every transform whose size divides N",
            twiddles,
            format,
        );
    }
    let ratios = Bandwidth::ALL.into_iter().map(|it| it.fft_size().oversampling()).skip(1);
    for ratio in ratios {
        let taps = Signal::from_reals(decimator_taps(ratio));
        add(format!("decimator_{ratio}"), "The taps of the decimator by this ratio", taps, format);
    }
    let ids = || (0..3).flat_map(CellId::new);
    let (spectra, waveforms) =
        (ids().flat_map(pss_spectrum), ids().flat_map(pss_waveform).copied());
    add(
        "pss_spectrum".into(),
        "The PSS, indexed [N_ID_2][subcarrier]",
        Signal::from_complex(spectra),
        format,
    );
    add(
        "pss_waveform".into(),
        "Its inverse DFT, indexed [N_ID_2][sample]",
        Signal::from_complex(waveforms),
        format,
    );
    for length in WINDOW_LENGTHS {
        let window = Signal::from_reals(profile_window(length));
        add(
            format!("profile_window_{length}"),
            "The window of the delay profile's pilots",
            window,
            format,
        );
    }
    for pattern in Pattern::all() {
        let spread = if pattern.prefix().is_some() { "Doppler" } else { "delay" };
        let (weights, [outputs, taps]) = bank(pattern);
        let about = format!(
            "Wiener weights over {}, indexed [{spread} class][SNR class][{outputs} outputs][{taps} taps]",
            1 << HEADROOM
        );
        add(format!("wiener_{}", pattern.name()), &about, weights, format);
    }
    all
}

/// The sizes of which every transform's is a divisor.
fn twiddle_sizes() -> Vec<usize> {
    let is_5_smooth = |prbs: &usize| (64 * 81 * 25usize).is_multiple_of(*prbs);
    let sizes = Vec::from_iter((1..=100).filter(is_5_smooth).map(|prbs| 12 * prbs).chain(CIRCLES));
    let is_largest =
        |size: &usize| !sizes.iter().any(|other| other != size && other.is_multiple_of(*size));
    sizes.iter().copied().filter(is_largest).collect()
}

/// All the filters of `pattern`, and their numbers of outputs and of taps. An output with fewer taps
/// ends in zeros.
fn bank(pattern: Pattern) -> (Signal, [usize; 2]) {
    let [spreads, snrs] = Filter::classes(pattern);
    let classes = (0..spreads).flat_map(|spread| (0..snrs).map(move |snr| [spread, snr]));
    let filters = Vec::from_iter(classes.map(|it| Filter::of_classes(pattern, it)));
    let taps = filters[0].outputs.iter().map(|it| it.1.len()).fold(0, usize::max);
    let padded = |(_, weights): &'_ (usize, Vec<f64>)| {
        [weights.clone(), vec![0.0; taps - weights.len()]].concat()
    };
    let weights = filters.iter().flat_map(|it| &it.outputs).flat_map(padded);
    (Signal::from_reals(weights), [filters[0].outputs.len(), taps])
}
