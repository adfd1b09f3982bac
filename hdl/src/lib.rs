//! The SystemVerilog sources, embedded so that an installed program has them.

macro_rules! sources {
    ($($folder:literal / $name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../", $folder, "/", $name)))),*]
    };
}

/// Each file's name and text, in an order in which they compile after the generated `bt_pkg`.
pub const SOURCES: &[(&str, &str)] = sources![
    "lane" / "bt_metric_pkg.sv",
    "common" / "bt_delay.sv",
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
    "extract" / "bt_extract.sv",
    "lane" / "bt_recursion.sv",
    "lane" / "bt_alpha.sv",
    "lane" / "bt_beta.sv",
    "lane" / "bt_llr.sv",
    "lane" / "bt_lane.sv",
    "turbo_decoder" / "bt_tail.sv",
    "turbo_decoder" / "bt_crc_check.sv",
    "turbo_decoder" / "bt_scheduler.sv",
    "turbo_decoder" / "bt_forward_pass.sv",
    "turbo_decoder" / "bt_backward_pass.sv",
    "turbo_decoder" / "bt_output.sv",
    "turbo_decoder" / "bt_turbo_decoder.sv",
];
