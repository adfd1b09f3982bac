//! Single-layer detectors that know each interferer's channel: enhanced IRC (E-IRC) and
//! symbol-level interference cancellation (SLIC).
//!
//! All cells' symbols are estimated jointly by sequential LMMSE, one antenna at a time. The wanted
//! symbol's unbiased estimate is then gᴴR⁻¹r / gᴴR⁻¹g, where R is the covariance of the interferers
//! plus noise.

use num_complex::Complex64;

use super::detector::SoftSymbols;
use super::pdsch::{Demapped, demap_equalised};
use crate::error::{Error, require};
use crate::fixed::{Datapath, Signal};
use crate::lte::chain::{Chain, Step};
use crate::lte::config::Modulation;
use crate::lte::estimation::Received;
use crate::lte::schedule::Plan;

/// The LMMSE estimate of all cells' symbols on one RE, and its error covariance P, by row.
struct LmmseState {
    means: Vec<Complex64>,
    covariance: Vec<Complex64>,
    /// P·gᴴ, for the current observation's gains g.
    cross_covariance: Vec<Complex64>,
}

impl LmmseState {
    fn new(cells: usize) -> Self {
        let zeros = |count| vec![Complex64::ZERO; count];
        Self {
            means: zeros(cells),
            covariance: zeros(cells * cells),
            cross_covariance: zeros(cells),
        }
    }

    fn reset(&mut self) {
        self.means.fill(Complex64::ZERO);
        self.covariance.fill(Complex64::ZERO);
        self.covariance.iter_mut().step_by(self.means.len() + 1).for_each(|it| it.re = 1.0);
    }

    fn error(&self, cell: usize) -> f64 {
        self.covariance[cell * (self.means.len() + 1)].re.max(f64::MIN_POSITIVE)
    }

    fn unbiased(&self, cell: usize) -> Complex64 {
        self.means[cell].unscale((1.0 - self.error(cell)).max(f64::MIN_POSITIVE))
    }

    /// The Kalman update for one observation, `value` = `gains`·x + n, where n has the variance
    /// `noise`.
    fn update(&mut self, gains: &[Complex64], value: Complex64, noise: f64) {
        let (mut power, mut innovation) = (noise, value);
        for (cell, row) in self.covariance.chunks_exact(gains.len()).enumerate() {
            self.cross_covariance[cell] =
                row.iter().zip(gains).map(|(a, gain)| a * gain.conj()).sum();
            power += (gains[cell] * self.cross_covariance[cell]).re;
            innovation -= gains[cell] * self.means[cell];
        }
        let inverse = power.max(f64::MIN_POSITIVE).recip();
        for (cell, row) in self.covariance.chunks_exact_mut(gains.len()).enumerate() {
            let gain = self.cross_covariance[cell] * inverse;
            self.means[cell] += gain * innovation;
            row.iter_mut()
                .zip(&self.cross_covariance)
                .for_each(|(a, other)| *a -= gain * other.conj());
        }
    }
}

fn hard_decision(levels: &[f64], value: Complex64) -> Complex64 {
    let on_axis = |part: f64| {
        let nearer = |a: f64, b: f64| if (b - part).abs() < (a - part).abs() { b } else { a };
        levels.iter().copied().fold(f64::MAX, nearer)
    };
    Complex64::new(on_axis(value.re), on_axis(value.im))
}

/// [`DemapPdsch`](crate::steps::DemapPdsch) for one layer with interferers whose channels are
/// known: E-IRC or SLIC. Float only.
pub struct DemapWithInterferers<'a> {
    /// The subframe, with white noise. The wanted channel comes before the interferers' channels.
    pub received: &'a Received,
    /// The PDSCH.
    pub plan: &'a Plan<'a>,
    /// The interferers' modulations, for SLIC. Each interferer whose estimate is more reliable than
    /// the wanted symbol's is hard-decided and cancelled.
    pub modulations: Option<&'a [Modulation]>,
}

impl Step for DemapWithInterferers<'_> {
    type With<'a> = DemapWithInterferers<'a>;
    type Output = Vec<Demapped>;

    fn built_in(self, chain: &mut Chain) -> Result<Vec<Demapped>, Error> {
        let Self { received, plan, modulations } = self;
        received.check_subframe(plan.subframe)?;
        let (values, channel) =
            (received.grids().values.as_complex(), received.channel().as_complex());
        let (cells, noise) = (channel.len() / values.len(), received.noise_power());
        let fits = plan.pdsch.scheme.streams() == 1
            && cells > 0
            && modulations.is_none_or(|it| it.len() + 1 == cells);
        require(
            fits,
            "E-IRC and SLIC need one layer, and each interferer's channel and modulation",
        )?;
        let path = Datapath::<f64>::new(*chain.design.words());
        let levels: Vec<_> = modulations.into_iter().flatten().map(|it| it.levels(&path)).collect();

        let (mut state, mut gains) = (LmmseState::new(cells), vec![Complex64::ZERO; cells]);
        let (mut symbols, mut weights, mut undecided) = (Vec::new(), Vec::new(), Vec::new());
        for element in &plan.elements {
            state.reset();
            for place in
                (element.index(&received.cell)..values.len()).step_by(received.cell.elements())
            {
                gains
                    .iter_mut()
                    .zip(0..)
                    .for_each(|(it, cell)| *it = channel[cell * values.len() + place]);
                state.update(&gains, values[place], noise);
            }
            undecided.clear();
            undecided.extend(0..=levels.len());
            while let Some(most_reliable @ 1..) =
                undecided.iter().copied().min_by(|&a, &b| state.error(a).total_cmp(&state.error(b)))
            {
                gains.fill(Complex64::ZERO);
                gains[most_reliable] = Complex64::ONE;
                state.update(
                    &gains,
                    hard_decision(&levels[most_reliable - 1], state.unbiased(most_reliable)),
                    0.0,
                );
                undecided.retain(|&cell| cell != most_reliable);
            }
            symbols.push(state.unbiased(0));
            weights.push((state.error(0).recip() - 1.0).max(0.0));
        }
        let (symbols, weights) = (Signal::from_complex(symbols), Signal::from_reals(weights));
        demap_equalised(chain, plan, SoftSymbols { symbols, weights })
    }
}
