//! Steps that are replaced from outside the crate.

use std::sync::{Arc, Mutex};

use bittrue_golden::downlink::*;
use bittrue_golden::steps::*;
use bittrue_golden::{Design, Error};

/// Sends one transport block through a whole subframe, and returns whether it decodes.
fn arrives(mut chain: Chain) -> Result<bool, Error> {
    let cell = Cell::new(CellId::new(1)?, Bandwidth::new(6)?, CyclicPrefix::Normal, Ports::new(1)?);
    let (subframe, size) = (Subframe::new(cell, 0, 0, 2)?, cell.bandwidth.fft_size());
    let codeword = CodewordFormat::from_mcs(McsTable::Qam64, 4, 6, 1)?;
    let pdsch = Pdsch::new(61, Allocation::localised(0..6), Scheme::Single, vec![codeword]);
    let block = Vec::from_iter((0..codeword.tbs).map(|n| n % 3 == 0));
    let grid = chain.resource_grid(&subframe, &[], &[(&pdsch, vec![block.clone()])])?;
    let samples = chain.ofdm(&cell, size, &grid)?;
    let digitised = chain.adc(size, &[samples.complex()]);
    let received = chain.demodulate(&cell, 0, size, &digitised, 0.0)?;
    chain.decode_pbch(&received)?;
    let buffers = &mut [SoftBuffer::default()];
    let decoded = chain.decode_pdsch(&received, &subframe, &pdsch, Detector::Mmse, buffers)?;
    Ok(decoded[0].crc_ok && decoded[0].bits == block)
}

fn fixed() -> Chain {
    Chain::new(&Design::default(), Stages::ALL)
}

#[test]
fn the_subframe_methods_run_the_step_of_every_stage() {
    macro_rules! reached {
        ($($step:ident),*) => {{
            let (mut chain, seen) = (fixed(), Arc::new(Mutex::new(Vec::new())));
            $(
                let list = seen.clone();
                chain = chain.with_step::<$step>(move |step, chain| {
                    list.lock().unwrap().push(stringify!($step));
                    step.built_in(chain)
                });
            )*
            assert_eq!(arrives(chain), Ok(true));
            $(assert!(seen.lock().unwrap().contains(&stringify!($step)), stringify!($step));)*
        }};
    }
    reached!(Modulate, Precode, ResourceGrid, OfdmModulate, Adc, Derotate, OfdmDemodulate);
    reached!(EstimateFromCrs, Equalise, Demap, RateDematch, Scale, TurboDecode, Viterbi);
}

#[test]
fn a_replacement_decides_the_result() {
    let matched_filter = |sign: f64| {
        fixed().with_step::<Equalise>(move |Equalise { observation: it, .. }, _| {
            let (y, h) = (it.values.as_complex(), it.channel.as_complex());
            let symbols = Signal::from_complex(it.places.iter().map(|&n| sign * y[n] / h[n]));
            Ok(SoftSymbols { symbols, weights: Signal::from_reals(vec![10.0; it.places.len()]) })
        })
    };
    assert_eq!([1.0, -1.0].map(|sign| arrives(matched_filter(sign))), [Ok(true), Ok(false)]);
}

#[test]
fn a_replacement_with_an_empty_output_is_an_error() {
    let nothing = || Signal::from_reals([]);
    for chain in [
        fixed().with_step::<TurboDecode>(|_, _| Ok(Vec::new())),
        fixed().with_step::<Demap>(move |_, _| Ok(nothing())),
        fixed().with_step::<Scale>(move |_, _| Ok(nothing())),
        fixed().with_step::<OfdmDemodulate>(move |_, _| Ok(nothing())),
    ] {
        assert!(arrives(chain).is_err());
    }
}
