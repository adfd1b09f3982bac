//! The receiver's blocks that deal with other cells and with timing offsets.

use anyhow::{Result, ensure};
use bittrue_golden::downlink::blocks::{Canceller, Covariance, SlopeEstimator, Tap};
use bittrue_golden::downlink::{
    Allocation, CodewordFormat, Modulation, Pdsch, Received, Scheme, Signal, Subframe,
};
use bittrue_golden::steps::{CancelCrs, EstimateSlope, RemoveSlope, Whiten};

use super::fields::{self, cell, complex, count_or, fft_size};
use super::{Block, Model, Outputs, Record, block};

#[rustfmt::skip]
pub(super) const BLOCKS: &[Block] = &[
    block("crs_canceller", "cell_id n_prb ports antennas samples [subframe] [cp] [n_fft] [average_subframes] [average_pilots]", "cancelled delay frequency_offset", crs_canceller),
    block("offset_estimator", "cell_id n_prb subframe grid [cp] [spacing] [bundle_prbs]", "delay level_grid", offset_estimator),
    block("irc", "cell_id n_prb ports subframe scheme grid channel [cp] [layers] [codebook] [loading_bits]", "white_grid white_channel white_noise", irc),
];

/// The cell is the interferer. Samples run by subframe, and then by antenna. The delay is in seconds.
fn crs_canceller(record: &Record, model: &mut Model) -> Result<Outputs> {
    let (size, samples) = (fft_size(record)?, complex(record, "samples")?.complex());
    let (subframes, pilots) =
        (count_or(record, "average_subframes", 4)?, count_or(record, "average_pilots", 4)?);
    let mut canceller = Canceller::new(cell(record)?, size, subframes, pilots)?;
    let (length, first) =
        (record.length("antennas")? * size.subframe_samples(), count_or(record, "subframe", 0)?);
    ensure!(
        length > 0 && !samples.is_empty() && first < 10,
        "there must be antennas and samples, and subframe is 0 to 9"
    );
    let mut cancelled = Vec::new();
    for (number, samples) in (first..).zip(samples.chunks(length)) {
        let samples = Signal::from_complex(samples.iter().copied());
        cancelled.extend(
            model
                .chain
                .run(CancelCrs {
                    canceller: &mut canceller,
                    subframe: number % 10,
                    samples: &samples,
                    gain_change: 1.0,
                })?
                .complex(),
        );
    }
    let [delay, frequency_offset] = [0, 1].map(|n| canceller.offsets().map(|offsets| offsets[n]));
    Ok(
        outputs! { "cancelled": Signal::from_complex(cancelled), "delay": delay, "frequency_offset": frequency_offset },
    )
}

/// A PDSCH over the band, of which only the pilots matter.
fn over_the_band(subframe: &Subframe, scheme: Scheme) -> Pdsch {
    let codewords = vec![CodewordFormat::new(0, Modulation::Qpsk); scheme.streams().clamp(1, 2)];
    Pdsch::new(0, Allocation::localised(0..subframe.cell().bandwidth.prbs()), scheme, codewords)
}

fn offset_estimator(record: &Record, Model { chain, .. }: &mut Model) -> Result<Outputs> {
    let (subframe, grid) = (fields::subframe(record)?, complex(record, "grid")?);
    let pdsch = over_the_band(&subframe, Scheme::Dmrs { layers: 1, scrambling_id: false });
    let (spacing, bundle) = (count_or(record, "spacing", 5)?, count_or(record, "bundle_prbs", 1)?);
    ensure!(spacing <= 1200 && bundle <= 100, "spacing is at most 1200, and bundle_prbs 100");
    let estimator = SlopeEstimator { spacing, bundle, averages_angles: false };
    let slope =
        chain.run(EstimateSlope { plan: &pdsch.plan(&subframe)?, grids: &grid, estimator })?;
    Ok(
        outputs! { "delay": slope.delay(), "level_grid": chain.run(RemoveSlope { cell: subframe.cell(), grids: &grid, slope })? },
    )
}

fn irc(record: &Record, Model { chain, .. }: &mut Model) -> Result<Outputs> {
    let subframe = fields::subframe(record)?;
    let pilots = over_the_band(&subframe, fields::scheme(record)?).plan(&subframe)?.pilots();
    let (grid, channel) = (complex(record, "grid")?, complex(record, "channel")?);
    ensure!(
        channel.len() == pilots.len() * grid.len(),
        "channel must be as long as grid, for each of {} ports",
        pilots.len()
    );
    let loading = count_or(record, "loading_bits", 6)?.try_into().unwrap_or(u32::MAX);
    chain.run(Whiten {
        received: &Received::known(&subframe, grid, channel, 1.0)?,
        covariance: Covariance::Pilots(&pilots),
        loading_bits: loading,
    })?;
    let signals = chain.take_taps().into_iter().filter_map(|(name, tap)| match tap {
        Tap::Values(signal) => Some((name.to_string(), signal.into())),
        Tap::Bits(_) => None,
    });
    Ok(signals.collect())
}
