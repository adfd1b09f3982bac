//! What the bytes of a raw recording show of its format and its header.

use std::io::Cursor;

use crate::SampleFormat;
use crate::recording::Samples;

/// The longest header that is recognised, and the bytes after it that are examined.
const HEADER_BYTES: usize = 4096;
const EXAMINED_BYTES: usize = 1 << 16;
/// Nearly all of a signal's values are within this factor of their median.
const SPREAD: f64 = 1e3;

/// The first bytes of a recording.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) is_big_endian: bool,
    /// Whether nothing says where its samples begin.
    pub(crate) is_raw: bool,
    /// The bytes of the whole recording, if it is a file.
    pub(crate) length: Option<u64>,
}

impl<'a> Start<'a> {
    /// Its samples after a `header` of so many bytes.
    pub fn samples(self, format: SampleFormat, header: usize) -> Samples<'a> {
        let bytes = Cursor::new(self.bytes.get(header..).unwrap_or_default());
        Samples::new(Box::new(bytes), format, self.is_big_endian)
    }

    /// How little its values look like a radio's in `format`, from 0 to about 1.
    pub fn misfit(self, format: SampleFormat) -> f64 {
        (0..format.bytes()).map(|it| self.misfit_from(format, it)).fold(f64::MAX, f64::min)
    }

    /// The share of its values that are at the limits of an integer `format`.
    pub fn clipped(self, format: SampleFormat, header: usize) -> f64 {
        let limit = if format.is_float() { f64::INFINITY } else { format.full_scale() - 1.0 };
        share(&self.examined(format, header), |it| it >= limit)
    }

    /// The lengths that a header may have, the likeliest first. Of an integer format's header, only
    /// the remainder modulo the sample's size matters: the rest reads as a short burst of noise.
    pub fn headers(self, format: SampleFormat) -> Vec<usize> {
        if !self.is_raw || self.bytes.len() < 4 * HEADER_BYTES {
            return vec![0];
        }
        let best = self.misfit(format);
        let fits = |&it: &usize| self.misfit_from(format, it) <= best + 0.1;
        let mut offsets = Vec::from_iter((0..format.bytes()).filter(fits));
        // An offset of half a sample looks like swapped I and Q. The file's length tells them apart.
        let size = format.bytes() as u64;
        let is_likely =
            |&it: &usize| it == 0 || self.length.is_none_or(|all| all % size == it as u64);
        if offsets.iter().any(is_likely) {
            offsets.retain(is_likely);
        }
        offsets.into_iter().map(|it| self.after_wild_values(format, it)).collect()
    }

    fn magnitudes(self, format: SampleFormat, from: usize, length: usize) -> Vec<f64> {
        let bytes = self.bytes.get(from..).unwrap_or_default();
        let parts = format.element().read(&bytes[..length.min(bytes.len())], self.is_big_endian);
        parts.map(|it| (it - format.zero()).abs()).collect()
    }

    /// Some magnitudes from after any header and any silence, in step with samples from `offset` on.
    fn examined(self, format: SampleFormat, offset: usize) -> Vec<f64> {
        let header = if self.bytes.len() < 4 * HEADER_BYTES { 0 } else { HEADER_BYTES };
        let first = header + self.bytes[header..].iter().position(|&it| it != 0).unwrap_or(0);
        let size = format.bytes();
        self.magnitudes(format, first / size * size + offset % size, EXAMINED_BYTES)
    }

    fn misfit_from(self, format: SampleFormat, offset: usize) -> f64 {
        let mut values = self.examined(format, offset);
        if !format.is_float() {
            // Bytes look like 16-bit integers too, whereas the low bytes of those are uniform.
            let doubt = if format == SampleFormat::Ci16 { 0.15 } else { 0.01 };
            return doubt + share(&values, |it| it > format.full_scale() / 2.0);
        }
        values.retain(|&it| it != 0.0);
        let usual = median(&values).clamp(1e-25, 1e25);
        let wild = share(&values, |it| !(usual / SPREAD..usual * SPREAD).contains(&it));
        (wild - 0.4).max(0.0) * 5.0
    }

    /// The first sample, from `offset` on, after which no float is far larger than the signal's.
    fn after_wild_values(self, format: SampleFormat, offset: usize) -> usize {
        let mut values = self.examined(format, offset);
        values.retain(|&it| it != 0.0);
        let limit = if format.is_float() { SPREAD * median(&values) } else { f64::INFINITY };
        let header = self.magnitudes(format, offset, HEADER_BYTES);
        let last = header.iter().rposition(|&it| it.is_nan() || it > limit);
        offset + last.map_or(0, |part| (part / 2 + 1) * format.bytes())
    }
}

fn share(values: &[f64], holds: impl Fn(f64) -> bool) -> f64 {
    values.iter().filter(|&&it| holds(it)).count() as f64 / values.len().max(1) as f64
}

/// Of the finite `values`; 1 if there are none.
fn median(values: &[f64]) -> f64 {
    let mut finite = Vec::from_iter(values.iter().copied().filter(|it| it.is_finite()));
    match finite.len() {
        0 => 1.0,
        count => *finite.select_nth_unstable_by(count / 2, f64::total_cmp).1,
    }
}
