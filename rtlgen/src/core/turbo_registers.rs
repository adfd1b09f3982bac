//! The registers of `bt_turbo_decoder_axi`.

use bittrue_golden::Design;

use super::registers::{Register, RegisterMap};
use crate::interface::Field;
use crate::tuser::{DECODER_RESULT, DECODER_SETTINGS, Refusal};

const EVENTS: &[&str] = &["done", "not_good", "refused", "result_lost"];

/// Drivers rely on the offsets, so a new register goes at the end.
pub(super) fn turbo_registers(design: &Design) -> RegisterMap {
    let fields = design.fields();
    let registers = vec![
        Register::new("ID", "Read only: TURB in ASCII").reading(u32::from_be_bytes(*b"TURB")),
        Register::new("CONFIG", "Read only: the design")
            .with_constant("max_block_size", 13, design.max_block_size().bits() as u32)
            .with_constant("lanes_log2", 3, design.lanes().log2())
            .with_constant("llr_bits", 5, fields.llr_bits)
            .with_constant("soft_bits", 5, fields.soft_bits)
            .with_constant("input_width_log2", 3, fields.input_width.ilog2())
            .with_constant("output_width_log2", 3, fields.output_width.ilog2()),
        Register::new("CONTROL", "ENABLE lets blocks in. With OVERRIDE, SETTINGS stands for tuser")
            .with_flags(&["enable", "override"]),
        Register::new("COMMAND", "Write only: RESET drops all blocks, and their queued results")
            .with_flags(&["reset", "clear_counters"]),
        Register::new("SETTINGS", "Read with a block's first beat").with(DECODER_SETTINGS.fields()),
        Register::new("STATUS", "Read only")
            .with([Field::unsigned("blocks_in_flight", 8), Field::flag("resetting")]),
        Register::new("RESULT", "Read only: reading takes the oldest of up to 17 queued results")
            .with(DECODER_RESULT.fields())
            .with_flags(&["valid"]),
        Register::new("IRQ_ENABLE", "The events that raise irq_o").with_flags(EVENTS),
        Register::new("IRQ_STATUS", "The events that have happened. Writing 1 clears a bit")
            .with_flags(EVENTS),
        Register::new("BLOCKS_IN", "Read only: the blocks whose first beat has come in"),
        Register::new("BLOCKS_OUT", "Read only: the blocks whose last beat has left"),
        Register::new("BLOCKS_GOOD", "Read only: those of them that passed their CRC"),
        Register::new("BLOCKS_REFUSED", "Read only: those of them that have an error code"),
        Register::new("ITERATIONS", "Read only: the sum of their iterations"),
    ];
    let codes = vec![
        ("CRC_NONE", 0),
        ("CRC_24A", 1),
        ("CRC_24B", 2),
        ("ERROR_NONE", 0),
        ("ERROR_SIZE", Refusal::Size as u8),
        ("ERROR_SETTING", Refusal::Setting as u8),
        ("ERROR_SHORT", Refusal::Short as u8),
        ("ERROR_LONG", Refusal::Long as u8),
    ];
    RegisterMap { name: "bt_turbo", module: "bt_turbo_decoder_axi", registers, codes }
}
