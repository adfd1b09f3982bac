//! The receiver's blocks.

use anyhow::{Result, ensure};
use bittrue_golden::downlink::blocks::{Combined, gold};
use bittrue_golden::downlink::{Bandwidth, Cell, CellId, Ports, Prefix, Signal};
use bittrue_golden::steps::{Combine, DecodeCombined, Demap, OfdmDemodulate, Scale};
use bittrue_golden::{Format, Iterations, Llr, StopRule, TurboDecoder};

use crate::model::{Answer, Coding, Model, codes, crc, modulation, natural, seed};
use crate::transmit::codeword;

const NO_CRC: i32 = -1;

/// A HARQ process, and the new-data indicator.
type Harq = (i32, bool);

fn reals(values: &[i32], format: Format) -> Result<Signal> {
    Ok(Signal::from_codes(codes(values, &[format])?, format, false))
}

impl Model {
    pub(crate) fn fft(&mut self, samples: &[i32], n_prb: i32, is_extended: bool) -> Result<Answer> {
        let (adc, bandwidth) = (self.design.words().adc, Bandwidth::new(natural("n_prb", n_prb)?)?);
        let prefix = if is_extended { Prefix::Extended } else { Prefix::Normal };
        let cell = Cell::new(CellId::new(0)?, bandwidth, prefix, Ports::new(1)?);
        let samples = Signal::from_codes(codes(samples, &[adc, adc])?, adc, true);
        Ok(Answer::of_signal(&self.chain.run(OfdmDemodulate {
            cell: &cell,
            size: bandwidth.fft_size(),
            samples: &samples,
        })?))
    }

    pub(crate) fn demap(&mut self, symbols: &[i32], qm: i32) -> Result<Answer> {
        let (symbol, weight) = (self.design.words().symbol, self.design.words().weight);
        let codes = codes(symbols, &[symbol, symbol, weight])?;
        let parts = Signal::from_codes(codes.chunks(3).flat_map(|it| [it[0], it[1]]), symbol, true);
        let weights = Signal::from_codes(codes.chunks(3).map(|it| it[2]), weight, false);
        Ok(Answer::of_signal(&self.chain.run(Demap {
            symbols: &parts,
            weights: &weights,
            modulation: modulation(qm)?,
        })?))
    }

    pub(crate) fn descramble(&mut self, soft: &[i32], c_init: i32) -> Result<Answer> {
        let format = self.design.words().demap;
        let mut signal = reals(soft, format)?;
        signal.negate_where(&gold(seed(c_init)?, soft.len()));
        Ok(Answer::of(&signal.codes_in(format)))
    }

    fn add(
        &mut self,
        soft: &[i32],
        (process, new_data): Harq,
        tbs: i32,
        coding: Coding,
    ) -> Result<(usize, Combined)> {
        let (process, format) =
            (self.process(process)?, coding.format(natural("tbs", tbs)?, soft.len())?);
        let soft = reals(soft, self.design.words().demap)?;
        Ok((
            process,
            self.chain.run(Combine {
                format: &format,
                new_data,
                soft: &soft,
                first: 0,
                buffer: &mut self.buffers[process],
            })?,
        ))
    }

    pub(crate) fn combine(
        &mut self,
        soft: &[i32],
        harq: Harq,
        tbs: i32,
        coding: Coding,
    ) -> Result<Answer> {
        let (process, _) = self.add(soft, harq, tbs, coding)?;
        let blocks = self.buffers[process].code_blocks().iter();
        Ok(Answer::of(&Vec::from_iter(
            blocks.flat_map(|block| block.codes_in(self.design.words().harq)),
        )))
    }

    pub(crate) fn scale(&mut self, held: &[i32], filler: i32) -> Result<Answer> {
        let (size, filler) = (codeword(held)?.size().bits(), natural("filler", filler)?);
        ensure!(filler < size, "filler is {filler}, but K is {size}");
        let scaled =
            self.chain.run(Scale { held: &reals(held, self.design.words().harq)?, filler })?;
        Ok(Answer::of(&scaled.codes_in(self.design.llr_format())))
    }

    pub(crate) fn turbo_decode(
        &mut self,
        soft: &[i32],
        iterations: i32,
        check: i32,
        early: bool,
    ) -> Result<Answer> {
        let input = codeword(&codes(soft, &[self.design.llr_format()])?)?.map(Llr::new);
        let limit = match natural("iterations", iterations)? {
            0 => self.design.iterations(),
            count => Iterations::new(count as u32)?,
        };
        let mut stop = if check == NO_CRC {
            StopRule::after(limit)
        } else {
            StopRule::on_crc(limit, crc(check)?)
        };
        stop.early &= early;
        let decoded = TurboDecoder::fixed(&self.design).decode(&input, stop);
        Ok(Answer {
            soft: decoded.soft.iter().map(|soft| soft.code().into()).collect(),
            crc_ok: decoded.crc_ok,
            iterations: Some(decoded.iterations),
            ..Answer::of(&decoded.bits)
        })
    }

    pub(crate) fn decode_transport(
        &mut self,
        soft: &[i32],
        harq: Harq,
        tbs: i32,
        coding: Coding,
    ) -> Result<Answer> {
        let (_, combined) = self.add(soft, harq, tbs, coding)?;
        let block = self.chain.run(DecodeCombined { blocks: vec![combined] })?.remove(0);
        Ok(Answer {
            crc_ok: Some(block.crc_ok),
            iterations: Some(block.iterations),
            ..Answer::of(&block.bits)
        })
    }
}
