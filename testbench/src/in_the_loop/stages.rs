//! Where each block sits in the receiver, and the constants that it is told.

use std::sync::{Arc, Mutex};

use anyhow::{Result, anyhow};
use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{Tap, gold};
use bittrue_golden::downlink::{Cell, Chain, Complex64, CyclicPrefix, FftSize, Signal};
use bittrue_golden::steps::{
    Adc, CancelCrs, ChannelEstimate, DecodedBlock, Demap, DemapPdsch, DemapPusch, Derotate,
    Digitised, Equalise, EqualisePusch, EstimateFromCrs, EstimateFromDmrs, EstimatePusch,
    OfdmDemodulate, RateDematch, ScFdmaDemodulate, Scale, SoftSymbols, Step, TurboDecode,
};
use bittrue_golden::uplink::Pusch;
use bittrue_rtlgen::coding_constants;
use bittrue_rtlgen::coverage::Constants;

use super::BlockInTheLoop;
use super::exchange::Signals;

pub(super) const BLOCKS: [&str; 19] = [
    "adc",
    "crs_canceller",
    "nco",
    "fft",
    "dft",
    "estimator",
    "detector",
    "demapper",
    "descrambler",
    "harq",
    "scaler",
    "turbo_decoder",
    "pusch_fft",
    "pusch_estimator",
    "pusch_equaliser",
    "pusch_demapper",
    "pusch_descrambler",
    "pusch_deinterleaver",
    "pusch_harq",
];

/// The name for `estimator` where it works on the DMRS, and not on the CRS.
pub(super) const DMRS_ESTIMATOR: &str = "dmrs_estimator";

fn constants<const N: usize>(all: [(&str, usize); N]) -> Constants {
    all.into_iter().map(|(name, value)| (name.into(), value as i64)).collect()
}

fn of_cell(cell: &Cell, size: FftSize, antennas: usize) -> Constants {
    constants([
        ("cell_id", cell.id.number()),
        ("n_prb", cell.bandwidth.prbs()),
        ("ports", cell.ports.count()),
        ("extended_cp", (cell.prefix == CyclicPrefix::Extended).into()),
        ("fft_size", size.points()),
        ("antennas", antennas),
    ])
}

fn of_grids(cell: &Cell, subframe: usize, grids: &Signal) -> Constants {
    let mut all = of_cell(cell, cell.bandwidth.fft_size(), grids.len() / cell.elements());
    all.insert("subframe".into(), subframe as i64);
    all
}

fn of_pusch(pusch: &Pusch, grids: &Signal) -> Constants {
    // The subframe's number is a field of c_init, TS 36.211 §5.3.1.
    let mut all = of_grids(pusch.cell(), pusch.c_init() as usize >> 9 & 0xf, grids);
    all.extend(constants([
        ("first_subcarrier", pusch.band().start),
        ("subcarriers", pusch.band().len()),
    ]));
    all
}

fn take(signals: &mut Signals, name: &str) -> Signal {
    signals.remove(name).expect("a stage taps each of its outputs")
}

/// The samples that a canceller has been given since its drop began, and those that ours gave.
#[derive(Default)]
struct History {
    /// The canceller's address, and the number of its first subframe.
    start: Option<(usize, usize)>,
    adc: Vec<Complex64>,
    cancelled: Vec<Complex64>,
}

impl BlockInTheLoop {
    /// A canceller has state and the block is reset for each call, so it gets the whole drop so far.
    fn cancel(
        &self,
        step: CancelCrs,
        history: &mut History,
        chain: &mut Chain,
    ) -> Result<Signal, Error> {
        let (address, samples) = (std::ptr::from_ref(step.canceller).addr(), step.samples);
        let (own, subframe) = *history.start.get_or_insert((address, step.subframe));
        if own != address {
            return Err(
                self.failed(anyhow!("it can stand in for the canceller of one interferer only"))
            );
        }
        history.adc.extend(samples.as_complex());
        history.cancelled.extend(step.built_in(chain)?.as_complex());
        let told =
            constants([("subframe", subframe), ("subframes", history.adc.len() / samples.len())]);
        let signal =
            |(name, all): (&str, &Vec<_>)| (name.into(), Signal::from_complex(all.iter().copied()));
        let signals = [("adc", &history.adc), ("cancelled", &history.cancelled)].map(signal).into();
        let mut theirs =
            self.exchange(chain.design(), told, signals).map_err(|it| self.failed(it))?;
        let all = take(&mut theirs, "cancelled");
        Ok(Signal::from_complex(all.as_complex()[all.len() - samples.len()..].iter().copied()))
    }

    fn failed(&self, error: anyhow::Error) -> Error {
        Error::Conflict(format!("your {}: {error:#}", self.block))
    }

    /// Runs our own `step`, and then the block on the same `inputs`. Returns our result, and the signals after the block.
    fn around<S: Step>(
        &self,
        step: S,
        chain: &Chain,
        constants: Constants,
        inputs: &[(&str, &Signal)],
    ) -> Result<(S::Output, Signals), Error> {
        let mut tapped = chain.clone().with_taps();
        let ours = step.built_in(&mut tapped)?;
        let values =
            |(name, tap)| if let Tap::Values(signal) = tap { Some((name, signal)) } else { None };
        let mut signals = Signals::from_iter(tapped.take_taps().into_iter().filter_map(values));
        signals.extend(inputs.iter().map(|&(name, signal)| (name.into(), signal.clone())));
        Ok((ours, self.exchange(chain.design(), constants, signals).map_err(|it| self.failed(it))?))
    }

    /// The same for a step whose result is the one signal `output`.
    fn through<S: Step>(
        &self,
        step: S,
        chain: &Chain,
        constants: Constants,
        inputs: &[(&str, &Signal)],
        output: &str,
    ) -> Result<Signal, Error> {
        Ok(take(&mut self.around(step, chain, constants, inputs)?.1, output))
    }

    /// The block's answer to the LLRs that we have `descrambled`. Scrambling is its own inverse.
    fn descramble(&self, descrambled: Signal, c_init: u32, chain: &Chain) -> Result<Signal, Error> {
        let (sequence, mut soft) = (gold(c_init, descrambled.len()), descrambled.clone());
        soft.negate_where(&sequence);
        let told = constants([("c_init", c_init as usize), ("coded_bits", soft.len())]);
        let sequence = Signal::from_reals(sequence.into_iter().map(f64::from));
        let all =
            [("soft_bits", soft), ("scrambling_sequence", sequence), ("descrambled", descrambled)];
        let theirs =
            self.exchange(chain.design(), told, all.map(|(name, it)| (name.into(), it)).into());
        Ok(take(&mut theirs.map_err(|it| self.failed(it))?, "descrambled"))
    }

    /// The block dematches each transmission into an empty buffer, and the sum with the earlier ones is ours.
    fn dematch(
        &self,
        RateDematch { format, soft, first, code_blocks }: RateDematch,
        chain: &Chain,
    ) -> Result<(), Error> {
        let soft = &Signal::from_reals(
            soft.as_reals().iter().copied().skip(first).take(format.coded_bits),
        );
        let constants = serde_json::from_value(coding_constants(format)?)
            .map_err(|it| self.failed(it.into()))?;
        let mut empty = vec![Signal::from_reals([]); code_blocks.len()];
        let step = RateDematch { format, soft, first: 0, code_blocks: &mut empty };
        let all = self.through(
            step,
            chain,
            constants,
            &[("descrambled", soft), ("deinterleaved", soft)],
            "soft_buffer",
        )?;
        let format = chain.design().words().harq;
        let mut codes = all.codes_in(format).into_iter();
        for (buffer, ours) in code_blocks.iter_mut().zip(&empty) {
            let earlier = buffer.codes_in(format).into_iter().chain(std::iter::repeat(0));
            *buffer = Signal::from_codes(
                codes.by_ref().take(ours.len()).zip(earlier).map(|(new, old)| new + old),
                format,
                false,
            );
        }
        Ok(())
    }

    /// The block always runs all iterations, and the CRC check is ours.
    fn decoded(&self, step: TurboDecode, chain: &mut Chain) -> Result<Vec<DecodedBlock>, Error> {
        let (mut all, mut is_recorded) = (Vec::new(), false);
        for blocks in step.codes.chunk_by(|a, b| a.size() == b.size()) {
            let bits = self.decode(chain.design(), blocks).map_err(|it| self.failed(it))?;
            is_recorded |= bits.is_none();
            all.extend(bits.into_iter().flatten());
        }
        let iterations = chain.design().iterations().count();
        let block =
            |bits: Vec<bool>| DecodedBlock { crc_ok: step.crc.holds(&bits), bits, iterations };
        if is_recorded { step.built_in(chain) } else { Ok(all.into_iter().map(block).collect()) }
    }
}

fn soft_symbols(mut signals: Signals) -> SoftSymbols {
    SoftSymbols { symbols: take(&mut signals, "equalised"), weights: take(&mut signals, "weights") }
}

pub(super) fn replaced(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    match own.block {
        "adc" => chain.with_step::<Adc>(move |step @ Adc { antennas, .. }, chain| {
            let Digitised { gain, .. } = step.built_in(chain)?;
            let analogue = Signal::from_complex(antennas.iter().flatten().map(|it| it * gain));
            let samples = own.convert(chain.design(), &analogue).map_err(|it| own.failed(it))?;
            Ok(Digitised { samples, gain })
        }),
        "crs_canceller" => {
            let history = Mutex::default();
            chain.with_step::<CancelCrs>(move |step, chain| {
                own.cancel(step, &mut history.lock().expect("no holder panics"), chain)
            })
        }
        "nco" => chain.with_step::<Derotate>(
            move |step @ Derotate { samples, length, phase_step }, chain| {
                let mut told =
                    constants([("fft_size", length / 15), ("antennas", samples.len() / length)]);
                let hertz = FftSize::new(length / 15)?.hertz(phase_step).round() as i64;
                told.extend([
                    ("phase_step".into(), phase_step),
                    ("frequency_offset".into(), hertz),
                ]);
                own.through(step, chain, told, &[("adc", samples)], "derotated")
            },
        ),
        "fft" => chain.with_step::<OfdmDemodulate>(
            move |step @ OfdmDemodulate { cell, size, samples }, chain| {
                let told = of_cell(cell, size, samples.len() / size.subframe_samples());
                own.through(step, chain, told, &[("derotated", samples)], "received_grid")
            },
        ),
        "pusch_fft" => chain.with_step::<ScFdmaDemodulate>(
            move |step @ ScFdmaDemodulate { cell, size, samples }, chain| {
                let told = of_cell(cell, size, samples.len() / size.subframe_samples());
                own.through(step, chain, told, &[("adc", samples)], "received_grid")
            },
        ),
        "dft" => chain.with_step::<OfdmDemodulate>(move |step, chain| {
            match own
                .transform(chain.design(), &step.windows(chain), step.size.points())
                .map_err(|it| own.failed(it))?
            {
                Some(spectra) => Ok(step.grids(&spectra)),
                None => step.built_in(chain),
            }
        }),
        "estimator" if own.is_on_dmrs => chain.with_step::<EstimateFromDmrs>(move |step, chain| {
            let (subframe, grids) = (step.plan.subframe, step.grids.clone());
            let told = of_grids(subframe.cell(), subframe.number(), &grids);
            let (ours, mut signals) =
                own.around(step, chain, told, &[("received_grid", &grids)])?;
            let noise = Signal::from_reals([ours.noise_power()]);
            Ok(ours.with_channel(take(&mut signals, "dmrs_channel"), noise))
        }),
        "estimator" => chain.with_step::<EstimateFromCrs>(move |step, chain| {
            let (told, grids) =
                (of_grids(step.cell, step.subframe, &step.grids), step.grids.clone());
            let (ours, mut signals) =
                own.around(step, chain, told, &[("received_grid", &grids)])?;
            Ok(ours.with_channel(take(&mut signals, "channel"), take(&mut signals, "noise")))
        }),
        "pusch_estimator" => chain.with_step::<EstimatePusch>(
            move |step @ EstimatePusch { pusch, grids, .. }, chain| {
                let mut signals =
                    own.around(step, chain, of_pusch(pusch, grids), &[("received_grid", grids)])?.1;
                Ok(ChannelEstimate {
                    channel: take(&mut signals, "channel"),
                    noise: take(&mut signals, "noise"),
                })
            },
        ),
        "detector" => {
            chain.with_step::<Equalise>(move |step @ Equalise { observation: it, .. }, chain| {
                let told = constants([
                    ("antennas", it.antennas),
                    ("ports", it.channel.len() / it.values.len()),
                    ("layers", it.precoding.scheme().streams()),
                    ("elements", it.places.len()),
                ]);
                Ok(soft_symbols(own.around(step, chain, told, &[("noise", it.noise)])?.1))
            })
        }
        "pusch_equaliser" => chain.with_step::<EqualisePusch>(
            move |step @ EqualisePusch { pusch, grids, estimate }, chain| {
                let inputs = [
                    ("received_grid", grids),
                    ("channel", &estimate.channel),
                    ("noise", &estimate.noise),
                ];
                Ok(soft_symbols(own.around(step, chain, of_pusch(pusch, grids), &inputs)?.1))
            },
        ),
        "demapper" | "pusch_demapper" => {
            chain.with_step::<Demap>(move |step @ Demap { symbols, weights, modulation }, chain| {
                let told = constants([
                    ("qm", modulation.bits()),
                    ("elements", symbols.len()),
                    ("coded_bits", modulation.bits() * symbols.len()),
                ]);
                own.through(
                    step,
                    chain,
                    told,
                    &[("equalised", symbols), ("weights", weights)],
                    "soft_bits",
                )
            })
        }
        "descrambler" => {
            chain.with_step::<DemapPdsch>(move |step @ DemapPdsch { plan, .. }, chain| {
                let mut all = step.built_in(chain)?;
                for (demapped, codeword) in all.iter_mut().zip(&plan.codewords) {
                    demapped.soft =
                        own.descramble(demapped.soft.clone(), codeword.c_init, chain)?;
                }
                Ok(all)
            })
        }
        "pusch_descrambler" => {
            chain.with_step::<DemapPusch>(move |step @ DemapPusch { pusch, .. }, chain| {
                let ours = step.built_in(chain)?;
                let mut sent = vec![0.0; ours.len()];
                pusch
                    .deinterleaving()
                    .zip(ours.as_reals())
                    .for_each(|(place, &it)| sent[place] = it);
                let theirs = own.descramble(Signal::from_reals(sent), pusch.c_init(), chain)?;
                Ok(Signal::from_reals(pusch.deinterleaving().map(|place| theirs.as_reals()[place])))
            })
        }
        "pusch_deinterleaver" => {
            chain.with_step::<DemapPusch>(move |step @ DemapPusch { pusch, equalised }, chain| {
                let coded_bits = pusch.deinterleaving().count();
                let told = constants([
                    ("subcarriers", pusch.band().len()),
                    ("qm", coded_bits / equalised.symbols.len()),
                    ("coded_bits", coded_bits),
                ]);
                own.through(step, chain, told, &[], "deinterleaved")
            })
        }
        "harq" | "pusch_harq" => {
            chain.with_step::<RateDematch>(move |step, chain| own.dematch(step, chain))
        }
        "scaler" => chain.with_step::<Scale>(move |step @ Scale { soft_buffer, filler }, chain| {
            let told = constants([
                ("k", soft_buffer.len() / 3 - 4),
                ("filler", filler),
                ("code_blocks", 1),
                ("smaller_blocks", 0),
            ]);
            let (format, scaled) = (
                chain.design().llr_format(),
                own.through(step, chain, told, &[("soft_buffer", soft_buffer)], "decoder_input")?,
            );
            Ok(Signal::from_codes(scaled.codes_in(format), format, false))
        }),
        _ => chain.with_step::<TurboDecode>(move |step, chain| own.decoded(step, chain)),
    }
}
