//! Layer mapping and precoding, TS 36.211 §6.3.3 and §6.3.4.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::ops::Range;

use num_complex::Complex64;

use super::cell::Ports;
use super::chain::{Chain, stage};
use crate::datapath::{Datapath, Iq, Number, Signal};
use crate::error::{Error, in_range, require};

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

/// A row for each port, and a column for each layer.
type Matrix = Vec<Vec<Complex64>>;

/// How a transmission uses the antennas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Port 0 of a cell that has no other.
    Single,
    /// SFBC on two ports, or SFBC-FSTD on four.
    Diversity,
    /// Large-delay cyclic delay diversity.
    Cdd {
        /// From 2 to the cell's ports.
        layers: usize,
    },
    /// A precoder from the codebook of two or four ports.
    Codebook {
        /// From 1 to the cell's ports.
        layers: usize,
        /// The codebook index.
        index: usize,
    },
    /// Ports 7 and up, with their own reference signals. Layer n leaves on antenna n.
    Dmrs {
        /// 1 to 8.
        layers: usize,
        /// n_SCID.
        scrambling_id: bool,
    },
}

impl Scheme {
    /// The scheme of a cell's control channels and system information.
    pub fn for_control(ports: Ports) -> Self {
        if ports.count() == 1 { Self::Single } else { Self::Diversity }
    }

    /// The symbols that a resource element carries.
    pub fn streams(self) -> usize {
        match self {
            Self::Single | Self::Diversity => 1,
            Self::Cdd { layers } | Self::Codebook { layers, .. } | Self::Dmrs { layers, .. } => {
                layers
            }
        }
    }

    /// Those of them that belong to code word `number` of `count`: Table 6.3.3.2-1.
    pub fn layers_of(self, number: usize, count: usize) -> Range<usize> {
        self.streams() * number / count..self.streams() * (number + 1) / count
    }

    /// The antenna ports that it is sent on.
    pub(super) fn ports(self, cell_ports: Ports) -> usize {
        if let Self::Dmrs { layers, .. } = self { layers } else { cell_ports.count() }
    }

    pub(super) fn check(self, ports: Ports) -> Result<(), Error> {
        match (self, ports.count()) {
            (Self::Dmrs { layers, .. }, _) => in_range("layers", layers, 1, 8).map(drop),
            (Self::Single, ports) => require(ports == 1, "a cell with several ports uses them all"),
            (_, 1) => require(false, "diversity, CDD and codebooks need two or four ports"),
            (Self::Diversity, _) => Ok(()),
            (Self::Cdd { layers }, ports) => in_range("layers", layers, 2, ports).map(drop),
            (Self::Codebook { layers, index }, ports) => {
                let last = if ports == 4 { 15 } else { 4 - in_range("layers", layers, 1, 2)? };
                in_range("layers", layers, 1, ports)
                    .and(in_range("codebook", index, 0, last))
                    .map(drop)
            }
        }
    }

    /// The matrices that successive resource elements take in turn. Diversity has none.
    pub(super) fn matrices<N: Number>(
        self,
        path: &Datapath<N>,
        ports: Ports,
    ) -> Vec<Vec<Vec<Iq<N>>>> {
        let matrices = match self {
            Self::Single => vec![diagonal(1, 1.0)],
            Self::Diversity => Vec::new(),
            Self::Cdd { layers } => {
                (0..4 * layers).map(|element| cdd(ports.count(), layers, element)).collect()
            }
            Self::Codebook { layers, index } => vec![codebook(ports.count(), layers, index)],
            // TS 36.213 §5.2: above two layers, data is 3 dB under its reference signal.
            Self::Dmrs { layers, .. } => {
                vec![diagonal(layers, if layers > 2 { FRAC_1_SQRT_2 } else { 1.0 })]
            }
        };
        let row =
            |row: Vec<Complex64>| row.into_iter().map(|entry| path.constant_iq(entry)).collect();
        matrices.into_iter().map(|matrix| matrix.into_iter().map(row).collect()).collect()
    }
}

/// The two ports of diversity's pair of symbols number `pair`.
pub(super) fn diversity_ports(ports: usize, pair: usize) -> [usize; 2] {
    if ports == 2 { [0, 1] } else { [pair % 2, pair % 2 + 2] }
}

fn matrix(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Complex64) -> Matrix {
    (0..rows).map(|row| (0..columns).map(|column| entry(row, column)).collect()).collect()
}

fn diagonal(size: usize, value: f64) -> Matrix {
    matrix(size, size, |row, column| if row == column { value.into() } else { Complex64::ZERO })
}

fn turn(numerator: usize, denominator: usize) -> Complex64 {
    Complex64::cis(TAU * (numerator % denominator) as f64 / denominator as f64)
}

fn codebook(ports: usize, layers: usize, index: usize) -> Matrix {
    match (ports, layers) {
        (2, 1) => matrix(2, 1, |port, _| turn(port * [0, 2, 1, 3][index], 4) * FRAC_1_SQRT_2),
        (2, _) if index == 0 => diagonal(2, FRAC_1_SQRT_2),
        (2, _) => matrix(2, 2, |port, layer| turn(port * (index - 1 + 2 * layer), 4) / 2.0),
        _ => {
            let (u, columns) = HOUSEHOLDER[index];
            let columns = if layers == 1 { "1" } else { columns[layers - 2] };
            matrix(4, layers, |port, layer| {
                let column = usize::from(columns.as_bytes()[layer] - b'1');
                (f64::from(u8::from(port == column)) - turn(8 + u[port] - u[column], 8) / 2.0)
                    / (layers as f64).sqrt()
            })
        }
    }
}

/// W(i)·D(i)·U of §6.3.4.2.2.
fn cdd(ports: usize, layers: usize, element: usize) -> Matrix {
    let w = codebook(ports, layers, if ports == 2 { 0 } else { 12 + element / layers % 4 });
    matrix(ports, layers, |port, layer| {
        (0..layers)
            .map(|m| w[port][m] * turn(m * (element + layer), layers).conj())
            .sum::<Complex64>()
            / (layers as f64).sqrt()
    })
}

impl Chain {
    /// What each port sends, element by element, for the symbols of one or two code words.
    #[doc(hidden)]
    pub fn precode(
        &mut self,
        codewords: &[Signal],
        scheme: Scheme,
        ports: Ports,
    ) -> Result<Signal, Error> {
        scheme.check(ports)?;
        let count = codewords.len();
        require(
            (1..=scheme.streams().min(2)).contains(&count),
            "there must be one or two code words, and a layer for each",
        )?;
        let elements = codewords[0].len() / scheme.layers_of(0, count).len();
        let fills = |(number, symbols): (usize, &Signal)| {
            symbols.len() == elements * scheme.layers_of(number, count).len()
        };
        let is_paired = scheme != Scheme::Diversity || elements.is_multiple_of(2);
        require(
            codewords.iter().enumerate().all(fills) && is_paired,
            "the code words must fill all layers equally",
        )?;
        let precoded =
            stage!(self, Precoder, |path| precode(path, codewords, elements, scheme, ports));
        self.tap("precoded", &precoded);
        Ok(precoded)
    }
}

fn precode<N: Number>(
    path: &Datapath<N>,
    codewords: &[Signal],
    elements: usize,
    scheme: Scheme,
    ports: Ports,
) -> Signal {
    let codewords: Vec<_> =
        codewords.iter().map(|symbols| path.read_iq(symbols, path.words.grid)).collect();
    let width = scheme.ports(ports);
    let mut sent = vec![Iq::default(); elements * width];
    if scheme == Scheme::Diversity {
        let half_power = path.constant(FRAC_1_SQRT_2);
        for (pair, (sent, symbols)) in
            sent.chunks_mut(2 * width).zip(codewords[0].chunks(2)).enumerate()
        {
            let ([a, b], x0, x1) = (
                diversity_ports(width, pair),
                symbols[0].scaled(half_power),
                symbols[1].scaled(half_power),
            );
            (sent[a], sent[b], sent[width + a], sent[width + b]) = (x0, -x1.conj(), x1, x0.conj());
        }
    } else {
        let matrices = scheme.matrices(path, ports);
        for (element, (sent, matrix)) in
            sent.chunks_mut(width).zip(matrices.iter().cycle()).enumerate()
        {
            let layers = || {
                codewords.iter().flat_map(|symbols| {
                    let layers = symbols.len() / elements;
                    &symbols[element * layers..(element + 1) * layers]
                })
            };
            for (sent, row) in sent.iter_mut().zip(matrix) {
                *sent = row.iter().zip(layers()).map(|(&weight, &symbol)| weight * symbol).sum();
            }
        }
    }
    path.write_iq(sent, path.words.grid)
}
