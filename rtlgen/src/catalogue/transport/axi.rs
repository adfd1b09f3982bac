//! The AXI4-Stream packets of the transport channel's blocks.

use anyhow::Result;
use bittrue_golden::Format;
use bittrue_golden::downlink::Signal;

use crate::case::Beats;
use crate::interface::{BlockPorts, Field, Stream, as_read};
use crate::tuser::Layout;

/// AXI4-Stream in and out. Each side has the fields of `tdata`, and those of `tuser`.
pub(super) fn axi_ports(input: (Vec<Field>, &Layout), output: (Vec<Field>, &Layout)) -> BlockPorts {
    let fields = |(data, user): (Vec<Field>, &Layout), port: fn(&str) -> String| {
        let data = data.into_iter().map(|field| field.on(&port("tdata")));
        let user = user.fields().map(|field| field.on(&port("tuser")));
        data.chain(user).chain([Field::flag("last").on(&port("tlast"))]).collect::<Vec<_>>()
    };
    BlockPorts {
        // A block of the largest size is cleared, or is taken whole, before a beat moves.
        patience: 20_000,
        ..BlockPorts::new(
            Stream::input(fields(input, |name| format!("s_axis_{name}_i")))
                .with_handshake("s_axis_tvalid_i", "s_axis_tready_o"),
            Stream::output(fields(output, |name| format!("m_axis_{name}_o")))
                .with_handshake("m_axis_tvalid_o", "m_axis_tready_i"),
        )
    }
}

/// `rows` of d0, d1 and d2.
pub(super) fn row_fields(format: Format, rows: usize) -> Vec<Field> {
    Field::in_rows(&["d0", "d1", "d2"].map(|name| Field::padded(name, format)), rows)
}

/// Which beats of a packet carry its `tuser`. The others carry zeros.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TuserOn {
    First,
    Every,
    Last,
}

impl Beats {
    /// Appends `values` as a packet of `width` a beat. Zeros fill up its last.
    pub(super) fn push_packet(
        &mut self,
        values: &[i64],
        width: usize,
        user: &[i64],
        carried: TuserOn,
    ) {
        let last = values.len().div_ceil(width) - 1;
        for (number, data) in values.chunks(width).enumerate() {
            let has_user = match carried {
                TuserOn::First => number == 0,
                TuserOn::Every => true,
                TuserOn::Last => number == last,
            };
            let data = (0..width).map(|n| data.get(n).copied().unwrap_or(0));
            let user = user.iter().map(|&value| if has_user { value } else { 0 });
            self.push(data.chain(user).chain([i64::from(number == last)]));
        }
    }
}

pub(super) fn as_values(bits: &[bool]) -> Vec<i64> {
    bits.iter().map(|&bit| bit.into()).collect()
}

/// A packet that a block is given.
pub(super) struct AxiPacket {
    /// The fields of `tdata`, beat after beat.
    pub(super) data: Vec<i64>,
    /// The fields of `tuser` in its first beat.
    pub(super) user: Vec<i64>,
}

impl AxiPacket {
    /// The packets of a stream that has `width` fields of `tdata`.
    pub(super) fn all_in(stimulus: &Beats, width: usize) -> Result<Vec<Self>> {
        let packet = |beats: Vec<&[i64]>| Self {
            data: beats.iter().flat_map(|beat| &beat[..width]).copied().collect(),
            user: beats[0][width..beats[0].len() - 1].into(),
        };
        Ok(stimulus.packets()?.into_iter().map(packet).collect())
    }

    pub(super) fn bits(&self) -> Vec<bool> {
        self.data.iter().map(|&value| value == 1).collect()
    }
}

/// The real values that a block reads from these `fields` of `tdata`.
pub(super) fn read_signal(fields: &[i64], format: Format) -> Signal {
    Signal::from_codes(fields.iter().map(|&field| as_read(field, format.bits())), format, false)
}
