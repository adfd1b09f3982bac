//! The decoder with AXI4-Lite registers and a clock of its own. Its streams are checked here, and its
//! registers by tests/python/axi/registers.py.

use bittrue_golden::Design;

use super::decoder;
use crate::case::{Beats, TestCase};
use crate::catalogue::settings::DECODER_KEYS;
use crate::catalogue::sizes::lte_rtl;
use crate::entry::Entry;
use crate::interface::BlockPorts;

pub(super) const ENTRIES: &[Entry] = &[Entry::with_rtl(
    "turbo_decoder_axi",
    "The turbo decoder with AXI4-Lite registers, an interrupt and a clock of its own",
    lte_rtl!(ports, decoder::model, |design, sizes, rng| {
        decoder::cases(design, sizes, rng).into_iter().map(untraced).collect()
    })
    .covering(decoder::coverpoints)
    .with_corners(|it, rng| decoder::corners(it, rng).into_iter().map(untraced).collect())
    .with_random(|it, size, rng| untraced(decoder::random(it, size, rng)))
    .optional(),
)
.reads(&[DECODER_KEYS, decoder::CORE_KEYS])];

fn ports(design: &Design) -> BlockPorts {
    let ports = decoder::ports(design);
    BlockPorts {
        probe: None,
        surroundings: Some(include_str!("peripheral.sv.in").into()),
        // The decoder's clock is never slower than a quarter of the bus's for long.
        patience: 4 * ports.patience,
        ..ports
    }
}

fn untraced(case: TestCase) -> TestCase {
    TestCase { trace: Beats::default(), ..case }
}
