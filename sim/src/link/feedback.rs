//! The UE's CSI reports: the RI and PMIs that maximise the capacity after MMSE detection, and the
//! resulting CQIs.

use std::f64::consts::TAU;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;

use super::Link;
use super::cqi;
use super::format::Format;
use super::precoders::{block_channel, scheme, strongest_beams};
use super::settings::{PrecoderName, SchemeName};
use crate::units::{decibels, linear};

#[derive(Clone, Debug)]
pub(super) struct Report {
    pub(super) layers: usize,
    /// For each subband; none unless PMI is reported.
    pub(super) precoders: Vec<Matrix>,
    /// For each code word.
    pub(super) cqi: [usize; 2],
}

/// HᴴH over the noise power, for each allocated PRB of a subband.
type Subband = Vec<Matrix>;

/// A precoder for one subband, with each layer's SINR in each of its resource blocks.
struct Choice {
    precoder: Matrix,
    sinrs: Vec<f64>,
}

fn capacity<'a>(choices: impl IntoIterator<Item = &'a Choice>) -> f64 {
    choices.into_iter().flat_map(|choice| &choice.sinrs).map(|sinr| sinr.ln_1p()).sum()
}

/// The first of `options` with the greatest `merit`.
fn best<T>(options: impl Iterator<Item = T>, merit: impl Fn(&T) -> f64) -> T {
    let rated = options.map(|option| (merit(&option), option));
    rated
        .reduce(|best, other| if other.0 > best.0 { other } else { best })
        .expect("there is an option")
        .1
}

fn mmse_sinrs(subband: &Subband, precoder: &Matrix) -> Choice {
    let (ports, layers) = precoder.shape();
    let (mut half, mut matrix) = (Matrix::zeros(ports, layers), Matrix::zeros(layers, layers));
    let mut sinrs = Vec::with_capacity(subband.len() * layers);
    for gram in subband {
        gram.mul_to(precoder, &mut half);
        matrix.fill_with_identity();
        matrix.gemm_ad(Complex64::ONE, precoder, &half, Complex64::ONE);
        matrix.try_inverse_mut();
        sinrs.extend((0..layers).map(|layer| (matrix[(layer, layer)].re.recip() - 1.0).max(0.0)));
    }
    Choice { precoder: precoder.clone(), sinrs }
}

impl Link {
    /// What the eNodeB assumes before the first report.
    pub(super) fn first_report(&self) -> Report {
        Report { layers: self.layers, precoders: Vec::new(), cqi: [0; 2] }
    }

    /// The report on resource blocks `prbs`, for a channel whose `gains` run by port, antenna and element.
    pub(super) fn report(&self, gains: &[Complex64], noise_power: f64, prbs: &[usize]) -> Report {
        let settings = &self.settings;
        let mut subbands = vec![Subband::new(); settings.cell.prbs.div_ceil(self.subband_prbs())];
        for &prb in prbs {
            let channel =
                block_channel(gains, self.schedule.cell(), settings.receiver.antennas, prb);
            let gram =
                channel.ad_mul(&channel).scale(linear(settings.pdsch.power_db) / noise_power);
            subbands[prb / self.subband_prbs()].push(gram);
        }
        let ranks = if settings.feedback.ri { 1..=self.layers } else { self.layers..=self.layers };
        let options = ranks.map(|layers| {
            let choices = self.choices(&subbands, layers);
            (layers, self.cqis(&choices, layers), choices)
        });
        // With CQI, maximise the throughput: capacity alone favours layers too weak for any MCS.
        let (layers, cqi, choices) = best(options, |(layers, cqi, choices)| match self.format {
            Format::Reported(table) => {
                let count = (*layers).min(2);
                let carried = |number: usize| match cqi[number] {
                    0 => 0.0,
                    cqi => {
                        cqi::Quality::of(table, cqi).efficiency
                            * scheme(self.scheme, *layers).layers_of(number, count).len() as f64
                    }
                };
                (0..count).map(carried).sum()
            }
            _ => capacity(choices),
        });
        let precoders = choices.into_iter().filter(|_| settings.feedback.pmi).map(|it| it.precoder);
        Report { layers, precoders: precoders.collect(), cqi }
    }

    /// The precoder and the SINRs of each subband.
    fn choices(&self, subbands: &[Subband], layers: usize) -> Vec<Choice> {
        let (pdsch, antennas) = (&self.settings.pdsch, self.settings.cell.antennas);
        if self.settings.feedback.pmi {
            let in_group = |group: &Vec<Matrix>| -> Vec<_> {
                let of_subband = |subband| {
                    best(group.iter().map(|it| mmse_sinrs(subband, it)), |it| capacity([it]))
                };
                subbands.iter().map(of_subband).collect()
            };
            return best(self.codebooks.groups(layers).iter().map(in_group), |choices| {
                capacity(choices)
            });
        }
        let of_subband = |subband: &Subband| match (self.scheme, pdsch.precoder) {
            (SchemeName::Cdd, _) if layers > 1 => mmse_sinrs(subband, &self.typical_cdd(layers)),
            (SchemeName::Single | SchemeName::Diversity | SchemeName::Cdd, _) => {
                let sinrs = subband.iter().map(|gram| gram.trace().re / antennas as f64).collect();
                Choice { precoder: Matrix::zeros(0, 0), sinrs }
            }
            (_, PrecoderName::Svd) => {
                let sum =
                    subband.iter().fold(Matrix::zeros(antennas, antennas), |sum, gram| sum + gram);
                mmse_sinrs(subband, &strongest_beams(sum, layers))
            }
            (_, PrecoderName::Fixed | PrecoderName::Identity) => {
                mmse_sinrs(subband, &self.constant_precoder(layers))
            }
            (_, PrecoderName::Random) => {
                let sinrs = self
                    .codebooks
                    .all(layers)
                    .flat_map(|it| mmse_sinrs(subband, it).sinrs)
                    .collect();
                Choice { precoder: Matrix::zeros(0, 0), sinrs }
            }
        };
        subbands.iter().map(of_subband).collect()
    }

    /// W·U of TS 36.211 §6.3.4.2.2. The delay takes each layer through all its columns in turn.
    fn typical_cdd(&self, layers: usize) -> Matrix {
        let size = layers as f64;
        let u =
            Matrix::from_fn(layers, layers, |m, n| Complex64::cis(-TAU * (m * n) as f64 / size));
        match self.settings.cell.antennas {
            2 => u.unscale(size),
            _ => self.codebooks.entry(layers, 12) * u.unscale(size.sqrt()),
        }
    }

    fn cqis(&self, choices: &[Choice], layers: usize) -> [usize; 2] {
        let Format::Reported(table) = self.format else { return [0; 2] };
        [0, 1].map(|number| {
            let own = match self.scheme {
                SchemeName::Cdd => 0..layers,
                _ => scheme(self.scheme, layers).layers_of(number.min(layers - 1), layers.min(2)),
            };
            let sinrs = choices
                .iter()
                .flat_map(|it| it.sinrs.chunks(layers))
                .flat_map(|it| &it[own.clone()]);
            let in_db = sinrs.map(|&sinr| decibels(sinr) - self.settings.feedback.margin_db);
            cqi::highest(table, &in_db.collect::<Vec<_>>())
        })
    }
}
