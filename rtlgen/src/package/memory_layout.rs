//! Where the HARQ soft buffers lie in external memory. See docs/reference/rtl/axi.md.

use bittrue_golden::Design;
use bittrue_golden::downlink::blocks::Segmentation;

/// The beats of a whole burst, which is also the most that AXI3 allows.
pub(crate) const BURST_BEATS: usize = 16;
/// The widest data bus of AXI4.
const MAX_DATA_BITS: usize = 1024;

/// A process has a slot for each code block, and a slot has a word for each `input_width` rows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MemoryLayout {
    pub(crate) word_bytes: usize,
    /// The width of the data bus, unless the user narrows it.
    pub(crate) beat_bytes: usize,
    /// Of the largest code block.
    pub(crate) block_words: usize,
    pub(crate) block_bytes: usize,
    pub(crate) process_bytes: usize,
    pub(crate) bytes: usize,
}

impl MemoryLayout {
    pub(crate) fn of(design: &Design) -> Self {
        let rows = design.fields().input_width;
        let soft_bits = 3 * rows * design.words().harq.bits() as usize;
        let word_bits = soft_bits.next_power_of_two().max(32);
        let block_words = design.max_block_size().stream_length().div_ceil(rows);
        let block_bytes = block_words.next_multiple_of(BURST_BEATS) * word_bits / 8;
        let process_bytes = max_code_blocks(design) * block_bytes;
        Self {
            word_bytes: word_bits / 8,
            beat_bytes: word_bits.min(MAX_DATA_BITS) / 8,
            block_words,
            block_bytes,
            process_bytes,
            bytes: design.fields().soft_buffers * process_bytes,
        }
    }

    /// The offset of a word's first byte from the base address.
    pub(crate) fn offset(&self, process: usize, block: usize, word: usize) -> usize {
        process * self.process_bytes + block * self.block_bytes + word * self.word_bytes
    }
}

pub(super) fn max_code_blocks(design: &Design) -> usize {
    Segmentation::new(design.max_tbs()).expect("a design's limit is a size").sizes().count()
}
