//! The ways in which a subframe can differ from its scenario, and their effect on its data.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{Tap, Window, gold};
use bittrue_golden::downlink::{Chain, Complex64, FftSize, Signal};
use bittrue_golden::steps::Adc;

use super::scenario::noise_sample;
use crate::entry::{Kind, Link, Tapped};
use crate::rng::StimulusRng;

/// One thing that the stimulus can change. Later knobs are drawn to fit the earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Knob {
    NPrb,
    Subcarriers,
    FirstSubcarrier,
    Antennas,
    CellId,
    Ports,
    ExtendedCp,
    Subframe,
    Cfi,
    Rnti,
    CInit,
    Qm,
    Tbs,
    Rv,
    NIr,
    FrequencyOffset,
    Window,
    WindowRotated,
    SnrDb,
    Fading,
    AgcErrorDb,
    Tone,
    Payload,
    Frame,
    Halves,
}

impl Knob {
    #[rustfmt::skip]
    pub(crate) const ALL: [Self; 25] = [
        Self::NPrb, Self::Subcarriers, Self::FirstSubcarrier, Self::Antennas, Self::CellId,
        Self::Ports, Self::ExtendedCp, Self::Subframe, Self::Cfi, Self::Rnti, Self::CInit, Self::Qm,
        Self::Tbs, Self::Rv, Self::NIr, Self::FrequencyOffset, Self::Window, Self::WindowRotated,
        Self::SnrDb, Self::Fading, Self::AgcErrorDb, Self::Tone, Self::Payload, Self::Frame, Self::Halves,
    ];

    /// The settings that it changes, its own first.
    pub(crate) fn moves(self) -> &'static [&'static str] {
        match self {
            Self::NPrb => &["n_prb", "fft_size", "subcarriers", "coded_bits", "elements"],
            Self::Subcarriers => &["subcarriers", "coded_bits", "elements"],
            Self::FirstSubcarrier => &["first_subcarrier"],
            Self::Antennas => &["antennas"],
            Self::CellId => &["cell_id", "c_init"],
            Self::Ports => &["ports", "layers", "coded_bits", "elements"],
            Self::ExtendedCp => &["extended_cp"],
            Self::Subframe => &["subframe", "c_init", "coded_bits", "elements"],
            Self::Cfi => &["cfi", "coded_bits", "elements"],
            Self::Rnti => &["rnti", "c_init"],
            Self::CInit => &["c_init"],
            Self::Qm => &["qm", "coded_bits"],
            Self::Tbs => &["tbs", "k", "filler", "code_blocks", "smaller_blocks", "repetition"],
            Self::Rv => &["rv"],
            Self::NIr => &["n_ir", "ncb"],
            Self::FrequencyOffset => &["frequency_offset", "phase_step"],
            Self::Window => &["window"],
            Self::WindowRotated => &["window_rotated"],
            Self::SnrDb => &["snr_db"],
            Self::Fading => &["fading"],
            Self::AgcErrorDb => &["agc_error_db"],
            Self::Tone => &["tone"],
            Self::Payload => &["payload"],
            Self::Frame => &["frame"],
            Self::Halves => &["halves"],
        }
    }

    /// Whether it changes only the values of a block's inputs, so that no module need be told of it.
    pub(crate) fn is_data(self) -> bool {
        self >= Self::SnrDb
    }

    pub(crate) fn applies_to(self, tapped: &Tapped) -> bool {
        let (is_uplink, first_input) = (tapped.link == Link::Uplink, tapped.inputs.first());
        let takes = |name: &str| first_input.is_some_and(|it| it.name == name);
        let takes_bits = first_input.is_some_and(|it| matches!(it.kind, Kind::Bits));
        let is_in_receiver = first_input.is_some()
            && !takes_bits
            && !["symbols", "precoded", "spread", "grid"].into_iter().any(takes);
        match self {
            Self::Subcarriers | Self::FirstSubcarrier | Self::Antennas => is_uplink,
            Self::Ports | Self::Cfi | Self::NIr | Self::FrequencyOffset => !is_uplink,
            Self::Qm => first_input.is_some() || tapped.length.is_some(),
            Self::Window | Self::WindowRotated => tapped.settings.contains(&"window"),
            Self::SnrDb => is_in_receiver,
            Self::Fading | Self::AgcErrorDb | Self::Tone => {
                is_in_receiver && tapped.disturbance.is_none()
            }
            Self::Payload => takes("transport_block") || takes("code_blocks"),
            Self::Frame => takes("mib") || takes("pbch_descrambled"),
            Self::Halves => tapped.halves.is_some(),
            _ => true,
        }
    }
}

/// The knobs that have been turned, and their values.
#[derive(Clone, Debug, Default)]
pub(super) struct Knobs(pub(super) BTreeMap<Knob, i64>);

impl Knobs {
    pub(super) fn get(&self, knob: Knob) -> Option<i64> {
        self.0.get(&knob).copied()
    }

    /// A negative value becomes one that is out of every range.
    pub(super) fn count_or(&self, knob: Knob, usual: usize) -> usize {
        self.get(knob).map_or(usual, |value| usize::try_from(value).unwrap_or(usize::MAX))
    }

    pub(super) fn is_on(&self, knob: Knob) -> bool {
        self.count_or(knob, 0) != 0
    }

    pub(super) fn real_or(&self, knob: Knob, usual: f64) -> f64 {
        self.get(knob).map_or(usual, |value| value as f64)
    }

    pub(super) fn window(&self) -> Result<Window, Error> {
        let advance = self.count_or(Knob::Window, Window::EARLY.advance());
        Window::new(advance, self.count_or(Knob::WindowRotated, 1) != 0)
    }

    /// A transport block: random bits, all zeros or all ones.
    pub(super) fn payload(&self, bits: usize, rng: &mut StimulusRng) -> Vec<bool> {
        match self.count_or(Knob::Payload, 0) {
            0 => rng.bits(bits),
            pattern => vec![pattern == 2; bits],
        }
    }

    /// Runs `adc` with the AGC's error. A streaming design's AGC follows the level one subframe late,
    /// so if it `settles`, it is shown this subframe once before.
    pub(super) fn digitise(
        &self,
        chain: &mut Chain,
        adc: Adc,
        settles: bool,
    ) -> Result<Signal, Error> {
        let level = adc.level * 10f64.powf(-self.real_or(Knob::AgcErrorDb, 0.0) / 10.0);
        if settles && chain.design().is_streaming() {
            chain.tapping(|chain| chain.run(Adc { level, ..adc })).0?;
        }
        Ok(chain.run(Adc { level, ..adc })?.samples)
    }

    /// `antennas` as a radio gives them to the digital AGC: with a DC offset, and at a new level in
    /// each subframe.
    pub(super) fn radio(&self, antennas: &[Vec<Complex64>], rng: &mut StimulusRng) -> Signal {
        let level_db = self.real_or(Knob::AgcErrorDb, 0.0) + rng.between(-12, 6) as f64;
        let gain = 10f64.powf(level_db / 20.0);
        let with_offset = |(number, samples): (usize, &'_ Vec<Complex64>)| {
            let offset = Complex64::from_polar(0.1, 1.0 + 2.0 * number as f64);
            Vec::from_iter(samples.iter().map(|it| gain * it + offset))
        };
        Signal::from_complex(antennas.iter().enumerate().flat_map(with_offset))
    }

    /// Each antenna's subframe through three Rayleigh paths, each with its own Doppler shift; and
    /// with a tone 10 dB over the signal, which drives one bin of the FFT into saturation.
    pub(super) fn impair(&self, sent: &mut [Complex64], size: FftSize, rng: &mut StimulusRng) {
        let turn =
            |hertz: f64, n: usize| Complex64::cis(TAU * hertz * n as f64 / size.sample_rate());
        for samples in sent.chunks_mut(size.subframe_samples()) {
            if self.is_on(Knob::Fading) {
                let paths = [0, 1, 4].map(|delay| {
                    (
                        delay * size.points() / 128,
                        noise_sample(4.8, rng),
                        rng.between(-300, 300) as f64,
                    )
                });
                let clean = Vec::from(&*samples);
                for (n, sample) in samples.iter_mut().enumerate() {
                    let echo = |&(delay, gain, doppler): &(usize, Complex64, f64)| {
                        gain * turn(doppler, n) * clean[(n + clean.len() - delay) % clean.len()]
                    };
                    *sample = paths.iter().map(echo).sum();
                }
            }
            if self.is_on(Knob::Tone) {
                let hertz = 15e3 * rng.between(-30, 30) as f64;
                (0..).zip(samples).for_each(|(n, sample)| *sample += 10f64.sqrt() * turn(hertz, n));
            }
        }
    }

    /// Gives the signals on either side of the scrambler and the descrambler the sequence of
    /// another c_init, which no RNTI, subframe and cell need give.
    pub(super) fn rescramble(&self, taps: &mut BTreeMap<String, Tap>) {
        let (Some(c_init), Some(Tap::Bits(sequence))) =
            (self.get(Knob::CInit), taps.get_mut("scrambling_sequence"))
        else {
            return;
        };
        let old = std::mem::replace(sequence, gold(c_init as u32, sequence.len()));
        let flips = Vec::from_iter(old.iter().zip(&*sequence).map(|(old, new)| old != new));
        if let Some(Tap::Bits(bits)) = taps.get_mut("scrambled") {
            bits.iter_mut().zip(&flips).for_each(|(bit, flip)| *bit ^= flip);
        }
        if let Some(Tap::Values(llrs)) = taps.get_mut("descrambled") {
            llrs.negate_where(&flips);
        }
    }
}
