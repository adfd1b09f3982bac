//! Confirms a candidate by the CRS of port 0 in the central six PRBs, and measures it on them.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::detected::DetectedCell;
use super::narrowband::{HALF_FRAME, Narrowband, POINTS, RATE, SIZE, SUBFRAME};
use super::score::score;
use super::sss::Candidate;
use crate::lte::config::{Bandwidth, Cell, Duplex, PRB, Ports, signed_bin};
use crate::lte::signals::crs;

/// The pilots of a row.
const PILOTS: usize = 12;
const SLOT_SECONDS: f64 = 0.5e-3;
/// The hypotheses of the error in the timing, in samples, and of that in the CFO, in Hz.
const DELAYS: [f64; 5] = [0.0, -1.0, 1.0, -2.0, 2.0];
const OFFSETS: [f64; 11] = [0., -250., 250., -500., 500., -750., 750., -1e3, 1e3, -1250., 1250.];

/// The LS estimates of one OFDM symbol, each with its subcarrier's distance from the carrier.
struct Row {
    seconds: f64,
    estimates: Vec<(f64, Complex64)>,
}

/// The rows of one subframe on one antenna.
struct Sounding {
    number: usize,
    rows: Vec<Row>,
    energy: f64,
}

/// The score of `candidate` with a CFO near `hertz`, and the cell. `None` if too few CRS were recorded.
pub(super) fn measure(
    samples: &Narrowband,
    candidate: &Candidate,
    hertz: f64,
) -> Option<(f64, DetectedCell)> {
    let &Candidate { peak, id, duplex, prefix, first_half, .. } = candidate;
    let (start, drift) = (peak.start - candidate.sync_starts()[1] as f64, peak.drift / 5.0);
    let soundings = soundings(samples, candidate, [start, drift], hertz);
    let hypotheses = DELAYS.into_iter().flat_map(|delay| scores(&soundings, delay));
    let (score, error) = hypotheses.reduce(|best, it| if it.0 > best.0 { it } else { best })?;

    // These subframes are never uplink or MBSFN.
    let certain: &[usize] = if duplex == Duplex::Fdd { &[0, 4, 5, 9] } else { &[0, 5] };
    let certain = Vec::from_iter(soundings.iter().filter(|it| certain.contains(&it.number)));
    let slot_apart = certain.iter().flat_map(|it| it.rows.iter().zip(&it.rows[2..]));
    let mut pairs =
        Vec::from_iter(slot_apart.flat_map(|(a, b)| a.estimates.iter().zip(&b.estimates)));
    let has_slots = !pairs.is_empty();
    if !has_slots {
        // Of a single slot, adjacent pilots give the level.
        let rows = certain.iter().flat_map(|it| &it.rows);
        pairs.extend(rows.flat_map(|it| it.estimates.iter().zip(&it.estimates[1..])));
    }
    let product: Complex64 = pairs.iter().map(|(a, b)| b.1 * a.1.conj()).sum();
    let total: f64 = pairs.iter().map(|(a, b)| (a.1.norm_sqr() + b.1.norm_sqr()) / 2.0).sum();
    let radians = (product * Complex64::cis(-TAU * error * SLOT_SECONDS)).arg();
    let rest = if has_slots { radians / (TAU * SLOT_SECONDS) } else { 0.0 };
    let (signal, first) = (product.norm(), peak.first_present(samples));
    let cell = DetectedCell {
        id,
        duplex,
        prefix,
        frequency_offset: hertz + error + rest,
        rsrp: samples.power * signal / pairs.len() as f64,
        snr: signal / (total - signal).max(1e-6 * total),
        start: start + first as f64 * (HALF_FRAME as f64 + peak.drift),
        subframe: 5 * ((first + first_half) % 2),
        drift,
    };
    (total > 0.0).then_some((score, cell))
}

/// Every subframe of which at least two rows were recorded. The half frame of the first PSS begins
/// at `start`.
fn soundings(
    samples: &Narrowband,
    candidate: &Candidate,
    [start, drift]: [f64; 2],
    hertz: f64,
) -> Vec<Sounding> {
    let cell = Cell::new(candidate.id, Bandwidth::ALL[0], candidate.prefix, Ports::ALL[0]);
    let (pilots, mut all) = (Vec::from_iter((0..10).map(|it| crs(&cell, it, 0))), Vec::new());
    for count in -5..=(samples.len() / SUBFRAME + 1) as i64 {
        let number = (count + 5 * candidate.first_half as i64).rem_euclid(10) as usize;
        let first = (start + count as f64 * (SUBFRAME as f64 + drift)).round() as i64;
        for antenna in 0..samples.antennas.len() {
            let mut rows = Vec::new();
            for row in pilots[number].chunks(PILOTS) {
                let place = cell.prefix.body_start(SIZE, row[0].element.symbol);
                if samples.holds(first + place as i64) {
                    let spectrum = samples.spectrum(antenna, first + place as i64, hertz);
                    let estimates = row.iter().map(|it| {
                        let bin = signed_bin(6 * PRB, it.element.subcarrier);
                        let value = spectrum[bin.rem_euclid(POINTS as i64) as usize];
                        (bin as f64, value * it.value.conj())
                    });
                    rows.push(Row { seconds: place as f64 / RATE, estimates: estimates.collect() });
                }
            }
            let energy: f64 =
                rows.iter().flat_map(|it| &it.estimates).map(|it| it.1.norm_sqr()).sum();
            all.extend((rows.len() >= 2 && energy > 1e-12).then_some(Sounding {
                number,
                rows,
                energy,
            }));
        }
    }
    all
}

/// For a path at `delay`: the score with each of `OFFSETS`, and that offset.
///
/// Another cell's CRS repeat in every frame, and so does their chance correlation. Therefore the
/// frames and the antennas are averaged, and only the ten subframes count as independent.
fn scores(soundings: &[Sounding], delay: f64) -> impl Iterator<Item = (f64, f64)> {
    let (mut sums, mut counts) = ([[0.0; 10]; OFFSETS.len()], [0.0; 10]);
    for Sounding { number, rows, energy } in soundings {
        let turned = |&(bin, value): &(f64, Complex64)| {
            value * Complex64::cis(TAU * bin * delay / POINTS as f64)
        };
        let gains: Vec<Complex64> =
            rows.iter().map(|it| it.estimates.iter().map(turned).sum()).collect();
        let pilots = PILOTS * rows.len();
        for (sums, offset) in sums.iter_mut().zip(OFFSETS) {
            let phasors = rows.iter().map(|it| Complex64::cis(-TAU * offset * it.seconds));
            let sum: Complex64 = gains.iter().zip(phasors).map(|(gain, it)| gain * it).sum();
            sums[*number] += score(sum.norm_sqr() / (pilots as f64 * energy), pilots);
        }
        counts[*number] += 1.0;
    }
    let subframes = counts.iter().filter(|&&it| it > 0.0).count() as f64;
    let combined = move |sums: [f64; 10]| {
        let total: f64 =
            sums.iter().zip(counts).map(|(sum, count)| sum / f64::max(count, 1.0)).sum();
        // The Chernoff bound for a sum of exponential variables.
        if total > subframes { total - subframes * (1.0 + (total / subframes).ln()) } else { 0.0 }
    };
    sums.into_iter().map(combined).zip(OFFSETS)
}
