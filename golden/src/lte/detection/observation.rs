//! A detector's input: the received values and the channel at a transmission's REs.

use crate::error::{Error, require};
use crate::fixed::{Datapath, Exact, Format, Iq, Number, Port, Signal, SimdVector};
use crate::lte::chain::{Chain, Stage};
use crate::lte::config::{Element, Precoding};
use crate::lte::estimation::Received;

/// A detector's input.
pub struct Observation<'a> {
    /// The received values, one antenna after another.
    pub values: &'a Signal,
    /// The channel, by port and then as `values`.
    pub channel: &'a Signal,
    /// The noise variance, as a single value.
    pub noise: &'a Signal,
    /// The number of receive antennas.
    pub antennas: usize,
    /// Each RE's index within one antenna's values.
    pub places: Vec<usize>,
    /// The precoding of each RE.
    pub precoding: &'a Precoding,
}

impl<'a> Observation<'a> {
    /// The `elements` of a subframe.
    pub fn of(received: &'a Received, elements: &[Element], precoding: &'a Precoding) -> Self {
        Self {
            values: &received.grids,
            channel: &received.channel,
            noise: &received.noise,
            antennas: received.grids().antennas(),
            places: elements.iter().map(|element| element.index(&received.cell)).collect(),
            precoding,
        }
    }

    /// The effective channel H·W, by RE, antenna and layer, as the detector of `chain` rounds it.
    /// Transmit diversity has none.
    pub fn layer_channel(&self, chain: &Chain) -> Signal {
        let words = *chain.design.words();
        match chain.fixed.contains(Stage::Detector) {
            true => self.precoded_channel(&Datapath::<Exact>::new(words)),
            false => self.precoded_channel(&Datapath::<f64>::new(words)),
        }
    }

    fn precoded_channel<N: Number>(&self, path: &Datapath<N>) -> Signal {
        let (channel, matrices) =
            (path.port(self.channel, path.words.channel), self.precoding.weights(path));
        let (length, layers) = (self.values.len(), self.precoding.scheme.streams());
        let mut gains = Vec::<Iq<N>>::new();
        for (place, &choice) in self.places.iter().zip(&self.precoding.choices) {
            for at in (*place..length).step_by(length / self.antennas) {
                let ports = || matrices[usize::from(choice)].chunks(layers).enumerate();
                gains.extend((0..layers).map(|layer| {
                    ports()
                        .map(|(port, row)| channel.iq(port * length + at) * row[layer])
                        .sum::<Iq<N>>()
                }));
            }
        }
        path.write_iq(gains, path.words.channel)
    }

    /// In fixed point it is at least one LSB, because 0 would give every symbol the weight 0.
    pub(super) fn noise_variance<N: Number>(&self, path: &Datapath<N>) -> N {
        let format = path.words.noise;
        path.read(self.noise, format)[0].larger(N::from_code(N::IS_FIXED.into(), format))
    }

    /// Whether its sums are short enough for `ChainFormats::fit_doubles` to guarantee exact results.
    pub(super) fn fits_doubles(&self) -> bool {
        self.antennas <= 8 && self.precoding.scheme.streams() <= 2
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let layers = self.precoding.scheme.streams();
        require(self.antennas >= layers, "a receiver needs an antenna for each layer")?;
        let is_known = self.channel.len() >= self.precoding.ports * self.values.len();
        require(is_known, "the receiver needs the channel of each port")?;
        let plane = self.values.len() / self.antennas;
        let fits = self.noise.len() == 1
            && self.places.len() == self.precoding.choices.len()
            && self.places.iter().max().is_none_or(|&last| last < plane);
        require(
            fits,
            "each resource element needs a valid index and a precoder, and there must be one noise variance",
        )
    }

    /// Records the REs' values by RE and then by antenna, and their channel also by port.
    pub(super) fn tap(&self, chain: &mut Chain) {
        if !chain.has_taps() {
            return;
        }
        let (length, plane) = (self.values.len(), self.values.len() / self.antennas);
        let values = || {
            self.places
                .iter()
                .flat_map(|place| (0..self.antennas).map(move |it| it * plane + place))
        };
        let paths =
            values().flat_map(|it| (0..self.precoding.ports).map(move |port| port * length + it));
        chain.tap("elements", &self.values.select(values()));
        chain.tap("element_channel", &self.channel.select(paths));
    }
}

/// Reads an observation, one RE per SIMD lane.
pub(super) struct ElementReader<'a, N, V> {
    /// A zero vector, from which other vectors of the same instruction set are made.
    pub(crate) zero: V,
    path: &'a Datapath<N>,
    observation: &'a Observation<'a>,
    values: Port<'a, N>,
    channel: Port<'a, N>,
    /// The number of values per antenna.
    plane: usize,
    pub(crate) noise: V,
    matrices: Vec<Vec<Iq<N>>>,
    /// Each lane's precoder index; `weights` has those precoders' entries.
    choices: Vec<u8>,
    weights: Vec<Iq<V>>,
    places: Vec<usize>,
    /// What each antenna received.
    pub(crate) y: Vec<Iq<V>>,
    /// The effective channel H after precoding, by layer and then by antenna.
    pub(crate) columns: Vec<Iq<V>>,
    /// The Gram matrix HᴴH, by row; `matched` is Hᴴy. `normalise` multiplies both by `scale`.
    pub(super) gram: Vec<Iq<V>>,
    pub(crate) matched: Vec<Iq<V>>,
    pub(crate) scale: V,
}

impl<'a, N: Number, V: SimdVector<N>> ElementReader<'a, N, V> {
    #[inline(always)]
    pub(crate) fn new(path: &'a Datapath<N>, zero: V, observation: &'a Observation<'a>) -> Self {
        let (words, precoding) = (&path.words, observation.precoding);
        let (layers, zeros) =
            (precoding.scheme.streams(), |count| vec![Iq::new(zero, zero); count]);
        Self {
            zero,
            path,
            observation,
            values: path.port(observation.values, words.fft),
            channel: path.port(observation.channel, words.channel),
            plane: observation.values.len() / observation.antennas,
            noise: zero.filled(observation.noise_variance(path)),
            matrices: precoding.weights(path),
            choices: vec![u8::MAX; V::WIDTH],
            weights: zeros(precoding.ports * layers),
            places: vec![0; V::WIDTH],
            y: zeros(observation.antennas),
            columns: zeros(layers * observation.antennas),
            gram: zeros(layers * layers),
            matched: zeros(layers),
            scale: zero,
        }
    }

    /// Reads `y` of every `step`th RE from number `first`. Spare lanes repeat the last RE.
    #[inline(always)]
    pub(super) fn read_values(&mut self, first: usize, step: usize) {
        let (all, plane) = (&self.observation.places, self.plane);
        match all.get(first..first + V::WIDTH) {
            Some(places) if step == 1 => self.places[..V::WIDTH].copy_from_slice(places),
            _ => {
                self.places.iter_mut().zip(0..).for_each(|(place, lane)| {
                    *place = all[(first + lane * step).min(all.len() - 1)]
                })
            }
        }
        for (antenna, y) in self.y.iter_mut().enumerate() {
            *y = self.values.gather(self.zero, antenna * plane, &self.places);
        }
    }

    /// The channel of those REs to `antenna`, from the port that `port` gives for each lane.
    #[inline(always)]
    pub(super) fn channel_from(&self, antenna: usize, port: impl Fn(usize) -> usize) -> Iq<V> {
        let (length, offset) = (self.y.len() * self.plane, antenna * self.plane);
        self.zero.iq_lanes(|lane| self.channel.iq(port(lane) * length + offset + self.places[lane]))
    }

    /// Reads `y` and `columns` of the REs from number `first`.
    #[inline(always)]
    pub(crate) fn read(&mut self, first: usize) {
        self.read_values(first, 1);
        let choices = &self.observation.precoding.choices[first..];
        if choices.get(..V::WIDTH) != Some(&self.choices[..V::WIDTH]) {
            for (lane, choice) in self.choices.iter_mut().enumerate() {
                *choice = choices[lane.min(choices.len() - 1)];
            }
            for (entry, weight) in self.weights.iter_mut().enumerate() {
                *weight = self
                    .zero
                    .iq_lanes(|lane| self.matrices[usize::from(self.choices[lane])][entry]);
            }
        }
        let (antennas, plane) = (self.y.len(), self.plane);
        self.columns.fill(Iq::new(self.zero, self.zero));
        for (port, weights) in self.weights.chunks(self.matched.len()).enumerate() {
            for antenna in 0..antennas {
                let h = self.channel.gather(
                    self.zero,
                    (port * antennas + antenna) * plane,
                    &self.places,
                );
                for (layer, &weight) in weights.iter().enumerate() {
                    let entry = &mut self.columns[layer * antennas + antenna];
                    *entry = *entry + h * weight;
                }
            }
        }
        for entry in &mut self.columns {
            *entry = self.path.quantise_iq(*entry, self.path.words.channel);
        }
    }

    /// Computes `gram` = HᴴH + `loading`·I and `matched` = Hᴴy, both exactly. `scale` becomes the
    /// power of two that would bring the largest entry of `gram` to between 1/2 and 1.
    #[inline(always)]
    pub(crate) fn correlate(&mut self, loading: V) {
        let (antennas, layers) = (self.y.len(), self.matched.len());
        let (mut largest, zero_iq) = (self.zero, Iq::new(self.zero, self.zero));
        for (row, h) in self.columns.chunks(antennas).enumerate() {
            self.matched[row] = zero_iq.plus_correlation(&self.y, h);
            for (column, other) in self.columns.chunks(antennas).enumerate().take(row + 1) {
                let entry = zero_iq.plus_correlation(other, h);
                (self.gram[column * layers + row], self.gram[row * layers + column]) =
                    (entry.conj(), entry);
            }
            let diagonal = &mut self.gram[row * layers + row].re;
            *diagonal = *diagonal + loading;
            largest = largest.larger(*diagonal);
        }
        self.scale = largest.normaliser();
    }

    /// Multiplies `gram` and `matched` by `scale`, and rounds them to `format`.
    #[inline(always)]
    pub(crate) fn normalise(&mut self, format: Format) {
        for entries in [&mut self.gram, &mut self.matched] {
            for entry in entries {
                *entry = self.path.quantise_iq(entry.scaled(self.scale), format);
            }
        }
    }
}
