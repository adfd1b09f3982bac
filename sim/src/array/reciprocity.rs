//! TDD zero-forcing precoding from uplink pilots, with RF chains that are not reciprocal.

use std::f64::consts::TAU;

use bittrue_golden::downlink::blocks::Matrix;
use bittrue_golden::downlink::{Chain, Complex64, Modulation, Stages};
use bittrue_golden::steps::Modulate;
use bittrue_golden::{Design, Error};
use itertools::Itertools;
use rand::RngExt;

use super::ofdm::{Grid, MimoLink, Ofdm, SPACING_HZ};
use super::{ArraySettings, Calibration, check, pilot_noise};
use crate::channel::{Channel, Model};
use crate::drop_seed::{DropSeed, Purpose};
use crate::figure::{Content, Figure};
use crate::impairments::{ChainGain, End, RfChains};
use crate::link::LinkSettings;
use crate::link::check::{Refusal, ensure, within};
use crate::measurements::Trial;
use crate::runner::random_bits;
use crate::transport::Counts;
use crate::units::linear;

/// The OFDM symbols of 16-QAM data per drop.
const DATA_SYMBOLS: usize = 4;
const MAX_DOTS: usize = 2000;
const ENDS: [End; 2] = [End::Transmitter, End::Receiver];

#[derive(Debug)]
pub(crate) struct Reciprocity {
    antennas: usize,
    calibration: Calibration,
    channel: Channel,
}

fn precise_chains(array: &ArraySettings, drop_seed: DropSeed) -> [RfChains; 2] {
    let rng = &mut drop_seed.rng(Purpose::Chains, 2);
    let mut within = |end: f64| end * rng.random_range(-1.0..1.0);
    ENDS.map(|end| {
        RfChains::of_gains(
            end,
            vec![ChainGain::flat(within(array.precise_db), within(array.precise_deg))],
        )
    })
}

impl Reciprocity {
    pub(crate) fn new(settings: &LinkSettings) -> Result<Self, Refusal> {
        let array = &settings.array;
        let (antennas, calibration) =
            (array.antennas.unwrap_or(40), array.calibration.unwrap_or(Calibration::TestDevice));
        check(settings, antennas, calibration)?;
        let why = format_args!(
            "array.users is {}, but zero forcing serves at least 1 UE, no more than the {antennas} antennas, and at most 32",
            array.users
        );
        ensure((1..=antennas.min(32)).contains(&array.users), "array.users array.antennas", why)?;
        within("array.precise_db", array.precise_db, 0.0..=10.0)?;
        within("array.precise_deg", array.precise_deg, 0.0..=180.0)?;
        let why = "reciprocity supports awgn and models with Rayleigh taps; choose another model";
        ensure(!matches!(settings.channel.model, Model::Hst | Model::Scm), "channel.model", why)?;
        Ok(Self {
            antennas,
            calibration,
            channel: Channel::new(&settings.channel, antennas, array.users),
        })
    }

    /// The approximate run time of a drop, in microseconds.
    pub(crate) fn cost(&self, array: &ArraySettings) -> f64 {
        (self.antennas * array.subcarriers * (array.pilot_symbols + array.users.pow(2))) as f64
            / 70.0
    }

    /// The calibration coefficients C, indexed by subcarrier and antenna: transmit gain over
    /// receive gain.
    fn coefficients(
        &self,
        settings: &LinkSettings,
        [transmitters, receivers]: &[RfChains; 2],
        drop_seed: DropSeed,
    ) -> Vec<Vec<Complex64>> {
        let (array, rng) = (&settings.array, &mut drop_seed.rng(Purpose::Sounding, 0));
        let (reference, seconds) = match self.calibration {
            Calibration::None => {
                return vec![vec![Complex64::ONE; self.antennas]; array.subcarriers];
            }
            Calibration::Ideal => {
                let over = |gain: &ChainGain| gain.over(array.subcarriers, array.age_s);
                let pairs = transmitters
                    .gains
                    .iter()
                    .map(over)
                    .zip(receivers.gains.iter().map(over))
                    .collect_vec();
                return (0..array.subcarriers)
                    .map(|k| pairs.iter().map(|(down, up)| down[k] / up[k]).collect())
                    .collect();
            }
            Calibration::Relative => ([transmitters.single(0), receivers.single(0)], 0.0),
            Calibration::Optimised => (precise_chains(array, drop_seed), 0.0),
            Calibration::TestDevice => (precise_chains(array, drop_seed), array.age_s),
        };
        // The calibration paths are cables or lines of sight: reciprocal, with unit gain and a
        // random phase.
        let paths =
            Matrix::from_fn(1, self.antennas, |_, _| Complex64::cis(TAU * rng.random::<f64>()));
        let [down, up] = [
            (transmitters, paths.clone(), &reference[1]),
            (&reference[0], paths.transpose(), receivers),
        ]
        .map(|(tx_chains, paths, rx_chains)| {
            let link = MimoLink {
                tx_chains,
                channel: &vec![paths; array.subcarriers],
                rx_chains,
                seconds,
            };
            Ofdm::new(array).sound(&link, array.pilot_symbols, pilot_noise(settings), rng)
        });
        let is_reference =
            |antenna: usize| antenna == 0 && self.calibration != Calibration::TestDevice;
        let ratios = |(down, up): (&Matrix, &Matrix)| {
            (0..self.antennas)
                .map(|n| if is_reference(n) { Complex64::ONE } else { down[n] / up[n] })
                .collect()
        };
        down.iter().zip(&up).map(ratios).collect()
    }

    /// The propagation channel B on each subcarrier, with a row per UE and a column per antenna.
    fn propagation(&self, array: &ArraySettings, drop_seed: DropSeed) -> Vec<Matrix> {
        let fading = self.channel.draw(&mut drop_seed.rng(Purpose::Channel, 0));
        let gains = fading.gains(0.0);
        let paths = gains
            .chunks(self.antennas * array.users)
            .map(|it| Matrix::from_column_slice(array.users, self.antennas, it));
        let paths = paths.zip(fading.delays()).collect_vec();
        let hertz = |k: usize| SPACING_HZ * (k as f64 - array.subcarriers as f64 / 2.0);
        (0..array.subcarriers)
            .map(|k| {
                paths
                    .iter()
                    .map(|(gains, delay)| gains * Complex64::cis(-TAU * hertz(k) * delay))
                    .sum()
            })
            .collect()
    }

    /// The transmitted and the received symbols of each UE.
    fn symbols(
        &self,
        settings: &LinkSettings,
        drop_seed: DropSeed,
    ) -> Result<[Vec<Grid>; 2], Error> {
        let (array, width, seconds) =
            (&settings.array, settings.array.subcarriers, settings.array.age_s);
        let mut base =
            ENDS.map(|end| RfChains::new(&settings.impairments, end, self.antennas, drop_seed));
        if self.calibration == Calibration::Optimised {
            base.iter_mut()
                .zip(precise_chains(array, drop_seed))
                .for_each(|(chains, mut precise)| chains.gains[0] = precise.gains.remove(0));
        }
        let users =
            ENDS.map(|end| RfChains::of_gains(end, vec![ChainGain::flat(0.0, 0.0); array.users]));
        let (ofdm, downlink) = (Ofdm::new(array), self.propagation(array, drop_seed));
        let uplink = MimoLink {
            tx_chains: &users[0],
            channel: &downlink.iter().map(Matrix::transpose).collect_vec(),
            rx_chains: &base[1],
            seconds,
        };
        let measured = ofdm.sound(
            &uplink,
            array.users,
            pilot_noise(settings),
            &mut drop_seed.rng(Purpose::Sounding, 1),
        );
        let precoders = measured.iter().zip(self.coefficients(settings, &base, drop_seed)).map(
            |(measured, coefficients)| {
                let channel = Matrix::from_fn(array.users, self.antennas, |user, antenna| {
                    measured[(antenna, user)] * coefficients[antenna]
                });
                let inverse = (&channel * channel.adjoint()).try_inverse();
                channel.adjoint()
                    * inverse.unwrap_or_else(|| Matrix::zeros(array.users, array.users))
            },
        );
        let precoders = precoders.collect_vec();

        let bits = random_bits(
            &mut drop_seed.rng(Purpose::Payload, 0),
            4 * array.users * DATA_SYMBOLS * width,
        );
        let data = Chain::new(&Design::default(), Stages::NONE)
            .run(Modulate { bits: &bits, modulation: Modulation::Qam16 })?;
        let data = data.as_complex().chunks(DATA_SYMBOLS * width).map(Grid::from).collect_vec();
        let precoded = |antenna: usize| {
            let element = |n: usize| {
                data.iter()
                    .enumerate()
                    .map(|(user, grid)| precoders[n % width][(antenna, user)] * grid[n])
                    .sum::<Complex64>()
            };
            (0..DATA_SYMBOLS * width).map(element).collect()
        };
        let link =
            MimoLink { tx_chains: &base[0], channel: &downlink, rx_chains: &users[1], seconds };
        let mut received = ofdm.transmit(
            &link,
            precoded,
            linear(-settings.snr_db),
            &mut drop_seed.rng(Purpose::Noise, 0),
        );
        if array.users_equalise {
            let gains = base[0].gains.iter().map(|gain| gain.over(width, seconds)).collect_vec();
            for (user, k) in itertools::iproduct!(0..array.users, 0..width) {
                let own: Complex64 = (0..self.antennas)
                    .map(|n| downlink[k][(user, n)] * gains[n][k] * precoders[k][(n, user)])
                    .sum();
                received[user][k..]
                    .iter_mut()
                    .step_by(width)
                    .filter(|_| own != Complex64::ZERO)
                    .for_each(|value| *value /= own);
            }
        }
        Ok([data, received])
    }

    pub(crate) fn trial(
        &self,
        settings: &LinkSettings,
        drop_seed: DropSeed,
    ) -> Result<Trial, Error> {
        let ([sent, received], mut counts) =
            (self.symbols(settings, drop_seed)?, Counts::default());
        counts.add_symbols(&received.concat(), &sent.concat());
        Ok(counts.into_trial(false, false))
    }

    /// The received constellation of all UEs.
    pub(crate) fn constellation(
        &self,
        settings: &LinkSettings,
        drop_seed: DropSeed,
    ) -> Result<Figure, Error> {
        let all = self.symbols(settings, drop_seed)?[1].concat();
        let dots = all.iter().step_by(all.len().div_ceil(MAX_DOTS)).map(|it| [it.re, it.im]);
        Ok(Figure { name: "constellation", content: Content::Dots(dots.collect()) })
    }
}
