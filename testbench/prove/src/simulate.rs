//! Random simulation of a miter, 64 traces at a time.

use crate::aig::{Lit, Node};
use crate::environment::Choice;
use crate::miter::Miter;

/// For each cycle, the values of some inputs, by their numbers.
pub(crate) type Trace = Vec<Vec<(usize, bool)>>;

/// SplitMix64, with a fixed seed so that verdicts repeat.
struct Random(u64);

impl Random {
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// Each bit is set once in 2 to the power `rarity` times.
    fn rare(&mut self, rarity: usize) -> u64 {
        (0..rarity).fold(u64::MAX, |all, _| all & self.bits())
    }

    /// The traces differ in bias, to reach both extreme values and long runs.
    fn choose(&mut self, choice: Choice, cycle: usize) -> u64 {
        const SPARSE: u64 = 0x1111_1111_1111_1111;
        const DENSE: u64 = 0x2222_2222_2222_2222;
        match choice {
            Choice::Reset => self.rare(4) & 0xff | self.rare(7) & 0xff00,
            Choice::Handshake => self.bits() | 0xf0f0_f0f0_f0f0_f0f0 & !self.rare(3),
            Choice::InitialState if cycle > 0 => 0,
            Choice::Data | Choice::InitialState => {
                let rare = self.rare(2);
                (self.bits() & (rare | !SPARSE)) | DENSE & !rare
            }
        }
    }
}

/// Plays `prefix`, then random inputs for `cycles` more. Returns the first cycle, counted from 1, in
/// which an output differs. If there is none, it returns which bits of state have diverged.
pub(crate) fn simulate(miter: &Miter, prefix: &Trace, cycles: usize) -> Result<Vec<bool>, usize> {
    let (nodes, mut random) = (&miter.aig.nodes, Random(prefix.len() as u64));
    let read =
        |values: &[u64], lit: Lit| values[lit.node()] ^ u64::from(lit.is_inverted()).wrapping_neg();
    let latch = |(n, node): (usize, &Node)| {
        if let Node::Latch(next) = node { Some((n, *next)) } else { None }
    };
    let latches: Vec<_> = nodes.iter().enumerate().filter_map(latch).collect();
    let mut values = vec![0; nodes.len()];
    let mut diverged = vec![false; miter.diverges.len()];
    for cycle in 0..prefix.len() + cycles {
        let mut inputs: Vec<_> =
            miter.aig.inputs.iter().map(|&it| random.choose(it, cycle)).collect();
        for &(input, value) in prefix.get(cycle).into_iter().flatten() {
            inputs[input] = u64::from(value).wrapping_neg();
        }
        for (n, node) in nodes.iter().enumerate() {
            match *node {
                Node::And(a, b) => values[n] = read(&values, a) & read(&values, b),
                Node::Input(input) => values[n] = inputs[input as usize],
                Node::False | Node::Latch(_) => {}
            }
        }
        if read(&values, miter.mismatch) != 0 {
            return Err(cycle + 1);
        }
        for (diverged, &lit) in diverged.iter_mut().zip(&miter.diverges) {
            *diverged |= read(&values, lit) != 0;
        }
        let next: Vec<_> = latches.iter().map(|&(_, next)| read(&values, next)).collect();
        latches.iter().zip(next).for_each(|(&(n, _), value)| values[n] = value);
    }
    Ok(diverged)
}
