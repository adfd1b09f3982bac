//! Selection of the transmission point and the PMIs, for `pdsch.mode`.
//!
//! The UE measures the channel `feedback.delay_ms` before each subframe, in floating point, on the
//! CRS or the CSI-RS. In mode 10 all other cells mute that CSI-RS, and the UE measures their
//! channels too.

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{Matrix, PRB, Precoders, Slope, csi_rs};
use bittrue_golden::downlink::{Allocation, Complex64, CsiRs, Signal, Subframe};
use bittrue_golden::steps::{
    CodedGrid, EstimateFromCrs, Estimator, MeasureCsiRs, OfdmDemodulate, RemoveSlope,
};
use rand::RngExt;

use super::Link;
use super::cooperation::{Beams, Choice, Neighbour, Problem};
use super::propagation::{LinkPath, Propagation, fill_ocng};
use super::settings::{Cooperation, Correction, EstimatorName, LinkSettings};
use crate::awgn::add_noise;
use crate::drop_seed::{DropSeed, Purpose};
use crate::runner::TrialRng;

/// The number of the subframe that is measured. Any that may hold CSI-RS would do.
const SUBFRAME: usize = 1;
/// The interpolated CRS estimate is sampled with this period in symbols, which follows its pilots.
const CRS_PERIOD: usize = 4;

/// The timing offset of the cell, and the one that its radio heads share.
#[derive(Clone, Copy, Default)]
pub(super) struct TimingOffsets([Slope; 2]);

impl TimingOffsets {
    pub(super) fn of_path(self, path: usize) -> Slope {
        self.0[path.min(1)]
    }

    pub(super) fn set(&mut self, path: usize, slope: Slope) {
        self.0[path.min(1)] = slope;
    }
}

#[derive(Default)]
pub(super) struct Selection {
    /// The path of the selected transmission point.
    pub(super) path: usize,
    /// Its precoder in each subband.
    pub(super) pmis: Vec<usize>,
    /// With CSI-RS: how many PMIs differ from the choice without a timing offset.
    pub(super) wrong: Option<usize>,
    /// The precoders that are requested from each interferer.
    pub(super) requested: Vec<Option<Precoders>>,
}

/// The reference signals that every point sends for the CSI measurement.
struct CsiSubframe {
    subframe: Subframe,
    grids: Signal,
    /// The same as time-domain samples with OCNG, if ISI or ICI matters.
    samples: Option<Signal>,
    /// The OFDM symbols that the UE measures.
    symbols: Vec<usize>,
    /// In seconds.
    time: f64,
    /// A column for each precoder, divided by the noise's σ.
    codebook: Matrix,
}

impl Propagation<'_> {
    /// Selects the point and the PMIs of the current subframe, given the UE's `estimated` offsets.
    pub(super) fn select(
        &mut self,
        estimated: TimingOffsets,
        (drop_seed, ms): (DropSeed, u64),
    ) -> Result<Selection, Error> {
        let link = self.link;
        let LinkSettings { comp, receiver, pdsch, .. } = &link.settings;
        let csi_subframe = self.csi_subframe(&mut drop_seed.rng(Purpose::SoundingData, ms))?;
        let rng = &mut drop_seed.rng(Purpose::Sounding, ms);

        let mut cooperating: Vec<_> =
            link.loaded_interferers().filter(|_| comp.cooperation != Cooperation::Alone).collect();
        cooperating.sort_by(|a, b| b.1.power.total_cmp(&a.1.power));
        let mut neighbours = Vec::from_iter(
            (0..link.settings.cell.prbs.div_ceil(link.subband_prbs())).map(|_| Vec::new()),
        );
        for (place, interferer) in &cooperating {
            // Scale the noise instead of the cell, which gives the same SNR.
            let noise_and_interference =
                self.noise_and_interference(&csi_subframe, interferer.power.recip(), rng)?;
            let grids = self.receive_csi(&csi_subframe, 1 + place, noise_and_interference)?;
            for (neighbours, beams) in
                neighbours.iter_mut().zip(self.beams(&csi_subframe, grids, None)?)
            {
                let veto = rng.random_range(0..beams.ncols());
                neighbours.push(Neighbour { beams: beams.scale(interferer.power.sqrt()), veto });
            }
        }
        let choose = |beams: Vec<Beams>| -> Vec<Choice> {
            let subbands = beams.iter().zip(&neighbours);
            subbands
                .map(|(wanted, others)| comp.cooperation.choose(receiver.antennas, wanted, others))
                .collect()
        };

        let mut candidates = Vec::new();
        for path in comp
            .macro_serves
            .then_some(0)
            .into_iter()
            .chain(1 + link.interferers.len()..self.paths.len())
        {
            let noise_and_interference = self.noise_and_interference(&csi_subframe, 1.0, rng)?;
            let slope = match receiver.pmi_correction {
                Correction::Off => None,
                Correction::Estimated => Some(estimated.of_path(path)),
                Correction::Ideal => Some(Slope::of_delay(self.paths[path].offset)),
            };
            let grids = self.receive_csi(&csi_subframe, path, noise_and_interference.clone())?;
            let choices = choose(self.beams(&csi_subframe, grids, slope)?);
            candidates.push((
                choices.iter().map(|it| it.merit).sum::<f64>(),
                path,
                choices,
                noise_and_interference,
            ));
        }
        let (_, path, choices, mut noise_and_interference) =
            candidates.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).expect("a point serves");

        let offset = self.paths[path].offset;
        let wrong = match pdsch.mode {
            Some(..9) => None,
            _ if offset == 0.0 && receiver.pmi_correction != Correction::Estimated => Some(0),
            _ => {
                self.paths[path].add_per_subcarrier(
                    &csi_subframe,
                    &csi_subframe.grids,
                    &mut noise_and_interference,
                );
                let aligned = choose(self.beams(
                    &csi_subframe,
                    Signal::from_complex(noise_and_interference),
                    Some(Slope::of_delay(offset)),
                )?);
                Some(aligned.iter().zip(&choices).filter(|(a, b)| a.pmis[0] != b.pmis[0]).count())
            }
        };
        let pmis = |cell: usize| choices.iter().map(move |choice| choice.pmis[cell]);
        let mut requested = vec![None; link.interferers.len()];
        for (cell, (place, _)) in (1..).zip(cooperating) {
            let matrices = pmis(cell).map(|pmi| link.codebooks.entry(1, pmi).clone());
            requested[place] = Some(Precoders::new(link.subband_prbs(), matrices.collect())?);
        }
        Ok(Selection { path, pmis: pmis(0).collect(), wrong, requested })
    }

    fn csi_subframe(&mut self, rng: &mut TrialRng) -> Result<CsiSubframe, Error> {
        let (link, cell) = (self.link, self.link.schedule.cell());
        let mut subframe = Subframe::new(*cell, 0, SUBFRAME, link.schedule.cfi)?;
        let mut symbols: Vec<_> = (0..cell.prefix.symbols()).collect();
        if let (Some(9..), Some(configuration)) =
            (link.settings.pdsch.mode, link.settings.cell.csi_rs)
        {
            subframe =
                subframe.with_csi_rs(CsiRs::new(configuration, link.settings.cell.antennas)?)?;
            let pilots = csi_rs(&subframe).concat();
            symbols.retain(|&symbol| pilots.iter().any(|it| it.element.symbol == symbol));
        }
        let grids = self.transmitter.run(CodedGrid { subframe: &subframe, data: &[] })?.grids;
        let (mut grids, mut samples) = (self.map_to_antennas(grids, &subframe, false), None);
        self.radios.iter().for_each(|it| it.weight(grids.as_complex_mut(), cell, self.time));
        if link.is_time_domain && link.has_isi_or_ici(1e-6 * link.settings.comp.offset_us) {
            fill_ocng(grids.as_complex_mut(), &subframe, &Allocation::localised(0..0), rng);
            samples = Some(self.transmitter.ofdm(cell, link.schedule.fft_size, &grids)?);
        }
        let columns: Vec<_> = link.codebooks.all(1).map(|precoder| precoder.column(0)).collect();
        let codebook = Matrix::from_columns(&columns).unscale(link.noise_power.sqrt());
        let time = self.time - 1e-3 * link.settings.feedback.delay_ms as f64;
        Ok(CsiSubframe { subframe, grids, samples, symbols, time, codebook })
    }

    /// Noise with its power scaled by `noise`, plus the interferers unless they mute.
    fn noise_and_interference(
        &mut self,
        csi_subframe: &CsiSubframe,
        noise: f64,
        rng: &mut TrialRng,
    ) -> Result<Vec<Complex64>, Error> {
        let (link, cell) = (self.link, csi_subframe.subframe.cell());
        let mut grids = vec![Complex64::ZERO; link.settings.receiver.antennas * cell.elements()];
        if link.settings.receiver.estimator == EstimatorName::Ideal {
            return Ok(grids);
        }
        for (row, values) in grids.chunks_mut(cell.bandwidth.subcarriers()).enumerate() {
            if csi_subframe.symbols.contains(&(row % cell.prefix.symbols())) {
                add_noise(values, noise * link.noise_power, rng);
            }
        }
        for (path, interferer) in (1..).zip(&link.interferers) {
            if link.settings.pdsch.mode < Some(10) && link.receives(interferer) {
                let sent = self.interference(interferer, SUBFRAME, None, rng)?.grids;
                self.paths[path].add_per_subcarrier(csi_subframe, &sent, &mut grids);
            }
        }
        Ok(grids)
    }

    /// Adds the reference signals that arrive over `path` to `grids`.
    fn receive_csi(
        &mut self,
        csi_subframe: &CsiSubframe,
        path: usize,
        mut grids: Vec<Complex64>,
    ) -> Result<Signal, Error> {
        match csi_subframe.samples.as_ref().filter(|_| self.paths[path].offset != 0.0) {
            None => {
                self.paths[path].add_per_subcarrier(csi_subframe, &csi_subframe.grids, &mut grids)
            }
            Some(sent) => {
                let mut samples = self.zero_samples();
                let LinkPath { convolver, fading, .. } = &mut self.paths[path];
                convolver.apply(fading, csi_subframe.time, sent.as_complex(), &mut samples);
                let samples = Signal::from_complex(samples.concat());
                let arrived = self.transmitter.run(OfdmDemodulate {
                    cell: csi_subframe.subframe.cell(),
                    size: self.link.schedule.fft_size,
                    samples: &samples,
                })?;
                grids.iter_mut().zip(arrived.as_complex()).for_each(|(sum, value)| *sum += value);
            }
        }
        Ok(Signal::from_complex(grids))
    }

    /// Removes `slope` from `grids`, and estimates each subband's channel through every precoder.
    fn beams(
        &mut self,
        csi_subframe: &CsiSubframe,
        mut grids: Signal,
        slope: Option<Slope>,
    ) -> Result<Vec<Beams>, Error> {
        let (cell, ports) = (csi_subframe.subframe.cell(), csi_subframe.codebook.nrows());
        if let Some(slope) = slope {
            grids = self.transmitter.run(RemoveSlope { cell, grids: &grids, slope })?;
        }
        // By resource block, by row within it, and by port.
        let gains = if self.link.settings.pdsch.mode >= Some(9) {
            self.transmitter
                .run(MeasureCsiRs { subframe: &csi_subframe.subframe, grids: &grids })?
                .complex()
        } else {
            let (length, subcarriers) = (grids.len(), cell.bandwidth.subcarriers());
            let received = self.transmitter.run(EstimateFromCrs::of(
                &csi_subframe.subframe,
                grids,
                Estimator::Linear,
            ))?;
            let rows = |k: usize| (k..cell.elements()).step_by(CRS_PERIOD * subcarriers);
            let places = (0..PRB * cell.bandwidth.prbs())
                .flat_map(rows)
                .flat_map(|it| (it..length).step_by(cell.elements()));
            let channel = received.channel().as_complex();
            places.flat_map(|place| channel[place..].iter().step_by(length).copied()).collect()
        };
        let subbands = gains.chunks(gains.len() / cell.bandwidth.prbs() * self.link.subband_prbs());
        Ok(subbands
            .map(|gains| {
                Matrix::from_row_slice(gains.len() / ports, ports, gains) * &csi_subframe.codebook
            })
            .collect())
    }
}

impl LinkPath {
    /// Adds `sent` to `grids`, through the channel at the middle of the measured symbols.
    fn add_per_subcarrier(
        &mut self,
        csi_subframe: &CsiSubframe,
        sent: &Signal,
        grids: &mut [Complex64],
    ) {
        let (cell, symbols) = (csi_subframe.subframe.cell(), &csi_subframe.symbols[..]);
        let middle = symbols[symbols.len() / 2] as f64 / cell.prefix.symbols() as f64;
        self.response.apply_at(
            (&self.fading, csi_subframe.time + 1e-3 * middle),
            (cell, symbols),
            sent.as_complex(),
            grids,
        );
    }
}

impl Link {
    pub(super) fn problem(&self) -> Problem {
        Problem {
            transmit: self.settings.cell.antennas,
            receive: self.settings.receiver.antennas,
            interferers: self.loaded_interferers().count(),
            prbs: self.subband_prbs(),
        }
    }

    /// The additions and multiplications that one subband's choice takes, for all points.
    pub(super) fn operations(&self) -> [f64; 2] {
        let comp = &self.settings.comp;
        let points = comp.radio_heads + usize::from(comp.macro_serves);
        self.problem().operations(comp.cooperation).map(|each| each * points as f64)
    }
}
