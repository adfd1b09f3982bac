//! The streaming FFT: decimation in frequency, as a pipeline of single-path delay-feedback (SDF)
//! stages computes it.
//!
//! Two radix-2 stages form a radix-2² butterfly, which needs no multiplier inside. After each
//! butterfly comes one twiddle factor and one rounding. The arrays are in Stockham order, which
//! changes no value.

use super::integer_math::{Q48, unit_circle};
use super::scaling::{ButterflyStage, butterfly_stages, unitary_gain};
use crate::fixed::{Datapath, Iq, Number, Operand, SimdVector, registers};

/// The constants of one size of transform.
pub(super) struct Sdf<N> {
    /// With each pair of radix-2 stages as one of radix 4.
    stages: Vec<ButterflyStage>,
    /// e^(-j2πn/N).
    twiddles: Vec<Iq<N>>,
    /// The last butterfly's twiddle factors are all 1, so its multiplier makes the transform unitary.
    gain: Iq<N>,
    /// e^(j2π/3), e^(j2π/5) and e^(j4π/5).
    roots: [Iq<N>; 3],
}

impl<N: Number> Sdf<N> {
    pub(super) fn new(path: &Datapath<N>, points: usize) -> Self {
        let single = butterfly_stages(&path.words, points);
        let (gain, gain_shift) =
            unitary_gain(&path.words, &single, Q48::ratio(1, points as i64).root().real());
        let mut stages: Vec<ButterflyStage> = Vec::new();
        for stage in single {
            match stages.last_mut().filter(|last| last.radix == 2 && stage.radix == 2) {
                Some(last) => *last = ButterflyStage { radix: 4, shift: last.shift + stage.shift },
                None => stages.push(stage),
            }
        }
        stages.last_mut().into_iter().for_each(|last| last.shift -= gain_shift);
        let circle = unit_circle(15);
        Self {
            stages,
            twiddles: unit_circle(points).iter().map(|it| path.constant_iq(it.conj())).collect(),
            gain: path.constant_iq(gain.into()),
            roots: [5, 3, 6].map(|n| path.constant_iq(circle[n])),
        }
    }

    /// The forward transform of `block`, in place. `previous` is as long, and is scratch space.
    #[inline(always)]
    pub(super) fn run<V: SimdVector<N>>(
        &self,
        path: &Datapath<N>,
        zero: V,
        [block, previous]: &mut [Vec<Iq<V>>; 2],
    ) {
        let (roots, mut stride) = (self.roots.map(|it| zero.filled_iq(it)), 1);
        let inner = |value| path.quantise_iq(value, registers::butterfly(path.words.fft));
        for &ButterflyStage { radix, shift } in &self.stages {
            std::mem::swap(previous, block);
            let buffers = (&previous[..], &mut block[..]);
            match radix {
                2 => self.stage(
                    path,
                    zero,
                    buffers,
                    (stride, shift),
                    #[inline(always)]
                    |[a, b]| [a + b, a - b],
                ),
                4 => self.stage(path, zero, buffers, (stride, shift), radix_4),
                3 => self.stage(
                    path,
                    zero,
                    buffers,
                    (stride, shift),
                    #[inline(always)]
                    |inputs| {
                        let [a, b, c] = radix_3(inputs, roots[0]);
                        [a, inner(b), inner(c)]
                    },
                ),
                _ => self.stage(
                    path,
                    zero,
                    buffers,
                    (stride, shift),
                    #[inline(always)]
                    |inputs| {
                        let [a, b, c, d, e] = radix_5(inputs, [roots[1], roots[2]]);
                        [a, inner(b), inner(c), inner(d), inner(e)]
                    },
                ),
            }
            stride *= radix;
        }
    }

    /// `stride` is the product of the earlier radices.
    #[inline(always)]
    fn stage<V: SimdVector<N>, const RADIX: usize>(
        &self,
        path: &Datapath<N>,
        zero: V,
        (inputs, outputs): (&[Iq<V>], &mut [Iq<V>]),
        (stride, shift): (usize, i32),
        butterfly: impl Fn([Iq<V>; RADIX]) -> [Iq<V>; RADIX],
    ) {
        let (span, format) = (inputs.len() / RADIX, path.words.fft);
        for (group, outputs) in outputs.chunks_mut(RADIX * stride).enumerate() {
            let mut twiddles = [zero.filled_iq(self.gain); RADIX];
            for (k, twiddle) in twiddles.iter_mut().enumerate().filter(|_| span > stride) {
                *twiddle = zero.filled_iq(self.twiddles[group * k * stride]);
            }
            for n in 0..stride {
                let mut legs = [Iq::new(zero, zero); RADIX];
                for (leg, value) in legs.iter_mut().enumerate() {
                    *value = inputs[leg * span + group * stride + n];
                }
                for (k, (&value, &twiddle)) in butterfly(legs).iter().zip(&twiddles).enumerate() {
                    outputs[k * stride + n] =
                        path.quantise_iq((value * twiddle).shifted(-shift), format);
                }
            }
        }
    }
}

#[inline(always)]
fn radix_4<V: Operand>([a, b, c, d]: [Iq<V>; 4]) -> [Iq<V>; 4] {
    let (even, odd, turned) = (a + c, b + d, (b - d).turned_back());
    [even + odd, a - c + turned, even - odd, a - c - turned]
}

#[inline(always)]
fn radix_3<V: Operand>([a, b, c]: [Iq<V>; 3], root: Iq<V>) -> [Iq<V>; 3] {
    let (real, turned) = (a - (b + c).shifted(-1), (b - c).scaled(root.im).turned_back());
    [a + b + c, real + turned, real - turned]
}

#[inline(always)]
fn radix_5<V: Operand>([a, b, c, d, e]: [Iq<V>; 5], [first, second]: [Iq<V>; 2]) -> [Iq<V>; 5] {
    let ([outer_sum, inner_sum], [outer, inner]) = ([b + e, c + d], [b - e, c - d]);
    let near = a + outer_sum.scaled(first.re) + inner_sum.scaled(second.re);
    let far = a + outer_sum.scaled(second.re) + inner_sum.scaled(first.re);
    let near_turned = (outer.scaled(first.im) + inner.scaled(second.im)).turned_back();
    let far_turned = (outer.scaled(second.im) - inner.scaled(first.im)).turned_back();
    [
        a + outer_sum + inner_sum,
        near + near_turned,
        far + far_turned,
        far - far_turned,
        near - near_turned,
    ]
}
