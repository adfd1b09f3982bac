//! The turbo decoder as a stage of the chain.

use crate::error::Error;
use crate::fec::Crc;
use crate::fec::turbo::{Codeword, Decoded, Iterations, StopRule, TurboDecoder, mean_magnitude};
use crate::fixed::{Exact, Llr, Number, Signal};
use crate::instruction_set::InstructionSet;
use crate::lte::chain::{Chain, FloatDecoder, Stage, Step};

/// A decoded code block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodedBlock {
    /// The K decisions, the CRC included.
    pub bits: Vec<bool>,
    /// Whether the CRC passes.
    pub crc_ok: bool,
    /// The full iterations that ran.
    pub iterations: u32,
}

/// Decodes code blocks, each until its CRC passes or the design's iteration limit is reached.
pub struct TurboDecode<'a> {
    /// The blocks, if this stage is fixed.
    pub codes: &'a [Codeword<Llr>],
    /// The blocks, if this stage is float or has an SQNR probe.
    pub floats: &'a [Codeword<f32>],
    /// The CRC that ends each code block.
    pub crc: Crc,
}

impl Step for TurboDecode<'_> {
    type With<'a> = TurboDecode<'a>;
    type Output = Vec<DecodedBlock>;

    fn built_in(self, chain: &mut Chain) -> Result<Vec<DecodedBlock>, Error> {
        let Self { codes, floats, crc } = self;
        let (stop, best) =
            (StopRule::on_crc(chain.design.iterations(), crc), InstructionSet::best());
        if chain.fixed.contains(Stage::TurboDecoder) {
            let decoded = TurboDecoder::fixed(&chain.design).decode_batch(codes, stop, best);
            for (input, decoded) in floats.iter().zip(&decoded) {
                probe_decoder(chain, input, decoded)?;
            }
            return Ok(hard_decisions(decoded));
        }
        Ok(match chain.float_decoder {
            FloatDecoder::MaxLogMap => {
                hard_decisions(TurboDecoder::float().decode_batch(floats, stop, best))
            }
            FloatDecoder::LogMap => {
                hard_decisions(floats.iter().map(|it| TurboDecoder::log_map().decode(it, stop)))
            }
            FloatDecoder::Map => {
                hard_decisions(floats.iter().map(|it| TurboDecoder::map().decode(it, stop)))
            }
        })
    }
}

/// Feeds the SQNR probe: compares the output LLRs with the float decoder's after as many iterations.
fn probe_decoder(
    chain: &mut Chain,
    input: &Codeword<f32>,
    decoded: &Decoded<Llr>,
) -> Result<(), Error> {
    let twin =
        TurboDecoder::float().decode(input, StopRule::after(Iterations::new(decoded.iterations)?));
    let (unit, format) = (mean_magnitude(input.values()), chain.design.soft_format());
    let float = Signal::from_reals(twin.soft.iter().map(|&soft| f64::from(soft) * unit));
    let fixed =
        Signal::new(decoded.soft.iter().map(|soft| Exact::whole(soft.code().into())), format);
    let saturated =
        decoded.soft.iter().filter(|soft| i64::from(soft.code().abs()) == format.max()).count();
    chain.update_probe(Stage::TurboDecoder, &fixed, &float, (fixed.len() as u64, saturated as u64));
    Ok(())
}

fn hard_decisions<S>(decoded: impl IntoIterator<Item = Decoded<S>>) -> Vec<DecodedBlock> {
    let without_soft = |Decoded { bits, iterations, crc_ok, .. }| DecodedBlock {
        bits,
        crc_ok: crc_ok == Some(true),
        iterations,
    };
    decoded.into_iter().map(without_soft).collect()
}
