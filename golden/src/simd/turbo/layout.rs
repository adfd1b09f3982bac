//! The mapping of a code block's bits to SIMD lanes.
//!
//! A block is cut into equal stripes, one per SIMD lane, and a vector holds as many blocks as fit.
//! The QPP interleaver is contention-free for any such cut, so it maps a whole row to another row
//! and permutes that row's stripes.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::fec::Crc;
use crate::fec::turbo::BlockSize;

/// The bytes of the longest vector.
pub(super) const MAX_VECTOR_BYTES: usize = 64;
/// The size of each thread's cache of layouts.
const MAX_CACHED_LAYOUTS: usize = 32;

/// For each byte of a vector, the byte that it is taken from.
pub(super) type Shuffle = [u8; MAX_VECTOR_BYTES];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    pub(super) size: BlockSize,
    pub(super) stripes: usize,
    pub(super) element_bytes: usize,
}

/// How far a shuffle moves an element. Within 16 bytes it is one instruction on every instruction
/// set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ShuffleSpan {
    None,
    SixteenBytes,
    Vector,
}

impl Shape {
    pub(super) fn span(self) -> ShuffleSpan {
        match self.stripes * self.element_bytes {
            _ if self.stripes == 1 => ShuffleSpan::None,
            ..=16 => ShuffleSpan::SixteenBytes,
            _ => ShuffleSpan::Vector,
        }
    }

    pub(super) fn rows(self) -> usize {
        self.size.bits() / self.stripes
    }

    /// A mask of the SIMD lanes that hold stripe number `stripe` of any block.
    #[inline(always)]
    pub(super) fn stripe_mask(self, stripe: usize) -> u64 {
        (u64::MAX / (u64::MAX >> (64 - self.stripes))) << stripe
    }

    /// The shuffle that gives each block's stripe number n the stripe `source(n)`.
    fn shuffle(self, source: impl Fn(usize) -> usize) -> Shuffle {
        std::array::from_fn(|byte| {
            let (element, within) = (byte / self.element_bytes, byte % self.element_bytes);
            let stripe = element % self.stripes;
            let from = (element - stripe + source(stripe)) * self.element_bytes + within;
            (if self.span() == ShuffleSpan::Vector { from } else { from % 16 }) as u8
        })
    }
}

/// One row of the interleaved order.
#[derive(Clone, Copy)]
pub(super) struct Source {
    /// The row of the natural order that has its bits.
    pub(super) row: u16,
    /// Which of the layout's `shuffles` goes with it.
    pub(super) shuffle: u16,
}

pub(super) struct Layout {
    pub(super) shape: Shape,
    pub(super) sources: Vec<Source>,
    /// Into the interleaved order, and back.
    pub(super) shuffles: Vec<[Shuffle; 2]>,
    /// The shuffles that give each stripe the value of the previous stripe, and of the next.
    pub(super) from_previous: Shuffle,
    pub(super) from_next: Shuffle,
    /// Cached by CRC polynomial.
    remainders: RefCell<BTreeMap<u32, Rc<[u32]>>>,
}

impl Layout {
    pub(super) fn of(shape: Shape) -> Rc<Self> {
        thread_local! {
            static CACHE: RefCell<BTreeMap<Shape, Rc<Layout>>> = RefCell::default();
        }
        CACHE.with_borrow_mut(|cache| {
            if cache.len() == MAX_CACHED_LAYOUTS && !cache.contains_key(&shape) {
                cache.clear();
            }
            cache.entry(shape).or_insert_with(|| Rc::new(Self::new(shape))).clone()
        })
    }

    fn new(shape: Shape) -> Self {
        let (rows, stripes, order): (_, _, Vec<_>) =
            (shape.rows(), shape.stripes, shape.size.qpp().indices().collect());
        let (mut shuffles, mut known) = (Vec::new(), BTreeMap::new());
        let source = |row: usize| {
            let from: Vec<_> = order[row..].iter().step_by(rows).map(|bit| bit / rows).collect();
            let shuffle = *known.entry(from).or_insert_with_key(|from| {
                let back = |stripe| {
                    from.iter().position(|&it| it == stripe).expect("no two stripes collide")
                };
                shuffles.push([shape.shuffle(|stripe| from[stripe]), shape.shuffle(back)]);
                shuffles.len() as u16 - 1
            });
            Source { row: (order[row] % rows) as u16, shuffle }
        };
        Self {
            shape,
            sources: (0..rows).map(source).collect(),
            shuffles,
            from_previous: shape.shuffle(|stripe| stripe.saturating_sub(1)),
            from_next: shape.shuffle(|stripe| (stripe + 1).min(stripes - 1)),
            remainders: RefCell::default(),
        }
    }

    /// D^n mod g(D) for n = 0 to K - 1: the CRC remainder of a single 1, n bits from the block's
    /// end.
    pub(super) fn remainders(&self, crc: Crc) -> Rc<[u32]> {
        let times_d = |&power: &u32| Some((power << 1).min(power << 1 ^ crc.polynomial()));
        let powers =
            || std::iter::successors(Some(1), times_d).take(self.shape.size.bits()).collect();
        self.remainders.borrow_mut().entry(crc.polynomial()).or_insert_with(powers).clone()
    }
}
