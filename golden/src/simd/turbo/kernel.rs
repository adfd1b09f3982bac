//! A half-iteration on SIMD vectors: over whole sub-blocks, with a warm-up, or in sliding windows.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::arithmetic::SimdArithmetic;
use super::layout::Layout;
use super::pool::Pooled;
use super::rows::{BitOrder, Rows, Stacked, shuffled};
use super::step::Metrics;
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
    pub(super) boundaries: [BoundaryMetrics<'a, S, W>; 2],
    warm_up: usize,
    /// The sliding windows of a stripe, if the design has any.
    windows: Vec<Range<usize>>,
    /// The segments of the current half-iteration.
    segments: Vec<Segment<S, W>>,
    checkpoints: Pooled<Metrics<S, W>>,
    stack: Pooled<Stacked<S, W>>,
}

/// One constituent code's α and β at the boundaries of the sub-blocks within a stripe.
pub(super) struct BoundaryMetrics<'a, S: Simd, W: SimdArithmetic> {
    layout: &'a Layout,
    pub(super) alpha: Vec<Metrics<S, W>>,
    /// With sliding windows: the β that each last started from, and then that at the stripe's end.
    pub(super) beta: Vec<Metrics<S, W>>,
}

/// Rows that can be decoded independently: a sub-block or, with a warm-up, its first W rows, its
/// middle or its last W rows.
struct Segment<S: Simd, W: SimdArithmetic> {
    rows: Range<usize>,
    first_alpha: Metrics<S, W>,
    last_beta: Metrics<S, W>,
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
        let lanes = partition.lanes(layout.shape.size).count() / layout.shape.stripes;
        let (zero, rows) =
            (W::Vector::<S>::splat(simd, W::Element::default()), layout.shape.rows());
        let mut windows = partition.windows(layout.shape.size);
        windows.retain(|it| it.start < rows);
        let boundaries = |()| BoundaryMetrics {
            layout,
            alpha: vec![[zero; STATES]; lanes + 1],
            beta: vec![[zero; STATES]; lanes.max(windows.len()) + 1],
        };
        Self {
            simd,
            arithmetic,
            layout,
            streams: [(); 3].map(|()| Pooled::new(zero, rows)),
            inputs: Pooled::new(zero, rows),
            soft: Pooled::new(zero, rows),
            boundaries: [(); 2].map(boundaries),
            warm_up: partition.warm_up(layout.shape.size),
            windows,
            segments: Vec::new(),
            checkpoints: Pooled::new([zero; STATES], rows.div_ceil(arithmetic.window())),
            stack: Pooled::new(([zero; STATES], zero), arithmetic.window().max(partition.window)),
        }
    }

    #[inline(always)]
    pub(super) fn half_iteration<const NATURAL: bool>(&mut self) {
        let constituent = usize::from(!NATURAL);
        let mut rows = Rows::<S, W, NATURAL> {
            arithmetic: *self.arithmetic,
            order: BitOrder::new(self.layout),
            systematic: &self.streams[0],
            parities: &self.streams[1 + constituent],
            inputs: &mut self.inputs,
            soft: &mut self.soft,
        };
        let boundaries = &mut self.boundaries[constituent];
        if self.windows.is_empty() {
            boundaries.find_segments(&rows, self.warm_up, &mut self.segments);
            let Self { segments, checkpoints, stack, .. } = self;
            boundaries.decode_segments(&mut rows, segments, self.warm_up == 0, checkpoints, stack);
        } else {
            boundaries.decode_windows(&mut rows, &self.windows, &mut self.stack);
        }
    }
}

impl<S: Simd, W: SimdArithmetic> BoundaryMetrics<'_, S, W> {
    /// Storing α for a whole sub-block would cost more in cache misses than computing it twice. So
    /// the forward recursion saves one checkpoint per window of the arithmetic, from which α is
    /// recomputed during the backward recursion.
    #[inline(always)]
    fn decode_segments<const NATURAL: bool>(
        &mut self,
        rows: &mut Rows<S, W, NATURAL>,
        segments: &[Segment<S, W>],
        are_lanes: bool,
        checkpoints: &mut [Metrics<S, W>],
        stack: &mut [Stacked<S, W>],
    ) {
        let window = rows.arithmetic.window();
        for (lane, segment) in segments.iter().enumerate() {
            let Range { start, end } = segment.rows;
            let last = (end - start - 1) / window;
            checkpoints[0] = segment.first_alpha;
            for number in 0..last {
                let first = start + number * window;
                checkpoints[number + 1] = rows.forward(first..first + window, checkpoints[number]);
            }
            let mut beta = segment.last_beta;
            for number in (0..last + 1).rev() {
                let first = start + number * window;
                let stack = &mut stack[..window.min(end - first)];
                let alpha = rows.push(first, stack, checkpoints[number]);
                if are_lanes && number == last {
                    self.alpha[lane + 1] = alpha;
                }
                beta = rows.emit(first, stack, beta);
            }
            if are_lanes {
                self.beta[lane] = beta;
            }
        }
        if are_lanes {
            self.exchange_alpha();
            self.exchange_beta(self.beta[0]);
        }
    }

    /// A warm-up starts from this half-iteration's boundary metrics, so both recursions run ahead
    /// to compute those. On the way they record the metrics between each sub-block's segments.
    #[inline(always)]
    fn find_segments<const NATURAL: bool>(
        &mut self,
        rows: &Rows<S, W, NATURAL>,
        warm_up: usize,
        all: &mut Vec<Segment<S, W>>,
    ) {
        let lanes = self.alpha.len() - 1;
        let length = rows.parities.len() / lanes;
        all.clear();
        for lane in 0..lanes {
            let (first_alpha, last_beta) = (self.alpha[lane], self.beta[lane + 1]);
            let cuts = [0, warm_up, length - warm_up, length].map(|it| lane * length + it);
            for cuts in cuts.windows(2).filter(|it| it[0] < it[1]) {
                all.push(Segment { rows: cuts[0]..cuts[1], first_alpha, last_beta });
            }
        }
        if warm_up == 0 {
            return;
        }

        let parts = all.len() / lanes;
        for (lane, segments) in all.chunks_mut(parts).enumerate() {
            let (mut alpha, mut beta) = (segments[0].first_alpha, segments[0].last_beta);
            for segment in segments.iter_mut() {
                segment.first_alpha = alpha;
                for run in runs(&segment.rows, rows.arithmetic.window()) {
                    alpha = rows.forward(run, alpha);
                }
            }
            for segment in segments.iter_mut().rev() {
                segment.last_beta = beta;
                for run in runs(&segment.rows, rows.arithmetic.window()).rev() {
                    beta = rows.backward(run, beta);
                }
            }
            (self.alpha[lane + 1], self.beta[lane]) = (alpha, beta);
        }
        self.exchange_alpha();
        self.exchange_beta(self.beta[0]);
        for (lane, segments) in all.chunks_mut(parts).enumerate() {
            segments[0].first_alpha = self.alpha[lane];
            segments[parts - 1].last_beta = self.beta[lane + 1];
        }
    }

    /// Decodes in sliding `windows`. The acquisition run over each gives the start of the one before.
    #[inline(always)]
    fn decode_windows<const NATURAL: bool>(
        &mut self,
        rows: &mut Rows<S, W, NATURAL>,
        windows: &[Range<usize>],
        stack: &mut [Stacked<S, W>],
    ) {
        let (lanes, longest_run) = (self.alpha.len() - 1, rows.arithmetic.window());
        let (lane_windows, mut alpha) = (windows.len() / lanes, self.alpha[0]);
        for acquired in 0..windows.len() + 1 {
            let mut beta = self.beta[acquired];
            for run in windows.get(acquired).into_iter().flat_map(|it| runs(it, longest_run).rev())
            {
                beta = rows.backward(run, beta);
            }
            let Some(number) = acquired.checked_sub(1) else {
                self.exchange_beta(beta);
                continue;
            };
            self.beta[number] = beta;
            if number % lane_windows == 0 {
                std::mem::swap(&mut alpha, &mut self.alpha[number / lane_windows]);
            }
            let (first, stack) = (windows[number].start, &mut stack[..windows[number].len()]);
            for (run, stack) in stack.chunks_mut(longest_run).enumerate() {
                alpha = rows.push(first + run * longest_run, stack, alpha);
            }
            for (run, stack) in stack.chunks(longest_run).enumerate().rev() {
                beta = rows.emit(first + run * longest_run, stack, beta);
            }
        }
        self.alpha[lanes] = alpha;
        self.exchange_alpha();
    }

    /// Each stripe starts from the α that the stripe before it has reached, unless it starts a block.
    #[inline(always)]
    fn exchange_alpha(&mut self) {
        let (layout, reached) = (self.layout, self.alpha[self.alpha.len() - 1]);
        let is_first = self.is_stripe(0);
        for (metric, reached) in self.alpha[0].iter_mut().zip(reached) {
            let moved = shuffled(reached, &layout.from_previous, layout.shape.span());
            *metric = is_first.select(*metric, moved);
        }
    }

    /// Each stripe ends in the β that the stripe after it has `reached`, unless it ends a block.
    #[inline(always)]
    fn exchange_beta(&mut self, reached: Metrics<S, W>) {
        let (layout, last) = (self.layout, self.beta.len() - 1);
        let is_last = self.is_stripe(layout.shape.stripes - 1);
        for (metric, reached) in self.beta[last].iter_mut().zip(reached) {
            let moved = shuffled(reached, &layout.from_next, layout.shape.span());
            *metric = is_last.select(*metric, moved);
        }
    }

    #[inline(always)]
    fn is_stripe(&self, stripe: usize) -> <W::Vector<S> as SimdBase<S>>::Mask {
        SimdMask::from_bitmask(self.alpha[0][0].token(), self.layout.shape.stripe_mask(stripe))
    }
}

/// `rows` in runs of at most `longest`.
#[inline(always)]
fn runs(
    rows: &Range<usize>,
    longest: usize,
) -> impl DoubleEndedIterator<Item = Range<usize>> + use<> {
    let end = rows.end;
    rows.clone().step_by(longest).map(move |first| first..end.min(first + longest))
}
