//! The decoder as a VHDL component, for a design that is written in VHDL.

use bittrue_golden::Design;

use crate::catalogue::turbo::decoder::ports;
use crate::interface::Stream;

/// A package with the component, and the widths of its ports.
pub(super) fn component(design: &Design) -> String {
    let ports = ports(design);
    let bits = |stream: &Stream, port: &str| {
        let fields = stream.fields.iter().filter(|it| it.port == port);
        fields.map(|it| it.width()).sum::<usize>().to_string()
    };
    let (input, output) = (&ports.inputs[0].stream, &ports.outputs[0].stream);
    include_str!("bt_turbo_decoder_pkg.vhd.in")
        .replace("@INPUT_DATA_BITS@", &bits(input, "s_axis_tdata_i"))
        .replace("@SETTINGS_BITS@", &bits(input, "s_axis_tuser_i"))
        .replace("@OUTPUT_DATA_BITS@", &bits(output, "m_axis_tdata_o"))
        .replace("@RESULT_BITS@", &bits(output, "m_axis_tuser_o"))
}
