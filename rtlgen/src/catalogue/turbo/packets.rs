//! Input packets of the decoder, legal and illegal.

use std::cmp::Ordering;
use std::iter::repeat;

use anyhow::Result;
use bittrue_golden::{BlockSize, Codeword, Crc, Design, Iterations, Llr, StopRule, turbo_encode};

use crate::case::Beats;
use crate::catalogue::coverpoints::{block_size, refusals};
use crate::catalogue::sizes::block_sizes;
use crate::coverage::{Bin, Coverpoint};
use crate::entry::Constraints;
use crate::interface::{Field, Stream, as_read};
use crate::package::Widths;
use crate::rng::StimulusRng;
use crate::tuser::{DECODER_SETTINGS, Refusal};

/// The CRC for each code in `tuser`.
pub(super) const CRC_CODES: [Option<Crc>; 3] = [None, Some(Crc::Crc24A), Some(Crc::Crc24B)];

/// What is sent to the core for one block. Nothing about it need be legal.
#[derive(Clone)]
pub(super) struct Packet {
    pub(super) size: usize,
    pub(super) iterations: u32,
    pub(super) crc: usize,
    pub(super) no_early_stop: bool,
    /// The whole fields of `tdata`. Rows that the last beat lacks are sent as zeros.
    pub(super) rows: Vec<[i64; 3]>,
}

pub(super) fn packet_stream(design: &Design) -> Stream {
    let soft = ["d0", "d1", "d2"]
        .map(|name| Field::padded(name, design.llr_format()).on("s_axis_tdata_i"));
    let settings = DECODER_SETTINGS.fields().map(|field| field.on("s_axis_tuser_i"));
    Stream::input(
        Field::in_rows(&soft, Widths::of(design).input)
            .into_iter()
            .chain(settings)
            .chain([Field::flag("last").on("s_axis_tlast_i")]),
    )
    .with_handshake("s_axis_tvalid_i", "s_axis_tready_o")
}

/// What the packets of the decoder and of its input stage must cover.
pub(super) fn packet_coverpoints(design: &Design) -> Vec<Coverpoint> {
    let iterations = Bin::ranges([1..=1, 2..=15, 16..=62, 63..=63]);
    vec![
        block_size(|seen| seen.setting("size")),
        Coverpoint::setting("iterations", iterations)
            .by_default(design.iterations().count().into()),
        Coverpoint::setting("crc", Bin::labelled(&["none", "24A", "24B"])).by_default(0),
        Coverpoint::setting("no_early_stop", Bin::each(0..2)).by_default(0),
        Coverpoint::full_scale("stimulus", &["d0", "d1", "d2"], design.llr_format()),
        refusals(&[1, 2, 3, 4]),
    ]
}

impl Packet {
    /// A noisy code word of `size` with random settings, and so many `iterations`, as far as allowed.
    pub(super) fn random(
        it: &Constraints,
        size: usize,
        iterations: [usize; 2],
        rng: &mut StimulusRng,
    ) -> Self {
        let crc = it.limits.draw("crc", [0, 2], rng).min(2);
        let (noise_percent, parity_period) =
            rng.pick(&[(30, 1), (45, 9), (70, 1), (100, 1), (150, 1)]);
        let packet = PacketMaker { design: it.design, size: block_sizes(&[size])[0], rng }.noisy(
            crc,
            noise_percent,
            parity_period,
        );
        Self {
            iterations: it.limits.draw("iterations", iterations, rng).clamp(1, 63) as u32,
            no_early_stop: it.limits.draw("no_early_stop", [0, 1], rng) == 1,
            ..packet
        }
    }

    pub(super) fn settings(&self) -> [i64; 4] {
        [self.size as i64, self.iterations.into(), self.crc as i64, self.no_early_stop.into()]
    }

    /// Only the first beat's settings count, so the others carry zeros.
    pub(super) fn beats(&self, design: &Design) -> Beats {
        let width = design.fields().input_width;
        let beat = |(number, rows): (usize, &[[i64; 3]])| {
            let mut values = rows.as_flattened().to_vec();
            values.resize(3 * width, 0);
            values.extend(if number == 0 { self.settings() } else { [0; 4] });
            values.push(i64::from((number + 1) * width >= self.rows.len()));
            values
        };
        self.rows.chunks(width).enumerate().map(beat).collect()
    }

    /// The inverse of `beats`, for each packet of a stream.
    pub(super) fn all_in(design: &Design, stimulus: &Beats) -> Result<Vec<Self>> {
        let values = 3 * design.fields().input_width;
        let packet = |beats: Vec<&[i64]>| {
            let (settings, rows) =
                (&beats[0][values..], beats.iter().flat_map(|beat| beat[..values].as_chunks().0));
            Self {
                size: settings[0] as usize,
                iterations: settings[1] as u32,
                crc: settings[2] as usize,
                no_early_stop: settings[3] == 1,
                rows: rows.copied().collect(),
            }
        };
        Ok(stimulus.packets()?.into_iter().map(packet).collect())
    }

    pub(super) fn read_size(&self, design: &Design) -> Result<BlockSize, Refusal> {
        design.block_sizes().find(|size| size.bits() == self.size).ok_or(Refusal::Size)
    }

    /// The size and the stop rule, if the settings are legal.
    pub(super) fn read_settings(&self, design: &Design) -> Result<(BlockSize, StopRule), Refusal> {
        let size = self.read_size(design)?;
        let limit = Iterations::new(self.iterations).map_err(|_| Refusal::Setting)?;
        let stop = match *CRC_CODES.get(self.crc).ok_or(Refusal::Setting)? {
            None => StopRule::after(limit),
            Some(crc) if self.no_early_stop => StopRule::on_crc(limit, crc).without_early_stop(),
            Some(crc) => StopRule::on_crc(limit, crc),
        };
        Ok((size, stop))
    }

    /// The LLRs as the core reads them: the low bits of each field, made symmetric.
    pub(super) fn soft_rows(&self, design: &Design) -> impl Iterator<Item = [i64; 3]> {
        let format = design.llr_format();
        self.rows.iter().map(move |row| row.map(|field| as_read(field, format.bits())))
    }

    /// The block that the core decodes, or why it will not.
    pub(super) fn read(&self, design: &Design) -> Result<(Codeword<Llr>, StopRule), Refusal> {
        let (size, stop) = self.read_settings(design)?;
        let beats = |rows: usize| rows.div_ceil(design.fields().input_width);
        match beats(self.rows.len()).cmp(&beats(size.stream_length())) {
            Ordering::Less => return Err(Refusal::Short),
            Ordering::Greater => return Err(Refusal::Long),
            Ordering::Equal => {}
        }
        let rows = self.soft_rows(design).chain(repeat([0; 3])).take(size.stream_length());
        let rows = rows.map(|row| row.map(Llr::new)).collect();
        Ok((Codeword::from_rows(rows).expect("the length is the size's"), stop))
    }
}

fn with_limit(iterations: u32, packet: Packet) -> Packet {
    Packet { iterations, ..packet }
}

/// Makes packets of one size.
pub(super) struct PacketMaker<'a> {
    pub(super) design: &'a Design,
    pub(super) size: BlockSize,
    pub(super) rng: &'a mut StimulusRng,
}

impl PacketMaker<'_> {
    /// A code word of random bits that end in the CRC with code `crc`. `receive` turns each bit's
    /// sign, +1 or -1, and its row and stream, into a field.
    fn codeword(
        &mut self,
        crc: usize,
        mut receive: impl FnMut(&mut StimulusRng, i64, usize, usize) -> i64,
    ) -> Packet {
        let payload = self.size.bits() - CRC_CODES[crc].map_or(0, Crc::length);
        let bits = self.rng.bits(payload);
        let bits = CRC_CODES[crc].map_or(bits.clone(), |crc| crc.attach(&bits));
        let codeword = turbo_encode(&bits).expect("the bits fill a block");
        let row = |(row, bits): (usize, &[bool; 3])| {
            [0, 1, 2]
                .map(|stream| receive(self.rng, if bits[stream] { -1 } else { 1 }, row, stream))
        };
        let mut rows: Vec<_> = codeword.rows().iter().enumerate().map(row).collect();
        // The core must ignore what fills the last beat.
        let filled = rows.len().next_multiple_of(self.design.fields().input_width);
        rows.resize_with(filled, || [self.rng.signed(8); 3]);
        Packet {
            size: self.size.bits(),
            iterations: self.design.iterations().count(),
            crc,
            no_early_stop: false,
            rows,
        }
    }

    /// At about the quantiser's level, in noise whose σ is `noise_percent` of the signal.
    /// Each parity stream keeps one bit in `parity_period`.
    pub(super) fn noisy(&mut self, crc: usize, noise_percent: i64, parity_period: usize) -> Packet {
        let format = self.design.llr_format();
        let level = (format.max() + 1) / 2;
        self.codeword(crc, |rng, sign, row, stream| {
            // In thousandths of the signal.
            let received = 1000 * sign + rng.noise(10 * noise_percent);
            let is_sent = stream == 0 || (row + stream).is_multiple_of(parity_period);
            if is_sent { format.convert(received * level * 3, 12) } else { 0 }
        })
    }

    fn filled(&mut self, crc: usize, mut field: impl FnMut(&mut StimulusRng) -> i64) -> Packet {
        self.codeword(crc, |rng, _, _, _| field(rng))
    }

    /// Corner-case LLRs that are known to break decoders.
    pub(super) fn extreme_values(&mut self) -> Vec<(&'static str, Packet)> {
        let (max, field_bits) = (self.design.llr_format().max(), Widths::of(self.design).llr_field);
        let few = self.few_iterations();
        let mut cut_off = with_limit(few, self.filled(1, |_| 0));
        cut_off.rows[..self.size.bits() - 8].fill([max, max, 0]);
        vec![
            ("all zero", with_limit(few, self.filled(1, |_| 0))),
            ("the all-zero code word at full scale", self.filled(2, |_| max)),
            ("the all-zero code word with its last bits missing", cut_off),
            ("a code word at full scale", self.codeword(1, |_, sign, _, _| sign * max)),
            (
                "a code word with the most negative code",
                self.codeword(2, |_, sign, _, _| sign * max + sign.min(0)),
            ),
            ("all the most negative code", with_limit(few, self.filled(0, |_| -max - 1))),
            ("random signs at full scale", self.filled(1, |rng| rng.pick(&[-max, max]))),
            ("values of -1 to 1", with_limit(few, self.filled(2, |rng| rng.between(-1, 1)))),
            (
                "random bits in the padding too",
                with_limit(few, self.filled(0, |rng| rng.signed(field_bits))),
            ),
        ]
    }

    /// A good code word whose last bit is a 0 of which nothing is received, so that its LLR is a tie.
    pub(super) fn with_a_tie(&mut self) -> Packet {
        let (max, last) = (self.design.llr_format().max(), self.size.bits() - 1);
        loop {
            let mut packet =
                self.codeword(2, |_, sign, _, stream| if stream < 2 { sign * max } else { 0 });
            if packet.rows[last][0] > 0 {
                packet.rows[last..].fill([0; 3]);
                return packet;
            }
        }
    }

    fn few_iterations(&self) -> u32 {
        self.design.iterations().count().min(3)
    }

    /// The corner-case LLRs, and every legal setting.
    pub(super) fn extremes(&mut self) -> Vec<(&'static str, Packet)> {
        let (mut packets, few) = (self.extreme_values(), self.few_iterations());
        packets.extend([
            (
                "a code word with the other CRC",
                Packet { crc: 1, ..with_limit(few, self.noisy(2, 50, 1)) },
            ),
            (
                "a code word with a CRC that is not asked for",
                Packet { crc: 0, ..with_limit(few, self.noisy(1, 50, 1)) },
            ),
            (
                "no early stop",
                Packet { no_early_stop: true, ..with_limit(few, self.noisy(1, 50, 1)) },
            ),
            ("one iteration", with_limit(1, self.noisy(2, 100, 1))),
            ("rate 0.93", self.noisy(2, 40, 27)),
        ]);
        packets
    }

    /// Packets that must be refused.
    pub(super) fn faulty(&mut self) -> Vec<(&'static str, Packet)> {
        let good = self.noisy(1, 50, 1);
        let with_length = |length: usize| Packet {
            rows: good.rows.iter().copied().cycle().take(length).collect(),
            ..good.clone()
        };
        let (length, beat) = (good.rows.len(), self.design.fields().input_width);
        let too_large = BlockSize::all().find(|&size| size > self.design.max_block_size());
        let too_large = too_large.map(|size| {
            let packet = Packet { size: size.bits(), ..with_length(size.stream_length()) };
            ("a size over the design's limit", packet)
        });
        let usual = [
            ("a size that LTE lacks", Packet { size: 1000, ..with_length(1004) }),
            (
                "a size that is no multiple of 8",
                Packet { size: good.size + 1, ..with_length(length + 1) },
            ),
            ("size 0", Packet { size: 0, ..with_length(4) }),
            ("size 8191", Packet { size: 8191, ..with_length(1) }),
            ("0 iterations", Packet { iterations: 0, ..good.clone() }),
            ("CRC code 3", Packet { crc: 3, ..good.clone() }),
            ("a packet of one beat", with_length(1)),
            ("a packet one beat short", with_length(length.saturating_sub(beat).max(1))),
            ("a packet one beat long", with_length(length + beat)),
            ("a packet of twice the length", with_length(2 * length)),
        ];
        usual.into_iter().chain(too_large).collect()
    }
}
