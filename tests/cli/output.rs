//! Output files are written atomically, replace only bittrue's own, and escape the user's names.

use crate::generate::simulated_vectors;
use crate::tutorial::tutorial_dir;
use crate::{Ran, TestDir};

const SWEEP: &str = "bler -k 40 --ebn0 1,2 --blocks 32";
const SCENARIO: &str = "snr_db = [1, 2]\ncell.prbs = 6\nrun.subframes = 4";

#[test]
#[ignore = "slow"]
fn a_result_replaces_an_earlier_one_but_not_a_users_file() {
    let dir = TestDir::new();
    dir.write("s.toml", SCENARIO).write("beams.toml", "study = 'beamforming'\nrun.subframes = 1");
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
        let status = dir.run(line).status;
        assert!(
            status < Some(2) && dir.run(&format!("{line} --seed 2")).status == status,
            "{line}"
        );
        let generated = dir.read(name);
        for edited in
            ["my notes".into(), format!("{generated}my notes\n"), generated.replace('\n', "\r\n")]
        {
            dir.write(name, &edited).run(line).refuses("pass --force");
            assert_eq!(dir.read(name), edited);
        }
        assert_eq!(dir.run(&format!("{line} --force")).status, status);
        assert!(!dir.read(name).contains('\r'));
    }
    dir.run(&format!("{SWEEP} --csv b")).refuses("pass --force");
    dir.run("sim s.toml --csv s.toml").refuses("pass --force");
    dir.run("abstraction --out s.toml").refuses("pass --force");
}

#[test]
fn results_carry_a_format_version_and_older_ones_without_it_are_replaced() {
    let dir = TestDir::new();
    dir.write("old.csv", include_str!("../stored/format-1/bler.csv"));
    dir.write("old.svg", include_str!("../stored/format-1/bler.svg"));
    dir.run(&format!("{SWEEP} --csv old.csv --plot old.svg")).exits(0);
    let (old, new) = (include_str!("../stored/format-1/bler.csv"), dir.read("old.csv"));
    assert_eq!(new, old.replace('\n', ",1\n").replacen(",1\n", ",format\n", 1));
    assert_eq!(dir.read("old.csv.bak"), old);
    dir.write("s.toml", SCENARIO).run("sim s.toml --out .").exits(0);
    for name in ["old.svg", "report.html", "ber.svg"] {
        assert!(dir.read(name).contains(", format 1, sha256 "), "{name}");
    }
}

#[test]
fn an_unwritable_path_is_refused_before_the_run() {
    let dir = TestDir::new();
    let endless = "bler -k 40 --ebn0 1 --blocks 1000000000000";
    dir.write("file", "").run(&format!("{endless} --csv file/a.csv")).refuses("cannot write");
    dir.run(&format!("{endless} --plot .")).refuses("cannot write");
}

#[test]
fn a_write_that_fails_leaves_the_old_files_whole() {
    let dir = TestDir::new();
    dir.sh(&format!("bittrue {SWEEP} --plot a.svg && bittrue rtl --out core")).exits(0);
    let before = dir.listing(".");
    for line in [&format!("{SWEEP} --seed 2 --plot a.svg"), "rtl --out core --design small"] {
        dir.sh(&format!("trap '' XFSZ; ulimit -f 8; bittrue {line}")).refuses("cannot write");
    }
    assert_eq!(dir.listing("."), before);
}

#[test]
fn a_symlink_and_a_pipe_are_written_through() {
    let dir = TestDir::new();
    let ran = dir.sh(&format!("ln -s target link; bittrue {SWEEP} --plot link --csv /dev/stdout"));
    assert!(ran.exits(0).out.contains("\nfixed,1.0,32,") && dir.read("target").starts_with("<svg"));
}

#[test]
fn the_vcd_of_a_failure_does_not_overwrite_a_users_file() {
    let dir = tutorial_dir();
    dir.write("demapper.vcd", "mine");
    for _ in 0..2 {
        let ran = dir.run("verify --map ports.toml --mcs 4 --out .").exits(1);
        assert!(ran.out.contains("demapper-2.vcd") && dir.read("demapper.vcd") == "mine");
    }
}

/// Each test case as Python's own parser reads it: its name, and its first child's tag.
fn junit_cases(dir: &TestDir) -> Vec<String> {
    let script = "import xml.etree.ElementTree as xml\n\
        for case in xml.parse('j.xml').iter('testcase'): print(case.get('name'), '->', case[0].tag)";
    dir.write("read.py", script).tool("python3 read.py").out.lines().map(String::from).collect()
}

#[test]
#[ignore = "slow"]
fn junit_xml_has_no_failure_or_error_only_after_a_pass() {
    let dir = tutorial_dir();
    dir.run("verify modulo llr --junit j.xml").exits(0);
    assert_eq!(junit_cases(&dir), ["modulo -> system-out", "llr -> system-out"]);
    dir.run("verify --map ports.toml --mcs 4 --junit j.xml").exits(1);
    assert!(junit_cases(&dir).last().unwrap().ends_with("-> failure"));
    dir.run("verify --map <a>&\x07]]>.toml --junit j.xml").exits(2);
    assert_eq!(junit_cases(&dir), ["the run -> error"]);

    let line = "conform --only 8.2.1.1.1:5 --junit j.xml";
    dir.run(&format!("{line} --set snr_db=-9")).exits(1);
    assert_eq!(junit_cases(&dir), ["8.2.1.1.1 test 5, R.4, fixed -> failure"]);
    dir.run(line).exits(0);
    assert_eq!(junit_cases(&dir), ["8.2.1.1.1 test 5, R.4, fixed -> system-out"]);
    dir.sh("ulimit -t 1; bittrue conform --junit j.xml");
    assert_eq!(junit_cases(&dir), ["the run -> error"]);

    dir.sh(&simulated_vectors("v")).exits(0);
    dir.run("compare waves.vcd --vectors v --junit j.xml").exits(0);
    let cases = junit_cases(&dir);
    assert_eq!(cases[0], "expected -> system-out");
    // The others are the coverage bins that the waveform missed.
    assert!(cases[1..].iter().all(|it| it.ends_with("-> skipped")), "{cases:?}");
    dir.run("compare waves.vcd --vectors v --junit j.xml --beats 0:80").exits(0);
    assert!(junit_cases(&dir).contains(&"the beats outside 0:80 -> skipped".into()));
}

#[test]
#[ignore = "slow"]
fn special_characters_in_names_are_escaped_in_every_output() {
    let (dir, name) = (TestDir::new(), "=<i>&'\"\n`include $(touch ran) -->");
    let cases = format!("title = {name:?}\n{SCENARIO}\n[cases.{name:?}]\n[cases.other]");
    dir.write(name, "lanes = 2").write("s.toml", cases);
    for line in [
        &format!("{SWEEP} --plot a.svg"),
        "sim s.toml --out o",
        "rtl --out r",
        "vectors modulo --out v",
    ] {
        Ran::from(dir.command(line).args(["--design", name]).output().unwrap()).exits(0);
    }
    let script = "import csv, html.parser, xml.etree.ElementTree as xml\n\
        assert all('<i>&' in ''.join(xml.parse(it).getroot().itertext()) for it in ['a.svg', 'o/bler.svg'])\n\
        tags, page = [], html.parser.HTMLParser()\n\
        page.handle_starttag = lambda tag, _: tags.append(tag)\n\
        page.feed(open('o/report.html').read())\n\
        assert 'h1' in tags and 'i' not in tags\n\
        print(next(csv.DictReader(open('o/points.csv')))['case'])";
    assert_eq!(dir.write("read.py", script).tool("python3 read.py").out, format!("'{name}\n"));
    dir.sh("! grep -r 'touch ran' r v && ! test -e ran").exits(0);

    let dir = tutorial_dir();
    let injected = dir
        .command("verify --map ports.toml --mcs 4")
        .args(["--top", "a; initial $system(\"b\")"])
        .output();
    Ran::from(injected.unwrap()).refuses("is no name in Verilog or VHDL");
    let with_source = |name: &str| {
        dir.write(name, dir.read("qpsk_demapper.sv"));
        Ran::from(
            dir.command("verify --map ports.toml --mcs 4")
                .arg(format!("--source={name}"))
                .output()
                .unwrap(),
        )
    };
    with_source("-x `touch ran`; 'a'.sv").exits(1);
    with_source("$(touch ran).sv").refuses("for a variable");
    assert!(!dir.path().join("ran").exists());
}

#[test]
fn an_svg_stays_well_formed_with_characters_that_xml_forbids() {
    let dir = TestDir::new();
    dir.write("a\u{fffe}\u{ffff}\x01", "lanes = 2");
    dir.run(&format!("{SWEEP} --plot a.svg --design a\u{fffe}\u{ffff}\x01")).exits(0);
    dir.write("read.py", "import xml.etree.ElementTree as xml\nxml.parse('a.svg')")
        .tool("python3 read.py");
}
