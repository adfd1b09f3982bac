//! The turbo code's block sizes, for the entries whose cases depend on them.

use bittrue_golden::BlockSize;

use crate::entry::Sizes;

/// The sizes verified by default cover every lane count and both ends of the range.
pub(crate) const TURBO_SIZES: Sizes = Sizes {
    all: || BlockSize::all().map(BlockSize::bits).collect(),
    largest: |design| design.max_block_size().bits(),
    verified: &[40, 248, 256, 528, 1056, 2048, 6144],
    written: &[40, 1056],
};

/// The legal LTE code block sizes among `sizes`.
pub(crate) fn block_sizes(sizes: &[usize]) -> Vec<BlockSize> {
    sizes.iter().flat_map(|&bits| BlockSize::new(bits)).collect()
}

/// An `Rtl` with one stream each way, and with cases for block sizes of the turbo code.
macro_rules! lte_rtl {
    ($ports:expr, $model:expr, $cases:expr) => {
        $crate::entry::Rtl::new(
            &$ports,
            &|design, stimulus| Ok(vec![$model(design, &stimulus[0])?]),
            &|design, sizes, rng| {
                $cases(design, &$crate::catalogue::sizes::block_sizes(sizes), rng)
            },
        )
        .with_sizes(&$crate::catalogue::sizes::TURBO_SIZES)
    };
}
pub(crate) use lte_rtl;
