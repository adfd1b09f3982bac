//! The SystemVerilog sources, embedded so that an installed program has them.

macro_rules! sources {
    ($($folder:literal / $name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../", $folder, "/", $name)))),*]
    };
}

/// Each file's name and text, in an order in which they compile after the generated `bt_pkg`.
pub const SOURCES: &[(&str, &str)] = sources![
    "common" / "bt_compare_pkg.sv",
    "turbo/lane" / "bt_metric_pkg.sv",
    "turbo/qpp" / "bt_bank_pkg.sv",
    "turbo/crc" / "bt_crc_pkg.sv",
    "common" / "bt_delay.sv",
    "common" / "bt_local_copy.sv",
    "common" / "bt_rotator.sv",
    "common" / "bt_slot_ram.sv",
    "common" / "bt_slot_register.sv",
    "turbo/modulo" / "bt_modulo.sv",
    "turbo/qpp" / "bt_qpp_setup.sv",
    "turbo/qpp" / "bt_qpp_walk.sv",
    "turbo/qpp" / "bt_qpp_forward.sv",
    "turbo/qpp" / "bt_qpp_reverse.sv",
    "turbo/interleaver" / "bt_network.sv",
    "turbo/interleaver" / "bt_interleaver.sv",
    "turbo/interleaver" / "bt_deinterleaver.sv",
    "turbo/memory" / "bt_pieces.sv",
    "turbo/memory" / "bt_skew.sv",
    "turbo/memory" / "bt_input_memory.sv",
    "turbo/memory" / "bt_extrinsic_memory.sv",
    "turbo/memory" / "bt_output_memory.sv",
    "turbo/extract" / "bt_size.sv",
    "turbo/extract" / "bt_extract.sv",
    "turbo/lane" / "bt_recursion.sv",
    "turbo/lane" / "bt_alpha.sv",
    "turbo/lane" / "bt_beta.sv",
    "turbo/lane" / "bt_llr.sv",
    "turbo/lane" / "bt_edge.sv",
    "turbo/lane" / "bt_stack.sv",
    "turbo/crc" / "bt_crc_weights.sv",
    "turbo/crc" / "bt_crc_sum.sv",
    "turbo/pass" / "bt_sweep.sv",
    "turbo/pass" / "bt_lanes.sv",
    "turbo/pass" / "bt_pass.sv",
    "turbo/decoder" / "bt_tail.sv",
    "turbo/decoder" / "bt_scheduler.sv",
    "turbo/decoder" / "bt_output.sv",
    "turbo/decoder" / "bt_turbo_decoder.sv",
];

/// The same for the rest of the transport channel. They follow those and the generated `bt_transport_pkg`.
pub const TRANSPORT_SOURCES: &[(&str, &str)] = sources![
    "transport" / "bt_parity_pkg.sv",
    "common" / "bt_skid.sv",
    "common" / "bt_packet_buffer.sv",
    "common" / "bt_divider.sv",
    "common" / "bt_magnitude.sv",
    "common" / "bt_product.sv",
    "transport/demapper" / "bt_soft_demapper.sv",
    "transport/demapper" / "bt_soft_descrambler.sv",
    "transport/harq" / "bt_buffer_walk.sv",
    "transport/harq" / "bt_segmentation.sv",
    "transport/harq" / "bt_soft_memory.sv",
    "transport/harq" / "bt_harq_combiner.sv",
    "transport/scaler" / "bt_gain.sv",
    "transport/scaler" / "bt_soft_scaler.sv",
    "transport" / "bt_assembler.sv",
    "transport" / "bt_dlsch_receiver.sv",
    "transport/transmit" / "bt_crc_attacher.sv",
    "transport/transmit" / "bt_qpp_index.sv",
    "transport/transmit" / "bt_block_encoder.sv",
    "transport/transmit" / "bt_rate_matcher.sv",
];
