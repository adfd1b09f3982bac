//! Bare blocks, at the size that people build them: without a subframe around them.

mod dft;
mod fir;
mod pss_correlator;
mod samples;
mod viterbi;

use crate::entry::Entry;

pub(super) const ENTRIES: &[Entry] = &[
    Entry::standalone("dft", "A bare N-point FFT or IFFT", &dft::Dft)
        .also_named(&["bare_fft", "fft_core"]),
    Entry::standalone("fir", "A FIR filter, with decimation if that is set", &fir::Fir),
    Entry::standalone(
        "pss_correlator",
        "A matched filter for one PSS, at 1.92 Msample/s",
        &pss_correlator::PssCorrelator,
    ),
    Entry::standalone(
        "viterbi_decoder",
        "A bare Viterbi decoder for the tail-biting code of TS 36.212 §5.1.3.1",
        &viterbi::ViterbiDecoder,
    ),
];
