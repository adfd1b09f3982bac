//! The forward and backward recursions on SIMD vectors.
//!
//! Everything here is inlined into the function that enables the instruction set, so the hot loops
//! use no closures that hold vectors.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::arithmetic::SimdArithmetic;
use super::layout::{Layout, Shuffle, ShuffleSpan, Source};
use super::pool::Pooled;
use super::step::{BranchMetrics, Metrics};
use crate::fec::turbo::{Partition, STATES};

/// The LLRs and metrics of the blocks that are being decoded, one vector per row.
pub(super) struct DecoderState<'a, S: Simd, W: SimdArithmetic> {
    pub(super) simd: S,
    pub(super) arithmetic: &'a W,
    pub(super) layout: &'a Layout,
    /// d0, d1 and d2.
    pub(super) streams: [Pooled<W::Vector<S>>; 3],
    /// Ls + La: d0 plus the latest extrinsic LLRs.
    pub(super) inputs: Pooled<W::Vector<S>>,
    pub(super) soft: Pooled<W::Vector<S>>,
    /// Indexed by constituent code.
    pub(super) boundaries: [BoundaryMetrics<S, W>; 2],
    warm_up: usize,
    /// The segments of the current half-iteration.
    segments: Vec<Segment<S, W>>,
    /// α at the start of each window of a segment.
    checkpoints: Pooled<Metrics<S, W>>,
    /// For each row of a window: α, and Ls + La.
    stack: Pooled<(Metrics<S, W>, W::Vector<S>)>,
}

/// One constituent code's α and β at the boundaries of the sub-blocks within a stripe.
pub(super) struct BoundaryMetrics<S: Simd, W: SimdArithmetic> {
    pub(super) alpha: Vec<Metrics<S, W>>,
    pub(super) beta: Vec<Metrics<S, W>>,
}

/// Rows that can be decoded independently: a sub-block or, with a warm-up, its first W rows, its
/// middle or its last W rows.
struct Segment<S: Simd, W: SimdArithmetic> {
    rows: Range<usize>,
    first_alpha: Metrics<S, W>,
    last_beta: Metrics<S, W>,
}

#[inline(always)]
fn shuffled<S: Simd, V: SimdBase<S>>(vector: V, shuffle: &Shuffle, span: ShuffleSpan) -> V {
    let bytes = V::ByteVector::from_slice(vector.token(), &shuffle[..V::ByteVector::LEN]);
    match span {
        ShuffleSpan::None => vector,
        ShuffleSpan::SixteenBytes => vector.swizzle_dyn_within_blocks(bytes),
        ShuffleSpan::Vector => vector.swizzle_dyn(bytes),
    }
}

impl<'a, S: Simd, W: SimdArithmetic> DecoderState<'a, S, W> {
    /// Unused SIMD lanes hold stale values, which is harmless.
    #[inline(always)]
    pub(super) fn new(
        simd: S,
        arithmetic: &'a W,
        layout: &'a Layout,
        partition: Partition,
    ) -> Self {
        let lanes = partition.lanes(layout.shape.size).count();
        let (zero, rows) =
            (W::Vector::<S>::splat(simd, W::Element::default()), layout.shape.rows());
        let boundaries = || vec![[zero; STATES]; lanes / layout.shape.stripes + 1];
        Self {
            simd,
            arithmetic,
            layout,
            streams: [(); 3].map(|()| Pooled::new(zero, rows)),
            inputs: Pooled::new(zero, rows),
            soft: Pooled::new(zero, rows),
            boundaries: [(); 2]
                .map(|()| BoundaryMetrics { alpha: boundaries(), beta: boundaries() }),
            warm_up: partition.warm_up(layout.shape.size),
            segments: Vec::new(),
            checkpoints: Pooled::new([zero; STATES], rows.div_ceil(arithmetic.window())),
            stack: Pooled::new(([zero; STATES], zero), arithmetic.window()),
        }
    }

    /// A mask of the SIMD lanes that hold stripe number `stripe` of any block.
    #[inline(always)]
    pub(super) fn stripe_mask(&self, stripe: usize) -> u64 {
        (u64::MAX / (u64::MAX >> (64 - self.layout.shape.stripes))) << stripe
    }

    /// Storing α for a whole sub-block would cost more in cache misses than computing it twice. So
    /// the forward recursion saves one checkpoint per window, from which α is recomputed during the
    /// backward recursion.
    #[inline(always)]
    pub(super) fn half_iteration<const NATURAL: bool>(&mut self) {
        let (arithmetic, window, constituent) =
            (&{ *self.arithmetic }, self.arithmetic.window(), usize::from(!NATURAL));
        let order = BitOrder::<NATURAL>::new(self.layout);
        self.find_segments::<NATURAL>();
        let (BoundaryMetrics { alpha: alphas, beta: betas }, [systematic, first, second]) =
            (&mut self.boundaries[constituent], &self.streams);
        let (systematic, parities) =
            (&systematic[..], if NATURAL { &first[..] } else { &second[..] });
        let (inputs, soft) = (&mut self.inputs[..], &mut self.soft[..]);
        let segments_are_lanes = self.warm_up == 0;
        for (lane, segment) in self.segments.iter().enumerate() {
            let (start, rows) = (segment.rows.start, segment.rows.len());
            let windows = rows.div_ceil(window);
            let mut alpha = arithmetic.normalise_per_window::<S>(segment.first_alpha);
            for (number, checkpoint) in self.checkpoints[..windows - 1].iter_mut().enumerate() {
                *checkpoint = alpha;
                let first = start + number * window;
                for (row, &parity) in (first..).zip(&parities[first..][..window]) {
                    alpha = BranchMetrics::<S, W>::new(order.read(inputs, row), parity)
                        .alpha(arithmetic, alpha);
                }
                alpha = arithmetic.normalise_per_window::<S>(alpha);
            }
            self.checkpoints[windows - 1] = alpha;

            let mut beta = segment.last_beta;
            for number in (0..windows).rev() {
                let first = start + number * window;
                let parities = &parities[first..(first + window).min(start + rows)];
                let (stack, mut alpha) =
                    (&mut self.stack[..parities.len()], self.checkpoints[number]);
                for (row, (entry, &parity)) in (first..).zip(stack.iter_mut().zip(parities)) {
                    let step = BranchMetrics::<S, W>::new(order.read(inputs, row), parity);
                    *entry = (alpha, step.input);
                    alpha = step.alpha(arithmetic, alpha);
                }
                if segments_are_lanes && number == windows - 1 {
                    alphas[lane + 1] = alpha;
                }
                beta = arithmetic.normalise_per_window::<S>(beta);
                for (offset, ((alpha, input), &parity)) in
                    stack.iter().zip(parities).enumerate().rev()
                {
                    let step = BranchMetrics::<S, W>::new(*input, parity);
                    let unscaled = step.llr(alpha, &beta);
                    let (row, extrinsic) =
                        order.to_natural(first + offset, arithmetic.extrinsic::<S>(unscaled));
                    inputs[row] = systematic[row] + extrinsic;
                    if NATURAL {
                        soft[row] = W::add::<S>(step.input, unscaled);
                    }
                    beta = step.beta(arithmetic, beta);
                }
            }
            if segments_are_lanes {
                betas[lane] = beta;
            }
        }
        if segments_are_lanes {
            self.exchange_boundary_metrics(constituent);
        }
    }

    /// A warm-up starts from this half-iteration's boundary metrics, so both recursions run ahead
    /// to compute those. On the way they record the metrics between each sub-block's segments.
    #[inline(always)]
    fn find_segments<const NATURAL: bool>(&mut self) {
        let (arithmetic, constituent, warm_up) =
            (self.arithmetic, usize::from(!NATURAL), self.warm_up);
        let (order, parities) =
            (BitOrder::<NATURAL>::new(self.layout), &self.streams[1 + constituent][..]);
        let BoundaryMetrics { alpha: alphas, beta: betas } = &mut self.boundaries[constituent];
        let lanes = alphas.len() - 1;
        let rows = parities.len() / lanes;
        self.segments.clear();
        for lane in 0..lanes {
            let (first_alpha, last_beta) = (alphas[lane], betas[lane + 1]);
            for cuts in [0, warm_up, rows - warm_up, rows].windows(2).filter(|it| it[0] < it[1]) {
                let rows = lane * rows + cuts[0]..lane * rows + cuts[1];
                self.segments.push(Segment { rows, first_alpha, last_beta });
            }
        }
        if warm_up == 0 {
            return;
        }

        let parts = self.segments.len() / lanes;
        for (lane, segments) in self.segments.chunks_mut(parts).enumerate() {
            let (mut alpha, mut beta) = (segments[0].first_alpha, segments[0].last_beta);
            for segment in segments.iter_mut() {
                segment.first_alpha = alpha;
                for row in segment.rows.clone() {
                    let step =
                        BranchMetrics::<S, W>::new(order.read(&self.inputs, row), parities[row]);
                    alpha = step.alpha(arithmetic, arithmetic.normalise_per_window::<S>(alpha));
                }
            }
            for segment in segments.iter_mut().rev() {
                segment.last_beta = beta;
                for row in segment.rows.clone().rev() {
                    let step =
                        BranchMetrics::<S, W>::new(order.read(&self.inputs, row), parities[row]);
                    beta = step.beta(arithmetic, arithmetic.normalise_per_window::<S>(beta));
                }
            }
            (alphas[lane + 1], betas[lane]) = (alpha, beta);
        }
        self.exchange_boundary_metrics(constituent);
        let boundaries = &self.boundaries[constituent];
        for (lane, segments) in self.segments.chunks_mut(parts).enumerate() {
            segments[0].first_alpha = boundaries.alpha[lane];
            segments[parts - 1].last_beta = boundaries.beta[lane + 1];
        }
    }

    /// Passes each stripe's final metrics to its neighbours as their initial metrics. Those at the
    /// two ends of a code block stay unchanged.
    #[inline(always)]
    fn exchange_boundary_metrics(&mut self, constituent: usize) {
        let (layout, simd, span) = (self.layout, self.simd, self.layout.shape.span());
        let ends = [self.stripe_mask(0), self.stripe_mask(layout.shape.stripes - 1)];
        let is_first = <W::Vector<S> as SimdBase<S>>::Mask::from_bitmask(simd, ends[0]);
        let is_last = <W::Vector<S> as SimdBase<S>>::Mask::from_bitmask(simd, ends[1]);
        let BoundaryMetrics { alpha, beta } = &mut self.boundaries[constituent];
        let last = alpha.len() - 1;
        for state in 0..STATES {
            alpha[0][state] = is_first
                .select(alpha[0][state], shuffled(alpha[last][state], &layout.from_previous, span));
            beta[last][state] = is_last
                .select(beta[last][state], shuffled(beta[0][state], &layout.from_next, span));
        }
    }
}

/// The order in which a SISO decoder reads the bits: natural or interleaved.
#[derive(Clone, Copy)]
struct BitOrder<'a, const NATURAL: bool> {
    sources: &'a [Source],
    shuffles: &'a [[Shuffle; 2]],
    span: ShuffleSpan,
}

impl<'a, const NATURAL: bool> BitOrder<'a, NATURAL> {
    #[inline(always)]
    fn new(layout: &'a Layout) -> Self {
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
