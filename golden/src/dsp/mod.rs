//! Signal processing that knows nothing of LTE.

mod fft;

pub(crate) use fft::transform;
