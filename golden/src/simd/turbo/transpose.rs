//! Transposition between consecutive values and vectors that hold one value per stripe.

use fearless_simd::prelude::*;

use super::layout::MAX_VECTOR_BYTES;

/// A square matrix: as many vectors as each has SIMD lanes.
pub(super) struct Tile<V> {
    vectors: [V; MAX_VECTOR_BYTES],
    spare: [V; MAX_VECTOR_BYTES],
}

impl<V> Tile<V> {
    #[inline(always)]
    pub(super) fn new<S: Simd>(filling: V) -> Self
    where
        V: SimdBase<S>,
    {
        Self { vectors: [filling; MAX_VECTOR_BYTES], spare: [filling; MAX_VECTOR_BYTES] }
    }

    #[inline(always)]
    pub(super) fn vectors<S: Simd>(&mut self) -> &mut [V]
    where
        V: SimdBase<S>,
    {
        &mut self.vectors[..V::LEN]
    }

    /// Each perfect shuffle rotates the bits of an element's index by one place.
    #[inline(always)]
    pub(super) fn transposed<S: Simd>(&mut self) -> &[V]
    where
        V: SimdBase<S>,
    {
        let (mut from, mut to) = (&mut self.vectors, &mut self.spare);
        // Two shuffles per pass halve the memory traffic.
        for _ in 0..V::LEN.ilog2() / 2 {
            for (n, to) in to.as_chunks_mut::<4>().0[..V::LEN / 4].iter_mut().enumerate() {
                let (a, b) = from[n].interleave(from[n + V::LEN / 2]);
                let (c, d) = from[n + V::LEN / 4].interleave(from[n + 3 * V::LEN / 4]);
                ((to[0], to[1]), (to[2], to[3])) = (a.interleave(c), b.interleave(d));
            }
            std::mem::swap(&mut from, &mut to);
        }
        if V::LEN.ilog2() % 2 == 1 {
            for pair in 0..V::LEN / 2 {
                (to[2 * pair], to[2 * pair + 1]) = from[pair].interleave(from[pair + V::LEN / 2]);
            }
            from = to;
        }
        &from[..V::LEN]
    }
}

/// Converts up to `length` values of `from` into `to`. The full-length case has a constant trip
/// count, so it vectorises.
#[inline(always)]
pub(super) fn convert<A: Copy, B>(
    from: &[A],
    to: &mut [B],
    length: usize,
    convert: impl Fn(A) -> B,
) {
    if length <= MAX_VECTOR_BYTES && from.len() >= length && to.len() >= length {
        // The compiler cannot prove that `from` and `to` do not alias, but it can for a local copy.
        let mut run = [from[0]; MAX_VECTOR_BYTES];
        run[..length].copy_from_slice(&from[..length]);
        for (to, &from) in to[..length].iter_mut().zip(&run) {
            *to = convert(from);
        }
    } else {
        for (to, &from) in to.iter_mut().zip(from) {
            *to = convert(from);
        }
    }
}
