//! From a subframe's samples to its channel estimate, and on to its shared channel's transport blocks.

use crate::error::{Error, in_range, require};
use crate::fixed::{Datapath, Exact, Signal, TURN};
use crate::lte::chain::{Chain, fast_stage, stage};
use crate::lte::config::{Cell, Element, FftSize, Precoding, Scheme, Subframe};
use crate::lte::detection::{Covariance, Detector, Observation, whiten};
use crate::lte::estimation::{
    Grids, Wiener, dmrs_noise, estimate, estimate_by_block, wiener_from_crs, wiener_from_dmrs,
};
use crate::lte::schedule::{Pdsch, Plan};
use crate::lte::signals::{csi_rs, gold};
use crate::lte::sync::survey;
use crate::lte::transport::{SoftBuffer, TransportBlock};

/// A subframe after the FFT and channel estimation.
#[derive(Clone, Debug)]
pub struct Received {
    pub(crate) cell: Cell,
    pub(crate) number: usize,
    /// The symbols that hold signal.
    symbols: usize,
    grids: Signal,
    channel: Signal,
    noise: Signal,
}

/// One code word after detection.
pub struct Demapped {
    /// Its descrambled soft bits.
    pub soft: Signal,
    /// Its equalised symbols, unless maximum likelihood went straight to the soft bits.
    pub symbols: Option<Signal>,
    /// Their weights.
    pub(crate) weights: Option<Signal>,
}

impl Received {
    /// The channel at every element, by port and then by antenna.
    pub fn channel(&self) -> &Signal {
        &self.channel
    }

    /// The estimated power of the noise in an element.
    pub fn noise_power(&self) -> f64 {
        self.noise.reals()[0]
    }

    /// A subframe's `grids`, with a channel and a noise power that are given.
    #[doc(hidden)]
    pub fn known(
        subframe: &Subframe,
        grids: Signal,
        channel: Signal,
        noise: f64,
    ) -> Result<Self, Error> {
        Self::with_estimate(subframe, grids, channel, Signal::from_reals([noise]))
    }

    pub(crate) fn with_estimate(
        subframe: &Subframe,
        grids: Signal,
        channel: Signal,
        noise: Signal,
    ) -> Result<Self, Error> {
        let received =
            Self::new(&subframe.cell, subframe.number, subframe.cell.prefix.symbols(), grids)?;
        Ok(Self { channel, noise, ..received })
    }

    /// With no estimate yet.
    fn new(cell: &Cell, number: usize, symbols: usize, grids: Signal) -> Result<Self, Error> {
        Grids::check(cell, &grids)?;
        let (number, none) = (in_range("subframe", number, 0, 9)?, Signal::from_reals([]));
        Ok(Self { cell: *cell, number, symbols, grids, channel: none.clone(), noise: none })
    }

    pub(crate) fn grids(&self) -> Grids<'_> {
        Grids {
            cell: &self.cell,
            subframe: self.number,
            symbols: self.symbols,
            values: &self.grids,
        }
    }

    pub(crate) fn observation<'a>(
        &'a self,
        elements: &[Element],
        precoding: &'a Precoding,
    ) -> Observation<'a> {
        Observation {
            values: &self.grids,
            channel: &self.channel,
            noise: &self.noise,
            antennas: self.grids().antennas(),
            places: elements.iter().map(|element| element.index(&self.cell)).collect(),
            precoding,
        }
    }

    pub(crate) fn check_is(&self, subframe: &Subframe) -> Result<(), Error> {
        let is_same = (self.cell, self.number) == (subframe.cell, subframe.number);
        require(is_same, "this is not the subframe that was demodulated")
    }
}

impl Chain {
    /// Takes subframe `number` from the ADC's `samples`, which start at its first, through the
    /// oscillator, the FFT and the estimator. `frequency_offset` is in Hz.
    pub fn demodulate(
        &mut self,
        cell: &Cell,
        number: usize,
        size: FftSize,
        samples: &Signal,
        frequency_offset: f64,
    ) -> Result<Received, Error> {
        let turned = self.retune(size, samples, frequency_offset);
        let grids = self.fft(cell, size, &turned)?;
        self.estimate(cell, number, cell.prefix.symbols(), grids)
    }

    /// Estimates the channel of `grids`, of which the first `symbols` symbols hold signal.
    #[doc(hidden)]
    pub fn estimate(
        &mut self,
        cell: &Cell,
        number: usize,
        symbols: usize,
        grids: Signal,
    ) -> Result<Received, Error> {
        Ok(self.with_crs_estimate(Received::new(cell, number, symbols, grids)?, None))
    }

    /// `received` in the formats in which a fixed-point FFT and estimator would have left it.
    #[doc(hidden)]
    pub fn held(&self, received: Received) -> Received {
        let words = *self.design.words();
        let path = Datapath::<Exact>::new(words);
        let held = |signal, format| path.write_iq(path.read_iq(signal, format), format);
        Received {
            grids: held(&received.grids, words.fft),
            channel: held(&received.channel, words.channel),
            ..received
        }
    }

    /// Estimates each CRS port's channel, by least squares or with a Wiener filter.
    #[doc(hidden)]
    pub fn estimate_from_crs(
        &mut self,
        subframe: &Subframe,
        grids: Signal,
        wiener: Option<&Wiener>,
    ) -> Result<Received, Error> {
        let cell = &subframe.cell;
        let symbols =
            if subframe.is_mbsfn { subframe.control_symbols() } else { cell.prefix.symbols() };
        Ok(self.with_crs_estimate(Received::new(cell, subframe.number, symbols, grids)?, wiener))
    }

    fn with_crs_estimate(&mut self, received: Received, wiener: Option<&Wiener>) -> Received {
        let grids = received.grids();
        let (channel, noise) = fast_stage!(self, Estimator, if grids.antennas() <= 8, |path| match wiener {
            None => estimate(path, grids),
            Some(wiener) => wiener_from_crs(path, grids, wiener),
        });
        self.tap("channel", &channel);
        self.tap("noise", &noise);
        Received { channel, noise, ..received }
    }

    /// Estimates each layer's channel, and the noise, from the DMRS of `plan`. A Wiener filter
    /// comes with the number of resource blocks that share a precoder.
    #[doc(hidden)]
    pub fn estimate_from_dmrs(
        &mut self,
        plan: &Plan,
        grids: Signal,
        wiener: Option<(&Wiener, usize)>,
    ) -> Result<Received, Error> {
        let (subframe, layers) = (plan.subframe, plan.pdsch.dmrs(plan.subframe));
        require(!layers.is_empty(), "this PDSCH has no DMRS")?;
        let received =
            Received::new(&subframe.cell, subframe.number, subframe.cell.prefix.symbols(), grids)?;
        let grids = received.grids();
        let (channel, noise) = fast_stage!(self, Estimator, if grids.antennas() <= 8, |path| match wiener {
            None => {
                let noise = path.write([dmrs_noise(path, grids, &layers)], path.words.noise);
                (estimate_by_block(path, grids, &layers), noise)
            }
            Some((wiener, bundle)) => wiener_from_dmrs(path, grids, wiener, (&layers, bundle.max(1))),
        });
        self.tap("dmrs_channel", &channel);
        Ok(Received { channel, noise, ..received })
    }

    /// `received` with each CSI-RS port's channel, by least squares, in place of its own.
    #[doc(hidden)]
    pub fn estimate_from_csi_rs(&mut self, received: Received, subframe: &Subframe) -> Received {
        let ports = csi_rs(subframe);
        let channel =
            fast_stage!(self, Estimator, |path| estimate_by_block(path, received.grids(), &ports));
        Received { channel, ..received }
    }

    /// `received` with its interference made white. The covariance's diagonal is raised by one part
    /// in 2^`loading`.
    #[doc(hidden)]
    pub fn whiten(
        &mut self,
        received: &Received,
        covariance: Covariance,
        loading: u32,
    ) -> Result<Received, Error> {
        let loading = in_range("loading", loading, 0, 12)? as i32;
        let is_known = received.channel.len() >= covariance.ports() * received.grids.len();
        require(is_known, "the receiver needs the channel of each port")?;
        let (grids, [channel, noise]) = fast_stage!(self, Detector, if received.grids().antennas() <= 8, |path| {
            whiten(path, received.grids(), &received.channel, (covariance, loading))
        });
        self.tap("white_grid", &grids);
        self.tap("white_channel", &channel);
        self.tap("white_noise", &noise);
        Ok(Received { grids, channel, noise, ..*received })
    }

    /// The frequency offset in Hz that the CRS shows from one slot to the next, within ±1 kHz.
    #[doc(hidden)]
    pub fn frequency_error(&mut self, received: &Received) -> f64 {
        let (_, survey) =
            stage!(self, CellSearch, |path| survey(path, received.grids(), 0, &|_| true));
        2e3 * survey.time_slope as f64 / TURN as f64
    }

    /// The transport blocks of `pdsch`, each combined with what its one of `buffers` holds.
    pub fn decode_pdsch(
        &mut self,
        received: &Received,
        subframe: &Subframe,
        pdsch: &Pdsch,
        detector: Detector,
        buffers: &mut [SoftBuffer],
    ) -> Result<Vec<TransportBlock>, Error> {
        received.check_is(subframe)?;
        Ok(self.decode_plan(received, &pdsch.plan(subframe)?, detector, buffers)?.0)
    }

    /// `decode_pdsch`, which also returns what the blocks were decoded from.
    pub(super) fn decode_plan(
        &mut self,
        received: &Received,
        plan: &Plan,
        detector: Detector,
        buffers: &mut [SoftBuffer],
    ) -> Result<(Vec<TransportBlock>, Vec<Demapped>), Error> {
        let pdsch = plan.pdsch;
        require(
            buffers.len() >= plan.codewords.len(),
            "there must be a soft buffer for each code word",
        )?;
        let demapped = if let Scheme::Dmrs { .. } = pdsch.scheme {
            let layers = plan.pilots();
            let channel = fast_stage!(self, Estimator, |path| estimate_by_block(
                path,
                received.grids(),
                &layers
            ));
            self.tap("dmrs_channel", &channel);
            self.demap_pdsch(&Received { channel, ..received.clone() }, plan, detector)?
        } else {
            self.demap_pdsch(received, plan, detector)?
        };
        let mut combined = Vec::new();
        for (number, (Demapped { soft, .. }, buffer)) in demapped.iter().zip(buffers).enumerate() {
            let (format, new_data) =
                (&plan.codewords[number].format, pdsch.codewords[number].new_data);
            combined.push(self.combine(format, new_data, (soft, 0), buffer)?);
        }
        Ok((self.decode_combined(combined)?, demapped))
    }

    /// Each code word of `plan`, where `received` has the channel of the ports that it is sent on.
    #[doc(hidden)]
    pub fn demap_pdsch(
        &mut self,
        received: &Received,
        plan: &Plan,
        detector: Detector,
    ) -> Result<Vec<Demapped>, Error> {
        received.check_is(plan.subframe)?;
        let (precoding, count) = (plan.known_precoding(), plan.elements.len());
        let (observation, layers) =
            (received.observation(&plan.elements, &precoding), precoding.scheme.streams());
        if detector != Detector::MaximumLikelihood || layers == 1 {
            let (symbols, weights) = self.equalise(&observation, detector)?;
            return self.demap_equalised(plan, symbols, weights);
        }
        let of_layers =
            plan.codewords.iter().flat_map(|it| it.layers.clone().map(|_| it.format.modulation));
        let of_layers: Vec<_> = of_layers.collect();
        let bit = |layer: usize| of_layers[..layer].iter().map(|it| it.bits()).sum();
        let bits: Vec<_> =
            plan.codewords.iter().map(|it| bit(it.layers.start)..bit(it.layers.end)).collect();
        let all = self.most_likely(&observation, &of_layers)?.split(count, &bits);
        let demapped = all.into_iter().map(|soft| Demapped { soft, symbols: None, weights: None });
        Ok(self.descrambled(plan, demapped.collect()))
    }

    /// `demap_pdsch` for one layer, but each symbol stays multiplied by its weight, and all count
    /// alike. After whitening by the data's covariance, that is the MMSE estimate gᴴR⁻¹r with its
    /// bias. In float.
    #[doc(hidden)]
    pub fn demap_biased(
        &mut self,
        received: &Received,
        plan: &Plan,
    ) -> Result<Vec<Demapped>, Error> {
        received.check_is(plan.subframe)?;
        let precoding = plan.known_precoding();
        let (mut symbols, weights) =
            self.equalise(&received.observation(&plan.elements, &precoding), Detector::Mmse)?;
        symbols
            .as_complex_mut()
            .iter_mut()
            .zip(weights.as_reals())
            .for_each(|(it, weight)| *it *= weight);
        self.demap_equalised(plan, symbols, Signal::from_reals(vec![1.0; weights.len()]))
    }

    /// From symbols and weights that run by element and then by layer.
    pub(crate) fn demap_equalised(
        &mut self,
        plan: &Plan,
        symbols: Signal,
        weights: Signal,
    ) -> Result<Vec<Demapped>, Error> {
        let layers: Vec<_> = plan.codewords.iter().map(|it| it.layers.clone()).collect();
        let [symbols, weights] =
            [symbols, weights].map(|it| it.split(plan.elements.len(), &layers));
        let mut demapped = Vec::new();
        for ((symbols, weights), codeword) in symbols.into_iter().zip(weights).zip(&plan.codewords)
        {
            let soft = self.demap(&symbols, &weights, codeword.format.modulation)?;
            demapped.push(Demapped { soft, symbols: Some(symbols), weights: Some(weights) });
        }
        Ok(self.descrambled(plan, demapped))
    }

    fn descrambled(&mut self, plan: &Plan, mut demapped: Vec<Demapped>) -> Vec<Demapped> {
        for (Demapped { soft, .. }, codeword) in demapped.iter_mut().zip(&plan.codewords) {
            soft.negate_where(&gold(codeword.c_init, soft.len()));
            self.tap("descrambled", soft);
        }
        demapped
    }
}
