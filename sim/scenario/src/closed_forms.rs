//! The bit error rate of Gray-coded QAM, in noise and in Rayleigh fading with diversity.

use bittrue_sim::channel::{Correlation, Model};
use bittrue_sim::gaussian_tail;
use bittrue_sim::link::{DetectorName, EstimatorName, Link, PrecoderName, SchemeName};
use bittrue_sim::units::linear;

/// The closed-form BER of an uncoded link with perfect CSI, if there is one.
pub(crate) fn uncoded_ber(link: &Link) -> Option<f64> {
    let (settings, (scheme, layers), bits) = (link.settings(), link.scheme(), link.uncoded_bits()?);
    let (receiver, pdsch) = (&settings.receiver, &settings.pdsch);
    let is_plain = receiver.estimator == EstimatorName::Ideal
        && receiver.detector != DetectorName::Irc
        && (layers == 1 || receiver.detector == DetectorName::Zf)
        && settings.channel.correlation == Correlation::Low
        && settings.interferers.is_empty()
        && settings.cell.evm_pct == 0.0
        && pdsch.precoder != PrecoderName::Svd
        && !(pdsch.co_scheduled || settings.feedback.pmi || settings.feedback.ri);
    let snr = linear(settings.snr_db);
    // After detection the link is equivalent to MRC of this many branches, each with this mean SNR.
    let (branches, snr) = match scheme {
        SchemeName::Diversity => (2 * receiver.antennas, snr / 2.0),
        _ => (receiver.antennas + 1 - layers, snr / layers as f64),
    };
    match settings.channel.model {
        _ if !is_plain => None,
        Model::Awgn if scheme == SchemeName::Single => {
            Some(qam(bits, |share| gaussian_tail((2.0 * share * snr * branches as f64).sqrt())))
        }
        Model::Awgn | Model::Hst | Model::Scm => None,
        _ => Some(qam(bits, |share| faded_tail(share * snr, branches))),
    }
}

/// `tail` is the chance that noise passes a threshold, given the threshold's square over the symbols' energy.
fn qam(bits: usize, tail: impl Fn(f64) -> f64) -> f64 {
    let levels: usize = 1 << (bits / 2);
    let unit = 1.5 / (levels * levels - 1) as f64;
    let wrong = |sent: usize, decided: usize| {
        f64::from(((sent ^ decided) ^ (sent ^ decided) >> 1).count_ones())
    };
    // Each threshold above the level that was sent changes the number of wrong bits. Those below mirror them.
    let steps = (0..levels).flat_map(|sent| (sent + 1..levels).map(move |decided| (sent, decided)));
    let changes = steps.map(|(sent, decided)| {
        (wrong(sent, decided) - wrong(sent, decided - 1))
            * tail(unit * ((2 * (decided - sent) - 1) as f64).powi(2))
    });
    2.0 * changes.sum::<f64>() / (levels * bits / 2) as f64
}

/// The mean of Q(√(2γ)), where γ is the sum of `branches` exponentials of mean `snr`.
fn faded_tail(snr: f64, branches: usize) -> f64 {
    let mu = (snr / (1.0 + snr)).sqrt();
    let terms = (0..branches).scan(1.0, |term, k| {
        Some(std::mem::replace(
            term,
            *term * (branches + k) as f64 / (k + 1) as f64 * (1.0 + mu) / 2.0,
        ))
    });
    ((1.0 - mu) / 2.0).powi(branches as i32) * terms.sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_forms_match_textbook_special_cases() {
        let q = |times: f64| gaussian_tail(times * (20.0f64 / 5.0).sqrt());
        let sixteen = qam(4, |share| gaussian_tail((40.0 * share).sqrt()));
        assert!((sixteen - (3.0 * q(1.0) + 2.0 * q(3.0) - q(5.0)) / 4.0).abs() < 1e-12);
        // At a high SNR, L branches give C(2L - 1, L) / (4 SNR)^L.
        for (branches, choices) in [(1, 1.0), (2, 3.0), (4, 35.0)] {
            assert!(
                (faded_tail(1e4, branches) * 4e4f64.powi(branches as i32) / choices - 1.0).abs()
                    < 1e-3
            );
        }
    }
}
