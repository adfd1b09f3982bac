//! The streams of the harness.

use std::ops::Range;

/// How the module `bt_harness` is driven. Stream `n` has bit `n` of its handshake ports, and a
/// whole number of 32-bit words of its data port.
#[derive(Clone, Debug)]
pub struct Interface {
    /// The width of each input stream.
    pub source_bits: Vec<usize>,
    /// The output streams.
    pub sinks: Vec<Sink>,
    /// The fewest cycles that a reset lasts. The first cycle is in reset, unless this is 0.
    pub reset_cycles: usize,
}

/// An output stream.
#[derive(Clone, Copy, Debug)]
pub struct Sink {
    /// Its width.
    pub bits: usize,
    /// Whether its ready may be low out of reset.
    pub stalls: bool,
    /// Whether it shows internal signals, which are not compared.
    pub is_probe: bool,
}

fn ranges(widths: impl Iterator<Item = usize>) -> impl Iterator<Item = Range<usize>> {
    widths.scan(0, |end, bits| {
        let start = *end;
        *end += bits.next_multiple_of(32);
        Some(start..*end)
    })
}

impl Interface {
    /// Each source's words of `in_data`, in bits.
    pub(crate) fn source_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        ranges(self.source_bits.iter().copied())
    }

    /// Each sink's words of `out_data`, in bits.
    pub(crate) fn sink_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        ranges(self.sinks.iter().map(|sink| sink.bits))
    }
}
