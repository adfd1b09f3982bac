//! Equalisation and MIMO detection: from received REs to unbiased symbols, each weighted by its SINR.

use super::linear::detect_linearly;
use super::observation::Observation;
use crate::error::{Error, require};
use crate::fixed::Signal;
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::{Ports, Scheme};

/// The MIMO detector for several layers. One layer always uses MRC, and transmit diversity the SFBC
/// combiner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detector {
    /// Zero forcing.
    ZeroForcing,
    /// Unbiased minimum mean square error.
    Mmse,
    /// Max-log ML, by a search over all symbol vectors. The layers other than the last may have at
    /// most 4096 vectors together.
    MaximumLikelihood,
}

/// A linear detector's output, by RE and then by layer.
#[derive(Clone, Debug, PartialEq)]
pub struct SoftSymbols {
    /// Unbiased symbols.
    pub symbols: Signal,
    /// Each symbol's SINR, as a linear ratio.
    pub weights: Signal,
}

/// Linear detection.
pub struct Equalise<'a> {
    /// The received REs, with their channel.
    pub observation: &'a Observation<'a>,
    /// The MIMO detector.
    pub detector: Detector,
}

impl Step for Equalise<'_> {
    type With<'a> = Equalise<'a>;
    type Output = SoftSymbols;

    fn built_in(self, chain: &mut Chain) -> Result<SoftSymbols, Error> {
        let Self { observation, detector } = self;
        observation.check()?;
        let is_linear =
            detector != Detector::MaximumLikelihood || observation.precoding.scheme.streams() == 1;
        require(is_linear, "maximum likelihood gives LLRs, not symbols")?;
        let (symbols, weights) = fast_stage!(chain, Detector, if observation.fits_doubles(), |path| {
            detect_linearly(path, observation, detector == Detector::Mmse)
        });
        observation.tap(chain);
        chain.tap("equalised", &symbols);
        chain.tap("weights", &weights);
        Ok(SoftSymbols { symbols, weights })
    }
}

/// [`Equalise`] for inputs that are ordered by RE, as in hardware.
pub struct Detect<'a> {
    /// The received values, by RE and then by antenna.
    pub elements: &'a Signal,
    /// By RE, antenna and port.
    pub channel: &'a Signal,
    /// The noise variance, as a single value.
    pub noise: &'a Signal,
    /// The number of receive antennas.
    pub antennas: usize,
    /// The transmission scheme.
    pub scheme: Scheme,
    /// The number of CRS ports.
    pub ports: Ports,
    /// The MIMO detector.
    pub detector: Detector,
}

impl Step for Detect<'_> {
    type With<'a> = Detect<'a>;
    type Output = SoftSymbols;

    fn built_in(self, chain: &mut Chain) -> Result<SoftSymbols, Error> {
        let Self { elements, channel, noise, antennas, scheme, ports, detector } = self;
        scheme.check(ports)?;
        require(antennas >= scheme.streams(), "a receiver needs an antenna for each layer")?;
        let (width, group) = (scheme.ports(ports), if scheme == Scheme::Diversity { 2 } else { 1 });
        let fits = elements.len().is_multiple_of(group * antennas)
            && channel.len() == elements.len() * width;
        require(
            fits && noise.len() == 1,
            "each element needs a value for each antenna, and a channel from each port to each",
        )?;
        let count = elements.len() / antennas;
        let by_antenna = || (0..antennas).flat_map(|it| (it..elements.len()).step_by(antennas));
        let by_port = (0..width).flat_map(|port| by_antenna().map(move |it| it * width + port));
        let observation = &Observation {
            values: &elements.select(by_antenna()),
            channel: &channel.select(by_port),
            noise,
            antennas,
            places: (0..count).collect(),
            precoding: &scheme.precoding(ports, count),
        };
        chain.run(Equalise { observation, detector })
    }
}
