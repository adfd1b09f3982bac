//! The built-in decoder core in Verilator, as a `BlockDecoder`.

use bittrue_golden::{Codeword, Design, Quantiser, StopRule};
use bittrue_rtlgen::blocks::turbo_decoder::{OutputBeat, input_beats};
use bittrue_rtlgen::catalogue::TURBO_DECODER;
use bittrue_sim::{BlockDecoder, Decision, DecoderError};

use crate::error::Error;
use crate::rtl_block::RtlBlock;
use crate::tools::Toolchain;

/// A quantiser, then a design's RTL. Its answers come from the RTL's output stream alone.
#[derive(Debug)]
pub struct RtlDecoder {
    design: Design,
    quantiser: Quantiser,
    block: RtlBlock,
}

impl RtlDecoder {
    /// Compiles the decoder of `design`, after calling `on_build`, or takes it from the cache.
    pub fn new(
        tools: &Toolchain,
        design: &Design,
        quantiser: Quantiser,
        on_build: &dyn Fn(),
    ) -> Result<Self, Error> {
        Ok(Self {
            design: design.clone(),
            quantiser,
            block: RtlBlock::new(tools, design, TURBO_DECODER, on_build)?,
        })
    }
}

impl BlockDecoder for RtlDecoder {
    fn decide(
        &self,
        blocks: &[Codeword<f32>],
        stop: StopRule,
    ) -> Result<Vec<Decision>, DecoderError> {
        let packets = blocks
            .iter()
            .map(|block| input_beats(&self.design, &self.quantiser.quantise(block).block, stop));
        let packets: Vec<_> =
            packets.collect::<Option<_>>().ok_or("the RTL checks only CRC24A and CRC24B")?;
        let width = self.design.fields().output_width;
        let lengths = || blocks.iter().map(|block| block.size().bits().div_ceil(width));
        let beats = self.block.play(&packets, lengths().sum())?;
        let beats: Vec<_> = beats.iter().map(|values| OutputBeat::from_values(values)).collect();
        let packets = beats.split_inclusive(|beat| beat.last);
        if !packets.clone().map(<[_]>::len).eq(lengths())
            || beats.iter().any(|beat| beat.error != 0)
        {
            return Err(
                "the RTL refused a block or misframed its answer; run `bittrue verify`".into()
            );
        }
        let decision = |(packet, block): (&[OutputBeat], &Codeword<f32>)| {
            let rows = packet.iter().flat_map(|beat| &beat.rows).take(block.size().bits());
            let bits = rows.map(|&(bit, _)| bit).collect();
            Decision::new(bits, packet[0].iterations, stop.crc.map(|_| packet[0].crc_ok))
        };
        Ok(packets.zip(blocks).map(decision).collect())
    }
}
