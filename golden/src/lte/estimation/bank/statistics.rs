//! Measures the delay spread, the Doppler spread and the SNR on rows of evenly spaced pilots.
//!
//! Short windows of each row are transformed to the delay domain. Their mean power is the power delay
//! profile, whose quietest quarter is the noise. The same is done for the change from one slot to
//! the next, whose power over the noise is 1 - J₀(2π·f_D·0.5 ms) of the channel's.

use std::array;
use std::ops::Range;

use rustfft::FftDirection;

use super::filters::DELAY_WIDTHS;
use crate::dsp::{Q48, transform};
use crate::fixed::registers::PROFILE;
use crate::fixed::{Datapath, Iq, Number, Operand};
use crate::lte::chain::{ChannelStatistics, DELAY_BINS, MeasuredChannel};
use crate::lte::config::Cell;
use crate::lte::estimation::pilot_rows::{PilotRow, noise_floor};

/// The pilots of a window. It is the longest of these that a row has.
pub(crate) const WINDOW_LENGTHS: [usize; 3] = [12, 24, 32];
/// A window is scaled so that white noise of variance σ² gives each bin 2⁻⁴·σ².
const WINDOW_GAIN_BITS: i32 = 4;
/// The statistics are at first the mean so far, and later take 2⁻³ of each subframe.
const SLOWEST_SHIFT: u32 = 3;
const QUIET_BINS: i64 = 8;
/// A bin that is this many bits under the whole profile counts as empty at any SNR. The window's
/// sidelobes are lower.
const DYNAMIC_RANGE_BITS: i32 = 10;
/// The lowest bin of the centre of the paths. A profile repeats after `DELAY_BINS`.
const EARLIEST_CENTRE: i64 = -12;
/// What is assumed while no path stands out.
const USUAL_DELAYS: Range<i64> = -2..9;
/// The limit on the change over the power, in 256ths, for each Doppler class but the last.
const DOPPLER_LIMITS: [i64; 6] = [1, 8, 32, 64, 128, 224];
/// The Doppler class until it has been measured.
const USUAL_DOPPLER_CLASS: usize = 3;

/// A Hann window of `length` pilots.
pub(crate) fn profile_window(length: usize) -> impl Iterator<Item = f64> {
    let length = length as i64;
    (0..length).map(move |n| {
        let [_, sin] = Q48::cos_sin(2 * n + 1, 4 * length);
        (sin * sin * Q48::ratio(16, 3 * length).root()).real()
    })
}

fn window_length(pilots: usize) -> usize {
    WINDOW_LENGTHS.into_iter().rfind(|&it| it <= pilots).unwrap_or(WINDOW_LENGTHS[0])
}

/// The rows of one subframe that are measured.
pub(super) struct Sounding<'a, N> {
    pub(super) source: (Cell, Range<usize>),
    /// The AGC's gain.
    pub(super) gain: i32,
    /// Each antenna's rows.
    pub(super) antennas: Vec<&'a [PilotRow<N>]>,
    /// The rows of a slot.
    pub(super) slot_rows: usize,
}

impl<N: Number> Sounding<'_, N> {
    /// The `earlier` statistics, at this subframe's gain, unless they are of other pilots.
    pub(super) fn carried(&self, earlier: Option<&ChannelStatistics>) -> Option<ChannelStatistics> {
        let earlier = earlier.filter(|it| it.source == self.source)?;
        let scaled = |bins: [f64; DELAY_BINS]| {
            bins.map(|it| N::from_real(it.shifted(self.gain - earlier.gain), PROFILE).real())
        };
        let (power, change) = (scaled(earlier.power), earlier.change.map(scaled));
        Some(ChannelStatistics { gain: self.gain, power, change, ..earlier.clone() })
    }

    /// The statistics with these rows. `earlier` are those that were `carried`.
    pub(super) fn added_to(
        &self,
        path: &Datapath<N>,
        earlier: Option<&ChannelStatistics>,
    ) -> ChannelStatistics {
        let (rows, spectra) = (self.antennas[0].len(), self.spectra(path));
        let row_length = spectra.len() / (self.antennas.len() * rows);
        let slot = self.slot_rows * row_length;
        let slot_apart =
            spectra.chunks(rows * row_length).flat_map(|all| all.iter().zip(all.iter().skip(slot)));
        let power = mean_by_bin(path, spectra.iter().map(|it| it.power()));
        let change = mean_by_bin(path, slot_apart.map(|(&a, &b)| (b - a).power().shifted(-1)));

        let subframes = earlier.map_or(0, |it| it.subframes).saturating_add(1);
        let shift = subframes.ilog2().min(SLOWEST_SHIFT) as i32;
        let averaged = |old: Option<[f64; DELAY_BINS]>, new: Option<[N; DELAY_BINS]>| {
            let step = |old: f64, new: N| {
                let old = N::from_quantised(old, PROFILE);
                path.quantise(old + (new - old).shifted(-shift), PROFILE).real()
            };
            match (old, new) {
                (Some(old), Some(new)) => Some(array::from_fn(|bin| step(old[bin], new[bin]))),
                (old, new) => old.or(new.map(|bins| bins.map(N::real))),
            }
        };
        ChannelStatistics {
            source: self.source.clone(),
            subframes,
            gain: self.gain,
            power: averaged(earlier.map(|it| it.power), power).unwrap_or_default(),
            change: averaged(earlier.and_then(|it| it.change), change),
        }
    }

    /// The delay spectrum of each window of each row. The windows overlap by half.
    fn spectra(&self, path: &Datapath<N>) -> Vec<Iq<N>> {
        let length = window_length(self.antennas[0][0].values.len());
        let window = Vec::from_iter(profile_window(length).map(|it| path.constant(it)));
        let mut spectra = Vec::new();
        for row in self.antennas.iter().copied().flatten() {
            for pilots in row.values.windows(length).step_by(length / 2) {
                let weighted = pilots.iter().zip(&window).map(|(it, &weight)| it.scaled(weight));
                spectra.extend(weighted.map(|it| path.quantise_iq(it, path.words.fft)));
                spectra.resize(spectra.len().next_multiple_of(DELAY_BINS), Iq::default());
            }
        }
        transform(path, DELAY_BINS, FftDirection::Inverse, &mut spectra);
        spectra
    }
}

/// `None` if there are no `powers`.
fn mean_by_bin<N: Number>(
    path: &Datapath<N>,
    powers: impl Iterator<Item = N>,
) -> Option<[N; DELAY_BINS]> {
    let (mut sums, mut count) = ([N::default(); DELAY_BINS], 0);
    for power in powers {
        sums[count % DELAY_BINS] = sums[count % DELAY_BINS] + power;
        count += 1;
    }
    (count > 0).then(|| {
        sums.map(|sum| path.wide_ratio(sum, N::whole((count / DELAY_BINS) as i64), PROFILE))
    })
}

/// The sum of `profile` minus `floor` over `bins`, which may wrap around.
fn excess<N: Number>(profile: &[f64; DELAY_BINS], bins: Range<i64>, floor: N) -> N {
    let at =
        |bin: i64| N::from_quantised(profile[bin.rem_euclid(DELAY_BINS as i64) as usize], PROFILE);
    bins.map(|bin| at(bin) - floor).sum()
}

/// The run of bins with the largest sum over `threshold`, if any is positive. The first wins a tie.
fn occupied_bins<N: Number>(power: &[f64; DELAY_BINS], threshold: N) -> Option<Range<i64>> {
    let (mut best, mut most) = (None, N::default());
    for start in 0..DELAY_BINS as i64 {
        let mut sum = N::default();
        for end in start + 1..=start + DELAY_WIDTHS[DELAY_WIDTHS.len() - 1] {
            sum = sum + excess(power, end - 1..end, threshold);
            if sum > most {
                (best, most) = (Some(start..end), sum);
            }
        }
    }
    let Range { start, end } = best?;
    let laps = ((start + end) / 2 - EARLIEST_CENTRE).div_euclid(DELAY_BINS as i64);
    Some(start - laps * DELAY_BINS as i64..end - laps * DELAY_BINS as i64)
}

/// The SNR is under 2 to this power, and at least half that.
pub(super) fn snr_exponent<N: Number>(path: &Datapath<N>, signal: N, noise: N) -> i32 {
    path.wide_ratio(signal, noise, path.words.statistic).larger(N::whole(1).shifted(-8)).exponent()
}

/// What `statistics` of rows with so many `pilots` show.
pub(super) fn measured<N: Number>(
    path: &Datapath<N>,
    statistics: &ChannelStatistics,
    pilots: usize,
) -> MeasuredChannel {
    let (power, zero) = (&statistics.power, N::default());
    let quiet_mean = |profile, start: i64| {
        path.quantise(
            excess(profile, start..start + QUIET_BINS, zero).shifted(-(QUIET_BINS.ilog2() as i32)),
            PROFILE,
        )
    };
    let starts = 0..DELAY_BINS as i64;
    let quiet = starts.clone().fold(0, |best, it| {
        if quiet_mean(power, it) < quiet_mean(power, best) { it } else { best }
    });
    let floor = quiet_mean(power, quiet);
    // A bin is worth filtering if its signal exceeds the 3/8 of its noise that the time filter leaves.
    let threshold = (floor + floor.shifted(-2) + floor.shifted(-3))
        .larger(excess(power, starts, zero).shifted(-DYNAMIC_RANGE_BITS));
    let occupied = occupied_bins(power, path.quantise(threshold, PROFILE));
    let bins = occupied.clone().unwrap_or(USUAL_DELAYS);
    let signal = excess(power, bins.clone(), floor);
    let doppler_class = statistics.change.as_ref().map_or(USUAL_DOPPLER_CLASS, |change| {
        let change = excess(change, bins.clone(), quiet_mean(change, quiet));
        let step = path.significant(signal).shifted(-8);
        DOPPLER_LIMITS.iter().filter(|&&limit| change > step * N::whole(limit)).count()
    });
    let noise =
        path.quantise(floor.shifted(WINDOW_GAIN_BITS), path.words.noise).larger(noise_floor(path));
    let mean_signal = signal.shifted(WINDOW_GAIN_BITS - DELAY_BINS.ilog2() as i32);

    // A window smears each path over one more bin on either side than the filters need, and the
    // shortest window over two.
    let smear = 1 + i64::from(window_length(pilots) == WINDOW_LENGTHS[0]);
    let trim = if occupied.is_some() { smear.min((bins.end - bins.start - 1) / 2) } else { 0 };
    MeasuredChannel {
        delays: bins.start + trim..bins.end - trim,
        is_present: occupied.is_some() && signal > floor.shifted(2),
        doppler_class,
        snr_exponent: snr_exponent(path, mean_signal, noise),
        noise: noise.real(),
    }
}
