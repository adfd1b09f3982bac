//! The cell search's tables of the PSS, from integer arithmetic.

use std::sync::OnceLock;

use num_complex::Complex64;

use crate::dsp::Q48;
use crate::lte::config::{CellId, FftSize, SYNC_LENGTH, bins};
use crate::lte::signals::pss_phases;

/// The PSS on its subcarriers.
pub(crate) fn pss_spectrum(id: CellId) -> [Complex64; SYNC_LENGTH] {
    pss_phases(id).map(|phase| {
        let [cos, sin] = Q48::cos_sin(-(phase as i64), 126);
        Complex64::new(cos.real(), sin.real())
    })
}

/// Its unitary inverse DFT of 128 points.
pub(crate) fn pss_waveform(id: CellId) -> &'static [Complex64] {
    static WAVEFORMS: [OnceLock<Vec<Complex64>>; 3] = [const { OnceLock::new() }; 3];
    WAVEFORMS[id.number() % 3].get_or_init(|| inverse_dft(id))
}

fn inverse_dft(id: CellId) -> Vec<Complex64> {
    let tones = Vec::from_iter(bins(FftSize::SMALLEST, SYNC_LENGTH).zip(pss_phases(id)));
    let sample = |n: usize| {
        // bin·n / 128 - phase / 126 of a turn.
        let turned = |&(bin, phase): &(usize, usize)| {
            Q48::cos_sin(63 * (bin * n) as i64 - 64 * phase as i64, 63 * 128)
        };
        let [re, im] = tones
            .iter()
            .map(turned)
            .fold([Q48::ZERO; 2], |[re, im], [cos, sin]| [re + cos, im + sin]);
        let [re, im] = [re, im].map(|sum| (sum * Q48::ratio(1, 128).root()).real());
        Complex64::new(re, im)
    };
    (0..128).map(sample).collect()
}
