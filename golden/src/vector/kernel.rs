//! The decoding loops on vectors.
//!
//! Everything here is inlined into the function that enables the instruction set, so the hot loops
//! use no closures that hold vectors.

use fearless_simd::prelude::*;

use super::layout::{Layout, Shuffle};
use super::pool::Pooled;
use super::step::{Metrics, Step};
use super::words::Words;
use crate::trellis::STATES;

/// The blocks that are being decoded, row by row, and what is remembered of them.
pub(super) struct Memory<'a, S: Simd, W: Words> {
    pub(super) simd: S,
    pub(super) words: &'a W,
    pub(super) layout: &'a Layout,
    /// d0, d1 and d2.
    pub(super) streams: [Pooled<W::Vector<S>>; 3],
    /// d0 plus the latest extrinsics.
    pub(super) inputs: Pooled<W::Vector<S>>,
    pub(super) soft: Pooled<W::Vector<S>>,
    /// By constituent.
    pub(super) edges: [Edges<S, W>; 2],
    /// α at the start of each window of a lane.
    checkpoints: Pooled<Metrics<S, W>>,
    /// For each row of a window: α, and Ls + La.
    stack: Pooled<(Metrics<S, W>, W::Vector<S>)>,
}

/// One constituent's α and β at the edges of a stripe's lanes, which it takes one after another.
pub(super) struct Edges<S: Simd, W: Words> {
    pub(super) alpha: Vec<Metrics<S, W>>,
    pub(super) beta: Vec<Metrics<S, W>>,
}

#[inline(always)]
fn shuffled<S: Simd, V: SimdBase<S>>(vector: V, shuffle: &Shuffle) -> V {
    vector.swizzle_dyn(V::ByteVector::from_slice(vector.token(), &shuffle[..V::ByteVector::LEN]))
}

impl<'a, S: Simd, W: Words> Memory<'a, S, W> {
    /// For blocks on `lanes` lanes. Elements without a block hold old words, which is harmless.
    #[inline(always)]
    pub(super) fn new(simd: S, words: &'a W, layout: &'a Layout, lanes: usize) -> Self {
        let (zero, rows) = (W::Vector::<S>::splat(simd, W::Word::default()), layout.shape.rows());
        let edges = || vec![[zero; STATES]; lanes / layout.shape.stripes + 1];
        Self {
            simd,
            words,
            layout,
            streams: [(); 3].map(|()| Pooled::new(zero, rows)),
            inputs: Pooled::new(zero, rows),
            soft: Pooled::new(zero, rows),
            edges: [(); 2].map(|()| Edges { alpha: edges(), beta: edges() }),
            checkpoints: Pooled::new([zero; STATES], rows.div_ceil(words.window())),
            stack: Pooled::new(([zero; STATES], zero), words.window()),
        }
    }

    /// A mask of each block's stripe number `stripe`.
    #[inline(always)]
    pub(super) fn stripe_mask(&self, stripe: usize) -> u64 {
        (u64::MAX / (u64::MAX >> (64 - self.layout.shape.stripes))) << stripe
    }

    /// Storing α for a whole lane would take more time in the caches than computing it twice. So
    /// the forward pass keeps a checkpoint for each window, and the backward pass goes on from those.
    #[inline(always)]
    pub(super) fn half_iteration<const NATURAL: bool>(&mut self) {
        let (words, window, constituent) = (self.words, self.words.window(), usize::from(!NATURAL));
        let order = Order::<NATURAL>(self.layout);
        let (Edges { alpha: alphas, beta: betas }, [systematic, first, second]) =
            (&mut self.edges[constituent], &self.streams);
        let (systematic, parities) =
            (&systematic[..], if NATURAL { &first[..] } else { &second[..] });
        let (inputs, soft) = (&mut self.inputs[..], &mut self.soft[..]);
        let lanes = alphas.len() - 1;
        let (rows, mut next_first_alpha) = (parities.len() / lanes, alphas[0]);
        for lane in 0..lanes {
            let (start, windows) = (lane * rows, rows.div_ceil(window));
            let mut alpha = words.after_window::<S>(next_first_alpha);
            for (number, checkpoint) in self.checkpoints[..windows - 1].iter_mut().enumerate() {
                *checkpoint = alpha;
                let first = start + number * window;
                for (row, &parity) in (first..).zip(&parities[first..][..window]) {
                    alpha = Step::<S, W>::new(order.read(inputs, row), parity).alpha(words, alpha);
                }
                alpha = words.after_window::<S>(alpha);
            }
            self.checkpoints[windows - 1] = alpha;

            let mut beta = betas[lane + 1];
            for number in (0..windows).rev() {
                let first = start + number * window;
                let parities = &parities[first..(first + window).min(start + rows)];
                let (stack, mut alpha) =
                    (&mut self.stack[..parities.len()], self.checkpoints[number]);
                for (row, (entry, &parity)) in (first..).zip(stack.iter_mut().zip(parities)) {
                    *entry = (alpha, order.read(inputs, row));
                    alpha = Step::<S, W>::new(entry.1, parity).alpha(words, alpha);
                }
                if number == windows - 1 {
                    next_first_alpha = std::mem::replace(&mut alphas[lane + 1], alpha);
                }
                beta = words.after_window::<S>(beta);
                for (offset, ((alpha, input), &parity)) in
                    stack.iter().zip(parities).enumerate().rev()
                {
                    let step = Step::<S, W>::new(*input, parity);
                    let unscaled = step.llr(alpha, &beta);
                    let (row, extrinsic) =
                        order.to_natural(first + offset, words.extrinsic::<S>(unscaled));
                    inputs[row] = systematic[row] + extrinsic;
                    if NATURAL {
                        soft[row] = W::add::<S>(step.input, unscaled);
                    }
                    beta = step.beta(words, beta);
                }
            }
            betas[lane] = beta;
        }
        self.pass_edges_on(constituent);
    }

    /// Each stripe will start from where its neighbours ended. A block's own ends stay.
    #[inline(always)]
    fn pass_edges_on(&mut self, constituent: usize) {
        let (layout, simd) = (self.layout, self.simd);
        let ends = [self.stripe_mask(0), self.stripe_mask(layout.shape.stripes - 1)];
        let is_first = <W::Vector<S> as SimdBase<S>>::Mask::from_bitmask(simd, ends[0]);
        let is_last = <W::Vector<S> as SimdBase<S>>::Mask::from_bitmask(simd, ends[1]);
        let Edges { alpha, beta } = &mut self.edges[constituent];
        let last = alpha.len() - 1;
        for state in 0..STATES {
            alpha[0][state] = is_first
                .select(alpha[0][state], shuffled(alpha[last][state], &layout.from_previous));
            beta[last][state] =
                is_last.select(beta[last][state], shuffled(beta[0][state], &layout.from_next));
        }
    }
}

/// The order in which one constituent takes the bits.
#[derive(Clone, Copy)]
struct Order<'a, const NATURAL: bool>(&'a Layout);

impl<const NATURAL: bool> Order<'_, NATURAL> {
    /// Its row number `row` of `natural`.
    #[inline(always)]
    fn read<S: Simd, V: SimdBase<S>>(self, natural: &[V], row: usize) -> V {
        if NATURAL {
            natural[row]
        } else {
            self.moved(row, natural[usize::from(self.0.sources[row].row)], 0)
        }
    }

    /// Where its row number `row` belongs in natural order, and `vector` as it lies there.
    #[inline(always)]
    fn to_natural<S: Simd, V: SimdBase<S>>(self, row: usize, vector: V) -> (usize, V) {
        if NATURAL {
            (row, vector)
        } else {
            (self.0.sources[row].row.into(), self.moved(row, vector, 1))
        }
    }

    #[inline(always)]
    fn moved<S: Simd, V: SimdBase<S>>(self, row: usize, vector: V, direction: usize) -> V {
        match self.0.shape.stripes {
            1 => vector,
            _ => shuffled(
                vector,
                &self.0.shuffles[usize::from(self.0.sources[row].shuffle)][direction],
            ),
        }
    }
}
