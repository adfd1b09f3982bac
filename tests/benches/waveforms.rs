//! Compares bittrue's VCD reader with the `vcd` crate's, on a file that the crate writes.

use std::hint::black_box;
use std::io::Cursor;
use std::sync::Arc;

use bittrue_input::waveform::{Event, Vcd};
use bittrue_rtlgen::StimulusRng;
use criterion::{Criterion, Throughput};
use vcd::{Parser, Value, Writer};

/// 1000 signals of 1 to 64 bits, of which a tenth change in each of 2000 steps.
fn waveform() -> std::io::Result<Arc<[u8]>> {
    let (mut writer, mut rng, mut wires) =
        (Writer::new(Vec::new()), StimulusRng::new(1, 0), Vec::new());
    for wire in 0..1000 {
        let width = rng.pick(&[1, 1, 8, 13, 64]);
        wires.push((writer.add_wire(width, &format!("w{wire}"))?, width));
    }
    writer.enddefinitions()?;
    for change in 0..200_000 {
        if change % 100 == 0 {
            writer.timestamp(change)?;
        }
        let (code, width) = rng.pick(&wires);
        let mut bit = || rng.pick(&[Value::V0, Value::V1]);
        match width {
            1 => writer.change_scalar(code, bit())?,
            _ => writer.change_vector(code, (0..width).map(|_| bit()))?,
        }
    }
    Ok(writer.writer()[..].into())
}

fn main() {
    let (mut criterion, file) = (Criterion::default().configure_from_args(), waveform().unwrap());
    let mut group = criterion.benchmark_group("vcd");
    group.throughput(Throughput::Bytes(file.len() as u64));
    let keys = Vec::from_iter(0..1000);
    let read_with_bittrue = || {
        let mut vcd = Vcd::new(Box::new(Cursor::new(file.clone())), 0).unwrap();
        let on_event = |event: Event| {
            black_box(event);
            Ok(())
        };
        vcd.read(&keys, on_event).unwrap()
    };
    group.bench_function("bittrue", |it| it.iter(read_with_bittrue));
    let read_with_vcd_crate =
        || Parser::new(&file[..]).for_each(|command| drop(black_box(command.unwrap())));
    group.bench_function("the vcd crate", |it| it.iter(read_with_vcd_crate));
    group.finish();
    criterion.final_summary();
}
