//! The SystemVerilog sources, embedded so that an installed program has them.

macro_rules! sources {
    ($($folder:literal / $name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../", $folder, "/", $name)))),*]
    };
}

/// Each file's name and text, in an order in which they compile after the generated `bt_pkg`.
pub const SOURCES: &[(&str, &str)] = sources![
    "common" / "bt_compare_pkg.sv",
    "lane" / "bt_metric_pkg.sv",
    "qpp" / "bt_bank_pkg.sv",
    "crc" / "bt_crc_pkg.sv",
    "common" / "bt_delay.sv",
    "common" / "bt_local_copy.sv",
    "common" / "bt_rotator.sv",
    "common" / "bt_slot_ram.sv",
    "common" / "bt_slot_register.sv",
    "modulo" / "bt_modulo.sv",
    "qpp" / "bt_qpp_setup.sv",
    "qpp" / "bt_qpp_walk.sv",
    "qpp" / "bt_qpp_forward.sv",
    "qpp" / "bt_qpp_reverse.sv",
    "interleaver" / "bt_network.sv",
    "interleaver" / "bt_interleaver.sv",
    "interleaver" / "bt_deinterleaver.sv",
    "memory" / "bt_pieces.sv",
    "memory" / "bt_skew.sv",
    "memory" / "bt_input_memory.sv",
    "memory" / "bt_extrinsic_memory.sv",
    "memory" / "bt_output_memory.sv",
    "extract" / "bt_size.sv",
    "extract" / "bt_extract.sv",
    "lane" / "bt_recursion.sv",
    "lane" / "bt_alpha.sv",
    "lane" / "bt_beta.sv",
    "lane" / "bt_llr.sv",
    "lane" / "bt_edge.sv",
    "lane" / "bt_stack.sv",
    "crc" / "bt_crc_weights.sv",
    "crc" / "bt_crc_sum.sv",
    "pass" / "bt_sweep.sv",
    "pass" / "bt_lanes.sv",
    "pass" / "bt_pass.sv",
    "turbo_decoder" / "bt_tail.sv",
    "turbo_decoder" / "bt_scheduler.sv",
    "turbo_decoder" / "bt_output.sv",
    "turbo_decoder" / "bt_turbo_decoder.sv",
];

/// The same for the rest of the transport channel. They follow those and the generated `bt_transport_pkg`.
pub const TRANSPORT_SOURCES: &[(&str, &str)] = sources![
    "crc" / "bt_parity_pkg.sv",
    "stream" / "bt_skid.sv",
    "stream" / "bt_packet_buffer.sv",
    "arithmetic" / "bt_divider.sv",
    "arithmetic" / "bt_magnitude.sv",
    "arithmetic" / "bt_product.sv",
    "demapper" / "bt_soft_demapper.sv",
    "demapper" / "bt_soft_descrambler.sv",
    "harq" / "bt_buffer_walk.sv",
    "harq" / "bt_segmentation.sv",
    "harq" / "bt_soft_memory.sv",
    "harq" / "bt_harq_combiner.sv",
    "scaler" / "bt_gain.sv",
    "scaler" / "bt_soft_scaler.sv",
    "assembler" / "bt_assembler.sv",
    "receiver" / "bt_dlsch_receiver.sv",
    "transmit" / "bt_crc_attacher.sv",
    "transmit" / "bt_qpp_index.sv",
    "transmit" / "bt_block_encoder.sv",
    "transmit" / "bt_rate_matcher.sv",
];
