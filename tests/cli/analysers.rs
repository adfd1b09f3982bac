//! `compare`, on captures in the layouts that logic analysers export.

use crate::compare::{lines, nco, packed};
use crate::{Ran, TestDir};

const MAP: &str =
    "[output]\nvalid = 'tvalid'\nready = 'tready'\nre = 'tdata[11:0]'\nim = 'tdata[23:12]'";
const ILA_HEAD: &str = "Sample in Buffer,Sample in Window,TRIGGER,";

fn compare(dir: &TestDir, capture: &str, map: &str) -> Ran {
    dir.write("capture", capture).write("map.toml", map);
    dir.run("compare capture --vectors v --map map.toml --beats 0:32")
}

#[test]
fn all_x_rows_from_signal_tap_are_gaps_and_any_other_x_fails() {
    let (dir, samples) = nco();
    let head = "Data:\ntime unit: ns, top:u|tvalid, top:u|tready, top:u|tdata[23..0], \n";
    let rows = lines(&samples[..32], |n, it| {
        let gap = if n % 8 == 0 { format!("{}, X, X, XXXXXX, \n", 2 * n) } else { String::new() };
        format!("{gap}{}, 1, 1, {:06X}, ", 2 * n + 1, packed(it))
    });
    compare(&dir, &format!("{head}{rows}"), MAP).exits(0);
    compare(&dir, &format!("{head}{}", rows.replacen("X, X,", "X, 1,", 1)), MAP).exits(1);
    compare(&dir, &format!("{}{rows}", head.replace("time unit: ns", "cycle")), MAP).exits(1);
}

#[test]
fn ila_probes_may_be_in_several_scopes_and_none_is_silently_dropped() {
    let (dir, samples) = nco();
    let rows = lines(&samples[..32], |n, it| {
        format!("{n},{n},0,{0:06x},1,0,1\n{n},{n},0,{0:06x},1,1,1", packed(it))
    });
    let capture = |probes: &str| {
        format!("{ILA_HEAD}{probes}\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,HEX,HEX\n{rows}")
    };
    for probes in ["a/tdata[23:0],a/tvalid,b/c/tready,x", "a/tdata[23:0],b/tvalid,c/tready,x"] {
        assert!(compare(&dir, &capture(probes), MAP).exits(0).err.contains("tready is taken from"));
    }
    let twice = capture("a/tdata[23:0],a/tvalid,b/tready,c/tready");
    compare(&dir, &twice, MAP).refuses("both b and c have a probe tready");
    compare(&dir, &twice, &MAP.replace("'tready'", "'b/tready'")).exits(0);

    let beats = lines(&samples[..32], |_, it| format!("{:06x},1", packed(it)));
    compare(&dir, &format!("tdata[23:0],u/tvalid_1\n{beats}"), MAP)
        .refuses("did you mean u/tvalid_1?");
    let passed = compare(&dir, &format!("tdata[23:0],tvalid\n{beats}"), MAP).exits(0).out;
    assert!(passed.contains("the handshake signal tready, which is not in the file"), "{passed}");
}

#[test]
fn a_column_in_hex_may_start_with_0b() {
    let (dir, _) = nco();
    for cell in ["0b4000", "0b1001"] {
        let capture = format!(
            "{ILA_HEAD}u/tdata[23:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX\n0,0,0,{cell}"
        );
        let im = i64::from_str_radix(&cell[..3], 16).unwrap();
        assert!(compare(&dir, &capture, MAP).exits(1).out.contains(&format!(" {im}\n")), "{cell}");
    }
}

#[test]
fn sigrok_channel_names_are_read_from_its_comment_line() {
    let (dir, samples) = nco();
    let names = |range: std::ops::Range<usize>| {
        Vec::from_iter(range.rev().map(|n| format!("D{n}"))).join(",")
    };
    let map = format!(
        "clock = 'CLK'\n[output]\nvalid = '1'\nre = '{{{}}}'\nim = '{{{}}}'",
        names(0..12),
        names(12..24)
    );
    let channels = String::from_iter((0..24).map(|n| format!(", D{n}")));
    for (header, has_times) in [("logic", false), ("", false), ("Time,logic", true)] {
        let rows = lines(&samples[..32], |n, it| {
            let bits = String::from_iter((0..24).map(|bit| format!(",{}", packed(it) >> bit & 1)));
            let time = |half| if has_times { format!("{},", 2 * n + half) } else { String::new() };
            format!("{}0{bits}\n{}1{bits}", time(0), time(1))
        });
        let header = if header.is_empty() {
            String::new()
        } else {
            format!("{header}{}\n", ",logic".repeat(24))
        };
        let capture =
            format!("; Channels (25/32): CLK{channels}\n; Samplerate: 24 MHz\n{header}{rows}");
        compare(&dir, &capture, &map).exits(0);
    }
}

#[test]
fn each_time_step_of_an_ila_vcd_is_a_sample() {
    let (dir, samples) = nco();
    let head = "$timescale 1ps $end\n$scope module dut $end\n$var reg 24 ! a/tdata [23:0] $end\n\
                $var reg 1 v a/tvalid $end\n$var reg 1 r b/tready $end\n$upscope $end\n$enddefinitions $end\n";
    // Each beat waits for three samples, in which nothing changes.
    let steps = lines(&samples[..32], |n, it| {
        format!("#{}\nb{:b} !\n1v\n0r\n#{}\n1r", 4 * n, packed(it), 4 * n + 3)
    });
    for end in ["", "#128\n"] {
        compare(&dir, &format!("{head}{steps}{end}"), MAP).exits(0);
    }
    let repeated = compare(&dir, &format!("{head}{steps}#129\n"), MAP).exits(1).out;
    assert!(repeated.contains("33 beats came in place of 32"), "{repeated}");
    let simulated = head.replace("module dut", "module tb").replace("a/", "").replace("b/", "");
    compare(&dir, &format!("{simulated}{steps}"), MAP).refuses("needs a clock");
}
