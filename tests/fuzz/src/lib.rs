//! Fuzz targets: each parser and the code that uses its result. No input may make one panic.
//!
//! `seeds/NAME/` is a target's seed corpus, which includes every input that once made it fail.
//! In a file that ends in `.lines`, each line is a separate input.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs, process};

use bittrue_files::{Content, Limit, decode_text};
use bittrue_fixtures::parse_design;
use bittrue_golden::Design;
use bittrue_golden::downlink::Stages;
use bittrue_input::port_map::usual_port_map;
use bittrue_input::recording::Recording;
use bittrue_input::soft_bits::SoftBits;
use bittrue_input::waveform::{Listener, Scope, Waveform, open_waveform};
use bittrue_input::{Encoding, SampleFormat};
use bittrue_jobs::shards::Shards;
use bittrue_rtlgen::catalogue;
use bittrue_rtlgen::model::{Model, Record};
use bittrue_rtlgen::{Folder, case_vectors};
use bittrue_scoreboard::{PortMap, Sampler, Vectors, Wiring, judge};
use bittrue_studies::{Checkpoint, Overrides, Plan, Scenario};

/// A fuzz target. It returns `Some` if the input was accepted.
pub type Target = fn(&[u8]) -> Option<()>;

/// Each target with its name.
pub const TARGETS: [(&str, Target); 11] = [
    ("design", design),
    ("scenario", scenario),
    ("table", table),
    ("soft_bits", soft_bits),
    ("samples", |bytes| recording("samples", bytes)),
    ("sigmf", sigmf),
    ("waveform", |bytes| compare(&usual_port_map(&VECTORS).ok()?, bytes)),
    ("port_map", port_map),
    ("manifest", manifest),
    ("record", record),
    ("checkpoint", checkpoint),
];

static FOLDER: LazyLock<Folder> = LazyLock::new(|| {
    let block = catalogue::find("qpp_forward").expect("it is a block");
    case_vectors(block, &Design::default(), &[], 1, true).expect("it has RTL")
});
static VECTORS: LazyLock<Vectors> = LazyLock::new(|| Vectors::of(&FOLDER).expect("they are ours"));

/// The folder of the targets that read files.
pub fn scratch() -> PathBuf {
    env::temp_dir().join(format!("bittrue-fuzz-{}", process::id()))
}

fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = scratch().join(name);
    fs::create_dir_all(scratch()).and_then(|()| fs::write(&path, bytes)).expect("there is room");
    path
}

fn text(bytes: &[u8]) -> Option<String> {
    match Content::of(bytes.into(), Limit::SETTINGS).ok()? {
        Content::Text(text) => Some(text),
        Content::Array(_) => None,
    }
}

fn design(bytes: &[u8]) -> Option<()> {
    parse_design(&text(bytes)?).ok().map(|design| drop(bittrue_rtlgen::core(&design)))
}

fn parse_scenario(text: &str) -> Option<Scenario> {
    Scenario::parse_in(&scratch(), text, &Overrides::default()).ok()
}

fn scenario(bytes: &[u8]) -> Option<()> {
    // The fuzzer must not open arbitrary files, so inputs that could name one are skipped.
    let scenario = parse_scenario(&text(bytes).filter(|it| !it.to_lowercase().contains("file"))?)?;
    Plan::new(&scenario).quick().ok().map(drop)
}

/// The files that a scenario names.
fn table(bytes: &[u8]) -> Option<()> {
    file("table", bytes);
    let scenarios = [
        "study = 'system'\nnetwork.sites_file = 'table'",
        "study = 'system'\nnetwork.sites = 1\nreceiver.tables_file = 'table'",
        "study = 'beamforming'\narray.gains_file = 'table'",
    ];
    scenarios.into_iter().find_map(parse_scenario).map(drop)
}

fn soft_bits(bytes: &[u8]) -> Option<()> {
    let mut file = SoftBits::parse(bytes.into(), None).ok()?;
    let (size, order) = (file.size(None).ok()?, file.order(None).ok()?);
    let _ = file.convert(Encoding::OffsetBinary, Encoding::bits_for(file.values()));
    let blocks = (0..file.count(size)).map(|number| file.block(number, size, order, 1.0));
    blocks.for_each(|block| drop(Design::default().quantiser().quantise(&block)));
    Some(())
}

fn recording(name: &str, bytes: &[u8]) -> Option<()> {
    let mut recording = Recording::open(&file(name, bytes)).ok()?;
    let mut samples = recording.all(recording.format.unwrap_or(SampleFormat::Cf32));
    while samples.read(&mut Vec::new()) {}
    samples.error.is_none().then_some(())
}

fn sigmf(bytes: &[u8]) -> Option<()> {
    file("pair.sigmf-data", &[0x3f; 64]);
    // Inputs with a path separator are skipped, so that no file outside the scratch folder opens.
    recording("pair.sigmf-meta", text(bytes).filter(|it| !it.contains(['/', '\\']))?.as_bytes())
}

fn compare(map: &PortMap, bytes: &[u8]) -> Option<()> {
    let names = map.port_names();
    let mut waveform =
        open_waveform(&file("waveform", bytes), None, &|it| names.contains(it)).ok()?;
    play(map.clone(), &mut *waveform)
}

fn play(mut map: PortMap, waveform: &mut dyn Waveform) -> Option<()> {
    let find = if waveform.is_capture() { Scope::find_probes } else { Scope::find };
    let scope = find(waveform.variables(), &map).ok()??;
    if waveform.is_capture() {
        map.fit_table(&scope.ports);
    }
    let wiring = Wiring::new(&map, &VECTORS, &scope.ports).ok()?;
    let mut listener = Listener::new(Sampler::new(&wiring, scope.ports.0.len()), &scope, &|_| ());
    waveform.play(&mut listener).ok()?;
    let verdicts = judge(&wiring, &listener.sampler.finish().0, &|it| waveform.when(it.time));
    verdicts.iter().for_each(|verdict| drop(verdict.to_string()));
    Some(())
}

fn port_map(bytes: &[u8]) -> Option<()> {
    static WAVEFORM: LazyLock<PathBuf> =
        LazyLock::new(|| file("ports.vcd", include_bytes!("../seeds/waveform/qpp_forward.vcd")));
    let map = PortMap::parse(&text(bytes)?).ok()?;
    play(map, &mut *open_waveform(&WAVEFORM, None, &|_| true).ok()?)
}

fn manifest(bytes: &[u8]) -> Option<()> {
    let file = |name: &str| Ok(decode_text(FOLDER.file(name).unwrap_or_default())?);
    let vectors = Vectors::read(&serde_json::from_slice(bytes).ok()?, &file, &|_| true).ok()?;
    usual_port_map(&vectors).ok().map(drop)
}

/// The input is a block's name, a space, and its JSON record.
fn record(bytes: &[u8]) -> Option<()> {
    let (name, line) = str::from_utf8(bytes).ok()?.split_once(' ')?;
    let block = catalogue::lookup(name)?;
    let mut record = Record::parse(line, &block.field_names()).ok()?;
    // The seeds use `repeat` to stay short. Otherwise most mutations would only hit samples.
    record.expand_repeats();
    let run = |stages| Model::new(&Design::default(), stages).run(block, &record).is_ok();
    (run(Stages::ALL) & run(Stages::NONE)).then_some(())
}

/// The input is also parsed as a shard file.
fn checkpoint(bytes: &[u8]) -> Option<()> {
    static SCENARIO: LazyLock<Scenario> = LazyLock::new(|| {
        parse_scenario(include_str!("../seeds/scenario/small.toml")).expect("it is ours")
    });
    let (text, plan) = (text(bytes)?, Plan::new(&SCENARIO));
    let _ = Shards::new(&plan).parse(&text);
    plan.run(&mut Checkpoint::parse(&text).ok()?, &(), &|_| ()).ok().map(|it| drop(it.to_json()))
}
