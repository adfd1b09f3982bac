//! Scheduling of code blocks: each enters a free slot of the vector, and leaves once it is decoded.

use fearless_simd::prelude::*;

use super::arithmetic::SimdArithmetic;
use super::crc::crc_pass_mask;
use super::kernel::DecoderState;
use super::layout::Layout;
use super::step::BranchMetrics;
use super::transpose::{Tile, convert};
use crate::fec::Crc;
use crate::fec::turbo::{Codeword, Decoded, Partition, STATES, StopRule, is_good, tail};

/// Decodes `blocks`, which have the layout's size.
#[inline(always)]
pub(super) fn decode<S: Simd, W: SimdArithmetic>(
    simd: S,
    arithmetic: &W,
    (layout, partition): (&Layout, Partition),
    blocks: &[Codeword<W::Soft>],
    stop: StopRule,
) -> Vec<Decoded<W::Soft>> {
    let mut memory = DecoderState::new(simd, arithmetic, layout, partition);
    let mut tile = Tile::new(memory.inputs[0]);
    // Each slot's block, and the iterations that it has had.
    let mut slots = vec![None::<(usize, u32)>; W::Vector::<S>::LEN / layout.shape.stripes];
    let (mut waiting, mut results) = (0..blocks.len(), vec![None; blocks.len()]);
    loop {
        let free = slots.iter_mut().enumerate().filter(|(_, slot)| slot.is_none());
        let entering: Vec<_> = free
            .zip(&mut waiting)
            .map(|((slot, it), block)| (slot, &blocks[it.insert((block, 0)).0]))
            .collect();
        if !entering.is_empty() {
            memory.load(&entering, &mut tile);
        }
        if slots.iter().all(Option::is_none) {
            return results.into_iter().flatten().collect();
        }
        memory.half_iteration::<false>();
        memory.half_iteration::<true>();
        slots.iter_mut().flatten().for_each(|(_, iterations)| *iterations += 1);

        let may_end =
            slots.iter().flatten().any(|&(_, iterations)| stop.is_met(iterations, Some(true)));
        let good = match stop.crc {
            Some(crc) if may_end => Some(memory.good_blocks(crc)),
            _ => None,
        };
        let (mut leaving, mut ends) = (Vec::new(), Vec::new());
        for (number, slot) in slots.iter_mut().enumerate() {
            let crc_ok = good.map(|good| good >> number & 1 == 1);
            if let Some((block, iterations)) =
                slot.take_if(|(_, iterations)| stop.is_met(*iterations, crc_ok))
            {
                leaving.push((number, vec![W::Soft::default(); layout.shape.size.bits()]));
                ends.push((block, iterations, crc_ok));
            }
        }
        if !leaving.is_empty() {
            memory.unload(&mut leaving, &mut tile);
        }
        for ((_, soft), (block, iterations, crc_ok)) in leaving.into_iter().zip(ends) {
            let mut bits = vec![false; soft.len()];
            convert(&soft, &mut bits, soft.len(), |value| value < W::Soft::default());
            results[block] = Some(Decoded { bits, soft, iterations, crc_ok });
        }
    }
}

impl<S: Simd, W: SimdArithmetic> DecoderState<'_, S, W> {
    /// A mask of a slot's SIMD lanes.
    #[inline(always)]
    fn slot_mask(&self, slot: usize) -> u64 {
        let stripes = self.layout.shape.stripes;
        (u64::MAX >> (64 - stripes)) << (slot * stripes)
    }

    #[inline(always)]
    fn mask(&self, bits: u64) -> <W::Vector<S> as SimdBase<S>>::Mask {
        SimdMask::from_bitmask(self.simd, bits)
    }

    /// Puts each block into its slot, and leaves the other slots as they are.
    #[inline(always)]
    fn load(&mut self, entering: &[(usize, &Codeword<W::Soft>)], tile: &mut Tile<W::Vector<S>>) {
        let (arithmetic, length, rows, stripes) = (
            self.arithmetic,
            W::Vector::<S>::LEN,
            self.layout.shape.rows(),
            self.layout.shape.stripes,
        );
        let readers: Vec<_> = entering.iter().map(|(_, block)| arithmetic.reader(block)).collect();
        let new = entering.iter().fold(0, |mask, &(slot, _)| mask | self.slot_mask(slot));
        let is_new = self.mask(new);
        let [d0, d1, d2] = &mut self.streams;
        let (streams, inputs) = ([&mut d0[..], &mut d1[..], &mut d2[..]], &mut self.inputs[..]);
        let (mut row, mut stream) = (0, 0);
        for first in (0..3 * rows).step_by(length) {
            for (&(slot, block), &reader) in entering.iter().zip(&readers) {
                for (stripe, vector) in
                    tile.vectors()[slot * stripes..][..stripes].iter_mut().enumerate()
                {
                    convert(
                        &block.values()[3 * stripe * rows + first..],
                        vector.as_mut_slice(),
                        length,
                        reader,
                    );
                }
            }
            for &vector in tile.transposed().iter().take(3 * rows - first) {
                streams[stream][row] = is_new.select(vector, streams[stream][row]);
                if stream == 0 {
                    inputs[row] = is_new.select(vector, inputs[row]);
                }
                (row, stream) = if stream == 2 { (row + 1, 0) } else { (row, stream + 1) };
            }
        }

        let [possible, impossible] = arithmetic.start();
        let (possible, impossible) = (
            W::Vector::<S>::splat(self.simd, possible),
            W::Vector::<S>::splat(self.simd, impossible),
        );
        let is_first = self.mask(new & self.layout.shape.stripe_mask(0));
        let is_last = self.mask(new & self.layout.shape.stripe_mask(stripes - 1));
        for (constituent, boundaries) in self.boundaries.iter_mut().enumerate() {
            let mut end = [possible; STATES];
            for step in (0..3).rev() {
                let mut pair = [W::Vector::<S>::splat(self.simd, W::Element::default()); 2];
                for (&(slot, block), reader) in entering.iter().zip(&readers) {
                    for (vector, soft) in pair.iter_mut().zip(tail(block.rows(), constituent)[step])
                    {
                        vector[(slot + 1) * stripes - 1] = reader(soft);
                    }
                }
                end = BranchMetrics::<S, W>::new(pair[0], pair[1]).tail_beta(arithmetic, end);
            }
            for metric in boundaries.alpha.iter_mut().chain(&mut boundaries.beta).flatten() {
                *metric = is_new.select(possible, *metric);
            }
            for metric in &mut boundaries.alpha[0][1..] {
                *metric = is_first.select(impossible, *metric);
            }
            for (metric, end) in boundaries.beta.iter_mut().rev().flatten().zip(end) {
                *metric = is_last.select(end, *metric);
            }
        }
    }

    /// Fills in the soft output of each slot that is leaving.
    #[inline(always)]
    fn unload(&self, leaving: &mut [(usize, Vec<W::Soft>)], tile: &mut Tile<W::Vector<S>>) {
        let (length, rows, stripes) =
            (W::Vector::<S>::LEN, self.layout.shape.rows(), self.layout.shape.stripes);
        let arithmetic = *self.arithmetic;
        for (number, vectors) in self.soft.chunks(length).enumerate() {
            tile.vectors()[..vectors.len()].copy_from_slice(vectors);
            let runs = tile.transposed();
            for (slot, soft) in &mut *leaving {
                for (run, soft) in runs[*slot * stripes..].iter().zip(soft.chunks_exact_mut(rows)) {
                    convert(run.as_slice(), &mut soft[number * length..], length, |llr| {
                        arithmetic.soft(llr)
                    });
                }
            }
        }
    }

    /// A mask of the slots whose blocks are good.
    #[inline(always)]
    fn good_blocks(&self, crc: Crc) -> u64 {
        let (mut decisions, mut ones, mut ties) = (vec![0; self.soft.len()], 0, 0);
        for (decision, soft) in decisions.iter_mut().zip(&*self.soft) {
            *decision = soft.simd_lt(W::Element::default()).to_bitmask();
            ones |= *decision;
            ties |= soft.simd_eq(W::Element::default()).to_bitmask();
        }
        let elements = W::Vector::<S>::LEN;
        let passing = crc_pass_mask(crc, self.layout, &mut decisions, elements);
        (0..elements / self.layout.shape.stripes).fold(0, |good, slot| {
            let has = |mask: u64| mask & self.slot_mask(slot) != 0;
            good | u64::from(is_good(passing >> slot & 1 == 1, has(ones), has(ties))) << slot
        })
    }
}
