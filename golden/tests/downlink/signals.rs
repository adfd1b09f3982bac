//! Reference signals and precoding that no recorded vector covers, worked out from TS 36.211.

use std::f64::consts::FRAC_1_SQRT_2;

use bittrue_golden::downlink::blocks::{
    ControlRegion, Element, Pilot, csi_rs, dmrs, gold, pdsch_elements,
};
use bittrue_golden::downlink::*;
use bittrue_golden::steps::{Precode, Precoding};

use crate::{assert_close, cell, chain};

/// The reference signal sequence r(m) for this `c_init`.
fn r(c_init: u32, m: usize) -> Complex64 {
    let c: Vec<_> = gold(c_init, 2 * m + 2)
        .into_iter()
        .map(|bit| 1.0 - 2.0 * f64::from(u8::from(bit)))
        .collect();
    Complex64::new(c[2 * m], c[2 * m + 1]) * FRAC_1_SQRT_2
}

fn places(pilots: &[Pilot]) -> Vec<(usize, usize)> {
    pilots.iter().map(|pilot| (pilot.element.symbol, pilot.element.subcarrier)).collect()
}

fn values(pilots: &[Pilot]) -> Vec<Complex64> {
    pilots.iter().map(|pilot| pilot.value).collect()
}

/// Cell 10, subframe 3, n_SCID = 1: c_init = 4·21·2¹⁶ + 1. Port 13 has k' = 1 and the cover code
/// (+1, -1, -1, +1); port 12 has k' = 0 and (-1, -1, +1, +1), reversed where m' + n_PRB is odd.
#[test]
fn dmrs_with_normal_cp() {
    let (cell, c_init) = (cell(10, 25, CyclicPrefix::Normal, 1), 84 * 65536 + 1);
    for (port, k, signs) in [
        (13, 1, [1, 1, 1, -1, -1, -1, -1, -1, -1, 1, 1, 1]),
        (12, 0, [1, -1, 1, 1, -1, 1, -1, 1, -1, -1, 1, -1]),
    ] {
        let pilots = dmrs(&cell, 3, port - 7, true, &[7]);
        assert_eq!(
            places(&pilots),
            [5, 6, 12, 13].map(|l| [84, 89, 94].map(|first| (l, first + k))).concat()
        );
        let indices = [21, 22, 23, 351, 352, 353, 681, 682, 683, 1011, 1012, 1013];
        let expected: Vec<_> =
            indices.iter().zip(signs).map(|(&m, sign)| f64::from(sign) * r(c_init, m)).collect();
        assert_close(&values(&pilots), &expected, 1e-12);
    }
}

/// Port 8 has the cover code (-1, +1), reversed for odd m'. k' is 1 in the first slot and 2 in the
/// second.
#[test]
fn dmrs_with_extended_cp() {
    let pilots = dmrs(&cell(0, 6, CyclicPrefix::Extended, 1), 1, 1, false, &[2]);
    assert_eq!(
        places(&pilots),
        [(4, 25), (5, 25), (10, 26), (11, 26)]
            .map(|(l, k)| [0, 3, 6, 9].map(|step| (l, k + step)))
            .concat()
    );
    let rows = [(8, -1.0), (448, 1.0), (888, -1.0), (1328, 1.0)];
    let expected = rows.map(|(m, sign)| {
        [
            sign * r(2 << 16, m),
            -sign * r(2 << 16, m + 1),
            sign * r(2 << 16, m + 2),
            -sign * r(2 << 16, m + 3),
        ]
    });
    assert_close(&values(&pilots), &expected.concat(), 1e-12);
}

/// Cell 5, subframe 2, configuration 1: (k', l') = (11, 2) in slot 5. Port 22 is 7 subcarriers
/// lower, with the cover code (+1, -1). c_init = 2¹⁰·(7·6 + l + 1)·11 + 11, and with 15 PRBs the
/// sequence starts at m' = 47.
#[test]
fn csi_rs_with_both_cp_lengths() {
    let subframe = |prefix, configuration| {
        Subframe::new(cell(5, 15, prefix, 2), 0, 2, 1)
            .unwrap()
            .with_csi_rs(CsiRs::new(configuration, 8).unwrap())
    };
    let ports = csi_rs(&subframe(CyclicPrefix::Normal, 1).unwrap());
    assert_eq!(
        ports.iter().map(|port| places(port)[0]).collect::<Vec<_>>(),
        [11, 11, 5, 5, 10, 10, 4, 4].map(|k| (9, k))
    );
    assert_eq!([14, 15].map(|n| places(&ports[7])[n]), [(9, 172), (10, 4)]);
    let expected =
        [r(1024 * 45 * 11 + 11, 47), r(1024 * 45 * 11 + 11, 61), -r(1024 * 46 * 11 + 11, 47)];
    assert_close(&[0, 14, 15].map(|n| ports[7][n].value), &expected, 1e-12);

    let ports = csi_rs(&subframe(CyclicPrefix::Extended, 2).unwrap());
    assert_eq!([0, 2, 4, 6].map(|port| places(&ports[port])[0]), [10, 7, 4, 1].map(|k| (10, k)));
    assert_close(&[ports[0][0].value], &[r(1024 * 47 * 11 + 10, 47)], 1e-12);
    assert!(subframe(CyclicPrefix::Normal, 5).is_err());
    assert!(
        Subframe::new(cell(5, 15, CyclicPrefix::Normal, 2), 0, 5, 1)
            .unwrap()
            .with_csi_rs(CsiRs::new(0, 2).unwrap())
            .is_err()
    );
}

/// After three control symbols a PRB pair has 132 REs, of which two ports' CRS take 12.
#[test]
fn pdsch_is_rate_matched_around_dmrs_and_csi_rs() {
    let subframe = Subframe::new(cell(5, 15, CyclicPrefix::Normal, 2), 0, 2, 3)
        .unwrap()
        .with_csi_rs(CsiRs::new(0, 4).unwrap())
        .unwrap();
    let count = |scheme| {
        pdsch_elements(&subframe, &Pdsch::new(1, Allocation::localised([3]), scheme, Vec::new()))
            .len()
    };
    let dmrs = |layers| Scheme::Dmrs { layers, scrambling_id: false };
    assert_eq!([Scheme::Diversity, dmrs(2), dmrs(3)].map(count), [120, 104, 92]);
}

/// Column `layer` of the precoding matrix at RE `element`, found by sending 1 on that layer alone.
fn column(scheme: Scheme, element: usize, layer: usize) -> Vec<Complex64> {
    let layers = scheme.streams();
    let symbols = (0..(element + 1) * layers)
        .map(|n| Complex64::from(f64::from(n == element * layers + layer)));
    let precoding = &Precoding::new(scheme, Ports::new(4).unwrap(), element + 1).unwrap();
    chain(Stages::NONE)
        .run(Precode { codewords: &[Signal::from_complex(symbols)], precoding })
        .unwrap()
        .complex()
        .split_off(4 * element)
}

#[test]
fn four_port_codebooks_and_cdd() {
    let (one, j) = (Complex64::ONE, Complex64::I);
    // u1 = (1, -j, 1, j): the first column of I - u·uᴴ/2 is (1, j, -1, -j) / 2.
    assert_close(
        &column(Scheme::Codebook { layers: 1, index: 1 }, 0, 0),
        &[one, j, -one, -j].map(|x| x / 2.0),
        1e-12,
    );
    // u9 = (1, -j, -1, -j) with columns 1 and 4: the fourth is (-j, -1, j, 1) / 2, over √2.
    assert_close(
        &column(Scheme::Codebook { layers: 2, index: 9 }, 0, 1),
        &[-j, -one, j, one].map(|x| x * FRAC_1_SQRT_2 / 2.0),
        1e-12,
    );
    // u14 = (1, 1, -1, -1) with columns 3, 2, 1, 4: the third is (1, 1, 1, -1) / 2, over 2.
    assert_close(
        &column(Scheme::Codebook { layers: 4, index: 14 }, 0, 0),
        &[one, one, one, -one].map(|x| x / 4.0),
        1e-12,
    );
    // With two layers, RE 3 uses W13, whose columns are (1, 1, -1, 1) and (-1, 1, 1, 1). Column 0
    // of D·U is (1, -1) / √2.
    assert_close(
        &column(Scheme::Cdd { layers: 2 }, 3, 0),
        &[0.5, 0.0, -0.5, 0.0].map(Complex64::from),
        1e-12,
    );
    // With four layers, RE 1 uses W12. Column 0 of D·U is (1, -j, -1, j) / 2.
    assert_close(
        &column(Scheme::Cdd { layers: 4 }, 1, 0),
        &[-j, one, j, -one].map(|x| x / 4.0),
        1e-12,
    );
}

#[test]
fn the_control_region_has_the_known_numbers_of_cces_and_no_overlap() {
    for (prbs, ports, cces) in [
        (6, 1, [2, 4, 6]),
        (25, 2, [3, 12, 20]),
        (50, 2, [8, 25, 41]),
        (100, 2, [17, 50, 84]),
        (100, 4, [17, 39, 73]),
    ] {
        for (cfi, id) in [(1, 0), (2, 77), (3, 503)] {
            let region = ControlRegion::new(
                &Subframe::new(cell(id, prbs, CyclicPrefix::Normal, ports), 0, 1, cfi).unwrap(),
            );
            assert_eq!(region.cces(), cces[cfi - 1], "{prbs} blocks, {ports} ports, CFI {cfi}");
            let all = [region.pcfich, region.phich, region.pdcch].concat();
            assert_eq!(
                all.iter().collect::<std::collections::BTreeSet<&Element>>().len(),
                all.len()
            );
        }
    }
}
