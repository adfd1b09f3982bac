//! Cell acquisition and tracking on a stream of samples.

use std::f64::consts::TAU;

use bittrue_golden::RedundancyVersion;
use bittrue_golden::downlink::*;
use rand::RngExt;

use crate::{Rng, cell, chain, noise, random_bits, rng, streaming};

/// The most subframes that a scan holds.
const HELD: usize = 160;

/// Two PHICH groups for each of FDD's in subframe 5, and a DwPTS of 10 or 9 symbols.
fn tdd() -> TddConfig {
    TddConfig::new(0, 2).unwrap()
}

/// Subframes from the start of frame 1022, with system information in each subframe 5, and in TDD
/// in the special subframe after it.
fn broadcast(
    cell: Cell,
    size: FftSize,
    dci: &Dci,
    subframes: usize,
    rng: &mut Rng,
) -> (Vec<Complex64>, Vec<Vec<bool>>) {
    let (mut samples, mut blocks, mut chain) = (Vec::new(), Vec::new(), chain(Stages::NONE));
    let pdsch = dci.pdsch(&cell, SI_RNTI).unwrap();
    for count in 0..subframes {
        let subframe = Subframe::new(cell, (1022 + count / 10) % 1024, count % 10, 3).unwrap();
        let subframe =
            if cell.duplex == Duplex::Tdd { subframe.with_tdd(tdd()) } else { Ok(subframe) };
        let Ok(subframe) = subframe else {
            // A UE nearby.
            samples.extend((0..size.subframe_samples()).map(|_| noise(rng, 10.0)));
            continue;
        };
        let (mut control, mut data) = (Vec::new(), Vec::new());
        if count % 10 == 5 || subframe.symbols() < cell.prefix.symbols() && count % 10 == 6 {
            blocks.push(random_bits(rng, pdsch.codewords[0].tbs));
            control.push(Pdcch::new(
                SI_RNTI,
                dci.pack_in(cell.bandwidth, cell.duplex).unwrap(),
                4,
                0,
            ));
            data.push((&pdsch, vec![blocks[blocks.len() - 1].clone()]));
        }
        let grids = chain.resource_grid(&subframe, &control, &data).unwrap();
        let sent = chain.ofdm(&cell, size, &grids).unwrap().complex();
        let antennas = || sent.chunks(size.subframe_samples()).zip([0.0, 1.0, 2.5, 4.0]);
        samples.extend((0..size.subframe_samples()).map(|n| {
            antennas().map(|(it, phase)| it[n] * Complex64::cis(phase)).sum::<Complex64>()
        }));
    }
    (samples, blocks)
}

type FrameAndBlock = (usize, Vec<bool>);

/// The cells found, the decoded transport blocks with their frame numbers, and the peak number of
/// buffered samples.
fn scanned(
    mut chain: Chain,
    size: FftSize,
    samples: &[Complex64],
) -> (Vec<Acquisition>, Vec<FrameAndBlock>, usize) {
    let (mut cells, mut blocks, mut most_held, mut chunks) =
        (Vec::new(), Vec::new(), 0, samples.chunks(1000));
    let mut source = |held: &mut Vec<Complex64>| {
        most_held = held.len().max(most_held);
        chunks.next().map(|chunk| held.extend(chunk)).is_some()
    };
    let mut report = |event| match event {
        Event::Cell(found) => cells.push(found),
        Event::Data(data) if data.block.crc_ok => blocks.push((data.frame, data.block.bits)),
        _ => (),
    };
    let mut scan = Scan::new(size);
    scan.read_tdd_config = |_| Some(tdd());
    scan.run(&mut chain, &mut source, &mut report).unwrap();
    (cells, blocks, most_held)
}

#[test]
#[ignore = "slow"]
fn a_cell_is_found_at_any_timing_cfo_and_level() {
    for seed in 0..24 {
        let rng = &mut rng(seed as u64);
        let prefix = if seed % 4 == 3 { CyclicPrefix::Extended } else { CyclicPrefix::Normal };
        let cell = cell(
            rng.random_range(0..504),
            [6, 6, 15, 6, 25, 6, 50, 75][seed % 8],
            prefix,
            [1, 2, 4][seed % 3],
        );
        let size =
            if seed % 8 == 5 { FftSize::new(384).unwrap() } else { cell.bandwidth.fft_size() };
        let mut dci = Dci::new(
            [DciFormat::Format1A, DciFormat::Format1C][seed / 8 % 2],
            0..4,
            Some(Gap::First),
            3,
        );
        dci.rv = RedundancyVersion::new(seed % 4).unwrap();
        let (sent, blocks) = broadcast(cell, size, &dci, 17, rng);
        // The recording starts in noise before frame 1022, or somewhere in its first four subframes.
        let lead = rng
            .random_range(-4 * size.subframe_samples() as i64..8 * size.subframe_samples() as i64);
        let (offset, level) = (
            [120e3, -120e3, rng.random_range(-120e3..120e3)][seed / 2 % 3],
            10f64.powi(rng.random_range(-20..20)),
        );
        let sample = |n: i64| {
            let clean = usize::try_from(n - lead).map_or(Complex64::ZERO, |index| sent[index]);
            level
                * (clean * Complex64::cis(TAU * offset * n as f64 / size.sample_rate())
                    + noise(rng, -8.0)
                    + 0.1)
        };
        let samples: Vec<_> = (0..lead + sent.len() as i64).map(sample).collect();
        for chain in [chain(Stages::ALL), chain(Stages::NONE), streaming(Stages::ALL)] {
            let (cells, decoded, _) = scanned(chain, size, &samples);
            assert!(
                cells.len() == 1 && cells[0].cell == cell && cells[0].mib.is_some(),
                "seed {seed}: {cells:?}"
            );
            let timing_error = (cells[0].frame_start - lead + 20)
                .rem_euclid(10 * size.subframe_samples() as i64)
                - 20;
            assert!(
                (cells[0].frequency_offset - offset).abs() < 250.0
                    && timing_error.abs() <= size.points() as i64 / 128,
                "seed {seed}: {offset} Hz, {timing_error}: {cells:?}"
            );
            assert!(
                decoded == [1022, 1023].into_iter().zip(blocks.clone()).collect::<Vec<_>>(),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn clock_drift_is_tracked_and_a_lost_cell_is_reacquired_in_bounded_memory() {
    let (cell, size, rng) =
        (cell(301, 6, CyclicPrefix::Normal, 2), FftSize::new(256).unwrap(), &mut rng(50));
    let (sent, blocks) =
        broadcast(cell, size, &Dci::new(DciFormat::Format1A, 0..6, None, 1), 300, rng);
    // 50 ppm is 58 samples in all, or three CPs. The CFO drifts by 1.2 kHz, and 777 samples are
    // dropped.
    let kept = sent
        .iter()
        .enumerate()
        .filter(|&(n, _)| n % 20_000 != 19_999 && !(614_400..615_177).contains(&n));
    let drift = |n: usize| Complex64::cis(TAU * 2e3 * (n as f64 / size.sample_rate()).powi(2));
    let samples: Vec<_> = kept.map(|(n, sample)| sample * drift(n) + noise(rng, -15.0)).collect();
    let sent = Vec::from_iter((0..30).map(|frame| (1022 + frame) % 1024).zip(blocks));
    for chain in [chain(Stages::ALL), streaming(Stages::ALL)] {
        let (cells, decoded, most_held) = scanned(chain, size, &samples);
        assert_eq!(cells.len(), 2);
        assert!(decoded == sent && most_held < HELD * size.subframe_samples());
    }
}

#[test]
fn both_sides_of_a_gap_within_one_search_are_decoded() {
    let (cell, size, rng) = (cell(17, 6, CyclicPrefix::Normal, 1), FftSize::SMALLEST, &mut rng(53));
    let (sent, blocks) =
        broadcast(cell, size, &Dci::new(DciFormat::Format1A, 0..6, None, 1), 80, rng);
    let kept = sent[..18 * 1920].iter().chain(&sent[18 * 1920 + 555..]);
    let samples = Vec::from_iter(kept.map(|it| it + noise(rng, -15.0)));
    let (cells, decoded, _) = scanned(chain(Stages::ALL), size, &samples);
    assert!(cells.len() == 2 && decoded.into_iter().map(|it| it.1).eq(blocks));
}

#[test]
fn a_tdd_cell_gives_its_downlink_and_special_subframes() {
    for (prefix, is_extended_phich) in
        [(CyclicPrefix::Normal, false), (CyclicPrefix::Extended, true)]
    {
        let (mut cell, size, rng) =
            (cell(253, 15, prefix, 2), FftSize::new(256).unwrap(), &mut rng(54));
        (cell.duplex, cell.phich) = (Duplex::Tdd, Phich::new(is_extended_phich, 1).unwrap());
        let (sent, blocks) =
            broadcast(cell, size, &Dci::new(DciFormat::Format1A, 3..12, None, 2), 20, rng);
        let turn = |n: usize| Complex64::cis(TAU * -41e3 * n as f64 / size.sample_rate());
        let samples =
            Vec::from_iter(sent.iter().enumerate().map(|(n, it)| it * turn(n) + noise(rng, -12.0)));
        for chain in [chain(Stages::ALL), streaming(Stages::ALL)] {
            let (cells, decoded, _) = scanned(chain, size, &samples);
            assert!(cells.len() == 1 && cells[0].cell == cell, "{cells:?}");
            assert!(blocks.len() == 4 && decoded.into_iter().map(|it| it.1).eq(blocks.clone()));
        }
    }
}

#[test]
fn the_dci_has_tdds_sizes() {
    // Three bits over FDD's fields, and a fourth where that size is ambiguous: TS 36.212 §5.3.3.1.3.
    let sizes = Bandwidth::ALL.map(|it| DciFormat::Format1A.bits_in(it, Duplex::Tdd));
    assert_eq!(sizes, [23, 25, 27, 29, 30, 31]);
}

#[test]
fn every_cell_of_a_site_is_found_with_its_level() {
    let (size, rng, dci) =
        (FftSize::SMALLEST, &mut rng(55), Dci::new(DciFormat::Format1A, 0..6, None, 1));
    let mut samples = Vec::from_iter((0..40 * 1920).map(|_| noise(rng, -20.0)));
    // The last has the first one's PSS.
    let sent = [(261, 0.0), (263, -5.0), (12, -7.0)];
    for (id, level_db) in sent {
        let own = broadcast(cell(id, 6, CyclicPrefix::Normal, 1), size, &dci, 40, rng).0;
        let gain = Complex64::from_polar(10f64.powf(level_db / 20.0), id as f64);
        samples.iter_mut().zip(own).for_each(|(sum, it)| *sum += gain * it);
    }
    let (mut found, mut source) = (Vec::new(), |all: &mut Vec<Complex64>| {
        all.append(&mut samples);
        false
    });
    let mut report = |event| {
        if let Event::Detected(cells) = event {
            found.extend(cells);
        }
    };
    scan(&mut chain(Stages::ALL), size, &mut source, &mut report).unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|it| it.id.number())), sent.map(|it| it.0));
    for (cell, (_, level_db)) in found.iter().zip(sent) {
        // The OFDM modulator is unitary, so one RE has 1/128 of the power of a sample.
        assert!((10.0 * (128.0 * cell.rsrp).log10() - level_db).abs() < 2.0, "{found:?}");
    }
}

#[test]
fn no_cell_is_found_in_noise_silence_or_a_tone() {
    let rng = &mut rng(51);
    let hiss: Vec<_> = (0..400_000).map(|_| noise(rng, 0.0)).collect();
    let tone: Vec<_> = (0..30_000).map(|n| Complex64::cis(0.3 * f64::from(n))).collect();
    for samples in
        [&hiss[..], &hiss[..100], &[], &tone, &[Complex64::ZERO; 30_000], &[Complex64::ONE; 30_000]]
    {
        let (cells, _, most_held) = scanned(chain(Stages::ALL), FftSize::SMALLEST, samples);
        assert!(cells.is_empty() && most_held < HELD * 1920);
    }
}

#[test]
fn without_a_mib_the_crs_give_bandwidth_and_ports() {
    for (prbs, ports) in [(6, 1), (25, 2), (50, 4)] {
        let (cell, size, rng) = (
            cell(88, prbs, CyclicPrefix::Normal, ports),
            FftSize::new(1024).unwrap(),
            &mut rng(52),
        );
        let (sent, _) =
            broadcast(cell, size, &Dci::new(DciFormat::Format1A, 0..6, None, 1), 7, rng);
        let samples: Vec<_> = sent[3 * size.subframe_samples()..]
            .iter()
            .map(|sample| sample + noise(rng, -15.0))
            .collect();
        let (cells, ..) = scanned(chain(Stages::ALL), size, &samples);
        assert!(cells[0].cell == cell && cells[0].mib.is_none(), "{cells:?}");
    }
}
