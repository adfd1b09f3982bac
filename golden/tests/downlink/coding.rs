//! Coding that no recorded vector covers, worked out from TS 36.212 and TS 36.213.

use bittrue_golden::downlink::blocks::{Segmentation, TransportFormat, convolutional_encode};
use bittrue_golden::downlink::*;
use bittrue_golden::{Crc, RedundancyVersion, turbo_encode};

use crate::{random_bits, rng};

const TURBO_COLUMNS: [usize; 32] = [
    0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30, 1, 17, 9, 25, 5, 21, 13, 29, 3, 19,
    11, 27, 7, 23, 15, 31,
];

/// Rate matching as in TS 36.212 §5.1.4.1, step by step, with `None` for NULL.
fn rate_match(block: &[bool], filler: usize, limit: usize, rv: usize, length: usize) -> Vec<bool> {
    let rows = (block.len() + 4).div_ceil(32);
    let y = |stream: usize| -> Vec<Option<bool>> {
        let d = turbo_encode(block).unwrap().streams()[stream].clone();
        let d =
            d.into_iter().enumerate().map(|(k, bit)| (stream == 2 || k >= filler).then_some(bit));
        std::iter::repeat_n(None, 32 * rows - block.len() - 4).chain(d).collect()
    };
    let (y0, y1, y2) = (y(0), y(1), y(2));
    let read = |k: usize| TURBO_COLUMNS[k / rows] + 32 * (k % rows);
    let mut w: Vec<_> = (0..32 * rows).map(|k| y0[read(k)]).collect();
    w.extend((0..32 * rows).flat_map(|k| [y1[read(k)], y2[(read(k) + 1) % (32 * rows)]]));
    let n_cb = limit.min(w.len());
    let k0 = rows * (2 * n_cb.div_ceil(8 * rows) * rv + 2);
    (0..).filter_map(|j| w[(k0 + j) % n_cb]).take(length).collect()
}

/// 12300 bits: B = 12324, so C = 3 and B' = 12396. K+ = 4160 and K- = 4096; 3·4160 - 12396 = 84, so
/// C- = 1 and F = 20. G' = 30012 / 12 = 2501 leaves γ = 2: the last two have the larger E.
#[test]
fn filler_unequal_blocks_and_a_limited_buffer_follow_the_standard() {
    let block = random_bits(&mut rng(1), 12300);
    let b = [vec![false; 20], Crc::Crc24A.attach(&block)].concat();
    let code_blocks = [&b[..4072], &b[4072..8208], &b[8208..]].map(|part| Crc::Crc24B.attach(part));
    assert_eq!(Segmentation::new(12300).unwrap().filler, 20);
    for (rv, soft_buffer_bits) in
        (0..4).flat_map(|rv| [None, Some(31296), Some(15001)].map(|limit| (rv, limit)))
    {
        let parts = code_blocks.iter().zip([(20, 9996), (0, 10008), (0, 10008)]);
        let limit = soft_buffer_bits.map_or(usize::MAX, |bits| bits / 3);
        let expected: Vec<_> = parts
            .flat_map(|(bits, (filler, length))| rate_match(bits, filler, limit, rv, length))
            .collect();
        let rv = RedundancyVersion::new(rv).unwrap();
        let format = TransportFormat {
            tbs: 12300,
            modulation: Modulation::Qam64,
            layers: 2,
            coded_bits: 30012,
            rv,
            soft_buffer_bits,
        };
        assert!(format.encode(&block).unwrap() == expected, "{format:?}");
    }
}

/// The input is an impulse in the last bit. Tail biting wraps its response round, so the encoder's
/// outputs 31, 0, 1 and so on are the taps of the generators 133, 171 and 165 (octal).
#[test]
fn the_convolutional_code_is_tail_biting_and_interleaved_by_its_table() {
    let columns = [
        1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31, 0, 16, 8, 24, 4, 20, 12, 28, 2,
        18, 10, 26, 6, 22, 14, 30,
    ];
    let stream = |generator: &'static str| {
        columns.map(|row: usize| generator.as_bytes().get((row + 1) % 32) == Some(&b'1'))
    };
    let once = ["1011011", "1111001", "1110101"].map(stream).concat();
    let impulse: Vec<_> = (0..32).map(|place| place == 31).collect();
    assert_eq!(convolutional_encode(&impulse, 100), [&once[..], &once[..4]].concat());
}

#[test]
fn dci_formats_have_the_standard_sizes_and_round_trip() {
    assert_eq!(
        Bandwidth::ALL.map(|bandwidth| DciFormat::Format1A.bits(bandwidth)),
        [21, 22, 25, 27, 27, 28]
    );
    assert_eq!(
        Bandwidth::ALL.map(|bandwidth| DciFormat::Format1C.bits(bandwidth)),
        [8, 10, 12, 13, 14, 15]
    );
    let kinds = [DciFormat::Format1A, DciFormat::Format1C]
        .map(|format| [None, Some(Gap::First), Some(Gap::Second)].map(|gap| (format, gap)));
    for (bandwidth, (format, gap)) in Bandwidth::ALL
        .into_iter()
        .flat_map(|it| kinds.concat().into_iter().map(move |kind| (it, kind)))
    {
        for blocks in (0..bandwidth.prbs())
            .step_by(2)
            .flat_map(|start| (start + 1..=bandwidth.prbs()).map(move |end| start..end))
        {
            let dci = Dci::new(format, blocks, gap, 7);
            if let Ok(bits) = dci.pack(bandwidth) {
                assert_eq!(Dci::parse(&bits, bandwidth), Some(dci));
            }
        }
    }
    // With 50 PRBs and gap 1, format 1C has N' = 11 steps of 4 VRBs. Start 2 and length 3 give
    // RIV 24, and I_TBS 9 gives 256 bits.
    let bits: Vec<_> = "0001100001001".bytes().map(|digit| digit == b'1').collect();
    let dci = Dci::parse(&bits, Bandwidth::new(50).unwrap()).unwrap();
    assert_eq!(dci, Dci::new(DciFormat::Format1C, 8..20, Some(Gap::First), 9));
    assert_eq!(
        dci.pdsch(&crate::cell(0, 50, CyclicPrefix::Normal, 1), SI_RNTI).unwrap().codewords[0].tbs,
        256
    );
}

/// The model builds the interleaver's matrix; TS 36.211 §6.2.3.2 also gives these closed forms.
#[test]
fn distributed_vrbs_follow_the_closed_forms() {
    use Gap::{First, Second};
    for (prbs, p, gap, n_gap) in [
        (6, 1, First, 3),
        (15, 2, First, 8),
        (25, 2, First, 12),
        (50, 3, First, 27),
        (50, 3, Second, 9),
        (75, 4, First, 32),
        (75, 4, Second, 16),
        (100, 4, First, 48),
        (100, 4, Second, 16),
    ] {
        let unit: usize =
            if gap == First { 2 * usize::min(n_gap, prbs - n_gap) } else { 2 * n_gap };
        let (rows, count) =
            (unit.div_ceil(4 * p) * p, if gap == First { unit } else { prbs / unit * unit });
        let nulls = 4 * rows - unit;
        for vrb in 0..count {
            let (n, base) = (vrb % unit, vrb / unit * unit);
            let (by_two, by_four) =
                (2 * rows * (n % 2) + n / 2 + base, rows * (n % 4) + n / 4 + base);
            let even = match nulls != 0 {
                true if n >= unit - nulls && n % 2 == 1 => by_two - rows,
                true if n >= unit - nulls => by_two + nulls / 2 - rows,
                true if n % 4 >= 2 => by_four - nulls / 2,
                _ => by_four,
            };
            let expected = [even, (even + unit / 2) % unit + base]
                .map(|n| if n < unit / 2 { n } else { n + n_gap - unit / 2 });
            let allocation =
                Allocation::distributed(Bandwidth::new(prbs).unwrap(), gap, vrb..vrb + 1).unwrap();
            assert_eq!(
                [allocation.slot(0)[0], allocation.slot(1)[0]],
                expected,
                "{prbs} {gap:?} {vrb}"
            );
        }
        assert!(Allocation::distributed(Bandwidth::new(prbs).unwrap(), gap, 0..count + 1).is_err());
    }
}

#[test]
fn peak_transport_block_sizes_match_the_ue_categories() {
    let tbs = |table, mcs, layers| CodewordFormat::from_mcs(table, mcs, 100, layers).unwrap().tbs;
    assert_eq!([1, 2, 4].map(|layers| tbs(McsTable::Qam64, 28, layers)), [75376, 149776, 299856]);
    assert_eq!(tbs(McsTable::Qam256, 27, 1), 97896);
    assert!(McsTable::Qam64.entry(29).is_err());
}
