//! `compare`, on simulators' waveforms and on tables.

use std::fmt::Write;

use serde_json::Value;

use crate::generate::build_testbench_with;
use crate::tutorial::tutorial_dir;
use crate::{Ran, TestDir, items};

type Sample = [i64; 2];

/// A folder with the NCO's vectors in `v`, and its expected output: 12-bit I and Q.
pub fn nco() -> (TestDir, Vec<Sample>) {
    let dir = TestDir::new();
    dir.run("vectors nco --n-prb 6 --out v").exits(0);
    let row =
        |line: &str| [1, 2].map(|column| line.split(',').nth(column).unwrap().parse().unwrap());
    let samples = dir.read("v/derotated.csv").lines().skip(1).map(row).collect();
    (dir, samples)
}

pub fn lines(samples: &[Sample], line: impl Fn(usize, Sample) -> String) -> String {
    samples.iter().enumerate().map(|(number, &sample)| line(number, sample) + "\n").collect()
}

fn plain(samples: &[Sample]) -> String {
    lines(samples, |_, [re, im]| format!("{re} {im}"))
}

pub fn packed([re, im]: Sample) -> i64 {
    (im & 0xFFF) << 12 | re & 0xFFF
}

fn verdict_on(dir: &TestDir, text: &str, status: i32) -> Value {
    dir.write("dump", text).run("compare dump --vectors v --json").json(status)["outputs"][0]
        .clone()
}

/// Each beat waits one cycle for ready, and an idle cycle with X data follows it. Signals change in
/// the same time step as the rising clock edge.
fn vcd(samples: &[Sample]) -> String {
    let mut text = String::from(
        "$timescale 10 ps $end\n$scope module tb $end\n$var wire 1 ! clk $end\n$var wire 1 \" rst_n $end\n\
         $var wire 1 # derotated_valid $end\n$var wire 1 $ derotated_ready $end\n$var wire 24 b0 derotated_data [23:0] $end\n\
         $upscope $end\n$enddefinitions $end\n#0\n$dumpvars 0! 0\" x# 0$ bx b0 $end\n#5\n1!\n1\"\n0#\n",
    );
    let cycles = samples.iter().flat_map(|&sample| {
        [format!("1#\n0$\nb{:b} b0", packed(sample)), "1$".into(), "0#\nbx b0".into()]
    });
    for (cycle, changes) in (1..).zip(cycles) {
        writeln!(text, "#{cycle}0\n0!\n#{cycle}5\n1!\n{changes}").unwrap();
    }
    text
}

#[test]
fn a_dump_passes_however_it_is_written() {
    let (dir, samples) = nco();
    let table = |head: &str, line: &dyn Fn(usize, Sample) -> String| {
        format!("{head}{}", lines(&samples, line))
    };
    for text in [
        plain(&samples),
        table("", &|_, [re, im]| format!("{re:6}, {im:6},\r")),
        table("", &|_, [re, im]| format!("{:03x} {:03X}", re & 0xFFF, im & 0xFFF)),
        table("", &|_, [re, im]| format!("0x{:x}\t0x{:08x}", re & 0xFFF, im as i32)),
        table("", &|_, [re, im]| format!("{:012b}|12'h{:x}", re & 0xFFF, im & 0xFFF)),
        table("// packed\n", &|_, sample| format!("{:06x}", packed(sample))),
        table("# re im\n", &|_, [re, im]| format!("{:e} {:e}", re as f64, im as f64)),
        table("\u{feff}Run 7\n\n\"IM\";n;Re\n", &|n, [re, im]| format!("{im},0;{n};{re},0")),
        table("valid,state,re,im\n", &|_, [re, im]| format!("0,IDLE,x,x\n1,BUSY,{re},{im}")),
    ] {
        assert_eq!(verdict_on(&dir, &text, 0)["beats"], samples.len(), "{}", &text[..60]);
    }
    for text in [plain(&samples), vcd(&samples)] {
        let wide: Vec<_> =
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        dir.write("wide", wide).write("marked", format!("\u{feff}{}", text.replace('\n', "\r\n")));
        dir.run("compare wide --vectors v").exits(0);
        let mut piped = dir.command("compare - --vectors v");
        Ran::from(
            piped.stdin(std::fs::File::open(dir.path().join("marked")).unwrap()).output().unwrap(),
        )
        .exits(0);
    }
}

#[test]
fn logic_analyser_captures_are_sampled_on_the_handshake() {
    let (dir, samples) = nco();
    let ila = "Sample in Buffer,Sample in Window,TRIGGER,top/u/tdata[23:0],top/u/tvalid,top/u/tready\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,HEX\n";
    let rows = lines(&samples, |n, it| {
        format!("{0},{0},0,{2:06x},1,0\n{1},{1},0,{2:06x},1,1", 2 * n, 2 * n + 1, packed(it))
    });
    dir.write("ila.csv", format!("{ila}{rows}"));
    dir.write(
        "ila.toml",
        "[output]\nvalid = 'tvalid'\nready = 'tready'\nre = 'tdata[11:0]'\nim = 'tdata[23:12]'",
    );
    assert_eq!(dir.json("compare ila.csv --vectors v --map ila.toml")["scope"], "top/u");

    // A window of the stream, a column for each wire, and a row for each change.
    let names: String = (0..24).map(|bit| format!(",D[{bit}]")).collect();
    let rows = lines(&samples[100..300], |n, sample| {
        let bits: String = (0..24).map(|bit| format!(",{}", packed(sample) >> bit & 1)).collect();
        format!("{n}.0,0{bits}\n{n}.5,1{bits}")
    });
    dir.write("wires.csv", format!("Time [s],Channel 0{names}\n{rows}"));
    dir.write(
        "wires.toml",
        "clock = 'Channel 0'\n[output]\nvalid = '1'\nre = 'D[11:0]'\nim = 'D[23:12]'",
    );
    let line = "compare wires.csv --vectors v --map wires.toml";
    let text = dir.run(line).exits(1).out;
    assert!(text.contains("at Time [s] 0.5") && text.contains("what came is beat 100"), "{text}");
    assert!(
        dir.run(&format!("{line} --beats 100:300"))
            .exits(0)
            .out
            .contains("Not compared: the beats outside 100:300")
    );
}

#[test]
fn each_common_mistake_is_diagnosed() {
    let (dir, samples) = nco();
    let each = |change: fn(i64) -> i64| {
        samples.iter().map(|sample| sample.map(change)).collect::<Vec<_>>()
    };
    for (cause, wrong) in [
        ("flipped_sign", each(|value| -value)),
        ("flipped_sign", each(|value| if value % 3 == 0 { value } else { -value })),
        ("bit_order", each(|value| i64::from((value as i16).reverse_bits() >> 4))),
        ("swapped_iq", samples.iter().map(|&[re, im]| [im, re]).collect()),
        ("offset_of_one", each(|value| value + 1)),
        ("offset_of_one", [&[[0, 0]], &samples[..]].concat()),
        ("offset_of_one", samples[1..].into()),
        ("rounding", each(|value| value - i64::from(value % 3 == 0))),
        ("binary_point", each(|value| value >> 2)),
        ("stuck", each(|_| 0)),
    ] {
        for text in [plain(&wrong), vcd(&wrong)] {
            assert_eq!(verdict_on(&dir, &text, 1)["causes"][0]["name"], cause);
        }
    }
    let mut once = samples.clone();
    once[700][1] += 77;
    let output = verdict_on(&dir, &vcd(&once), 1);
    let first = &output["first_difference"];
    assert!(
        first["beat"] == 700 && first["field"] == "im" && first["time"] == "210350 ps",
        "{first}"
    );
    assert!(items(&first["neighbours"]).len() == 7 && items(&output["causes"]).is_empty());
}

#[test]
fn unknown_empty_short_and_long_streams_never_pass() {
    let (dir, samples) = nco();
    let (good, last) = (vcd(&samples), samples.len() - 1);
    let value = format!("b{:b} b0", packed(samples[9]));
    for (kind, text) in [
        ("unknown", good.replacen(&value, &format!("{}z b0", &value[..value.len() - 4]), 1)),
        ("unknown", good.replacen("0#\nbx", "x#\nbx", 1)),
        ("unknown", good.replacen("\n1$", "\nZ$", 1)),
        (
            "unknown",
            lines(
                &samples,
                |n, [re, im]| if n == 5 { format!("x {im}") } else { format!("{re} {im}") },
            ),
        ),
        (
            "unknown",
            lines(&samples, |n, it| {
                format!("{}{:06x}", if n == 5 { "x" } else { "0" }, packed(it))
            }),
        ),
        ("withdrawn", good.replacen("\n1$", "\n1$\nb1 b0", 1)),
        ("empty", vcd(&[])),
        ("empty", good.replace("1\"", "0\"")),
        ("empty", "re,im\n".into()),
        ("empty", String::new()),
        ("missing_beat", vcd(&samples[..last])),
        ("missing_beat", plain(&samples[..last])),
        ("extra_beat", vcd(&[&samples[..], &samples[last..]].concat())),
    ] {
        assert_eq!(verdict_on(&dir, &text, 1)["first_difference"]["kind"], kind, "{text:.80}");
    }
}

#[test]
fn a_malformed_dump_is_refused_with_its_cause_and_line() {
    let (dir, samples) = nco();
    let good = vcd(&samples);
    let (head, body) = good.split_once("$enddefinitions").unwrap();
    for (text, cause) in [
        (good.replacen("#20\n", "#2\n", 1), "line 23: the time goes back"),
        (good.replacen("#20\n", "oops\n", 1), "line 23: \"oops\" is no value change"),
        (good[..100].into(), "cut short"),
        (format!("{good}b10"), "cut short"),
        (good.replace("derotated_data", "derotated_dat"), "did you mean derotated_dat?"),
        (
            format!("{head}{}$enddefinitions{body}", head.replace(" tb ", " other ")),
            "choose with --scope",
        ),
        (format!("{}1.5 2\n", plain(&samples)), "line 1921: column1 is \"1.5\""),
        ("1 2 3\n4 5 6\n".into(), "but derotated has re, im"),
        ("1 2\n4 5 6\n".into(), "line 2 has 3 columns"),
        ("\0\0\0\0\0\0\0\x01I".into(), "FST file is damaged"),
    ] {
        dir.write("dump", text).run("compare dump --vectors v").refuses(cause);
    }
    dir.write("v/derotated.csv", dir.read("v/derotated.csv").replacen(",1", ",2", 1));
    dir.write("dump", good)
        .run("compare dump --vectors v")
        .refuses("derotated.csv: it was changed");
}

/// The example demapper with and without its bug, at a given latency and at a detected one.
#[test]
#[ignore = "slow"]
fn waveforms_from_icarus_and_verilator_get_the_same_verdict() {
    let dir = tutorial_dir();
    dir.run("vectors demapper --mcs 4 --snr 6 --out vectors").exits(0);
    dir.edit(
        "qpsk_demapper.sv",
        "8'(rounded)",
        "rounded > 127 && $test$plusargs(\"mended\") != 0 ? 8'd127 : 8'(rounded)",
    );
    dir.write("any.toml", dir.read("ports.toml").replace("latency = 3", ""));
    dir.write("late.toml", dir.read("ports.toml").replace("latency = 3", "latency = 4"));
    dir.write("files.f", "tb.sv\nqpsk_demapper.sv\n").tool("iverilog -g2012 -o tb.vvp -f files.f");
    let _ = build_testbench_with(&dir, &["--trace"]);
    let verilated = dir.path().join("obj_dir/Vtb").display().to_string();
    for simulation in ["vvp tb.vvp", "vvp tb.vvp -fst", &verilated] {
        let output = |map: &str, status| {
            dir.run(&format!("compare waves.vcd --vectors vectors --map {map}.toml --json"))
                .json(status)["outputs"][0]
                .clone()
        };
        dir.tool(simulation);
        for found in ["ports", "any"].map(|map| output(map, 1)) {
            assert!(
                found["first_difference"]["time"] == "1245 ns"
                    && found["causes"][0]["name"] == "wrap",
                "{simulation}: {found}"
            );
        }
        dir.tool(&format!("{simulation} +mended"));
        assert_eq!(["ports", "any"].map(|map| output(map, 0)["latency_cycles"].clone()), [3, 3]);
        assert_eq!(output("late", 1)["causes"][0]["name"], "offset_of_one");
    }
}

#[test]
fn no_cause_is_named_on_too_little_evidence() {
    let (dir, samples) = nco();
    let mut twice = samples.clone();
    (twice[5][0], twice[900][1]) = (twice[5][0] - 1, twice[900][1] - 1);
    assert!(items(&verdict_on(&dir, &plain(&twice), 1)["causes"]).is_empty());

    // If every expected LLR is saturated, the possible causes cannot be told apart.
    dir.run("vectors demapper --mcs 4 --snr 30 --out v").exits(0);
    let signs = dir.read("v/soft_bits.csv");
    let signs = signs.lines().skip(1).map(|line| if line.contains('-') { -1 } else { 1 });
    let noise = signs.zip(0..).map(|(sign, n)| format!("{}\n", sign * (126 - n * 37 % 200)));
    assert!(items(&verdict_on(&dir, &String::from_iter(noise), 1)["causes"]).is_empty());
}
