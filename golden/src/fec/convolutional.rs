//! The tail-biting convolutional code and its rate matching, TS 36.212 §5.1.3.1 and §5.1.4.2.

use super::turbo::{COLUMNS, permuted_column};
use crate::fixed::{Datapath, Number, Signal};

const GENERATORS: [usize; 3] = [0o133, 0o171, 0o165];
/// Bit 5 of a state is the newest input.
const STATES: usize = 64;

/// The input index of each output of the sub-block interleaver.
pub(crate) fn subblock_order(length: usize) -> Vec<usize> {
    let rows = length.div_ceil(COLUMNS);
    // Table 5.1.4-2 is the turbo code's, with neighbouring columns exchanged.
    let place = |k: usize| (permuted_column(k / rows) ^ 1) + COLUMNS * (k % rows);
    (0..rows * COLUMNS).filter_map(|k| place(k).checked_sub(rows * COLUMNS - length)).collect()
}

/// For each bit that is sent, its index among the encoder's outputs, taken row by row.
pub fn circular_buffer(length: usize) -> impl Iterator<Item = usize> {
    let order = subblock_order(length);
    (0..3)
        .flat_map(|stream| order.iter().map(move |row| 3 * row + stream))
        .collect::<Vec<_>>()
        .into_iter()
        .cycle()
}

/// The three coded bits of a trellis step. Bit 6 of `register` is the input, and the rest is the
/// state.
fn outputs(register: usize) -> [bool; 3] {
    GENERATORS.map(|generator| (register & generator).count_ones() % 2 == 1)
}

/// `bits`, encoded and rate-matched to `length`.
pub fn convolutional_encode(bits: &[bool], length: usize) -> Vec<bool> {
    let advance = |register: usize, &bit: &bool| usize::from(bit) << 6 | register >> 1;
    let mut register = bits.iter().fold(0, advance);
    let mut coded = Vec::new();
    for bit in bits {
        register = advance(register, bit);
        coded.extend(outputs(register));
    }
    circular_buffer(bits.len()).take(length).map(|index| coded[index]).collect()
}

/// Rate de-matching and wrap-around Viterbi decoding. Returns the combined LLRs, and the decoded
/// bits unless all LLRs are zero. The trellis is traversed three times from equal path metrics, and
/// the middle pass is output, so that the metrics have converged at both its ends.
pub(crate) fn viterbi<N: Number>(
    path: &Datapath<N>,
    soft: &Signal,
    length: usize,
    offset: usize,
) -> (Signal, Option<Vec<bool>>) {
    let mut combined = vec![N::default(); 3 * length];
    for (index, value) in circular_buffer(length)
        .skip(offset % (3 * length).max(1))
        .zip(path.read(soft, path.words.demap))
    {
        combined[index] = path.quantise(combined[index] + value, path.words.harq);
    }
    let labels: Vec<usize> = (0..2 * STATES)
        .map(|register| {
            outputs(register).iter().rfold(0, |label, &bit| label << 1 | usize::from(bit))
        })
        .collect();
    let mut costs = [N::default(); STATES];
    let mut choices = Vec::with_capacity(3 * length);
    for row in combined.chunks(3).cycle().take(3 * length) {
        let branch: [N; 8] = std::array::from_fn(|label| {
            (0..3).filter(|bit| label >> bit & 1 == 1).map(|bit| row[bit]).sum()
        });
        let mut chosen = 0u64;
        costs = std::array::from_fn(|state| {
            let [even, odd] = [2 * state, 2 * state + 1]
                .map(|register| costs[register % STATES] + branch[labels[register]]);
            chosen |= u64::from(odd < even) << state;
            even.smaller(odd)
        });
        choices.push(chosen);
    }
    let mut state =
        (1..STATES).fold(0, |best, state| if costs[state] < costs[best] { state } else { best });
    let mut bits = vec![false; choices.len()];
    for (bit, chosen) in bits.iter_mut().zip(choices).rev() {
        *bit = state >> 5 == 1;
        state = (2 * state + (chosen >> state & 1) as usize) % STATES;
    }
    let has_signal = combined.iter().any(|&value| value != N::default());
    (Signal::new(combined, path.words.harq), has_signal.then(|| bits[length..2 * length].into()))
}
