//! The transport channel around the decoder: its receiver, the parts of that, and the transmit side.

pub(super) mod assembler;
pub(super) mod combiner;
pub(super) mod demapper;
mod histories;
pub mod receiver;
pub(super) mod scaler;
mod tag;
mod transmission;
pub(super) mod transmit;

use bittrue_golden::Format;

use super::as_read;
use crate::case::Beats;
use crate::interface::{Field, Interface, Stream};

/// Each field's name and bits.
type Layout<'a> = &'a [(&'static str, u32)];

/// AXI4-Stream in and out. Each side has the fields of `tdata`, and those of `tuser`.
fn axi_interface(input: (Vec<Field>, Layout), output: (Vec<Field>, Layout)) -> Interface {
    let fields = |(data, user): (Vec<Field>, Layout), port: fn(&str) -> String| {
        let data = data.into_iter().map(|field| field.on(&port("tdata")));
        let user = user.iter().map(|&(name, bits)| Field::unsigned(name, bits).on(&port("tuser")));
        data.chain(user).chain([Field::flag("last").on(&port("tlast"))]).collect::<Vec<_>>()
    };
    Interface {
        // A block of the largest size is cleared, or is taken whole, before a beat moves.
        patience: 20_000,
        ..Interface::new(
            Stream::input(fields(input, |name| format!("s_axis_{name}_i")))
                .with_handshake("s_axis_tvalid_i", "s_axis_tready_o"),
            Stream::output(fields(output, |name| format!("m_axis_{name}_o")))
                .with_handshake("m_axis_tvalid_o", "m_axis_tready_i"),
        )
    }
}

/// `rows` of d0, d1 and d2.
fn row_fields(format: Format, rows: usize) -> Vec<Field> {
    Field::in_rows(&["d0", "d1", "d2"].map(|name| Field::padded(name, format)), rows)
}

/// Which beats of a packet carry its `tuser`. The others carry zeros.
#[derive(Clone, Copy, PartialEq)]
enum Carried {
    First,
    Every,
    Last,
}

impl Beats {
    /// Appends `values` as a packet of `width` a beat. Zeros fill up its last.
    fn push_packet(&mut self, values: &[i64], width: usize, user: &[i64], carried: Carried) {
        let last = values.len().div_ceil(width) - 1;
        for (number, data) in values.chunks(width).enumerate() {
            let has_user = match carried {
                Carried::First => number == 0,
                Carried::Every => true,
                Carried::Last => number == last,
            };
            let data = (0..width).map(|n| data.get(n).copied().unwrap_or(0));
            let user = user.iter().map(|&value| if has_user { value } else { 0 });
            self.push(data.chain(user).chain([i64::from(number == last)]));
        }
    }
}

fn as_values(bits: &[bool]) -> Vec<i64> {
    bits.iter().map(|&bit| bit.into()).collect()
}
