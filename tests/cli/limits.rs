//! The limits of docs/reference/files.md.

use std::fs::File;
use std::io::Write;

use flate2::write::GzEncoder;

use crate::TestDir;

#[test]
fn a_file_that_is_too_large_is_refused_unread() {
    let dir = TestDir::new();
    File::create(dir.path().join("huge")).unwrap().set_len(1 << 36).unwrap();
    let mut bomb = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    bomb.write_all(&[b'#'; 1 << 20]).unwrap();
    dir.write("bomb", bomb.finish().unwrap()).write("huge.npy", b"\x93NUMPY");
    File::options()
        .write(true)
        .open(dir.path().join("huge.npy"))
        .unwrap()
        .set_len(1 << 36)
        .unwrap();
    for (line, cause) in [
        ("rtl --out a --design huge", "at most 256 kB"),
        ("rtl --out a --design /dev/zero", "at most 256 kB"),
        ("sim bomb", "at most 256 kB"),
        ("verify --map huge", "at most 256 kB"),
        ("sim system-level-case1 --set sites_file=huge", "at most 16 MB"),
        ("decode huge", "at most 256 MB"),
        ("receive huge.npy", "at most 256 MB"),
        ("sim link-level-basic --checkpoint huge", "at most 1024 MB"),
    ] {
        dir.run(line).refuses(cause);
    }
    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (99999999, 99999)}\n";
    let array = [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes()].concat();
    dir.write("a", array).run("decode a").refuses("at most 67108864 numbers");
}

#[test]
fn deep_nesting_is_refused() {
    let dir = TestDir::new();
    for depth in [17, 30_000] {
        let lists = "[".repeat(depth) + &"]".repeat(depth);
        for text in [format!("a = {lists}"), format!("{}a = 1", "a.".repeat(depth))] {
            for line in ["sim a", "rtl --out b --design a", "verify --map a"] {
                dir.write("a", &text).run(line).refuses("at most 16 deep");
            }
        }
    }
    dir.write("a", "{\"a\":".repeat(30_000));
    for line in ["sim a", "model crc a"] {
        dir.run(line).refuses("recursion limit");
    }
    dir.run(&format!("sim link-level-basic --set snr_db={}", "[".repeat(30_000)))
        .refuses("must be a number");
}

#[test]
fn a_sweep_that_is_too_long_is_refused() {
    let dir = TestDir::new();
    dir.run(&format!("bler -k 40 --ebn0 {}1", "0:0.01:9,".repeat(12)))
        .refuses("at most 10000 points");
    dir.write("s.toml", "snr_db = '0:0.01:9'\nseed = '1:1:999'\nchannel.doppler_hz = '1:1:999'");
    dir.run("sim s.toml").refuses("at most 10000 points");
}

/// Writes a huge varint at one offset after another. Under the memory limit, an allocation of that
/// size would abort the process.
#[test]
fn a_corrupt_count_in_an_fst_file_causes_no_huge_allocation() {
    let dir = TestDir::new();
    dir.run("vectors qpp_forward -k 40 --plain --out v").exits(0);
    let good = include_bytes!("../fuzz/seeds/waveform/qpp_forward.fst");
    dir.write("good.fst", good).run("compare good.fst --vectors v").exits(0);
    const HEADER_BYTES: usize = 330;
    let places =
        (HEADER_BYTES..HEADER_BYTES + 120).chain((HEADER_BYTES + 120..good.len() - 5).step_by(7));
    for place in places {
        let mut bad = good.to_vec();
        bad[place..place + 5].copy_from_slice(&[0xff, 0xff, 0xff, 0xff, 0x0f]);
        let ran =
            dir.write("bad.fst", bad).sh("ulimit -v 3000000; bittrue compare bad.fst --vectors v");
        assert!(matches!(ran.status, Some(0..=2)), "byte {place}: {}", ran.err);
    }
}
