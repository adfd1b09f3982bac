//! The RTL in Verilator, as a decoder like any other.

use bittrue_golden::{Codeword, Design, Quantiser, StopRule};
use bittrue_rtlgen::blocks::turbo_decoder::{BLOCK, OutputBeat, input_beats};
use bittrue_sim::{BlockDecoder, Decision, DecoderError};

use crate::compile::Rtl;
use crate::error::Error;
use crate::simulator::{Ending, Script, Simulator};
use crate::tools::Toolchain;

/// A quantiser, then a design's RTL. Its answers come from the RTL's output stream alone.
#[derive(Debug)]
pub struct RtlDecoder {
    design: Design,
    quantiser: Quantiser,
    simulator: Simulator,
    _rtl: Rtl,
}

impl RtlDecoder {
    /// Compiles the decoder of `design`, after calling `on_build`, or takes it from the cache.
    pub fn new(
        tools: &Toolchain,
        design: &Design,
        quantiser: Quantiser,
        on_build: &dyn Fn(),
    ) -> Result<Self, Error> {
        let rtl = Rtl::of(design)?;
        Ok(Self {
            design: design.clone(),
            quantiser,
            simulator: Simulator::new(tools, &rtl, &BLOCK, design, on_build)?,
            _rtl: rtl,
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
        let due = [lengths().sum(), usize::MAX, usize::MAX];
        let script = Script { stimulus: packets.iter().collect(), due, ..Script::default() };
        let observed = self.simulator.play(&[script], 0)?.remove(0);
        if observed.ending != Ending::Finished {
            return Err(format!(
                "the RTL did not finish its blocks ({:?}); run `bittrue verify`",
                observed.ending
            )
            .into());
        }
        let output = &self.simulator.interface.output;
        let beat = |(_, words)| OutputBeat::from_values(&output.unpack(words).collect::<Vec<_>>());
        let beats: Vec<_> = observed.streams[0].beats().map(beat).collect();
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
