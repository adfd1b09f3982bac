//! From the cells' grids to what the terminal's antennas receive.

use std::f64::consts::FRAC_1_SQRT_2;

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::PRB;
use bittrue_golden::downlink::{Allocation, Chain, Complex64, Signal, Stages, Subframe};
use rand::Rng;

use super::Link;
use super::drop::{Dice, Purpose};
use super::settings::{EstimatorName, PrecoderName};
use crate::awgn::add_noise;
use crate::channel::{Convolver, Fading, Response};
use crate::runner::TrialRng;

/// A subframe at the terminal's antennas.
pub(super) enum Arrival {
    /// By antenna, symbol and subcarrier.
    Grids(Vec<Complex64>),
    /// Each antenna's samples.
    Samples(Vec<Vec<Complex64>>),
}

/// The way from one cell to the terminal.
struct Way {
    fading: Fading,
    response: Response,
    convolver: Convolver,
    /// A late cell's latest samples, whose end has yet to arrive.
    previous: Option<Signal>,
}

pub(super) struct Air<'a> {
    link: &'a Link,
    /// All cells send in float.
    pub(super) transmitter: Chain,
    /// The serving cell's, then the interferers'.
    ways: Vec<Way>,
    time: f64,
}

impl<'a> Air<'a> {
    pub(super) fn new(link: &'a Link, dice: Dice) -> Self {
        let mut rng = dice.rng(Purpose::Channel, 0);
        let way = |_| Way {
            fading: link.channel.draw(&mut rng),
            response: Response::default(),
            convolver: Convolver::new(link.schedule.fft_size.sample_rate()),
            previous: None,
        };
        let ways = (0..=link.interferers.len()).map(way).collect();
        Self { link, transmitter: Chain::new(&link.design, Stages::NONE), ways, time: 0.0 }
    }

    /// Moves to the subframe that starts at `ms`.
    pub(super) fn advance(&mut self, ms: u64, dice: Dice) {
        let (link, settings) = (self.link, &self.link.settings);
        self.time = ms as f64 * 1e-3;
        if link.is_memoryless() {
            let mut rng = dice.rng(Purpose::Channel, ms);
            self.ways.iter_mut().for_each(|way| way.fading = link.channel.draw(&mut rng));
        }
        let is_known = settings.receiver.estimator == EstimatorName::Ideal
            || settings.pdsch.precoder == PrecoderName::Svd;
        let needed = if link.is_in_time { usize::from(is_known) } else { self.ways.len() };
        for way in &mut self.ways[..needed] {
            way.response.update(&way.fading, link.schedule.cell(), self.time);
        }
    }

    /// The serving cell's true channel, by antenna of the cell, antenna of the terminal and element.
    /// In the time domain it is there only for an ideal estimator, or for SVD precoding.
    pub(super) fn true_gains(&self) -> &[Complex64] {
        &self.ways[0].response.gains
    }

    /// Sends the serving cell's `grids`, in which the user has `allocation`, and the interferers'.
    pub(super) fn send(
        &mut self,
        grids: Signal,
        subframe: &Subframe,
        allocation: &Allocation,
        (dice, ms): (Dice, u64),
    ) -> Result<Arrival, Error> {
        let link = self.link;
        let (antennas, mut rng) =
            (link.settings.receiver.antennas, dice.rng(Purpose::OtherUsers, ms));
        let mut arrival = match link.is_in_time {
            true => Arrival::Samples(vec![
                vec![
                    Complex64::ZERO;
                    link.schedule.fft_size.subframe_samples()
                ];
                antennas
            ]),
            false => Arrival::Grids(vec![Complex64::ZERO; antennas * subframe.cell().elements()]),
        };
        let mut grids = self.on_antennas(grids, subframe);
        fill(grids.as_complex_mut(), subframe, allocation, &mut rng);
        if link.settings.cell.evm_pct > 0.0 {
            let power =
                (link.settings.cell.evm_pct / 100.0).powi(2) / link.settings.cell.antennas as f64;
            add_noise(grids.as_complex_mut(), power, &mut rng);
        }
        self.propagate(0, &grids, 0.0, &mut arrival)?;
        for (number, interferer) in (1..).zip(&link.interferers) {
            let subframe = Subframe::new(interferer.cell, 0, subframe.number(), link.schedule.cfi)?;
            let (grids, used) = interferer.grids(&mut self.transmitter, &subframe, &mut rng)?;
            let mut grids = self.on_antennas(grids, &subframe);
            if !interferer.settings.blank {
                fill(grids.as_complex_mut(), &subframe, &used, &mut rng);
            }
            let amplitude = interferer.power.sqrt();
            grids.as_complex_mut().iter_mut().for_each(|value| *value *= amplitude);
            self.propagate(number, &grids, interferer.settings.delay_ms, &mut arrival)?;
        }
        // The transforms are unitary, so a sample has as much noise as a resource element.
        let mut rng = dice.rng(Purpose::Noise, ms);
        match &mut arrival {
            Arrival::Grids(grids) => add_noise(grids, link.noise_power, &mut rng),
            Arrival::Samples(antennas) => {
                antennas.iter_mut().for_each(|it| add_noise(it, link.noise_power, &mut rng))
            }
        }
        Ok(arrival)
    }

    /// One grid for each antenna. CSI-RS ports beyond the antennas go round them (TS 36.101 §B.4.1).
    fn on_antennas(&self, grids: Signal, subframe: &Subframe) -> Signal {
        let length = self.link.settings.cell.antennas * subframe.cell().elements();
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
        way: usize,
        grids: &Signal,
        delay_ms: f64,
        arrival: &mut Arrival,
    ) -> Result<(), Error> {
        let (way, cell, size) =
            (&mut self.ways[way], self.link.schedule.cell(), self.link.schedule.fft_size);
        match arrival {
            Arrival::Grids(received) => {
                way.response.apply(grids.as_complex(), cell.elements(), received)
            }
            Arrival::Samples(received) => {
                let (mut samples, length) =
                    (self.transmitter.ofdm(cell, size, grids)?, size.subframe_samples());
                let late = (delay_ms * length as f64).round() as usize;
                if late > 0 {
                    let before =
                        way.previous.replace(samples.clone()).unwrap_or_else(|| samples.clone());
                    for (now, before) in samples
                        .as_complex_mut()
                        .chunks_mut(length)
                        .zip(before.as_complex().chunks(length))
                    {
                        now.copy_within(..length - late, late);
                        now[..late].copy_from_slice(&before[length - late..]);
                    }
                }
                way.convolver.apply(&way.fading, self.time, samples.as_complex(), received);
            }
        }
        Ok(())
    }
}

/// Puts other users' QPSK into the empty elements of the control region and outside `allocation`,
/// so that the cell is fully loaded.
fn fill(grids: &mut [Complex64], subframe: &Subframe, allocation: &Allocation, rng: &mut TrialRng) {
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
