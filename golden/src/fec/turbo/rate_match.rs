//! Rate matching for turbo-coded channels and its inverse, TS 36.212 §5.1.4.1.

use std::sync::Arc;

use super::block_size::BlockSize;
use super::codeword::Codeword;
use crate::error::{Error, in_range};
use crate::fixed::{Format, Llr};

/// The sub-block interleaver's columns.
pub(crate) const COLUMNS: usize = 32;

/// The input column of each output column: Table 5.1.4-1 is the reversal of five bits.
pub(crate) fn permuted_column(column: usize) -> usize {
    usize::from((column as u8).reverse_bits() >> 3)
}

/// Where in the circular buffer a transmission starts: 0 to 3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RedundancyVersion(usize);

impl RedundancyVersion {
    /// Redundancy version `rv`.
    pub fn new(rv: usize) -> Result<Self, Error> {
        in_range("rv", rv, 0, 3).map(Self)
    }

    /// 0 to 3.
    pub fn number(self) -> usize {
        self.0
    }
}

/// The circular buffer of one code block. Its methods panic on a code word of another size.
#[derive(Clone, Debug)]
pub struct RateMatcher {
    size: BlockSize,
    filler: usize,
    /// For each position in the circular buffer that is not NULL, an index into `Codeword::values`.
    sources: Arc<[u16]>,
    /// For each redundancy version, its first entry of `sources`.
    starts: [usize; 4],
}

impl RateMatcher {
    /// For a block whose first `filler` bits are filler. `buffer_length` is Ncb, or `None` for the
    /// whole buffer.
    pub fn new(
        size: BlockSize,
        filler: usize,
        buffer_length: Option<usize>,
    ) -> Result<Self, Error> {
        let filler = in_range("F", filler, 0, size.bits() - 1)?;
        let mut buffer = circular_buffer(size, filler);
        let rows = buffer.len() / (3 * COLUMNS);
        let shortest = buffer.iter().take_while(|source| source.is_none()).count() + 1;
        let length =
            in_range("Ncb", buffer_length.unwrap_or(buffer.len()), shortest, buffer.len())?;
        buffer.truncate(length);
        let starts = std::array::from_fn(|rv| {
            let k0 = rows * (2 * length.div_ceil(8 * rows) * rv + 2);
            buffer[..k0 % length].iter().flatten().count()
        });
        let sources = buffer.into_iter().flatten().map(|source| source as u16).collect();
        Ok(Self { size, filler, sources, starts })
    }

    /// Bit selection: the `length` (E) bits that are transmitted.
    pub fn select(
        &self,
        codeword: &Codeword<bool>,
        rv: RedundancyVersion,
        length: usize,
    ) -> Vec<bool> {
        assert_eq!(codeword.size(), self.size);
        let bits = codeword.values();
        let mut sent = Vec::with_capacity(length);
        for (sources, _) in self.runs(rv, length) {
            sent.extend(sources.iter().map(|&source| bits[usize::from(source)]));
        }
        sent
    }

    /// Rate de-matching with HARQ soft combining: adds one transmission to `buffer`, which starts
    /// as zeros. Filler bits get an LLR of +∞, and opposite infinities cancel.
    pub fn combine(&self, buffer: &mut Codeword<f32>, rv: RedundancyVersion, soft: &[f32]) {
        let add = |stored: f32, new: f32| if stored == -new { 0.0 } else { stored + new };
        self.accumulate(buffer, rv, soft, f32::INFINITY, add);
    }

    /// `combine` in fixed point: every addition saturates to `format`, in the order of arrival.
    pub fn combine_fixed(
        &self,
        buffer: &mut Codeword<Llr>,
        rv: RedundancyVersion,
        soft: &[Llr],
        format: Format,
    ) {
        let add = |stored: Llr, new: Llr| {
            Llr::new(format.fit(i64::from(stored.code()) + i64::from(new.code())))
        };
        self.accumulate(buffer, rv, soft, Llr::new(format.max()), add);
    }

    fn accumulate<T: Copy>(
        &self,
        buffer: &mut Codeword<T>,
        rv: RedundancyVersion,
        soft: &[T],
        certain_zero: T,
        add: impl Fn(T, T) -> T,
    ) {
        assert_eq!(buffer.size(), self.size);
        let values = buffer.values_mut();
        self.add_into(values, rv, soft, add);
        mark_filler(values, self.filler, certain_zero);
    }

    /// The bits that can be sent before one repeats.
    pub(crate) fn capacity(&self) -> usize {
        self.sources.len()
    }

    /// Combines each LLR of `soft` into its position in `values` with `add`, in the order of
    /// arrival.
    #[inline(always)]
    pub(crate) fn add_into<T: Copy>(
        &self,
        values: &mut [T],
        rv: RedundancyVersion,
        soft: &[T],
        add: impl Fn(T, T) -> T,
    ) {
        for (sources, first) in self.runs(rv, soft.len()) {
            let mut add_one = |source: u16, new: T| {
                let value = &mut values[usize::from(source)];
                *value = add(*value, new);
            };
            // Unrolled by eight, so that the loop overhead does not delay the stores.
            let ((rows, rest), (soft_rows, soft_rest)) =
                (sources.as_chunks::<8>(), soft[first..][..sources.len()].as_chunks::<8>());
            for (sources, soft) in rows.iter().zip(soft_rows) {
                (0..8).for_each(|n| add_one(sources[n], soft[n]));
            }
            rest.iter().zip(soft_rest).for_each(|(&source, &new)| add_one(source, new));
        }
    }

    /// The contiguous runs of the buffer that supply `length` bits, each with its offset in the
    /// output.
    fn runs(&self, rv: RedundancyVersion, length: usize) -> impl Iterator<Item = (&[u16], usize)> {
        let (mut rest, mut done) = (&self.sources[self.starts[rv.0]..], 0);
        std::iter::from_fn(move || {
            let (run, first) = (&rest[..rest.len().min(length - done)], done);
            (rest, done) = (&self.sources, done + run.len());
            (first < length).then_some((run, first))
        })
    }
}

/// Leading zeros keep the first encoder in state 0, so both d0 and d1 of a filler bit are known.
pub(crate) fn mark_filler<T: Copy>(values: &mut [T], filler: usize, certain_zero: T) {
    values.chunks_exact_mut(3).take(filler).for_each(|row| row[..2].fill(certain_zero));
}

/// The circular buffer w of §5.1.4.1.2: each position's index into `Codeword::values`, or `None`
/// for NULL.
fn circular_buffer(size: BlockSize, filler: usize) -> Vec<Option<usize>> {
    let rows = size.stream_length().div_ceil(COLUMNS);
    let padded = rows * COLUMNS;
    let dummies = padded - size.stream_length();
    let source = |stream: usize, k: usize| {
        let column = permuted_column(k / rows);
        let place = (column + COLUMNS * (k % rows) + usize::from(stream == 2)) % padded;
        let row = place.checked_sub(dummies)?;
        (stream == 2 || row >= filler).then_some(3 * row + stream)
    };
    let systematic = (0..padded).map(|k| source(0, k));
    let parity = (0..padded).flat_map(|k| [source(1, k), source(2, k)]);
    systematic.chain(parity).collect()
}
