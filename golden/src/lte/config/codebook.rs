//! Precoding matrices: TS 36.211 §6.3.4.2, and for eight ports TS 36.213 §7.2.4.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use nalgebra::DMatrix;
use num_complex::Complex64;

/// Table 6.3.4.2.3-2: the phases of u in eighths of a turn, and the columns for 2, 3 and 4 layers.
#[rustfmt::skip]
const HOUSEHOLDER: [([usize; 4], [&str; 3]); 16] = [
    ([0, 4, 4, 4], ["14", "124", "1234"]), ([0, 6, 0, 2], ["12", "123", "1234"]),
    ([0, 0, 4, 0], ["12", "123", "3214"]), ([0, 2, 0, 6], ["12", "123", "3214"]),
    ([0, 5, 6, 7], ["14", "124", "1234"]), ([0, 7, 2, 5], ["14", "124", "1234"]),
    ([0, 1, 6, 3], ["13", "134", "1324"]), ([0, 3, 2, 1], ["13", "134", "1324"]),
    ([0, 4, 0, 0], ["12", "124", "1234"]), ([0, 6, 4, 6], ["14", "134", "1234"]),
    ([0, 0, 0, 4], ["13", "123", "1324"]), ([0, 2, 4, 2], ["13", "134", "1324"]),
    ([0, 4, 4, 0], ["12", "123", "1234"]), ([0, 4, 0, 4], ["13", "123", "1324"]),
    ([0, 0, 4, 4], ["13", "123", "3214"]), ([0, 0, 0, 0], ["12", "123", "1234"]),
];

/// A row for each antenna, and a column for each layer.
pub type Matrix = DMatrix<Complex64>;

/// The codebook from which a UE selects its PMI, for 1, 2, 4 or 8 ports and up to as many layers.
/// The outer index is the wideband i1, and the inner one is the subband i2. Up to four ports there
/// is only one i1.
pub fn codebook(ports: usize, layers: usize) -> Vec<Vec<Matrix>> {
    let group = |indices: std::ops::Range<usize>| {
        vec![indices.map(|index| precoder(ports, layers, index)).collect()]
    };
    match (ports, layers) {
        (1, _) => vec![vec![diagonal(1, 1.0)]],
        (2, 1) => group(0..4),
        // Index 0 is only for open-loop spatial multiplexing.
        (2, _) => group(1..3),
        (4, _) => group(0..16),
        _ => {
            let (groups, members) = match layers {
                1 | 2 => (16, 16),
                3 => (4, 16),
                4 => (4, 8),
                5..=7 => (4, 1),
                _ => (1, 1),
            };
            let group = |i1| (0..members).map(|i2| eight_ports(layers, i1, i2)).collect();
            (0..groups).map(group).collect()
        }
    }
}

/// Each layer is DFT beam m of 32 on the first four ports, and the same beam with the co-phasing
/// factor jⁿ on the other four.
fn eight_ports(layers: usize, i1: usize, i2: usize) -> Matrix {
    const PAIRS: [[usize; 2]; 8] = [[0, 0], [1, 1], [2, 2], [3, 3], [0, 1], [1, 2], [0, 3], [1, 3]];
    const TRIPLES: [[(usize, usize); 3]; 4] = [
        [(0, 0), (0, 2), (8, 2)],
        [(8, 0), (0, 2), (8, 2)],
        [(0, 0), (8, 0), (8, 2)],
        [(8, 0), (0, 0), (0, 2)],
    ];
    Matrix::from_fn(8, layers, |port, layer| {
        let (m, n) = match layers {
            1 => (2 * i1 + i2 / 4, i2 % 4),
            2 => (2 * i1 + PAIRS[i2 / 2][layer], i2 % 2 + 2 * layer),
            3 => {
                let (offset, n) = TRIPLES[i2 % 4][layer];
                (8 * i1 + i2 / 4 * 2 + offset, n)
            }
            4 => (8 * i1 + i2 / 2 * 2 + layer % 2 * 8, i2 % 2 + layer / 2 * 2),
            _ => (2 * i1 + layer / 2 * 8, layer % 2 * 2),
        };
        turn(m * (port % 4) + 8 * n * (port / 4), 32) / (8.0 * layers as f64).sqrt()
    })
}

pub(super) fn diagonal(size: usize, value: f64) -> Matrix {
    Matrix::from_fn(
        size,
        size,
        |row, column| if row == column { value.into() } else { Complex64::ZERO },
    )
}

fn turn(numerator: usize, denominator: usize) -> Complex64 {
    Complex64::cis(TAU * (numerator % denominator) as f64 / denominator as f64)
}

/// An entry of the codebook of two or four ports.
pub(super) fn precoder(ports: usize, layers: usize, index: usize) -> Matrix {
    match (ports, layers) {
        (2, 1) => {
            Matrix::from_fn(2, 1, |port, _| turn(port * [0, 2, 1, 3][index], 4) * FRAC_1_SQRT_2)
        }
        (2, _) if index == 0 => diagonal(2, FRAC_1_SQRT_2),
        (2, _) => {
            Matrix::from_fn(2, 2, |port, layer| turn(port * (index - 1 + 2 * layer), 4) / 2.0)
        }
        _ => {
            let (u, columns) = HOUSEHOLDER[index];
            let columns = if layers == 1 { "1" } else { columns[layers - 2] };
            Matrix::from_fn(4, layers, |port, layer| {
                let column = usize::from(columns.as_bytes()[layer] - b'1');
                (f64::from(u8::from(port == column)) - turn(8 + u[port] - u[column], 8) / 2.0)
                    / (layers as f64).sqrt()
            })
        }
    }
}

/// W(i)·D(i)·U of §6.3.4.2.2.
pub(super) fn cdd(ports: usize, layers: usize, element: usize) -> Matrix {
    let w = precoder(ports, layers, if ports == 2 { 0 } else { 12 + element / layers % 4 });
    Matrix::from_fn(ports, layers, |port, layer| {
        (0..layers)
            .map(|m| w[(port, m)] * turn(m * (element + layer), layers).conj())
            .sum::<Complex64>()
            / (layers as f64).sqrt()
    })
}
