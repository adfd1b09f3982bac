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
