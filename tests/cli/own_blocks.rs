//! Blocks that the user describes, with a model in Python or C, or with files.

use crate::TestDir;

const MODULE: &str = "
module m (input clk, rst, iv, input signed [7:0] x, output logic ov, output logic signed [8:0] y);
  logic signed [7:0] before_x;
  always @(posedge clk) begin
    {ov, y} <= {iv, 9'(x) - 9'(before_x)};
    if (iv) before_x <= x;
    if (rst) {ov, before_x} <= 0;
  end
endmodule";
const MAP: &str =
    "block = 'difference.toml'\ntop = 'm'\nsources = ['m.sv']\nclock = 'clk'\nreset = 'rst'
                   [x]\nvalid = 'iv'\nvalue = 'x'\n[y]\nvalid = 'ov'\nvalue = 'y'";
const C_MODEL: &str = r#"
#include "bittrue_model.h"
void model(void) {
  for (size_t n = 0; n < bt_beats("x"); n++)
    bt_output("y", bt_input("x", n, 0) - (n ? bt_input("x", n - 1, 0) : 0));
}"#;
const VERIFY: &str = "verify --map map.toml";

/// `lines` go at the top of the block file, and into the table of each stream.
fn difference([top, x, y]: [&str; 3]) -> TestDir {
    let dir = TestDir::new();
    let block =
        format!("{top}\n[inputs.x]\nvalue = 'signed 8'\n{x}\n[outputs.y]\nvalue = 'signed 9'\n{y}");
    dir.write("m.sv", MODULE).write("map.toml", MAP).write("difference.toml", block);
    dir
}

#[test]
fn a_model_in_c_finds_a_register_without_a_reset() {
    let dir = difference(["model = 'm.c'", "", ""]);
    dir.write("m.c", C_MODEL).run(&format!("{VERIFY} --junit j.xml")).exits(0);
    assert!(dir.read("j.xml").contains("failures=\"0\""));
    dir.edit("m.sv", "{ov, before_x} <= 0", "ov <= 0");
    dir.run(VERIFY).exits(1);
}

#[test]
fn files_of_stimulus_and_expected_values_need_no_model() {
    let dir = difference(["", "file = 'x.csv'", "file = 'y.csv'"]);
    dir.write("x.csv", "5\n-128\n127\n0\n")
        .write("y.csv", "5\n-133\n255\n-127\n")
        .run(VERIFY)
        .exits(0);
    assert!(dir.write("y.csv", "5\n-133\n254\n-127\n").run(VERIFY).exits(1).out.contains("beat 2"));
    dir.write("y.csv", "5\n-133\n256\n-127\n").run(VERIFY).refuses("256");
}

#[test]
fn a_model_that_crashes_hangs_or_gives_the_wrong_shape_is_an_error() {
    let python = |body: &str| ("m.py", format!("def model(x):\n    {body}\n"));
    let c = |body: &str| ("m.c", format!("void model(void) {{ {body} }}"));
    for ((file, text), cause) in [
        (python("return 1 // 0"), "ZeroDivisionError"),
        (python("while True: pass"), "no answer within 1 s"),
        (python("raise SystemExit(0)"), "without an answer"),
        (python("return []"), "gave 0 beats of y"),
        (python("return x[1:]"), "gave 15 beats of y, but must give 16"),
        (python("return [(v, v) for v in x]"), "a beat has 1 real values"),
        (python("return [float('nan')] * 16"), "value 0 of y is nan"),
        (python("return [1000] * 16"), "1000"),
        (python("return {'z': x}"), "the outputs are y"),
        (c("*(volatile int *)0 = 1;"), "crashed with signal"),
        (c("for (volatile int n;;) n = 0;"), "no answer within 1 s"),
        (c("nonsense"), "compiling m.c"),
    ] {
        let top = format!("model = '{file}'\ntimeout = 1");
        difference([&top, "beats = 16", "beats = 16"]).write(file, text).run(VERIFY).refuses(cause);
    }
}

#[test]
fn a_block_file_of_format_1_opens() {
    let dir = difference(["", "", ""]);
    dir.write("difference.toml", include_str!("../stored/format-1/block.toml"));
    dir.write("m.c", C_MODEL).run(VERIFY).exits(0);
}

#[test]
fn a_wrong_block_file_is_refused_with_its_cause() {
    for (lines, cause) in [
        (["format = 2", "", ""], "reads format 1"),
        (["modle = 'm.c'", "", ""], "model"),
        (["", "", ""], "give a model, or a file"),
        (["model = 'm.c'", "gain = 'wide'", ""], "is no format"),
        (["model = 'm.c'", "valid = 'bit'", ""], "reserved"),
    ] {
        difference(lines).write("m.c", C_MODEL).run(VERIFY).refuses(cause);
    }
}
