//! The transmitter's blocks.

use anyhow::{Result, ensure};
use bittrue_golden::downlink::blocks;
use bittrue_golden::steps::Modulate;
use bittrue_golden::{Codeword, RateMatcher};

use crate::model::{Answer, Coding, Model, bits, crc, limit, modulation, natural, seed, version};

pub(crate) fn crc_attach(block: &[i32], number: i32) -> Result<Answer> {
    Ok(Answer::of(&crc(number)?.attach(&bits(block)?)))
}

pub(crate) fn turbo_encode(block: &[i32]) -> Result<Answer> {
    Ok(Answer::of(bittrue_golden::turbo_encode(&bits(block)?)?.values()))
}

/// From rows of d0, d1 and d2.
pub(crate) fn codeword<T: Copy>(values: &[T]) -> Result<Codeword<T>> {
    let (rows, rest) = values.as_chunks();
    ensure!(rest.is_empty(), "count must be 3 (K + 4)");
    Ok(Codeword::from_rows(rows.into())?)
}

pub(crate) fn rate_match(coded: &[i32], e: i32, rv: i32, filler: i32, n_cb: i32) -> Result<Answer> {
    let word = codeword(&bits(coded)?)?;
    let matcher = RateMatcher::new(word.size(), natural("filler", filler)?, limit("n_cb", n_cb)?)?;
    Ok(Answer::of(&matcher.select(&word, version(rv)?, natural("e", e)?)))
}

pub(crate) fn encode_transport(block: &[i32], g: i32, coding: Coding) -> Result<Answer> {
    Ok(Answer::of(&coding.format(block.len(), natural("g", g)?)?.encode(&bits(block)?)?))
}

pub(crate) fn scramble(coded: &[i32], c_init: i32) -> Result<Answer> {
    Ok(Answer::of(&blocks::scramble(&bits(coded)?, seed(c_init)?, 0)))
}

impl Model {
    pub(crate) fn modulate(&mut self, scrambled: &[i32], qm: i32) -> Result<Answer> {
        let symbols =
            self.chain.run(Modulate { bits: &bits(scrambled)?, modulation: modulation(qm)? })?;
        Ok(Answer::of_signal(&symbols))
    }
}
