//! The external memory of a testbench, in which the upper address bits plant faults.
//! memory_model.sv.in is the slave itself, and this says what the RTL must make of its responses.

use bittrue_golden::Design;
use bittrue_golden::downlink::blocks::Segmentation;

use crate::interface::{BlockPorts, Field};
use crate::package::{BURST_BEATS, MemoryLayout};

/// Where the buffers start. It is no power of two, so that the RTL's sums have carries.
const BASE: usize = 0x1_5000;
/// The fields of an address above the storage's: {fault[1:0], steady, burst[10:0]}.
const BURST_LSB: u32 = 26;
const STEADY_BIT: u32 = 37;
const FAULT_LSB: u32 = 38;
const BURSTS: usize = 1 << (STEADY_BIT - BURST_LSB);
/// The cycles from a request to its response, when the memory is steady.
const STEADY_LATENCY: usize = 40;

/// Which accesses get an error response.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    None,
    /// SLVERR on one beat of the read burst.
    Read,
    /// SLVERR on the write burst.
    Write,
    /// DECERR on all.
    Unmapped,
}

/// What a transmission's base address asks of the memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Behaviour {
    pub(super) fault: Fault,
    /// The faulty burst's number, modulo `BURSTS`.
    burst: usize,
    /// No stalls and a fixed latency, or else both are random.
    is_steady: bool,
}

impl Behaviour {
    pub(super) fn sound(is_steady: bool) -> Self {
        Self { fault: Fault::None, burst: 0, is_steady }
    }

    /// With a `fault` in the burst that starts the word at `offset`.
    pub(super) fn faulty(layout: &MemoryLayout, fault: Fault, offset: usize) -> Self {
        let burst = (BASE + offset) / layout.beat_bytes / BURST_BEATS % BURSTS;
        Self { fault, burst, is_steady: false }
    }

    pub(super) fn base_address(self) -> i64 {
        let Self { fault, burst, is_steady } = self;
        let upper = (fault as i64) << FAULT_LSB | i64::from(is_steady) << STEADY_BIT;
        upper | (burst << BURST_LSB | BASE) as i64
    }

    pub(super) fn of_address(address: i64) -> Self {
        let faults = [Fault::None, Fault::Read, Fault::Write, Fault::Unmapped];
        Self {
            fault: faults[(address >> FAULT_LSB & 3) as usize],
            burst: (address >> BURST_LSB) as usize % BURSTS,
            is_steady: address >> STEADY_BIT & 1 == 1,
        }
    }

    /// Whether an `access`, `Read` or `Write`, fails on a beat of the word at `offset`.
    pub(super) fn fails(self, layout: &MemoryLayout, access: Fault, offset: usize) -> bool {
        let is_hit = |beat: usize| {
            beat / BURST_BEATS % BURSTS == self.burst
                && (access == Fault::Write || beat % BURST_BEATS == self.burst % 4)
        };
        let [first, beats] = [BASE + offset, layout.word_bytes].map(|it| it / layout.beat_bytes);
        self.fault == Fault::Unmapped || self.fault == access && (first..first + beats).any(is_hit)
    }
}

/// Each word of a transport block: its code block, its number there, and its offset.
pub(super) fn words(
    design: &Design,
    process: usize,
    segmentation: Segmentation,
) -> impl Iterator<Item = (usize, usize, usize)> {
    let (layout, rows) = (MemoryLayout::of(design), design.fields().input_width);
    Vec::from_iter(segmentation.sizes()).into_iter().enumerate().flat_map(move |(block, size)| {
        let words = 0..size.stream_length().div_ceil(rows);
        words.map(move |word| (block, word, layout.offset(process, block, word)))
    })
}

/// `ports`, with the base address after `tuser`, and with the memory on the AXI4 master.
pub(super) fn with_memory(design: &Design, mut ports: BlockPorts) -> BlockPorts {
    let fields = &mut ports.inputs[0].stream.fields;
    let base = Field::unsigned("base_address", FAULT_LSB + 2).on("base_address_i");
    fields.insert(fields.len() - 1, base);
    let MemoryLayout { beat_bytes, bytes, .. } = MemoryLayout::of(design);
    let numbers = [
        ("@BEAT_BYTES@", beat_bytes),
        ("@BASE@", BASE),
        ("@BYTES@", bytes),
        ("@LATENCY@", STEADY_LATENCY),
    ];
    let filled =
        |text: String, (name, number): (&str, usize)| text.replace(name, &number.to_string());
    BlockPorts {
        surroundings: Some(
            numbers.into_iter().fold(include_str!("memory_model.sv.in").into(), filled),
        ),
        // A slow memory is read and written between two beats.
        patience: ports.patience + 50_000,
        ..ports
    }
}
