//! Files are written whole, replace only our own, and keep a user's names as text.

use crate::generate::simulated_vectors;
use crate::tutorial::tutorial_desk;
use crate::{Desk, Ran};

const SWEEP: &str = "bler -k 40 --ebn0 1,2 --blocks 32";
const SCENARIO: &str = "snr_db = [1, 2]\ncell.prbs = 6\nrun.subframes = 4";

#[test]
#[ignore = "slow"]
fn a_result_replaces_an_earlier_one_but_not_a_users_file() {
    let desk = Desk::new();
    desk.write("s.toml", SCENARIO).write("beams.toml", "study = 'beamforming'\nrun.subframes = 1");
    for (line, name) in [
        (&*format!("{SWEEP} --csv a"), "a"),
        (&format!("{SWEEP} --plot b"), "b"),
        (&format!("{SWEEP} --out ."), "result.json"),
        ("sim s.toml --report c", "c"),
        ("sim s.toml --csv d", "d"),
        ("sim s.toml --out e", "e/result.json"),
        ("sim s.toml --out f", "f/bler.svg"),
        ("sim beams.toml --out g", "g/coefficients.csv"),
        ("verify modulo --junit h", "h"),
        ("conform --only 8.2.1.1.1:5 --set snr_db=20 --set run.subframes=80 --csv i", "i"),
    ] {
        let status = desk.run(line).status;
        assert!(
            status < Some(2) && desk.run(&format!("{line} --seed 2")).status == status,
            "{line}"
        );
        let ours = desk.read(name);
        for theirs in ["my notes".into(), format!("{ours}my notes\n"), ours.replace('\n', "\r\n")] {
            desk.write(name, &theirs).run(line).refuses("pass --force");
            assert_eq!(desk.read(name), theirs);
        }
        assert_eq!(desk.run(&format!("{line} --force")).status, status);
        assert!(!desk.read(name).contains('\r'));
    }
    desk.run(&format!("{SWEEP} --csv b")).refuses("pass --force");
    desk.run("sim s.toml --csv s.toml").refuses("pass --force");
    desk.run("abstraction --out s.toml").refuses("pass --force");
}

#[test]
fn results_carry_their_format_and_those_without_are_replaced() {
    let desk = Desk::new();
    desk.write("old.csv", include_str!("../stored/format-1/bler.csv"));
    desk.write("old.svg", include_str!("../stored/format-1/bler.svg"));
    desk.run(&format!("{SWEEP} --csv old.csv --plot old.svg")).exits(0);
    let (old, new) = (include_str!("../stored/format-1/bler.csv"), desk.read("old.csv"));
    assert_eq!(new, old.replace('\n', ",1\n").replacen(",1\n", ",format\n", 1));
    assert_eq!(desk.read("old.csv.bak"), old);
    desk.write("s.toml", SCENARIO).run("sim s.toml --out .").exits(0);
    for name in ["old.svg", "report.html", "ber.svg"] {
        assert!(desk.read(name).contains(", format 1, sha256 "), "{name}");
    }
}

#[test]
fn a_place_that_cannot_be_written_is_refused_before_the_run() {
    let desk = Desk::new();
    let endless = "bler -k 40 --ebn0 1 --blocks 1000000000000";
    desk.write("file", "").run(&format!("{endless} --csv file/a.csv")).refuses("cannot write");
    desk.run(&format!("{endless} --plot .")).refuses("cannot write");
}

#[test]
fn a_write_that_fails_leaves_the_old_files_whole() {
    let desk = Desk::new();
    desk.sh(&format!("bittrue {SWEEP} --plot a.svg && bittrue rtl --out core")).exits(0);
    let before = desk.listing(".");
    for line in [&format!("{SWEEP} --seed 2 --plot a.svg"), "rtl --out core --design small"] {
        desk.sh(&format!("trap '' XFSZ; ulimit -f 8; bittrue {line}")).refuses("cannot write");
    }
    assert_eq!(desk.listing("."), before);
}

#[test]
fn a_link_and_a_pipe_are_written_through() {
    let desk = Desk::new();
    let ran = desk.sh(&format!("ln -s target link; bittrue {SWEEP} --plot link --csv /dev/stdout"));
    assert!(
        ran.exits(0).out.contains("\nfixed,1.0,32,") && desk.read("target").starts_with("<svg")
    );
}

#[test]
fn a_failures_waveform_goes_beside_a_users_own() {
    let desk = tutorial_desk();
    desk.write("demapper.vcd", "mine");
    for _ in 0..2 {
        let ran = desk.run("verify --map ports.toml --mcs 4 --out .").exits(1);
        assert!(ran.out.contains("demapper-2.vcd") && desk.read("demapper.vcd") == "mine");
    }
}

/// Each test case as Python's own parser reads it: its name, and its first child's tag.
fn junit_cases(desk: &Desk) -> Vec<String> {
    let script = "import xml.etree.ElementTree as xml\n\
        for case in xml.parse('j.xml').iter('testcase'): print(case.get('name'), '->', case[0].tag)";
    desk.write("read.py", script).tool("python3 read.py").out.lines().map(String::from).collect()
}

#[test]
#[ignore = "slow"]
fn junit_xml_is_free_of_faults_only_after_a_pass() {
    let desk = tutorial_desk();
    desk.run("verify modulo llr --junit j.xml").exits(0);
    assert_eq!(junit_cases(&desk), ["modulo -> system-out", "llr -> system-out"]);
    desk.run("verify --map ports.toml --mcs 4 --junit j.xml").exits(1);
    assert!(junit_cases(&desk).last().unwrap().ends_with("-> failure"));
    desk.run("verify --map <a>&\x07]]>.toml --junit j.xml").exits(2);
    assert_eq!(junit_cases(&desk), ["the run -> error"]);

    let line = "conform --only 8.2.1.1.1:5 --junit j.xml";
    desk.run(&format!("{line} --set snr_db=-9")).exits(1);
    assert_eq!(junit_cases(&desk), ["8.2.1.1.1 test 5, R.4, fixed -> failure"]);
    desk.run(line).exits(0);
    assert_eq!(junit_cases(&desk), ["8.2.1.1.1 test 5, R.4, fixed -> system-out"]);
    desk.sh("ulimit -t 1; bittrue conform --junit j.xml");
    assert_eq!(junit_cases(&desk), ["the run -> error"]);

    desk.sh(&simulated_vectors("v")).exits(0);
    desk.run("compare waves.vcd --vectors v --junit j.xml").exits(0);
    assert_eq!(junit_cases(&desk), ["expected -> system-out"]);
    desk.run("compare waves.vcd --vectors v --junit j.xml --beats 0:80").exits(0);
    assert_eq!(junit_cases(&desk)[1], "the beats outside 0:80 -> skipped");
}

#[test]
#[ignore = "slow"]
fn a_name_stays_text_in_every_output() {
    let (desk, name) = (Desk::new(), "=<i>&'\"\n`include $(touch ran) -->");
    let cases = format!("title = {name:?}\n{SCENARIO}\n[cases.{name:?}]\n[cases.other]");
    desk.write(name, "lanes = 2").write("s.toml", cases);
    for line in [
        &format!("{SWEEP} --plot a.svg"),
        "sim s.toml --out o",
        "rtl --out r",
        "vectors modulo --out v",
    ] {
        Ran::from(desk.command(line).args(["--design", name]).output().unwrap()).exits(0);
    }
    let script = "import csv, html.parser, xml.etree.ElementTree as xml\n\
        assert all('<i>&' in ''.join(xml.parse(it).getroot().itertext()) for it in ['a.svg', 'o/bler.svg'])\n\
        tags, page = [], html.parser.HTMLParser()\n\
        page.handle_starttag = lambda tag, _: tags.append(tag)\n\
        page.feed(open('o/report.html').read())\n\
        assert 'h1' in tags and 'i' not in tags\n\
        print(next(csv.DictReader(open('o/points.csv')))['case'])";
    assert_eq!(desk.write("read.py", script).tool("python3 read.py").out, format!("'{name}\n"));
    desk.sh("! grep -r 'touch ran' r v && ! test -e ran").exits(0);

    let desk = tutorial_desk();
    let injected = desk
        .command("verify --map ports.toml --mcs 4")
        .args(["--top", "a; initial $system(\"b\")"])
        .output();
    Ran::from(injected.unwrap()).refuses("is no Verilog name");
    let with_source = |name: &str| {
        desk.write(name, desk.read("qpsk_demapper.sv"));
        Ran::from(
            desk.command("verify --map ports.toml --mcs 4")
                .arg(format!("--source={name}"))
                .output()
                .unwrap(),
        )
    };
    with_source("-x `touch ran`; 'a'.sv").exits(1);
    with_source("$(touch ran).sv").refuses("for a variable");
    assert!(!desk.path().join("ran").exists());
}

#[test]
fn a_title_with_what_xml_forbids_leaves_an_svg_well_formed() {
    let desk = Desk::new();
    desk.write("a\u{fffe}\u{ffff}\x01", "lanes = 2");
    desk.run(&format!("{SWEEP} --plot a.svg --design a\u{fffe}\u{ffff}\x01")).exits(0);
    desk.write("read.py", "import xml.etree.ElementTree as xml\nxml.parse('a.svg')")
        .tool("python3 read.py");
}
