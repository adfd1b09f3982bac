//! Propagation from the cells' resource grids to the UE's antennas, with interference and noise.

use std::f64::consts::FRAC_1_SQRT_2;

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{PRB, Precoders, sync_signals};
use bittrue_golden::downlink::{
    Allocation, Cell, Chain, Complex64, Modulation, Signal, Stages, Subframe,
};
use rand::Rng;

use super::Link;
use super::interferer::{Interferer, Transmission};
use super::settings::{CrsInterference, EstimatorName, PrecoderName};
use crate::awgn::add_noise;
use crate::channel::{Convolver, Fading, Response};
use crate::drop_seed::{DropSeed, Purpose};
use crate::impairments::{RfImpairments, apply_cfo};
use crate::runner::TrialRng;

/// A subframe at the UE's antennas.
pub(super) enum RxSubframe {
    /// By antenna, symbol and subcarrier.
    Grids(Vec<Complex64>),
    /// Each antenna's samples.
    Samples(Vec<Vec<Complex64>>),
}

/// The radio link from one transmission point to the UE.
pub(super) struct LinkPath {
    pub(super) fading: Fading,
    /// The timing offset that is added to every path delay, in seconds.
    pub(super) offset: f64,
    pub(super) response: Response,
    pub(super) convolver: Convolver,
    /// A delayed cell's previous subframe, whose end arrives in the current one.
    previous: Option<Signal>,
}

/// Genie knowledge of a subframe, for the ideal estimator and for SLIC's interferer modulations.
pub(super) struct TrueCsi<'a> {
    /// The serving point's timing offset in seconds.
    pub(super) offset: f64,
    /// The serving point's channel, by transmit antenna, receive antenna and resource element. In
    /// the time domain it is computed only for the ideal estimator and for SVD precoding.
    pub(super) gains: &'a [Complex64],
    /// The interferers that send data.
    pub(super) others: Vec<InterfererCsi<'a>>,
}

pub(super) struct InterfererCsi<'a> {
    /// The channel, normalised to a mean power of 1.
    pub(super) gains: &'a [Complex64],
    pub(super) precoders: Option<&'a Precoders>,
    pub(super) modulation: Modulation,
}

pub(super) struct Propagation<'a> {
    pub(super) link: &'a Link,
    /// All cells send in float.
    pub(super) transmitter: Chain,
    /// The serving cell's, the interferers', and then the radio heads'.
    pub(super) paths: Vec<LinkPath>,
    /// The index of the path that carries the UE's data.
    serving: usize,
    /// What each interferer with data last sent.
    sent: Vec<(usize, Modulation, Option<Precoders>)>,
    pub(super) time: f64,
    /// All cells share the same RF impairments.
    pub(super) radios: Option<RfImpairments>,
}

impl<'a> Propagation<'a> {
    pub(super) fn new(link: &'a Link, drop_seed: DropSeed) -> Self {
        let (comp, mut rng) = (&link.settings.comp, drop_seed.rng(Purpose::Channel, 0));
        let path = |number: usize| {
            let is_offset = number > link.interferers.len() || number + comp.radio_heads == 0;
            let offset = if is_offset { 1e-6 * comp.offset_us } else { 0.0 };
            LinkPath {
                fading: link.channel.draw(&mut rng).delayed(offset),
                offset,
                response: Response::default(),
                convolver: Convolver::new(link.schedule.fft_size.sample_rate()),
                previous: None,
            }
        };
        let paths = (0..=link.interferers.len() + comp.radio_heads).map(path).collect();
        let transmitter = Chain::new(&link.design, Stages::NONE).with_framing(link.framing());
        let (settings, size) = (&link.settings, link.schedule.fft_size);
        let radios = RfImpairments::new(settings, settings.cell.antennas, size, drop_seed);
        Self { link, transmitter, paths, serving: 0, sent: Vec::new(), time: 0.0, radios }
    }

    /// Moves to the subframe that starts at `ms`.
    pub(super) fn advance(&mut self, ms: u64, drop_seed: DropSeed) {
        self.time = ms as f64 * 1e-3;
        if self.link.is_memoryless() {
            let mut rng = drop_seed.rng(Purpose::Channel, ms);
            for path in &mut self.paths {
                path.fading = self.link.channel.draw(&mut rng).delayed(path.offset);
            }
        }
    }

    /// Selects the transmission point of `path` for this subframe.
    pub(super) fn serve_by(&mut self, path: usize) {
        let (link, settings) = (self.link, &self.link.settings);
        let is_ideal = settings.receiver.estimator == EstimatorName::Ideal;
        let is_known = is_ideal || settings.pdsch.precoder == PrecoderName::Svd;
        let all_are_known = is_ideal && settings.receiver.detector.needs_interferer_csi();
        let needed = match link.is_time_domain && !all_are_known {
            true => usize::from(is_known),
            false => 1 + link.interferers.len(),
        };
        self.serving = path;
        for number in [path].into_iter().chain(1..).take(needed) {
            let LinkPath { response, fading, .. } = &mut self.paths[number];
            response.update(fading, link.schedule.cell(), self.time);
        }
    }

    pub(super) fn true_csi(&self) -> TrueCsi<'_> {
        let others = self.sent.iter().map(|(path, modulation, precoders)| InterfererCsi {
            gains: &self.paths[*path].response.gains,
            precoders: precoders.as_ref(),
            modulation: *modulation,
        });
        let LinkPath { offset, response, .. } = &self.paths[self.serving];
        TrueCsi { offset: *offset, gains: &response.gains, others: others.collect() }
    }

    /// Transmits the serving cell's `grids`, in which the UE has `allocation`, and the interferers'
    /// signals. `requested` holds the precoders that cooperation assigns to the interferers.
    pub(super) fn send(
        &mut self,
        grids: Signal,
        (subframe, allocation): (&Subframe, &Allocation),
        requested: &[Option<Precoders>],
        (drop_seed, ms): (DropSeed, u64),
    ) -> Result<RxSubframe, Error> {
        let link = self.link;
        let (antennas, mut rng) =
            (link.settings.receiver.antennas, drop_seed.rng(Purpose::OtherUsers, ms));
        let mut received_subframe = match link.is_time_domain {
            true => RxSubframe::Samples(self.zero_samples()),
            false => {
                RxSubframe::Grids(vec![Complex64::ZERO; antennas * subframe.cell().elements()])
            }
        };
        let mut grids = self.map_to_antennas(grids, subframe, link.sends_sync());
        fill_ocng(grids.as_complex_mut(), subframe, allocation, &mut rng);
        if link.settings.cell.evm_pct > 0.0 {
            let power =
                (link.settings.cell.evm_pct / 100.0).powi(2) / link.settings.cell.antennas as f64;
            add_noise(grids.as_complex_mut(), power, &mut rng);
        }
        self.propagate(self.serving, &grids, None, &mut received_subframe)?;
        self.sent.clear();
        for (place, interferer) in
            link.interferers.iter().enumerate().filter(|(_, it)| link.receives(it))
        {
            let requested = requested.get(place).and_then(Option::as_ref);
            let sent = self.interference(interferer, subframe.number(), requested, &mut rng)?;
            self.propagate(1 + place, &sent.grids, Some(interferer), &mut received_subframe)?;
            self.sent.extend((!interferer.settings.blank).then_some((
                1 + place,
                sent.modulation,
                sent.precoders,
            )));
        }
        // The transforms are unitary, so a sample has as much noise as a resource element.
        let mut rng = drop_seed.rng(Purpose::Noise, ms);
        match &mut received_subframe {
            RxSubframe::Grids(grids) => add_noise(grids, link.noise_power, &mut rng),
            RxSubframe::Samples(antennas) => {
                antennas.iter_mut().for_each(|it| add_noise(it, link.noise_power, &mut rng));
                self.radios.iter_mut().for_each(|it| it.receive(antennas, self.time));
            }
        }
        Ok(received_subframe)
    }

    /// One subframe of zero samples for each UE antenna.
    pub(super) fn zero_samples(&self) -> Vec<Vec<Complex64>> {
        let samples = vec![Complex64::ZERO; self.link.schedule.fft_size.subframe_samples()];
        vec![samples; self.link.settings.receiver.antennas]
    }

    /// An interferer's transmit grids in subframe `number`, scaled to its received power.
    pub(super) fn interference(
        &mut self,
        interferer: &Interferer,
        number: usize,
        requested: Option<&Precoders>,
        rng: &mut TrialRng,
    ) -> Result<Transmission, Error> {
        let subframe = Subframe::new(interferer.cell, 0, number, self.link.schedule.cfi)?;
        let sent = interferer.transmit(&mut self.transmitter, &subframe, requested, rng)?;
        let mut grids = self.map_to_antennas(sent.grids, &subframe, interferer.settings.sends_sync);
        if !interferer.settings.blank {
            fill_ocng(grids.as_complex_mut(), &subframe, &sent.used, rng);
        }
        let amplitude = interferer.power.sqrt();
        grids.as_complex_mut().iter_mut().for_each(|value| *value *= amplitude);
        Ok(Transmission { grids, ..sent })
    }

    /// Maps ports to antennas. Surplus CSI-RS ports wrap around (TS 36.101 §B.4.1), and the PSS and
    /// SSS use the first antenna.
    pub(super) fn map_to_antennas(
        &self,
        mut grids: Signal,
        subframe: &Subframe,
        has_sync: bool,
    ) -> Signal {
        let cell = subframe.cell();
        let length = self.link.settings.cell.antennas * cell.elements();
        if has_sync {
            for pilot in sync_signals(cell, subframe.number()).concat() {
                grids.as_complex_mut()[pilot.element.index(cell)] = pilot.value;
            }
        }
        if grids.len() == length {
            return grids;
        }
        let mut sums = vec![Complex64::ZERO; length];
        for round in grids.as_complex().chunks(length) {
            sums.iter_mut().zip(round).for_each(|(sum, value)| *sum += value);
        }
        Signal::from_complex(sums)
    }

    fn propagate(
        &mut self,
        path: usize,
        grids: &Signal,
        interferer: Option<&Interferer>,
        received_subframe: &mut RxSubframe,
    ) -> Result<(), Error> {
        let (path, size) = (&mut self.paths[path], self.link.schedule.fft_size);
        let cell: &Cell = interferer.map_or(self.link.schedule.cell(), |it| &it.cell);
        match received_subframe {
            RxSubframe::Grids(received) => {
                path.response.apply(grids.as_complex(), cell.elements(), received)
            }
            RxSubframe::Samples(received) => {
                let (mut samples, length) =
                    (self.transmitter.ofdm(cell, size, grids)?, size.subframe_samples());
                self.radios
                    .iter_mut()
                    .for_each(|it| it.transmit(samples.as_complex_mut(), self.time));
                if let Some(Interferer { settings, .. }) = interferer {
                    path.delay(
                        &mut samples,
                        length,
                        (settings.delay_ms * length as f64).round() as usize,
                    );
                    for antenna in samples.as_complex_mut().chunks_mut(length) {
                        apply_cfo(antenna, settings.offset_hz, self.time, size.sample_rate());
                    }
                }
                path.convolver.apply(&path.fading, self.time, samples.as_complex(), received);
            }
        }
        Ok(())
    }
}

impl Link {
    pub(super) fn receives(&self, interferer: &Interferer) -> bool {
        !interferer.settings.blank
            || self.settings.receiver.crs_interference != CrsInterference::Perfect
    }
}

impl LinkPath {
    /// Delays each antenna's `length` samples by `late` samples.
    fn delay(&mut self, samples: &mut Signal, length: usize, late: usize) {
        if late > 0 {
            let before = self.previous.replace(samples.clone()).unwrap_or_else(|| samples.clone());
            for (now, before) in
                samples.as_complex_mut().chunks_mut(length).zip(before.as_complex().chunks(length))
            {
                now.copy_within(..length - late, late);
                now[..late].copy_from_slice(&before[length - late..]);
            }
        }
    }
}

/// Fills the unused REs of the control region and outside `allocation` with random QPSK (OCNG), so
/// that the cell is fully loaded.
pub(super) fn fill_ocng(
    grids: &mut [Complex64],
    subframe: &Subframe,
    allocation: &Allocation,
    rng: &mut TrialRng,
) {
    let cell = subframe.cell();
    let (plane, prbs) = (cell.elements(), cell.bandwidth.prbs());
    let level = FRAC_1_SQRT_2 / ((grids.len() / plane) as f64).sqrt();
    for (symbol, prb) in
        (0..cell.prefix.symbols()).flat_map(|symbol| (0..prbs).map(move |prb| (symbol, prb)))
    {
        let used = allocation.slot(symbol / cell.prefix.slot_symbols());
        if symbol >= subframe.control_symbols() && used.binary_search(&prb).is_ok() {
            continue;
        }
        for element in (0..PRB).map(|k| (symbol * prbs + prb) * PRB + k) {
            if grids[element..].iter().step_by(plane).all(|&value| value == Complex64::ZERO) {
                let bits = rng.next_u64();
                let part = |place: usize| [level, -level][(bits >> place & 1) as usize];
                for (antenna, value) in grids[element..].iter_mut().step_by(plane).enumerate() {
                    *value = Complex64::new(part(2 * antenna), part(2 * antenna + 1));
                }
            }
        }
    }
}
