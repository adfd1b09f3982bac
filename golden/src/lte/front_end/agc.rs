//! The streaming receiver's DC removal and AGC.
//!
//! Both are digital and causal: what is measured on one subframe is applied to the next. The gain
//! moves in steps of 3 dB, so that a power that was measured at another gain needs only a shift.

use crate::dsp::Q48;
use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Operand, Signal, registers};
use crate::instruction_set::vectorised;
use crate::lte::chain::{AgcState, Chain, Step, fast_stage};
use crate::lte::config::FftSize;

/// The DC estimate is at first the mean so far, and later takes 2⁻⁴ of each subframe's error.
const SLOWEST_DC_SHIFT: u32 = 4;
/// The peak power decays by 2⁻⁴ in each subframe, which is 0.28 dB.
const DECAY_SHIFT: i32 = 4;
/// The limits on the base-2 logarithm of the power gain.
const GAINS: [i32; 2] = [-24, 24];

/// The AGC's output.
#[derive(Clone, Debug)]
pub struct Digitised {
    /// One antenna after another.
    pub samples: Signal,
    /// The AGC's amplitude gain.
    pub gain: f64,
}

/// Removes the DC offset from one subframe, and scales it. It is the [`Adc`](super::Adc) of a
/// streaming design. The gain is 1 after a reset.
pub struct Agc<'a> {
    /// The FFT size, which sets the sample rate.
    pub size: FftSize,
    /// The radio's samples, one antenna after another.
    pub radio: &'a Signal,
    /// The number of receive antennas.
    pub antennas: usize,
    /// The limit on the mean power of the strongest block of N samples. The AGC keeps that power
    /// between a quarter of this and all of it.
    pub level: f64,
}

impl Step for Agc<'_> {
    type With<'a> = Agc<'a>;
    type Output = Digitised;

    fn built_in(self, chain: &mut Chain) -> Result<Digitised, Error> {
        let is_whole = !self.radio.is_empty() && self.radio.len().is_multiple_of(self.antennas);
        require(is_whole, "the AGC needs as many samples from each antenna, and at least one")?;
        let state = &chain.state.agc.clone();
        let (samples, next) = fast_stage!(chain, Adc, |path| control(path, &self, state));
        if chain.has_taps() {
            let format = chain.design.words().radio;
            chain.tap("radio", &Signal::from_codes(self.radio.codes_in(format), format, true));
            chain.tap("adc", &samples);
            chain.tap("agc_gain", &Signal::of_integers([next.latest_gain.into()]));
        }
        let (mantissa, shift) = amplitude(next.latest_gain);
        chain.state.agc = next;
        Ok(Digitised { samples, gain: mantissa.shifted(shift) })
    }
}

/// The amplitude gain for a power gain of 2^`exponent`: 1 or √2, and a left shift.
fn amplitude(exponent: i32) -> (f64, i32) {
    (Q48::ratio(1 + i64::from(exponent & 1), 1).root().real(), exponent >> 1)
}

fn control<N: Number>(path: &Datapath<N>, step: &Agc, state: &AgcState) -> (Signal, AgcState) {
    let (words, (mantissa, shift)) = (&path.words, amplitude(state.next_gain));
    let (dc_format, length) = (registers::dc_offset(words.radio), step.radio.len() / step.antennas);
    let dc_shift = length.next_power_of_two().ilog2()
        + state.subframes.saturating_add(1).ilog2().min(SLOWEST_DC_SHIFT);
    let (gain, log2_block) = (path.constant(mantissa).shifted(shift), step.size.points().ilog2());
    let (mut samples, mut offsets) = (path.read_iq(step.radio, words.radio), Vec::new());
    let peak = N::from_quantised(state.peak, registers::POWER);
    let mut peak = peak - peak.shifted(-DECAY_SHIFT);
    for (antenna, samples) in samples.chunks_mut(length).enumerate() {
        let [re, im] = state.offsets.get(antenna).copied().unwrap_or_default();
        let offset = Iq::new(re, im).map(|part| N::from_quantised(part, dc_format));
        let (rounded, mut error) = (path.quantise_iq(offset, words.radio), Iq::default());
        for block in samples.chunks_mut(1 << log2_block) {
            let mut energy = N::default();
            vectorised(
                #[inline(always)]
                || {
                    for sample in block {
                        let centred = *sample - rounded;
                        (error, energy) = (error + centred, energy + centred.power());
                        *sample = centred.scaled(gain);
                    }
                },
            );
            peak = peak.larger(energy.shifted(-(log2_block as i32)));
        }
        let offset = path.quantise_iq(offset + error.shifted(-(dc_shift as i32)), dc_format);
        offsets.push([offset.re.real(), offset.im.real()]);
    }
    let peak = path.quantise(peak, registers::POWER);
    let next = AgcState {
        subframes: state.subframes.saturating_add(1),
        offsets,
        peak: peak.real(),
        latest_gain: state.next_gain,
        next_gain: next_gain(path, peak, step.level * words.agc_target, state),
    };
    (path.write_iq(samples, words.adc), next)
}

/// The gain falls as soon as `peak` would exceed `level`, and rises only if it is 6 dB too low.
fn next_gain<N: Number>(path: &Datapath<N>, peak: N, level: f64, state: &AgcState) -> i32 {
    let shift = level.recip().exponent();
    let inverse = path.constant(level.recip().shifted(-shift)).shifted(shift);
    let highest = -(path.significant(peak) * inverse).exponent();
    let wanted = match state.subframes {
        _ if peak == N::default() => state.next_gain,
        0 => highest,
        _ => state.next_gain.clamp(highest - 1, highest),
    };
    wanted.clamp(GAINS[0], GAINS[1])
}
