//! Input extraction.

use bittrue_golden::{BlockSize, Design};

use super::Block;
use super::packets::{Packet, PacketMaker, packet_stream, settings_fields};
use super::turbo_decoder::Refusal;
use crate::case::{Beats, Case};
use crate::dice::Dice;
use crate::interface::{Field, Interface, Stream};
use crate::package::Widths;

pub(super) const BLOCK: Block = Block {
    name: "extract",
    summary: "Reads a packet's settings, places its soft bits in banks, and checks its length",
    takes_every_size: false,
    interface,
    cases,
};

fn interface(design: &Design) -> Interface {
    let Widths { llr, bank, row, .. } = Widths::of(design);
    let unsigned = |fields: &[(&'static str, u32)]| {
        fields.iter().map(|&(name, bits)| Field::unsigned(name, bits)).collect()
    };
    let fields: [Vec<Field>; 4] = [
        ["d0", "d1", "d2"].map(|name| Field::signed(name, llr).on("soft_o")).into(),
        unsigned(&[
            ("first", 1),
            ("last", 1),
            ("body", 1),
            ("bank", bank),
            ("row", row),
            ("tail", 2),
            ("error", 3),
        ]),
        settings_fields().into(),
        unsigned(&[("lanes_log2", 3), ("rows", row), ("f1", 13), ("f2", 13)]),
    ];
    Interface {
        tied_high: &["free_i"],
        ..Interface::new(packet_stream(design), Stream::output(fields.concat()))
    }
}

fn cases(design: &Design, sizes: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
    let one_beat =
        |size| Packet { size, iterations: 1, crc: 0, no_early_stop: false, rows: vec![[0; 3]] };
    let mut cases = vec![case(
        design,
        "every size code".into(),
        &(0..1 << 13).map(one_beat).collect::<Vec<_>>(),
    )];
    let mut maker = PacketMaker { design, size: sizes[0], dice };
    // Longer than the hardware's counter can count.
    let endless = Packet {
        rows: vec![[1, 0, -1]; sizes[0].stream_length() + (1 << 14)],
        ..maker.noisy(0, 0, 1)
    };
    for (label, packet) in
        [maker.extremes(), maker.faulty(), vec![("a very long packet", endless)]].concat()
    {
        cases.push(case(design, format!("K = {}, {label}", sizes[0]), &[packet]));
    }
    for &size in sizes {
        cases.push(case(
            design,
            format!("K = {size}"),
            &[PacketMaker { design, size, dice }.noisy(2, 100, 1)],
        ));
    }
    cases
}

fn case(design: &Design, label: String, packets: &[Packet]) -> Case {
    let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
    for packet in packets {
        packet.beats().iter().for_each(|beat| stimulus.push(beat.iter().copied()));
        let looked_up = BlockSize::new(packet.size).map_or([0; 4], |size| {
            [
                design.lanes_for(size).log2() as usize,
                design.rows_for(size),
                size.qpp().f1(),
                size.qpp().f2(),
            ]
        });
        let (settings_error, rows) = (packet.read_settings().err(), looked_up[1]);
        for (number, soft) in packet.soft_rows(design).enumerate() {
            let (last, usable) = (number + 1 == packet.rows.len(), settings_error.is_none());
            let body = usable && number < packet.size;
            let (bank, row) = if body { (number / rows, number % rows) } else { (0, 0) };
            let ends_tail =
                |encoder: usize| usize::from(usable && number == packet.size + 1 + 2 * encoder);
            let error = settings_error
                .or((number > packet.size + 3).then_some(Refusal::Long))
                .or((last && number < packet.size + 3).then_some(Refusal::Short));
            let flags = [number == 0, last, body].map(usize::from);
            let place = [
                bank,
                row,
                ends_tail(0) | ends_tail(1) << 1,
                error.map_or(0, |error| error as usize),
            ];
            let placed = flags.into_iter().chain(place).map(|x| x as i64);
            expected.push(
                soft.into_iter()
                    .chain(placed)
                    .chain(packet.settings())
                    .chain(looked_up.map(|x| x as i64)),
            );
        }
    }
    Case::new(label, stimulus, expected)
}
