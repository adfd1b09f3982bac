//! The modulation and the size of new transport blocks.

use bittrue_golden::downlink::{CodewordFormat, McsTable, Modulation};
use bittrue_golden::{BlockSize, Error};

use super::check::{Refusal, ensure, refusal, within};
use super::cqi::{self, Quality};
use super::settings::{LinkSettings, TableName};
use crate::transport::CRC_BITS;

#[derive(Clone, Debug)]
pub(crate) enum Format {
    /// By subframe number.
    Mcs(McsTable, Vec<usize>),
    /// As the latest CQI allows.
    Reported(McsTable),
    /// A code rate, which counts the CRC as information, and the most bits in a block.
    Rate(Modulation, f64, usize),
    Uncoded(Modulation),
}

/// The resources that a codeword has in a subframe.
#[derive(Clone, Copy)]
pub(super) struct CodewordResources {
    pub(super) subframe: usize,
    pub(super) prbs: usize,
    pub(super) layers: usize,
    pub(super) symbols: usize,
}

impl Format {
    pub(crate) fn new(settings: &LinkSettings) -> Result<Self, Refusal> {
        let LinkSettings { pdsch, feedback, .. } = settings;
        let table =
            if pdsch.mcs_table == TableName::Qam64 { McsTable::Qam64 } else { McsTable::Qam256 };
        let sources = [pdsch.format.is_some(), !pdsch.mcs_by_subframe.is_empty(), feedback.cqi];
        ensure(
            sources.into_iter().filter(|&is_given| is_given).count() <= 1,
            "pdsch.format pdsch.mcs_by_subframe",
            "pdsch.format, pdsch.mcs_by_subframe and feedback.cqi each set the modulation; keep one",
        )?;
        ensure(
            pdsch.format.is_some() || pdsch.max_block_bits.is_none(),
            "pdsch.max_block_bits",
            "an MCS fixes the block size; give pdsch.format, such as \"qpsk 1/2\"",
        )?;
        if let Some(text) = &pdsch.format {
            return Self::of_text("pdsch.format", text, settings);
        }
        if feedback.cqi {
            return Ok(Self::Reported(table));
        }
        let (key, list) = match pdsch.mcs_by_subframe.len() {
            0 => ("pdsch.mcs", vec![pdsch.mcs; 10]),
            _ => ("pdsch.mcs_by_subframe", pdsch.mcs_by_subframe.clone()),
        };
        ensure(list.len() == 10, key, "there must be an MCS for each of the ten subframes")?;
        list.iter()
            .try_for_each(|&mcs| table.entry(mcs).map(drop))
            .map_err(|error| refusal(key, error))?;
        Ok(Self::Mcs(table, list))
    }

    /// Parses the modulation and code rate of the setting `key`.
    pub(crate) fn of_text(key: &str, text: &str, settings: &LinkSettings) -> Result<Self, Refusal> {
        let LinkSettings { pdsch, harq, .. } = settings;
        let most =
            within("pdsch.max_block_bits", pdsch.max_block_bits.unwrap_or(1 << 24), 40..=1 << 24)?;
        let why = format_args!(
            "{key} is {text:?}, but must be qpsk, 16qam, 64qam or 256qam and then a rate \
                 from 0.01 to 1 or the word uncoded, such as \"16qam 2/3\""
        );
        let format = Self::parse(text, most).ok_or_else(|| refusal(key, why))?;
        let why =
            "uncoded bits have no CRC to trigger a retransmission; set harq.transmissions = 1";
        ensure(!format.is_uncoded() || harq.transmissions == 1, "harq.transmissions", why)
            .map(|()| format)
    }

    /// The TBS of one layer on `prbs` PRBs and `symbols` modulation symbols, or 0 if uncoded.
    pub(crate) fn size_for(
        &self,
        keys: &str,
        prbs: usize,
        symbols: usize,
    ) -> Result<usize, Refusal> {
        let room = CodewordResources { subframe: 0, prbs, layers: 1, symbols };
        if self.is_uncoded() {
            Ok(0)
        } else {
            self.block_bits(room, 0).map_err(|error| refusal(keys, error))
        }
    }

    fn parse(text: &str, most: usize) -> Option<Self> {
        let (name, rate) = text.trim().split_once(' ')?;
        let order = ["qpsk", "16qam", "64qam", "256qam"]
            .iter()
            .position(|&known| known == name.replace('-', ""))?;
        let modulation = Modulation::new(2 * order + 2).ok()?;
        if rate.trim() == "uncoded" {
            return Some(Self::Uncoded(modulation));
        }
        let (above, below) = rate.split_once('/').unwrap_or((rate, "1"));
        let rate = above.trim().parse::<f64>().ok()? / below.trim().parse::<f64>().ok()?;
        (0.01..=1.0).contains(&rate).then_some(Self::Rate(modulation, rate, most))
    }

    pub(super) fn is_uncoded(&self) -> bool {
        matches!(self, Self::Uncoded(_))
    }

    /// The highest modulation order that the link uses.
    pub(super) fn max_bits_per_symbol(&self) -> usize {
        (0..10).map(|subframe| self.modulation(subframe, cqi::BEST).bits()).fold(0, usize::max)
    }

    pub(crate) fn modulation(&self, subframe: usize, cqi: usize) -> Modulation {
        match self {
            Self::Mcs(table, list) => table.entry(list[subframe]).expect("each MCS was checked").0,
            Self::Reported(table) => Quality::of(*table, cqi).modulation,
            Self::Rate(modulation, ..) | Self::Uncoded(modulation) => *modulation,
        }
    }

    /// The blocks that a code word of `coded_bits` is cut into.
    pub(super) fn blocks(&self, coded_bits: usize) -> usize {
        match self {
            Self::Rate(_, rate, most) => {
                (rate * coded_bits as f64 / *most as f64).ceil().max(1.0) as usize
            }
            _ => 1,
        }
    }

    /// The TBS of a new block that fills `room`, without its CRC.
    pub(super) fn block_bits(&self, room: CodewordResources, cqi: usize) -> Result<usize, Error> {
        let of_mcs = |table, mcs| CodewordFormat::from_mcs(table, mcs, room.prbs, room.layers);
        match *self {
            Self::Mcs(table, ref list) => Ok(of_mcs(table, list[room.subframe])?.tbs),
            Self::Reported(table) => {
                let Quality { modulation, efficiency } = Quality::of(table, cqi);
                let sizes = (0..=28)
                    .filter_map(|mcs| of_mcs(table, mcs).ok())
                    .filter(|it| it.modulation == modulation);
                let sizes: Vec<_> = sizes.map(|format| format.tbs).collect();
                let fitting = sizes
                    .iter()
                    .rfind(|&&tbs| (tbs + CRC_BITS) as f64 <= efficiency * room.symbols as f64);
                fitting
                    .or(sizes.first())
                    .copied()
                    .ok_or_else(|| Error::Conflict("no MCS has this CQI's modulation".into()))
            }
            Self::Rate(modulation, rate, _) => {
                let bits = (rate * (room.symbols * modulation.bits()) as f64).round() as usize;
                let nearest =
                    BlockSize::all().map(BlockSize::bits).min_by_key(|size| size.abs_diff(bits));
                Ok(nearest.filter(|_| bits <= BlockSize::MAX.bits()).unwrap_or(bits / 8 * 8)
                    - CRC_BITS)
            }
            Self::Uncoded(modulation) => Ok(room.symbols * modulation.bits()),
        }
    }
}
