//! Random legal configurations, through the whole chain and back.

use std::f64::consts::TAU;

use bittrue_golden::downlink::blocks::{ControlRegion, Tap, pdsch_elements};
use bittrue_golden::downlink::*;
use bittrue_golden::steps::SearchCell;
use bittrue_golden::{Design, DesignFields};
use rand::RngExt;

use crate::{Rng, chain, noise, random_bits, rng};

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}

fn random_subframe(rng: &mut Rng) -> Subframe {
    let prefix = pick(rng, &[CyclicPrefix::Normal, CyclicPrefix::Extended]);
    let (prbs, ports) = (pick(rng, &[6, 6, 6, 15, 15, 25, 25, 50, 75, 100]), pick(rng, &[1, 2, 4]));
    let mut cell = crate::cell(rng.random_range(0..504), prbs, prefix, ports);
    let cfi = rng.random_range(1..=3);
    cell.phich = Phich::new(cfi == 3 && rng.random(), rng.random_range(0..4)).unwrap();
    let number = pick(rng, &[0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    Subframe::new(cell, rng.random_range(0..1024), number, cfi).unwrap()
}

/// A PDSCH at a code rate of at most 0.7, with a TBS that need not be in the standard's table.
fn random_pdsch(rng: &mut Rng, subframe: &mut Subframe) -> Pdsch {
    let cell = *subframe.cell();
    let (ports, prbs) = (cell.ports.count(), cell.bandwidth.prbs());
    let layers = rng.random_range(1..=ports);
    let scheme = match rng.random_range(0..4) {
        0 if !subframe.number().is_multiple_of(5) => {
            if let Ok(with) = subframe
                .with_csi_rs(CsiRs::new(rng.random_range(0..8), pick(rng, &[1, 2, 4])).unwrap())
            {
                *subframe = with;
            }
            Scheme::Dmrs {
                layers: rng.random_range(
                    1..=if cell.prefix == CyclicPrefix::Normal && prbs < 50 { 8 } else { 2 },
                ),
                scrambling_id: rng.random(),
            }
        }
        1 if ports > 1 => Scheme::Cdd { layers: layers.max(2) },
        2 if ports > 1 => Scheme::Codebook {
            layers,
            index: rng.random_range(0..if ports == 4 { 16 } else { 5 - layers }),
        },
        _ => Scheme::for_control(cell.ports),
    };
    let allocation = match scheme {
        Scheme::Single | Scheme::Diversity if rng.random() => {
            Allocation::distributed(cell.bandwidth, Gap::First, 1..6).unwrap()
        }
        _ => Allocation::localised((0..prbs).filter(|&prb| prb < 3 || rng.random_bool(0.4))),
    };
    let mut pdsch = Pdsch::new(rng.random(), allocation, scheme, Vec::new());
    let count =
        if scheme.streams() > 4 { 2 } else { rng.random_range(1..=scheme.streams().min(2)) };
    for number in 0..count {
        let modulation = Modulation::new(pick(rng, &[2, 4, 6, 8])).unwrap();
        let bits = pdsch_elements(subframe, &pdsch).len()
            * scheme.layers_of(number, count).len()
            * modulation.bits();
        let mut codeword = CodewordFormat::new(rng.random_range(8..bits * 7 / 10 - 32), modulation);
        codeword.soft_buffer_bits = rng.random::<bool>().then_some(2 * codeword.tbs + 400);
        pdsch.codewords.push(codeword);
    }
    pdsch
}

/// Sends a subframe through a random unitary channel with a CFO, and decodes all its channels.
fn round_trip(chain: &mut Chain, rng: &mut Rng) -> bool {
    let mut subframe = random_subframe(rng);
    let pdsch = random_pdsch(rng, &mut subframe);
    let (cell, size) = (*subframe.cell(), subframe.cell().bandwidth.fft_size());
    let blocks: Vec<_> =
        pdsch.codewords.iter().map(|codeword| random_bits(rng, codeword.tbs)).collect();
    let (cces, aggregation) = (ControlRegion::new(&subframe).cces().min(16), pick(rng, &[4, 8]));
    let bits = pick(rng, &[DciFormat::Format1A, DciFormat::Format1C]).bits(cell.bandwidth);
    let message = |rng: &mut Rng| {
        Pdcch::new(
            SI_RNTI,
            random_bits(rng, bits),
            aggregation,
            aggregation * rng.random_range(0..cces / aggregation),
        )
    };
    let control = if cces >= aggregation { vec![message(rng)] } else { Vec::new() };
    let grids = chain.resource_grid(&subframe, &control, &[(&pdsch, blocks.clone())]).unwrap();
    let sent = chain.ofdm(&cell, size, &grids).unwrap().complex();

    let (length, offset, level) =
        (size.subframe_samples(), rng.random_range(-7e3..7e3), 10f64.powi(rng.random_range(-6..6)));
    let count = sent.len() / length;
    let phases: Vec<f64> = (0..count).map(|_| rng.random()).collect();
    let antenna = |to: usize| -> Vec<_> {
        let gains: Vec<_> = (0..count)
            .map(|from| Complex64::cis(TAU * (phases[from] + (to * from) as f64 / count as f64)))
            .collect();
        let clean = |n: usize| {
            (0..count).map(|from| gains[from] * sent[from * length + n]).sum::<Complex64>()
        };
        (0..length)
            .map(|n| {
                level
                    * (clean(n) + noise(rng, -40.0))
                    * Complex64::cis(TAU * offset * n as f64 / size.sample_rate())
            })
            .collect()
    };
    let digitised = chain.adc(size, &(0..count).map(antenna).collect::<Vec<_>>());
    let received = chain.demodulate(&cell, subframe.number(), size, &digitised, offset).unwrap();

    let buffers = &mut [SoftBuffer::default(), SoftBuffer::default()];
    let decoded = chain
        .decode_pdsch(
            &received,
            &subframe,
            &pdsch,
            pick(rng, &[Detector::Mmse, Detector::ZeroForcing]),
            buffers,
        )
        .unwrap();
    let cfi = chain.decode_pcfich(&received).unwrap();
    let mib =
        if subframe.number() == 0 { Some(chain.decode_pbch(&received).unwrap()) } else { None };
    let is_this_subframe = |frame, cfi| Subframe::new(cell, frame, 0, cfi) == Ok(subframe);
    let checks = [
        decoded.iter().zip(&blocks).all(|(decoded, sent)| decoded.crc_ok && decoded.bits == *sent),
        cfi.is_some_and(|cfi| {
            cfi + usize::from(cell.bandwidth.prbs() == 6) == subframe.control_symbols()
        }),
        chain.decode_pdcch(&received, &subframe, &[SI_RNTI]).unwrap() == control,
        mib.is_none_or(|mib| {
            mib.zip(cfi).is_some_and(|(mib, cfi)| {
                (mib.bandwidth, mib.phich, mib.ports) == (cell.bandwidth, cell.phich, cell.ports)
                    && is_this_subframe(mib.frame, cfi)
            })
        }),
    ];
    if checks.contains(&false) {
        println!("{checks:?} for {subframe:?}, {pdsch:?}");
    }
    !checks.contains(&false)
}

#[test]
fn random_subframes_decode_in_fixed_point() {
    assert!((0..100).all(|seed| round_trip(&mut chain(Stages::ALL), &mut rng(seed))));
}

#[test]
fn random_subframes_decode_in_float() {
    assert!((100..250).all(|seed| round_trip(&mut chain(Stages::NONE), &mut rng(seed))));
}

#[test]
fn random_subframes_decode_with_any_mix_of_fixed_and_float_stages() {
    for mut rng in (300..340).map(rng) {
        let stages = Stage::ALL
            .iter()
            .fold(Stages::NONE, |stages, &(stage, _)| stages.with(stage, rng.random()));
        let mut chain = chain(stages).with_sqnr_probes();
        assert!(round_trip(&mut chain, &mut rng));
        for stage in [Stage::Ofdm, Stage::Fft, Stage::Estimator] {
            assert_eq!(
                chain.sqnr_probe(stage).map(|probe| (40.0..90.0).contains(&probe.sqnr_db())),
                stages.contains(stage).then_some(true)
            );
        }
    }
}

#[test]
fn every_signal_of_a_fixed_chain_is_in_fixed_point() {
    let mut chain = chain(Stages::ALL).with_taps();
    assert!(round_trip(&mut chain, &mut rng(1)));
    let taps = chain.take_taps();
    assert!(
        taps.len() > 25
            && taps
                .values()
                .all(|tap| !matches!(tap, Tap::Values(signal) if signal.codes().is_none()))
    );
}

/// Overflow checks are on in tests, so these also show that no sum overflows its 128 bits.
#[test]
fn the_longest_word_lengths_decode_and_the_shortest_fail_without_a_panic() {
    let design = |bits: [u32; 12]| {
        let mut it = DesignFields::default();
        [it.grid_bits, it.dac_bits, it.adc_bits, it.coefficient_bits, it.phase_bits, it.fft_bits] =
            bits[..6].try_into().unwrap();
        [
            it.channel_bits,
            it.matrix_bits,
            it.symbol_bits,
            it.weight_bits,
            it.demap_bits,
            it.harq_bits,
        ] = bits[6..].try_into().unwrap();
        Design::new(it).unwrap()
    };
    let (longest, shortest) = (
        design([24, 24, 24, 24, 24, 24, 24, 32, 24, 24, 16, 16]),
        design([3, 3, 3, 2, 2, 5, 5, 12, 3, 12, 5, 5]),
    );
    assert!((0..12).all(|seed| round_trip(&mut Chain::new(&longest, Stages::ALL), &mut rng(seed))));
    assert!(
        (0..12)
            .filter(|&seed| !round_trip(&mut Chain::new(&shortest, Stages::ALL), &mut rng(seed)))
            .count()
            > 9
    );
    for design in [longest, shortest] {
        let loud = Signal::from_complex(
            (0..2000).map(|n| Complex64::new(16.0, if n % 7 < 3 { -16.0 } else { 16.0 })),
        );
        assert!(
            Chain::new(&design, Stages::ALL)
                .run(SearchCell { narrowband: &loud })
                .unwrap()
                .is_none_or(|found| !found.is_certain)
        );
    }
}

#[test]
fn an_impossible_transmission_is_refused() {
    let subframe = Subframe::new(crate::cell(1, 6, CyclicPrefix::Normal, 2), 0, 0, 1).unwrap();
    let pdsch = |scheme, prbs| {
        Pdsch::new(
            1,
            Allocation::localised(prbs),
            scheme,
            vec![CodewordFormat::new(16, Modulation::Qpsk)],
        )
    };
    let refusal = |data: &[Pdsch], control: &[Pdcch]| {
        let data: Vec<_> = data.iter().map(|pdsch| (pdsch, vec![vec![true; 16]])).collect();
        chain(Stages::ALL).resource_grid(&subframe, control, &data).unwrap_err().to_string()
    };
    assert!(refusal(&[pdsch(Scheme::Single, 0..2)], &[]).contains("several ports"));
    assert!(refusal(&[pdsch(Scheme::Diversity, 4..7)], &[]).contains("within the bandwidth"));
    assert!(
        refusal(&[pdsch(Scheme::Codebook { layers: 2, index: 3 }, 0..2)], &[])
            .contains("codebook is 3")
    );
    assert!(
        refusal(&[pdsch(Scheme::Dmrs { layers: 1, scrambling_id: false }, 0..2)], &[])
            .contains("central")
    );
    assert!(
        refusal(&[pdsch(Scheme::Diversity, 0..2), pdsch(Scheme::Diversity, 1..3)], &[])
            .contains("share")
    );
    assert!(refusal(&[], &[Pdcch::new(1, vec![true; 21], 4, 0)]).contains("does not fit"));
}
