//! The PUSCH against the formulas of TS 36.211 and TS 36.212, and through its own receiver.

use std::f64::consts::TAU;

use bittrue_golden::RedundancyVersion;
use bittrue_golden::downlink::blocks::{Tap, Wiener, gold};
use bittrue_golden::downlink::*;
use bittrue_golden::steps::{
    Adc, DecodeTransport, DemapPusch, Digitised, EqualisePusch, EstimatePusch, ModulatePusch,
    PuschGrid, ScFdmaDemodulate, ScFdmaModulate, Spread,
};
use bittrue_golden::uplink::Pusch;

use crate::{cell, chain, noise, random_bits, rng};

/// The samples of the codeword `coded`.
fn send(chain: &mut Chain, pusch: &Pusch, coded: &[bool]) -> Vec<Complex64> {
    let symbols = chain.run(ModulatePusch { pusch, coded }).unwrap();
    let spread = chain.run(Spread { pusch, symbols: &symbols }).unwrap();
    let grid = chain.run(PuschGrid { pusch, spread: &spread }).unwrap();
    chain
        .run(ScFdmaModulate {
            cell: pusch.cell(),
            size: pusch.cell().bandwidth.fft_size(),
            grid: &grid,
        })
        .unwrap()
        .complex()
}

/// The reference evaluates the sums of TS 36.211 §5.3 and §5.6 directly, after the channel
/// interleaver of TS 36.212 §5.2.2.8.
#[test]
fn sc_fdma_samples_match_the_standards_formulas() {
    for (prefix, pilots, guards) in
        [(CyclicPrefix::Normal, [3, 10], [10, 9]), (CyclicPrefix::Extended, [2, 8], [32, 32])]
    {
        let pusch = Pusch::new(cell(17, 6, prefix, 1), 1..6, Modulation::Qpsk)
            .unwrap()
            .in_subframe(3)
            .unwrap();
        let (columns, width) = (prefix.symbols() - 2, 60);
        let coded = random_bits(&mut rng(1), 2 * columns * width);
        let sequence = gold(61 << 14 | 3 << 9 | 17, coded.len());
        let (mut expected, mut column) = (Vec::new(), 0);
        for symbol in 0..prefix.symbols() {
            let part = |row: usize, bit: usize| {
                let is_one = coded[2 * (row * columns + column) + bit]
                    ^ sequence[2 * (column * width + row) + bit];
                0.5f64.sqrt() * if is_one { -1.0 } else { 1.0 }
            };
            let spread = |k: usize| -> Complex64 {
                let term = |n| {
                    Complex64::new(part(n, 0), part(n, 1))
                        * Complex64::cis(-TAU * (n * k) as f64 / 60.0)
                };
                (0..width).map(term).sum::<Complex64>() / 60f64.sqrt()
            };
            let values = match pilots.iter().position(|&it| it == symbol) {
                Some(slot) => pusch.pilots(slot).unwrap(),
                None => (0..width).map(spread).collect(),
            };
            column += usize::from(!pilots.contains(&symbol));
            expected.extend((-guards[usize::from(symbol % prefix.slot_symbols() > 0)]..128).map(
                |n| {
                    let tones = values.iter().zip(12 - 36..).map(|(value, k)| {
                        value * Complex64::cis(TAU * (f64::from(k) + 0.5) * f64::from(n) / 128.0)
                    });
                    tones.sum::<Complex64>() / 128f64.sqrt()
                },
            ));
        }
        for (stages, tolerance) in [(Stages::NONE, 1e-9), (Stages::ALL, 5e-3)] {
            let samples = send(&mut chain(stages), &pusch, &coded);
            assert!(
                samples.len() == 1920
                    && samples.iter().zip(&expected).all(|(a, b)| (a - b).norm() < tolerance)
            );
        }
    }
}

#[test]
fn tbs_matches_the_reference_channels_and_only_dft_sizes_are_accepted() {
    // TS 36.104 annex A: A3-1, A3-4, A4-6 and A5-7.
    for (mcs, prbs, bits, tbs) in
        [(7, 1, 2, 104), (5, 25, 2, 2216), (20, 50, 4, 21384), (28, 100, 6, 75376)]
    {
        assert_eq!(
            Pusch::mcs(mcs, prbs).map(|(modulation, tbs)| (modulation.bits(), tbs)).unwrap(),
            (bits, tbs)
        );
    }
    let legal = (0..30).filter(|&prbs| {
        Pusch::new(cell(0, 25, CyclicPrefix::Normal, 1), 0..prbs, Modulation::Qpsk).is_ok()
    });
    assert!(legal.eq([1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16, 18, 20, 24, 25]));
}

/// Sends a transport block to two antennas with gains of 1 and 2j, in noise of this power. Returns
/// the tapped signals, and whether the block decoded.
fn round_trip(
    chain: Chain,
    [band, prbs, mcs]: [usize; 3],
    noise_db: f64,
) -> (std::collections::BTreeMap<String, Tap>, bool) {
    let (mut chain, rng, (modulation, tbs)) =
        (chain.with_taps(), &mut rng(2), Pusch::mcs(mcs, prbs).unwrap());
    let pusch =
        Pusch::new(cell(3, band, CyclicPrefix::Normal, 1), band - prbs..band, modulation).unwrap();
    let (format, bits, size) = (
        pusch.format(tbs, RedundancyVersion::new(0).unwrap()),
        random_bits(rng, tbs),
        pusch.cell().bandwidth.fft_size(),
    );
    let sent = send(&mut chain, &pusch, &format.encode(&bits).unwrap());
    let antennas = [Complex64::ONE, Complex64::new(0.0, 2.0)]
        .map(|gain| sent.iter().map(|it| it * gain + noise(rng, noise_db)).collect());
    let Digitised { samples, .. } =
        chain.run(Adc { size, antennas: &antennas, level: pusch.adc_level(size) }).unwrap();
    let grids =
        chain.run(ScFdmaDemodulate { cell: pusch.cell(), size, samples: &samples }).unwrap();
    let estimate = chain
        .run(EstimatePusch {
            pusch: &pusch,
            grids: &grids,
            wiener: &Wiener::new(-0.1e-6..0.4e-6, 5.0, 14),
        })
        .unwrap();
    let equalised =
        chain.run(EqualisePusch { pusch: &pusch, grids: &grids, estimate: &estimate }).unwrap();
    let soft = chain.run(DemapPusch { pusch: &pusch, equalised: &equalised }).unwrap();
    let block = chain
        .run(DecodeTransport {
            format: &format,
            new_data: false,
            soft: &soft,
            buffer: &mut SoftBuffer::default(),
        })
        .unwrap();
    (chain.take_taps(), block.crc_ok && block.bits == bits)
}

#[test]
fn any_allocation_decodes_in_fixed_and_float_and_doubles_are_bit_exact() {
    for (sizes, noise_db) in [
        ([100, 1, 28], -60.0),
        ([6, 5, 0], 5.0),
        ([15, 9, 20], -10.0),
        ([25, 25, 28], -20.0),
        ([75, 75, 11], -5.0),
    ] {
        let [float, fast, exact] =
            [chain(Stages::NONE), chain(Stages::ALL), chain(Stages::ALL).with_sqnr_probes()]
                .map(|it| round_trip(it, sizes, noise_db));
        assert!(float.1 && fast.1 && fast == exact, "{sizes:?}");
    }
}

#[test]
fn the_weights_are_the_snr_after_combining() {
    for stages in [Stages::NONE, Stages::ALL] {
        let (taps, _) = round_trip(chain(stages), [50, 50, 5], -3.0);
        let [Tap::Values(sent), Tap::Values(equalised), Tap::Values(weights)] =
            ["symbols", "equalised", "weights"].map(|name| &taps[name])
        else {
            panic!("these are numbers")
        };
        let errors =
            sent.complex().into_iter().zip(equalised.complex()).map(|(a, b)| (a - b).norm_sqr());
        let [measured, stated] = [
            sent.len() as f64 / errors.sum::<f64>(),
            weights.reals().iter().sum::<f64>() / sent.len() as f64,
        ];
        assert!(
            (9.3..10.3).contains(&measured) && (9.3..10.7).contains(&stated),
            "{measured} {stated}"
        );
    }
}
