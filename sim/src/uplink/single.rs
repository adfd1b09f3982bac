//! A single-user PUSCH link in the time domain, with a floating-point or fixed-point eNodeB
//! receiver.

use bittrue_golden::downlink::blocks::Wiener;
use bittrue_golden::downlink::{Chain, Complex64, FftSize, Signal, Stages};
use bittrue_golden::steps::{
    Adc, ChannelEstimate, DemapPusch, Digitised, EqualisePusch, EstimatePusch, ModulatePusch,
    PuschGrid, ScFdmaDemodulate, ScFdmaModulate, Spread,
};
use bittrue_golden::uplink::Pusch;
use bittrue_golden::{Design, Error};

use crate::awgn::add_noise;
use crate::channel::{Channel, Convolver, Fading, Response};
use crate::drop_seed::Purpose;
use crate::impairments::RfImpairments;
use crate::link::check::{Refusal, check_decoder, ensure};
use crate::link::{EstimatorName, LinkSettings};
use crate::measurements::Trial;
use crate::rounds::{DropContext, SubframeContext, SubframeLoad};
use crate::units::linear;

#[derive(Debug)]
pub(crate) struct SingleUser {
    pusch: Pusch,
    load: SubframeLoad,
    size: FftSize,
    channel: Channel,
    wiener: Wiener,
}

impl SingleUser {
    pub(crate) fn new(settings: &LinkSettings) -> Result<Self, Refusal> {
        let (pusch, load, size) = super::grant(settings, 1)?;
        let is_supported =
            matches!(settings.receiver.estimator, EstimatorName::Ideal | EstimatorName::Wiener);
        ensure(
            is_supported,
            "receiver.estimator",
            "the PUSCH's estimator must be wiener or ideal",
        )?;
        check_decoder(&settings.receiver)?;
        let channel = Channel::new(&settings.channel, 1, settings.receiver.antennas);
        let wiener =
            Wiener::new(channel.delays(), channel.doppler_hz(), pusch.cell().prefix.symbols());
        Ok(Self { pusch, load, size, channel, wiener })
    }

    /// The approximate run time of a subframe, in microseconds.
    pub(crate) fn cost(&self, settings: &LinkSettings) -> f64 {
        self.load.cost() + (self.size.points() * (1 + settings.receiver.antennas)) as f64 * 0.7
    }

    pub(crate) fn trial(&self, start: DropContext, design: &Design) -> Result<Trial, Error> {
        let DropContext { settings, drop_seed, .. } = start;
        let (mut ue, mut convolver) =
            (Chain::new(design, Stages::NONE), Convolver::new(self.size.sample_rate()));
        let (cell, noise_power, mut fading) = (self.pusch.cell(), linear(-settings.snr_db), None);
        let (mut response, mut radios) =
            (Response::default(), RfImpairments::new(settings, 1, self.size, drop_seed));
        self.load.run(start, |SubframeContext { ms, is_fresh, coded, receiver, counts }| {
            fading.take_if(|_| is_fresh);
            let fading = fading
                .get_or_insert_with(|| self.channel.draw(&mut drop_seed.rng(Purpose::Channel, ms)));
            let (pusch, time) =
                (self.pusch.clone().in_subframe((ms % 10) as usize)?, 1e-3 * ms as f64);
            let symbols = ue.run(ModulatePusch { pusch: &pusch, coded: &coded[0] })?;
            let spread = ue.run(Spread { pusch: &pusch, symbols: &symbols })?;
            let grid = ue.run(PuschGrid { pusch: &pusch, spread: &spread })?;
            let mut sent = ue.run(ScFdmaModulate { cell, size: self.size, grid: &grid })?;
            radios.iter_mut().for_each(|it| it.transmit(sent.as_complex_mut(), time));

            let mut antennas = vec![vec![Complex64::ZERO; sent.len()]; settings.receiver.antennas];
            convolver.apply(fading, time, sent.as_complex(), &mut antennas);
            let rng = &mut drop_seed.rng(Purpose::Noise, ms);
            antennas.iter_mut().for_each(|samples| add_noise(samples, noise_power, rng));
            radios.iter_mut().for_each(|it| it.receive(&mut antennas, time));

            let Digitised { samples, gain } = receiver.run(Adc {
                size: self.size,
                antennas: &antennas,
                level: pusch.adc_level(self.size),
            })?;
            let grids =
                receiver.run(ScFdmaDemodulate { cell, size: self.size, samples: &samples })?;
            let estimate = match settings.receiver.estimator {
                EstimatorName::Ideal => {
                    let channel =
                        self.true_channel(&mut response, fading, time).map(|it| it * gain);
                    ChannelEstimate {
                        channel: Signal::from_complex(channel),
                        noise: Signal::from_reals([noise_power * gain * gain]),
                    }
                }
                _ => receiver.run(EstimatePusch {
                    pusch: &pusch,
                    grids: &grids,
                    wiener: &self.wiener,
                })?,
            };
            let equalised = receiver.run(EqualisePusch {
                pusch: &pusch,
                grids: &grids,
                estimate: &estimate,
            })?;
            counts.add_symbols(equalised.symbols.as_complex(), symbols.as_complex());
            Ok(vec![receiver.run(DemapPusch { pusch: &pusch, equalised: &equalised })?])
        })
    }

    /// The true channel of the subframe that starts at `time`, indexed by antenna, symbol and
    /// subcarrier.
    fn true_channel(
        &self,
        response: &mut Response,
        fading: &Fading,
        time: f64,
    ) -> impl Iterator<Item = Complex64> + use<> {
        let (prefix, width) = (self.pusch.cell().prefix, self.pusch.cell().bandwidth.subcarriers());
        let middle = |symbol| {
            (prefix.body_start(self.size, symbol) + self.size.points() / 2) as f64
                / self.size.sample_rate()
        };
        let rows: Vec<_> = (0..prefix.symbols())
            .map(|symbol| response.of_uplink(fading, width, time + middle(symbol)))
            .collect();
        let of_antenna = |first: usize| rows.iter().flat_map(move |row| &row[first..][..width]);
        Vec::from_iter((0..rows[0].len()).step_by(width).flat_map(of_antenna).copied()).into_iter()
    }
}
