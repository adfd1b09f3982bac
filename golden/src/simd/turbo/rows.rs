//! The recursions over a run of rows, in natural or interleaved order.
//!
//! Everything here is inlined into the function that enables the instruction set, so the loops use
//! no closures that hold vectors. A call for each run would cost a tenth of the speed or more.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::arithmetic::SimdArithmetic;
use super::layout::{Layout, Shuffle, ShuffleSpan, Source};
use super::step::{BranchMetrics, Metrics};

/// A row's α, and its Ls + La.
pub(super) type Stacked<S, W> = (Metrics<S, W>, <W as SimdArithmetic>::Vector<S>);

/// What one half-iteration reads and writes. Its methods normalise once, so none may be given more
/// rows than the arithmetic's window.
pub(super) struct Rows<'a, S: Simd, W: SimdArithmetic, const NATURAL: bool> {
    pub(super) arithmetic: W,
    pub(super) order: BitOrder<'a, NATURAL>,
    pub(super) systematic: &'a [W::Vector<S>],
    pub(super) parities: &'a [W::Vector<S>],
    /// Ls + La.
    pub(super) inputs: &'a mut [W::Vector<S>],
    pub(super) soft: &'a mut [W::Vector<S>],
}

impl<S: Simd, W: SimdArithmetic, const NATURAL: bool> Rows<'_, S, W, NATURAL> {
    /// α after `rows`.
    #[inline(always)]
    pub(super) fn forward(&self, rows: Range<usize>, alpha: Metrics<S, W>) -> Metrics<S, W> {
        let (arithmetic, order, inputs) = (self.arithmetic, self.order, &*self.inputs);
        let mut alpha = arithmetic.normalise_per_window::<S>(alpha);
        for (row, &parity) in rows.clone().zip(&self.parities[rows]) {
            let step = BranchMetrics::<S, W>::new(order.read(inputs, row), parity);
            alpha = step.alpha(&arithmetic, alpha);
        }
        alpha
    }

    /// β before `rows`.
    #[inline(always)]
    pub(super) fn backward(&self, rows: Range<usize>, beta: Metrics<S, W>) -> Metrics<S, W> {
        let (arithmetic, order, inputs) = (self.arithmetic, self.order, &*self.inputs);
        let mut beta = arithmetic.normalise_per_window::<S>(beta);
        for (row, &parity) in rows.clone().zip(&self.parities[rows]).rev() {
            let step = BranchMetrics::<S, W>::new(order.read(inputs, row), parity);
            beta = step.beta(&arithmetic, beta);
        }
        beta
    }

    /// `forward` from row `first`, which fills `stack`.
    #[inline(always)]
    pub(super) fn push(
        &self,
        first: usize,
        stack: &mut [Stacked<S, W>],
        alpha: Metrics<S, W>,
    ) -> Metrics<S, W> {
        let (arithmetic, order, inputs) = (self.arithmetic, self.order, &*self.inputs);
        let parities = &self.parities[first..first + stack.len()];
        let mut alpha = arithmetic.normalise_per_window::<S>(alpha);
        for (row, (entry, &parity)) in (first..).zip(stack.iter_mut().zip(parities)) {
            let step = BranchMetrics::<S, W>::new(order.read(inputs, row), parity);
            *entry = (alpha, step.input);
            alpha = step.alpha(&arithmetic, alpha);
        }
        alpha
    }

    /// `backward` over the rows that `push` has stacked, which writes their LLRs.
    #[inline(always)]
    pub(super) fn emit(
        &mut self,
        first: usize,
        stack: &[Stacked<S, W>],
        beta: Metrics<S, W>,
    ) -> Metrics<S, W> {
        let (arithmetic, order, systematic) = (self.arithmetic, self.order, self.systematic);
        let (inputs, soft) = (&mut *self.inputs, &mut *self.soft);
        let rows = stack.iter().zip(&self.parities[first..first + stack.len()]);
        let mut beta = arithmetic.normalise_per_window::<S>(beta);
        for (offset, ((alpha, input), &parity)) in rows.enumerate().rev() {
            let step = BranchMetrics::<S, W>::new(*input, parity);
            let unscaled = step.llr(alpha, &beta);
            let (row, extrinsic) =
                order.to_natural(first + offset, arithmetic.extrinsic::<S>(unscaled));
            inputs[row] = systematic[row] + extrinsic;
            if NATURAL {
                soft[row] = W::add::<S>(step.input, unscaled);
            }
            beta = step.beta(&arithmetic, beta);
        }
        beta
    }
}

#[inline(always)]
pub(super) fn shuffled<S: Simd, V: SimdBase<S>>(
    vector: V,
    shuffle: &Shuffle,
    span: ShuffleSpan,
) -> V {
    let bytes = V::ByteVector::from_slice(vector.token(), &shuffle[..V::ByteVector::LEN]);
    match span {
        ShuffleSpan::None => vector,
        ShuffleSpan::SixteenBytes => vector.swizzle_dyn_within_blocks(bytes),
        ShuffleSpan::Vector => vector.swizzle_dyn(bytes),
    }
}

/// The order in which a SISO decoder reads the bits: natural or interleaved.
#[derive(Clone, Copy)]
pub(super) struct BitOrder<'a, const NATURAL: bool> {
    sources: &'a [Source],
    shuffles: &'a [[Shuffle; 2]],
    span: ShuffleSpan,
}

impl<'a, const NATURAL: bool> BitOrder<'a, NATURAL> {
    #[inline(always)]
    pub(super) fn new(layout: &'a Layout) -> Self {
        Self { sources: &layout.sources, shuffles: &layout.shuffles, span: layout.shape.span() }
    }

    /// Interleaves: row `row` in this order, gathered from `natural`.
    #[inline(always)]
    fn read<S: Simd, V: SimdBase<S>>(self, natural: &[V], row: usize) -> V {
        if NATURAL {
            return natural[row];
        }
        let source = self.sources[row];
        self.moved(source, natural[usize::from(source.row)], 0)
    }

    /// Deinterleaves: the natural-order row of row `row`, and `vector` permuted for it.
    #[inline(always)]
    fn to_natural<S: Simd, V: SimdBase<S>>(self, row: usize, vector: V) -> (usize, V) {
        if NATURAL {
            return (row, vector);
        }
        let source = self.sources[row];
        (source.row.into(), self.moved(source, vector, 1))
    }

    #[inline(always)]
    fn moved<S: Simd, V: SimdBase<S>>(self, source: Source, vector: V, direction: usize) -> V {
        shuffled(vector, &self.shuffles[usize::from(source.shuffle)][direction], self.span)
    }
}
