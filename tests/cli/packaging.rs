//! The core in a user's project: its prefix, its timescale and its VHDL component.

use bittrue_testbench::Toolchain;

use crate::{Ran, TestDir};

fn lint(dir: &TestDir, arguments: &str) -> Ran {
    let mut lint = Toolchain::find().unwrap().verilator();
    lint.args(["--lint-only", "-Wno-PINMISSING"]).args(arguments.split(' '));
    lint.current_dir(dir.path()).output().unwrap().into()
}

#[test]
fn two_cores_with_prefixes_build_in_one_design_beside_a_file_with_a_timescale() {
    let dir = TestDir::new();
    dir.run("rtl --design small --prefix ul --out ul").exits(0);
    dir.run("rtl --design tiny --set llr_bits=9 --prefix dl_ --out dl").exits(0);
    dir.write(
        "top.sv",
        "`timescale 1ns/1ps\nmodule top (input [23:0] narrow, input [47:0] wide);\n\
         ul_turbo_decoder a (.s_axis_tdata_i(narrow));\n\
         dl_turbo_decoder b (.s_axis_tdata_i(wide));\nendmodule\n",
    );
    let sources = "--top-module top -F ul/files.f -F dl/files.f top.sv";
    assert_eq!(lint(&dir, sources).exits(0).err, "");
    dir.edit("top.sv", "_i(wide)", "_i(narrow)");
    assert!(lint(&dir, sources).exits(1).err.contains("WIDTH"));
    assert_eq!(dir.sh("grep -l 'bt_' ul/* dl/*; ls ul dl | grep bt_").out, "");
}

#[test]
#[ignore = "slow"]
fn a_core_with_a_prefix_and_a_timescale_is_verified_and_written_again_by_its_command() {
    let dir = TestDir::new();
    let manifest = dir.json("rtl --design tiny --prefix rx0 --timescale 1NS/1ps --out a");
    assert_eq!(manifest["top"], "rx0_turbo_decoder");
    assert_eq!(dir.sh("head -qn 1 a/*.sv | sort -u").out, "`timescale 1ns/1ps\n");
    let again = manifest["command"].as_str().unwrap().replace("design.toml", "a/design.toml");
    dir.sh(&format!("{again} --out b")).exits(0);
    assert_eq!(dir.listing("a"), dir.listing("b"));
    dir.run("verify turbo_decoder --rtl a -k 40,264").exits(0);
    dir.edit("a/rx0_window_starts.sv", "known ? stored : '0", "'0");
    dir.run("verify turbo_decoder --rtl a -k 40,264").exits(1);
}

#[test]
fn a_prefix_or_a_timescale_that_no_tool_would_take_is_refused() {
    let dir = TestDir::new();
    for prefix in ["2nd", "a-b", "a__b", "../a"] {
        dir.run(&format!("rtl --out core --prefix {prefix}")).refuses("must start with a letter");
    }
    for timescale in ["1ns", "2ns/1ps", "1ps/1ns"] {
        dir.run(&format!("rtl --out core --timescale {timescale}")).refuses("such as 1ns/1ps");
    }
    assert!(!dir.path().join("core").exists());
}

/// No open tool binds a VHDL component to a Verilog module, so each is elaborated on its own.
#[test]
fn the_vhdl_component_has_the_ports_of_the_module() {
    let dir = TestDir::new();
    dir.run("rtl --design small --set input_width=4 --set soft_bits=9 --out .").exits(0);
    let names = ["INPUT_DATA_BITS", "SETTINGS_BITS", "OUTPUT_DATA_BITS", "RESULT_BITS"];
    let each = |line: fn(&str) -> String| names.map(line).concat();
    let in_vhdl = each(|it| format!("write(output, integer'image({it}) & LF);"));
    let in_verilog = each(|it| format!("$display(\"%0d\", bt_pkg::{it});"));
    dir.write(
        "widths.vhd",
        format!(
            "use std.textio.all; use work.bt_turbo_decoder_pkg.all; entity widths is end;\n\
             architecture a of widths is begin process begin {in_vhdl} wait; end process; end;"
        ),
    );
    dir.write("widths.sv", format!("module widths; initial begin {in_verilog} end endmodule"));
    dir.tool("iverilog -g2012 -o widths.vvp bt_pkg.sv widths.sv");
    assert_eq!(
        dir.tool("ghdl -c bt_turbo_decoder_pkg.vhd widths.vhd -r widths").out,
        dir.tool("vvp -n widths.vvp").out
    );

    // Each port as its name, its direction and the constant of its width.
    let ports = |file: &str| -> Vec<[Option<String>; 3]> {
        let describe = |line: &str| {
            let words = Vec::from_iter(line.split(|it: char| !it.is_alphanumeric() && it != '_'));
            let find = |is: fn(&str) -> bool| words.iter().find(|it| is(it)).map(|&it| it.into());
            let direction: String = find(|it| ["in", "out", "input", "output"].contains(&it))?;
            Some([
                Some(find(|it| ["_i", "_ni", "_o"].iter().any(|end| it.ends_with(end)))?),
                Some(direction.replace("put", "")),
                find(|it| it.ends_with("_BITS")),
            ])
        };
        dir.read(file).lines().filter(|it| it.starts_with("    ")).filter_map(describe).collect()
    };
    assert_eq!(ports("bt_turbo_decoder_pkg.vhd").len(), 12);
    assert_eq!(ports("bt_turbo_decoder_pkg.vhd"), ports("bt_turbo_decoder.sv"));
}
