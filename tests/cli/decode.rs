use crate::{SAMPLE, SAMPLE_TEXT, TestDir, items, number};

fn rows() -> Vec<Vec<f64>> {
    SAMPLE
        .lines()
        .skip(1)
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect()
}

/// The sample's rows, each value written by `cell`.
fn table(separator: &str, cell: impl Fn(f64) -> String) -> String {
    rows()
        .iter()
        .map(|row| row.iter().map(|&value| cell(value)).collect::<Vec<_>>().join(separator) + "\n")
        .collect()
}

fn plain(value: f64) -> String {
    value.to_string()
}

fn decimal_comma(value: f64) -> String {
    plain(value).replace('.', ",")
}

fn streams(separator: &str) -> String {
    let stream = |n: usize| {
        rows().iter().map(|row| plain(row[n])).collect::<Vec<_>>().join(separator) + "\n"
    };
    (0..3).map(stream).collect()
}

fn each_line(text: &str, change: impl Fn(usize, &str) -> String) -> String {
    text.lines().enumerate().map(|(number, line)| change(number, line) + "\n").collect()
}

#[test]
fn every_decoder_decodes_the_sample_file() {
    let dir = TestDir::new();
    dir.write("in.csv", SAMPLE);
    for decoder in ["fixed", "rtl", "float", "log-map", "map"] {
        let block = &dir.json(&format!("decode in.csv --crc 24a --decoder {decoder}"))["blocks"][0];
        assert!(
            block["bits"].as_str().unwrap().starts_with(&hex::encode(SAMPLE_TEXT)),
            "{decoder}"
        );
        assert!(block["crc_ok"] == true && number(&block["iterations"]) < 8.0);
    }
    let unchecked = &dir.json("decode in.csv")["blocks"][0];
    assert!(unchecked["crc_ok"].is_null() && unchecked["iterations"] == 8);
}

#[test]
fn files_from_other_programs_give_the_clean_files_result() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let commas = table(",", plain);
    let swapped: String =
        rows().iter().map(|row| format!("{};x;{};{}\n", row[2], row[0], row[1])).collect();
    let files: Vec<(&str, Vec<u8>)> = vec![
        ("", commas.clone().into()),
        ("", format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")).into()),
        ("", SAMPLE.replace('\n', "\r").into()),
        ("", utf16(&format!("\u{feff}{}", SAMPLE.replace(',', "\t")), u16::to_le_bytes)),
        ("", utf16(SAMPLE, u16::to_be_bytes)),
        ("", [b"Me\xdfung 3, Kanal 1\n\n", SAMPLE.as_bytes()].concat()),
        ("", format!("sep=;\nD0;D1;D2\n{};;\n", table(";", decimal_comma)).into()),
        ("", table(",", |value| format!("\"{}\"", decimal_comma(value))).into()),
        ("", table(" ", decimal_comma).into()),
        ("", table(", ", |value| plain(value).replace('-', "\u{2212}")).into()),
        ("", format!("# d0 d1 d2\n{}", table(" ", |value| format!("{value:.18e}"))).into()),
        ("", table("", |value| format!("{value:16.7E}")).into()),
        ("", table("\n", plain).into()),
        ("", format!("llr\n{}", table("\n", decimal_comma)).into()),
        ("", commas.replace('\n', ",").into()),
        ("", format!("0,1,2\n{commas}").into()),
        (
            "",
            format!(",0,1,2\n{}", each_line(&commas, |number, line| format!("{number},{line}")))
                .into(),
        ),
        ("", format!("d2;note;d0;d1\n{swapped}").into()),
        ("", table(",,", plain).into()),
        ("", format!("d0,d1,d2\n-,-,-\n{commas}").into()),
        ("", streams(",").into()),
        ("--order streams", streams("\n").into()),
        ("--llr-sign one", table(",", |value| plain(-value)).into()),
        (
            "--raw-f32",
            rows().concat().into_iter().flat_map(|value| (value as f32).to_le_bytes()).collect(),
        ),
    ];
    let dir = TestDir::new();
    let clean = dir.write("clean.csv", SAMPLE).json("decode clean.csv --crc 24a");
    for (number, (options, bytes)) in files.iter().enumerate() {
        let name = format!("file{number}.csv");
        assert_eq!(
            dir.write(&name, bytes).json(&format!("decode {name} --crc 24A {options}")),
            clean,
            "{name}"
        );
    }
}

#[test]
fn a_bad_file_is_refused_with_its_cause_and_line() {
    let with_line = |at: usize, new: &str| {
        each_line(SAMPLE, |number, line| if number + 1 == at { new } else { line }.into())
    };
    let thousands = table("\t", |value| match (value.abs() * 300.0) as u32 {
        whole @ 1000.. => format!("{},{:03}", whole / 1000, whole % 1000),
        whole => whole.to_string(),
    });
    let files: Vec<(Vec<u8>, &str)> = vec![
        (with_line(7, "1.0,NaN,2.0").into(), "line 7, column 2: NaN"),
        (with_line(2, "1.0,abc,2.0").into(), "line 2, column 2: \"abc\""),
        (with_line(9, "1.0,,2.0").into(), "line 9, column 2: a number is missing"),
        (with_line(9, "1,5,2.0,3.0").into(), "line 9 has 4 cells"),
        (with_line(9, "#N/A,1.0,2.0").into(), "line 9, column 1"),
        (table(",", |value| format!("{value:.2}").replace('.', ",")).into(), "a row has 6 numbers"),
        (
            format!("d0,d1,d2\n{}", table(",", |value| format!("{value:.2}").replace('.', ",")))
                .into(),
            "line 2 has 6 cells",
        ),
        (thousands.into(), "thousands separator"),
        ("1,2,3\n".repeat(1004).into(), "992 and 1008"),
        ("1,2,3\n".repeat(40).into(), "tail rows"),
        (table(",", |value| format!("{value}e-60")).into(), "rescale"),
        (Vec::new(), "no numbers"),
        (b"\x93NUMPY\x01\x00".into(), "NumPy file is damaged"),
        ([1.5f32; 132].into_iter().flat_map(f32::to_le_bytes).collect(), "--raw-f32"),
    ];
    let dir = TestDir::new();
    for (bytes, cause) in files {
        dir.write("bad.csv", bytes).run("decode bad.csv").refuses(cause);
    }
    dir.write("in.csv", SAMPLE);
    dir.run("decode in.csv -k 40").refuses("a block of K = 40 has 132");
    dir.run("decode in.csv -k 1000").refuses("992 and 1008");
    dir.run("decode in.csv --order streams").refuses("three columns");
    dir.run("decode absent.csv").refuses("cannot read absent.csv");
}

#[test]
fn a_failed_crc_says_which_option_would_help() {
    let dir = TestDir::new();
    let hint = |text: String, options: &str| {
        dir.write("in.csv", text).run(&format!("decode in.csv {options}")).exits(1).err
    };
    assert!(
        hint(table(",", |value| plain(-value)), "--crc 24a")
            .contains("decodes with --llr-sign one\n")
    );
    assert!(hint(streams("\n"), "--crc 24a").contains("decodes with --order streams\n"));
    assert!(hint(SAMPLE.into(), "--crc 24b").contains("decodes with --crc 24a\n"));
    for decoder in ["fixed", "rtl", "float"] {
        assert!(
            hint("0,0,0\n".repeat(44), &format!("--crc 24a --decoder {decoder}"))
                .contains("are zero")
        );
    }
}

#[test]
fn llrs_of_any_scale_decode_and_clipping_is_reported() {
    let dir = TestDir::new();
    let block = |text: String, options: &str| {
        dir.write("in.csv", text).json(&format!("decode in.csv --crc 24a {options}"))["blocks"][0]
            .clone()
    };
    let clean = block(SAMPLE.into(), "");
    for level in [1e-9, 1e9] {
        let scaled = block(table(",", |value| plain(value * level)), "");
        assert!(scaled["bits"] == clean["bits"] && scaled["clipped"] == clean["clipped"]);
        assert!((number(&scaled["gain"]) * level / number(&clean["gain"]) - 1.0).abs() < 1e-6);
    }
    let beyond = rows().concat().iter().filter(|value| value.abs() * 8.0 >= 31.5).count();
    assert_eq!(number(&block(SAMPLE.into(), "--gain 8")["clipped"]), beyond as f64 / 324.0);
    let certain =
        table(
            ",",
            |value| if value.abs() > 5.0 { plain(value * f64::INFINITY) } else { plain(value) },
        );
    assert_eq!(block(certain, "--decoder rtl")["bits"], clean["bits"]);
}

#[test]
fn a_file_may_hold_several_blocks() {
    let dir = TestDir::new();
    dir.write("in.csv", format!("{SAMPLE}{}{SAMPLE}", "0,0,0\n".repeat(108)));
    let result = dir.run("decode in.csv -k 104 --crc 24a --json").json(1);
    assert_eq!(
        items(&result["blocks"]).iter().map(|block| block["crc_ok"] == true).collect::<Vec<_>>(),
        [true, false, true]
    );
    assert!(dir.run("decode in.csv --crc 24a").exits(1).err.contains("decodes with -k 104"));
    dir.write("in.csv", SAMPLE.repeat(2)).run("decode in.csv").refuses("pass -k");
}

#[test]
fn unsigned_llr_codes_need_the_encoding_option_and_are_never_guessed() {
    let (dir, largest) =
        (TestDir::new(), rows().concat().iter().fold(0.0, |all, it| it.abs().max(all)));
    let code = |value: f64| (value * 31.0 / largest).round() as i64;
    let sent = dir.write("a", SAMPLE).json("decode a --crc 24a")["blocks"][0]["bits"].take();
    let encodings: [(_, &dyn Fn(i64) -> i64); 3] = [
        ("twos-complement", &|it| it & 63),
        ("offset-binary", &|it| it + 32),
        ("sign-magnitude", &|it| it.abs() + 32 * i64::from(it < 0)),
    ];
    for (name, encode) in encodings {
        dir.write("a", table(",", |value| encode(code(value)).to_string()));
        dir.write(
            "raw",
            Vec::from_iter(rows().concat().into_iter().map(|it| encode(code(it)) as u8)),
        );
        for file in ["a", "raw --raw u8"] {
            dir.run(&format!("decode {file} --crc 24a"))
                .refuses("the first block decodes with --encoding");
            dir.run(&format!("decode {file}")).refuses("--encoding twos-complement, offset-binary");
            let block = &dir.json(&format!("decode {file} --crc 24a --encoding {name} --bits 6"))["blocks"]
                [0];
            assert_eq!(block["bits"], sent, "{name}");
        }
        dir.run(&format!("decode a --encoding {name} --bits 5")).refuses("code of 5 bits");
    }
    let bits = hex::decode(sent.as_str().unwrap()).unwrap();
    let bits =
        Vec::from_iter(bits.iter().flat_map(|byte| (0..8).rev().map(move |n| byte >> n & 1 == 1)));
    let coded = bittrue_golden::turbo_encode(&bits).unwrap();
    dir.write(
        "a",
        String::from_iter(coded.values().iter().map(|&bit| format!("{}\n", u8::from(bit)))),
    );
    dir.run("decode a --crc 24a").refuses("decodes with --encoding hard");
    assert_eq!(dir.json("decode a --crc 24a --encoding hard")["blocks"][0]["bits"], sent);
    dir.write("marked", dir.read("a").replacen('0', "-1", 1))
        .run("decode marked --crc 24a")
        .refuses("--encoding");
    let zeros = dir.write("a", "7\n".repeat(132)).run("decode a --crc 24a").exits(0);
    assert!(zeros.err.contains("all zeros, which passes every CRC"));
}
