//! The `tuser` tag that accompanies a code block from the HARQ combiner to the assembler.

use bittrue_golden::downlink::blocks::Segmentation;

use crate::tuser::Refusal;

/// The tag of each code block. An error in a packet's length shows only on the last.
pub(super) fn tags(
    segmentation: Segmentation,
    process: usize,
    error: Option<Refusal>,
) -> Vec<[i64; 6]> {
    let last = segmentation.sizes().count() - 1;
    let tag = |(number, size): (usize, bittrue_golden::BlockSize)| {
        let filler = if number == 0 { segmentation.filler } else { 0 };
        let error = error.filter(|_| number == last).map_or(0, |error| error as usize);
        [size.bits(), filler, usize::from(last > 0), usize::from(number == last), process, error]
            .map(|value| value as i64)
    };
    segmentation.sizes().enumerate().map(tag).collect()
}

pub(super) fn refusal_tag(process: usize, refusal: Refusal) -> [i64; 6] {
    [0, 0, 0, 1, process as i64, refusal as i64]
}
