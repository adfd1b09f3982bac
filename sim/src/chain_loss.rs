//! The whole fixed-point chain against the whole float chain, on the same noise.

use bittrue_golden::Design;
use bittrue_golden::downlink::{
    Allocation, Bandwidth, Cell, CellId, Chain, CodewordFormat, CyclicPrefix, Detector, McsTable,
    Pdsch, Ports, Scheme, SoftBuffer, Stages, Subframe,
};

use crate::awgn::add_noise;
use crate::curves::{BlerResult, Comparison, sweep, wrong_bits};
use crate::decoders::DecoderError;
use crate::runner::{Budget, random_bits, trial_rng};
use crate::shards::Ledger;
use crate::units::linear;

/// Transport-block error rates of `fixed` and `float` over AWGN, compared at 10 %: one antenna, the
/// whole band, one control format, and real channel estimation. The levels, also in the result, are
/// not Eb/N0 but the SNR of a resource element.
pub fn chain_loss(
    design: &Design,
    bandwidth: Bandwidth,
    mcs: usize,
    snr_db: &[f64],
    budget: Budget,
) -> Result<BlerResult, DecoderError> {
    let cell = Cell::new(CellId::new(1)?, bandwidth, CyclicPrefix::Normal, Ports::new(1)?);
    let (subframe, size) = (Subframe::new(cell, 0, 1, 1)?, bandwidth.fft_size());
    let codeword = CodewordFormat::from_mcs(McsTable::Qam64, mcs, bandwidth.prbs(), 1)?;
    let pdsch =
        Pdsch::new(61, Allocation::localised(0..bandwidth.prbs()), Scheme::Single, vec![codeword]);
    let comparison = Comparison {
        names: vec!["fixed", "float"],
        reference: 1,
        block_bits: codeword.tbs,
        budget,
        target_bler: 0.1,
    };
    comparison.walk(&sweep(snr_db), &Ledger::default(), &(), &|snr_db, point, trials| {
        // The transforms are unitary, so a sample has as much noise as a resource element.
        let noise_power = linear(-snr_db);
        let outcome = |stages, trial| {
            let (mut chain, mut rng) = (Chain::new(design, stages), trial_rng(1, point, trial));
            let block = random_bits(&mut rng, codeword.tbs);
            let grid = chain.resource_grid(&subframe, &[], &[(&pdsch, vec![block.clone()])])?;
            let mut samples = chain.ofdm(&cell, size, &grid)?.complex();
            add_noise(&mut samples, noise_power, &mut rng);
            let digitised = chain.adc(size, &[samples]);
            let received = chain.demodulate(&cell, subframe.number(), size, &digitised, 0.0)?;
            let decoded = chain
                .decode_pdsch(
                    &received,
                    &subframe,
                    &pdsch,
                    Detector::Mmse,
                    &mut [SoftBuffer::default()],
                )?
                .remove(0);
            Ok((
                wrong_bits(&decoded.bits, &block).max((!decoded.crc_ok).into()),
                decoded.iterations,
            ))
        };
        [Stages::ALL, Stages::NONE]
            .into_iter()
            .map(|stages| trials.clone().map(|trial| outcome(stages, trial)).collect())
            .collect()
    })
}
