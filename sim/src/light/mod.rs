//! Indoor visible-light communication (VLC): multi-user MIMO precoding across ceiling LEDs.
//!
//! Luo, "System capacity enhancement for 5G network and beyond", chapter 6. Random user positions
//! are redrawn in every subframe.

mod precoding;
mod room;
mod settings;
mod waveform;

use bittrue_golden::downlink::blocks::TransportFormat;
use bittrue_golden::downlink::{Complex64, Signal};
use bittrue_golden::steps::{Demap, Modulate};
use bittrue_golden::{Error, RedundancyVersion};
use itertools::Itertools;
pub use settings::*;

use crate::awgn::add_noise;
use crate::drop_seed::Purpose;
use crate::figure::{Content, Figure};
use crate::link::LinkSettings;
use crate::link::check::{Refusal, check_ranges, ensure, within};
use crate::link::format::Format;
use crate::measurements::Trial;
use crate::rounds::{self, DropContext, SubframeContext, SubframeLoad};
use crate::runner::TrialRng;
use crate::transport::Counts;
use crate::units::linear;
use precoding::{Precoded, Subcarrier};
use waveform::LedDriver;

/// The samples per subframe, excluding CPs. Each user's code word fills one subframe.
const SAMPLES: usize = 1024;

#[derive(Debug)]
pub(crate) struct VisibleLight {
    /// None without a waveform.
    load: Option<SubframeLoad>,
}

/// The channel and precoder of each data subcarrier in one subframe. Adds their metrics to
/// `counts`.
fn precode(
    settings: &LinkSettings,
    rng: &mut TrialRng,
    counts: &mut Counts,
) -> Vec<(Subcarrier, Precoded)> {
    let LinkSettings { room, light, snr_db, .. } = settings;
    let users = room.user_places(rng);
    let at_dc = room.channel(&users, 0.0);
    for gains in at_dc.row_iter() {
        counts.add("gain", gains.sum().re, 1.0);
        counts.add("received_uw", 1e3 * linear(room.led_dbm) * gains.sum().re, 1.0);
        counts.add("blind_pct", f64::from(gains.norm() == 0.0), 1.0);
    }
    let unit = match light.reference {
        Reference::UnderLed => room.gain(0.0, 0.0).re,
        Reference::Mean if at_dc.norm() > 0.0 => at_dc.norm() / (at_dc.len() as f64).sqrt(),
        _ => 1.0,
    };
    let of_bin = |bin: usize| {
        let hertz = 2e6 * light.bandwidth_mhz * bin as f64 / light.fft_size as f64;
        let subcarrier =
            Subcarrier::new(room.channel(&users, hertz).unscale(unit), linear(-snr_db));
        let precoded = subcarrier.precode(light.precoder);
        counts.add("capacity", precoded.capacity, 1.0);
        counts.add("thesis_capacity", subcarrier.thesis_capacity(precoded.kind), 1.0);
        counts.add("conjugate_pct", f64::from(precoded.kind == Precoder::Conjugate), 1.0);
        counts.add("rank", subcarrier.rank() as f64, 1.0);
        (subcarrier, precoded)
    };
    light.bins().into_iter().map(of_bin).collect()
}

/// The noise-free signal at each user's photodetector, with the LEDs' clipping and without it. The
/// CP is assumed to cover the room's impulse response.
fn received_signals(
    driver: &LedDriver,
    bins: &[(Subcarrier, Precoded)],
    symbols: &[Signal],
    counts: &mut Counts,
) -> [Vec<Vec<Complex64>>; 2] {
    let [mut clipped, mut unclipped] =
        [(); 2].map(|()| vec![vec![Complex64::ZERO; symbols[0].len()]; symbols.len()]);
    for (first, led) in itertools::iproduct!(
        (0..symbols[0].len()).step_by(bins.len()),
        0..bins[0].0.channel.ncols()
    ) {
        let value = |(k, (_, precoded)): (usize, &(_, Precoded))| {
            symbols
                .iter()
                .enumerate()
                .map(|(user, it)| precoded.weights[(led, user)] * it.as_complex()[first + k])
                .sum::<Complex64>()
        };
        let wanted = bins.iter().enumerate().map(value).collect_vec();
        let mut emitted = wanted.clone();
        counts.add("clipped_pct", driver.emit(&mut emitted), 1.0);
        for (user, (k, (subcarrier, _))) in
            itertools::iproduct!(0..symbols.len(), bins.iter().enumerate())
        {
            clipped[user][first + k] += subcarrier.channel[(user, led)] * emitted[k];
            unclipped[user][first + k] += subcarrier.channel[(user, led)] * wanted[k];
        }
    }
    [clipped, unclipped]
}

/// The Bussgang decomposition `clipped` = gain·`unclipped` + distortion. Returns the gain and the
/// distortion power.
fn bussgang(clipped: &[Complex64], unclipped: &[Complex64]) -> [f64; 2] {
    let power: f64 = unclipped.iter().map(Complex64::norm_sqr).sum();
    let gain = clipped.iter().zip(unclipped).map(|(a, b)| (a * b.conj()).re).sum::<f64>()
        / power.max(f64::MIN_POSITIVE);
    [
        gain,
        clipped.iter().zip(unclipped).map(|(a, b)| (a - b * gain).norm_sqr()).sum::<f64>()
            / clipped.len() as f64,
    ]
}

impl VisibleLight {
    pub(crate) fn new(settings: &LinkSettings) -> Result<Self, Refusal> {
        let LinkSettings { room, light, .. } = settings;
        check_ranges(settings)?;
        room.check()?;
        let is_size = light.fft_size.is_power_of_two() && (16..=SAMPLES).contains(&light.fft_size);
        ensure(
            is_size,
            "light.fft_size",
            "light.fft_size must be a power of two: 16, 32 and so on to 1024",
        )?;
        within("light.bandwidth_mhz", light.bandwidth_mhz, 0.0..=1000.0)?;
        within("light.bias", light.bias, 0.0..=100.0)?;
        within("light.ceiling", light.ceiling.unwrap_or(1.0), 0.1..=1000.0)?;
        let (format, elements) = (
            Format::of_text("light.format", &light.format, settings)?,
            SAMPLES / light.fft_size * light.bins().len(),
        );
        if light.waveform == Waveform::None {
            return Ok(Self { load: None });
        }
        let format = TransportFormat {
            tbs: format.size_for("light.format", 1, elements)?,
            modulation: format.modulation(0, 0),
            layers: 1,
            coded_bits: elements * format.modulation(0, 0).bits(),
            rv: RedundancyVersion::new(0).expect("0 is a redundancy version"),
            soft_buffer_bits: None,
        };
        Ok(Self { load: Some(SubframeLoad { format, codewords: room.user_count(), elements }) })
    }

    /// The approximate run time of a subframe, in microseconds.
    pub(crate) fn cost(&self, LinkSettings { room, light, .. }: &LinkSettings) -> f64 {
        let links = (room.user_count() * room.leds_x_m.len()) as f64;
        links * light.bins().len() as f64 / 2.0
            + self.load.as_ref().map_or(0.0, |load| load.cost() + 10.0 * links)
    }

    pub(crate) fn trial(&self, start: DropContext) -> Result<Trial, Error> {
        let DropContext { settings, drop_seed, monitor, .. } = start;
        let Some(load) = &self.load else {
            let mut counts = Counts::default();
            counts.subframes = rounds::subframes(settings, start.receiver.design())[1];
            for ms in (0..counts.subframes).take_while(|_| !monitor.interrupted()) {
                precode(settings, &mut drop_seed.rng(Purpose::Layout, ms), &mut counts);
            }
            return Ok(counts.into_trial(false, true));
        };
        let (driver, noise) = (
            LedDriver::new(&settings.light, settings.room.leds_x_m.len()),
            linear(-settings.snr_db),
        );
        let mut trial =
            load.run(start, |SubframeContext { ms, coded, receiver, counts, .. }| {
                let bins = precode(settings, &mut drop_seed.rng(Purpose::Layout, ms), counts);
                let symbols: Vec<_> = coded
                    .iter()
                    .map(|bits| receiver.run(Modulate { bits, modulation: load.format.modulation }))
                    .collect::<Result<_, _>>()?;
                let ([clipped, unclipped], rng) = (
                    received_signals(&driver, &bins, &symbols, counts),
                    &mut drop_seed.rng(Purpose::Noise, ms),
                );
                // The receiver has genie knowledge of its gain and of the interference, clipping and
                // noise powers.
                let llrs = |(user, (mut received, unclipped)): (usize, (Vec<_>, &Vec<_>))| {
                    let [bussgang_gain, distortion] = bussgang(&received, unclipped);
                    add_noise(&mut received, noise, rng);
                    let equalised =
                        received.iter().zip(bins.iter().cycle()).map(|(value, (_, precoded))| {
                            let [own, others] = precoded
                                .powers(user)
                                .map(|power| power * bussgang_gain * bussgang_gain);
                            let symbol = if own > 0.0 {
                                value / (bussgang_gain * precoded.effective_channel[(user, user)])
                            } else {
                                Complex64::ZERO
                            };
                            (symbol, own / (others + distortion + noise))
                        });
                    let (symbols, weights): (Vec<_>, Vec<_>) = equalised.unzip();
                    receiver.run(Demap {
                        symbols: &Signal::from_complex(symbols),
                        weights: &Signal::from_reals(weights),
                        modulation: load.format.modulation,
                    })
                };
                clipped.into_iter().zip(&unclipped).enumerate().map(llrs).collect()
            })?;
        // A subframe does not last 1 ms here, so a rate in Mbit/s would be meaningless.
        trial.shares.remove("throughput_mbps");
        Ok(trial)
    }

    pub(crate) fn map(settings: &LinkSettings) -> Figure {
        Figure { name: "map", content: Content::Map(settings.room.map()) }
    }
}
