//! Checks the VCD reader against the `vcd` crate's.

use std::collections::BTreeMap;
use std::io::Cursor;

use bittrue_input::waveform::{Event, Vcd, Waveform};
use bittrue_rtlgen::StimulusRng;
use vcd::{Command, Parser, Value, Writer};

/// Each variable's path and width; and each change's time, first variable and digits.
type Content = (Vec<(String, usize)>, Vec<(u64, usize, String)>);

fn read_with_bittrue(file: &[u8]) -> Content {
    let mut vcd = Vcd::new(Box::new(Cursor::new(file.to_vec())), 0).unwrap();
    let keys = Vec::from_iter(vcd.variables().iter().map(|it| it.key));
    let variables = vcd.variables().iter().map(|it| (it.port.name.clone(), it.port.width));
    let (variables, mut changes, mut now) = (variables.collect(), Vec::new(), 0);
    let hear = |event: Event| {
        match event {
            Event::Time { time, .. } => now = time,
            Event::Change(key, digits) => {
                let first = keys.iter().position(|&it| it == key).unwrap();
                changes.push((now, first, String::from_utf8_lossy(digits).to_lowercase()));
            }
        }
        Ok(())
    };
    vcd.read(&keys, hear).unwrap();
    (variables, changes)
}

fn read_with_vcd_crate(file: &[u8]) -> Content {
    let (mut scopes, mut firsts, mut now) = (Vec::new(), BTreeMap::new(), 0);
    let (mut variables, mut changes) = (Vec::new(), Vec::new());
    for command in Parser::new(file) {
        match command.unwrap() {
            Command::ScopeDef(_, name) => scopes.push(name + "."),
            Command::Upscope => drop(scopes.pop()),
            Command::VarDef(_, width, code, name, _) => {
                firsts.entry(code).or_insert(variables.len());
                variables.push((scopes.concat() + &name, width as usize));
            }
            Command::Timestamp(time) => now = time,
            Command::ChangeScalar(code, it) => changes.push((now, firsts[&code], it.to_string())),
            Command::ChangeVector(code, it) => changes.push((now, firsts[&code], it.to_string())),
            _ => {}
        }
    }
    (variables, changes)
}

#[test]
fn both_read_a_simulators_file_alike() {
    let file = include_bytes!("../../../tests/fuzz/seeds/waveform/qpp_forward.vcd");
    let content = read_with_bittrue(file);
    assert!(content.1.len() > 100);
    assert_eq!(content, read_with_vcd_crate(file));
}

/// It has so many variables that codes are one to three characters long, and start like values.
#[test]
fn both_read_what_the_crate_writes_alike() {
    let (mut writer, mut rng) = (Writer::new(Vec::new()), StimulusRng::new(1, 0));
    let mut wires = Vec::new();
    for module in 0..100 {
        writer.add_module(&format!("m{module}")).unwrap();
        for wire in 0..100 {
            let width = rng.pick(&[1, 1, 2, 8, 65]);
            wires.push((writer.add_wire(width, &format!("w{wire}")).unwrap(), width));
        }
        // Every tenth stays open around the later ones.
        (module % 10 > 0).then(|| writer.upscope().unwrap());
    }
    (0..10).for_each(|_| writer.upscope().unwrap());
    writer.enddefinitions().unwrap();
    for time in 0..200 {
        writer.timestamp(time * time).unwrap();
        writer.comment("b101 #7").unwrap();
        for _ in 0..100 {
            let (code, width) = rng.pick(&wires);
            let digits = 1 + rng.below(width as usize);
            let mut value = || rng.pick(&[Value::V0, Value::V1, Value::X, Value::Z]);
            match width {
                1 => writer.change_scalar(code, value()).unwrap(),
                _ => writer.change_vector(code, (0..digits).map(|_| value())).unwrap(),
            }
        }
    }
    let file = writer.writer();
    let content = read_with_bittrue(file);
    assert_eq!((content.0.len(), content.1.len()), (10_000, 20_000));
    assert!(content == read_with_vcd_crate(file));
}
