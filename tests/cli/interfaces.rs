//! Interfaces other than a stream: steps, clock enables, memories and several clocks; and VHDL.

use crate::tutorial::tutorial_dir;
use crate::{TestDir, items, number};

/// Packets of 8 values, each of which is to be tripled.
const TRIPLE: &str = r#"
model = "triple.py"
keeps_state = false
[inputs.x]
packet = 8
value = "signed 8"
[outputs.y]
packet = 8
value = "signed 10"
"#;

fn triple(module: &str, map: &str) -> TestDir {
    let dir = TestDir::new();
    let head =
        "block = 'triple.toml'\ntop = 'm'\nsources = ['m.sv']\nreset = 'rst'\npatience = 500\n";
    dir.write("triple.toml", TRIPLE).write("triple.py", "def model(x): return [3 * v for v in x]");
    dir.write("m.sv", module).write("map.toml", format!("{head}{map}"));
    dir
}

/// The module must pass, and fail with each edit.
fn tells_right_from_wrong(module: &str, map: &str, faults: &[(&str, &str)]) {
    let dir = triple(module, map);
    dir.run("verify --map map.toml").exits(0);
    for (old, new) in faults {
        dir.write("m.sv", module).edit("m.sv", old, new);
        assert!(dir.run("verify --map map.toml").exits(1).out.contains("FAIL"), "{new}");
    }
}

#[test]
fn a_setting_is_loaded_and_the_module_warms_up_before_its_stream() {
    let module = "
        module m (input clk, rst, load, iv, input [1:0] gain, input signed [7:0] x,
                  output armed, output logic ov, output logic signed [9:0] y);
          logic [1:0] g; logic [5:0] n;
          assign armed = n == 40;
          always @(posedge clk) begin
            ov <= iv && armed && !rst; y <= x * $signed({1'b0, g});
            if (n != 0 && !armed) n <= n + 1;
            if (load) {g, n} <= {gain, 6'd1};
            if (rst) n <= 0;
          end
        endmodule";
    let map = "clock = 'clk'\nsetup = ['load = 1, gain = 3', 'wait armed']
               [x]\nvalid = 'iv'\nvalue = 'x'\n[y]\nvalid = 'ov'\nvalue = 'y'";
    tells_right_from_wrong(module, map, &[("1'b0, g}", "1'b0, gain}"), ("n <= n + 1", "n <= n")]);
}

#[test]
#[ignore = "slow"]
fn a_pipeline_moves_only_with_its_clock_enable() {
    let module = "
        module m (input clk, rst, ce, input signed [7:0] x, output logic signed [9:0] y);
          logic signed [9:0] a, b;
          always @(posedge clk) begin
            if (ce) {a, y} <= {10'(x * 3), b};
            if (ce) b <= a;
          end
        endmodule";
    let map = "clock = 'clk'\nenable = 'ce'\n[x]\nvalue = 'x'\n[y]\nvalue = 'y'";
    tells_right_from_wrong(module, map, &[("if (ce) b", "b")]);
}

#[test]
#[ignore = "slow"]
fn a_module_reads_one_memory_works_in_a_ram_and_writes_its_result_backwards() {
    let module = "
        module m (input clk, rst, start, output done, output [2:0] ra, input signed [7:0] x,
                  output we, output [2:0] a, output [9:0] d, input [9:0] q,
                  output ov, output [2:0] oa, output [9:0] y, output [3:0] unused [2]);
          logic [4:0] t;
          assign {ra, we, d} = {3'(t - 1), t >= 2 && t <= 9, 10'(x * 3)};
          assign a = we ? 3'(t - 2) : 3'(17 - t);
          assign {ov, oa, y, done} = {t >= 11 && t <= 18, 3'(18 - t), q, t == 20};
          always @(posedge clk) t <= rst || done ? 0 : t + 5'(start || t != 0);
        endmodule";
    let map = "clock = 'clk'\nbefore = ['start = 1']\nafter = ['wait done']
               [ram.work]\naddress = 'a'\nwrite = 'we'\nwrite_data = 'd'\nread_data = 'q'
               [x]\naddress = 'ra'\nvalue = 'x'\n[y]\nvalid = 'ov'\naddress = 'oa'\nvalue = 'y'";
    let faults = [("3'(18 - t), q", "3'(19 - t), q"), ("3'(t - 1)", "3'(t)"), ("t == 20", "1'b0")];
    tells_right_from_wrong(module, map, &faults);
}

#[test]
#[ignore = "slow"]
fn a_clock_crossing_must_hold_at_the_maps_periods() {
    let module = "
        module m (input fast, slow, rst, iv, output ir, input signed [7:0] x,
                  output logic ov, output logic signed [9:0] y);
          logic request, answer; logic signed [9:0] held;
          assign ir = request == answer;
          always @(posedge fast) if (rst) request <= 0; else if (iv && ir) {request, held} <= {!request, 10'(x * 3)};
          always @(posedge slow) {answer, ov, y} <= rst ? '0 : {request, request != answer, held};
        endmodule";
    let map = "clock = { fast = 2, slow = 5 }\n[x]\nclock = 'fast'\nvalid = 'iv'\nready = 'ir'\nvalue = 'x'
               [y]\nclock = 'slow'\nvalid = 'ov'\nvalue = 'y'";
    tells_right_from_wrong(module, map, &[("ir = request == answer", "ir = 1")]);
}

#[test]
fn a_wrong_step_is_refused() {
    let module = "module m (input clk, rst, go, input [7:0] x, output [9:0] y); endmodule";
    for (step, cause) in [("go", "is no step"), ("go = 2", "does not fit"), ("wait gone", "gone")] {
        let map = format!("clock = 'clk'\nsetup = ['{step}']\n[x]\nvalue = 'x'\n[y]\nvalue = 'y'");
        triple(module, &map).run("verify --map map.toml").refuses(cause);
    }
}

/// A folder with the files of examples/own-rtl.
pub fn own_rtl() -> TestDir {
    let dir = tutorial_dir();
    dir.sh("cp examples/own-rtl/* .").exits(0);
    dir
}

#[test]
fn the_map_that_is_proposed_for_a_vhdl_entity_passes_and_a_fault_fails() {
    let dir = own_rtl();
    dir.write(
        "map.toml",
        dir.run("verify smooth.toml --print-map --source smoother.vhd").exits(0).out,
    );
    let report = dir.json("verify --map map.toml");
    assert!(report["passed"] == true && items(&report["runs"]).len() == 6, "{report}");
    dir.edit("smoother.vhd", "m_ready or not is_full", "'1'");
    dir.run("verify --map map.toml").exits(1);
    dir.edit("smoother.vhd", "x2 <= x1;", "x2 <= x3;");
    dir.run("verify --map map.toml").refuses("smoother.vhd:37");
}

#[test]
#[ignore = "slow"]
fn qualify_plants_faults_in_vhdl() {
    let report = own_rtl().json("qualify --map smoother.toml --pin bits=12 --mutants 12");
    assert!(number(&report["blocks"][0]["caught"]) >= 10.0, "{report}");
}

#[test]
#[ignore = "slow"]
fn a_testbench_for_the_users_ports_passes_and_fails_in_ghdl() {
    let dir = own_rtl();
    dir.run("vectors --map smoother.toml --out v").exits(0);
    let simulate = "cd v && ghdl -a ../smoother.vhd $(cat files.f) && ghdl --elab-run tb --ieee-asserts=disable";
    assert!(dir.sh(simulate).exits(0).out.contains("PASS"));
    dir.edit("smoother.vhd", "m_ready or not is_full", "'1'");
    assert!(dir.sh(simulate).exits(1).out.contains("FAIL"));
}

#[test]
#[ignore = "slow"]
fn a_testbench_for_the_users_ports_keeps_the_tolerance_in_icarus() {
    let module = |error: i32| {
        format!(
            "module m (input clk, rst, iv, input signed [7:0] x, output logic ov, output logic [9:0] y);
               always @(posedge clk) begin ov <= iv && !rst; y <= x * 3 + ({error}); end
             endmodule"
        )
    };
    let map = "clock = 'clk'\ntolerance = 1\n[x]\nvalid = 'iv'\nvalue = 'x'\n[y]\nvalid = 'ov'\nvalue = 'y'";
    let dir = triple(&module(0), map);
    dir.run("vectors --map map.toml --out v").exits(0);
    for (error, status, word) in [(1, 0, "PASS"), (-1, 0, "PASS"), (2, 1, "FAIL"), (-2, 1, "FAIL")]
    {
        dir.write("m.sv", module(error));
        let simulate = "cd v && iverilog -g2012 -s tb -o tb.vvp ../m.sv -f files.f && vvp tb.vvp";
        assert!(dir.sh(simulate).exits(status).out.contains(word), "{error}");
    }
}
