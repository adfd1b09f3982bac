//! Layer mapping and precoding, TS 36.211 §6.3.3 and §6.3.4.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::{Precoding, Scheme, diversity_ports};

/// Layer mapping and precoding. The output is ordered by RE and then by port.
pub struct Precode<'a> {
    /// The symbols of one or two codewords.
    pub codewords: &'a [Signal],
    /// The scheme, and the matrix of each RE.
    pub precoding: &'a Precoding,
}

impl Step for Precode<'_> {
    type With<'a> = Precode<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { codewords, precoding } = self;
        let (scheme, count, elements) =
            (precoding.scheme, codewords.len(), precoding.choices.len());
        require(
            (1..=scheme.streams().min(2)).contains(&count),
            "there must be one or two code words, and a layer for each",
        )?;
        let fills = |(number, symbols): (usize, &Signal)| {
            symbols.len() == elements * scheme.layers_of(number, count).len()
        };
        let is_paired = scheme != Scheme::Diversity || elements.is_multiple_of(2);
        require(
            codewords.iter().enumerate().all(fills) && is_paired,
            "the code words must fill all layers equally",
        )?;
        let precoded = fast_stage!(chain, Precoder, |path| precode(path, codewords, precoding));
        chain.tap("precoded", &precoded);
        Ok(precoded)
    }
}

fn precode<N: Number>(path: &Datapath<N>, codewords: &[Signal], precoding: &Precoding) -> Signal {
    let (scheme, width) = (precoding.scheme, precoding.ports);
    let symbols: Vec<_> = codewords.iter().map(|it| path.read_iq(it, path.words.grid)).collect();
    let mut sent = vec![Iq::default(); precoding.choices.len() * width];
    if scheme == Scheme::Diversity {
        let half_power = path.constant(FRAC_1_SQRT_2);
        for (pair, (sent, symbols)) in
            sent.chunks_mut(2 * width).zip(symbols[0].chunks(2)).enumerate()
        {
            let [a, b] = diversity_ports(width, pair);
            let (x0, x1) = (symbols[0].scaled(half_power), symbols[1].scaled(half_power));
            (sent[a], sent[b], sent[width + a], sent[width + b]) = (x0, -x1.conj(), x1, x0.conj());
        }
    } else {
        let weights = precoding.weights(path);
        for (number, symbols) in symbols.iter().enumerate() {
            let layers = scheme.layers_of(number, codewords.len());
            for (layer, port) in
                layers.clone().flat_map(|layer| (0..width).map(move |it| (layer, it)))
            {
                let weights: Vec<_> =
                    weights.iter().map(|it| it[port * scheme.streams() + layer]).collect();
                let inputs = symbols.chunks_exact(layers.len()).zip(&precoding.choices);
                for (sent, (symbols, &choice)) in sent.chunks_exact_mut(width).zip(inputs) {
                    sent[port] =
                        sent[port] + weights[usize::from(choice)] * symbols[layer - layers.start];
                }
            }
        }
    }
    path.write_iq(sent, path.words.grid)
}
