//! The constituent code of TS 36.212 §5.1.3.2.1: feedback 1 + D² + D³, parity 1 + D + D³.
//!
//! A state's bit 2 is the newest register (D), and its bit 0 the oldest (D³).

/// The number of states.
pub const STATES: usize = 8;

/// The input that cancels the feedback. Three of them bring any state to 0.
#[inline(always)]
pub const fn tail_input(state: usize) -> usize {
    (state >> 1 ^ state) & 1
}

/// The state after `input`, which is 0 or 1.
#[inline(always)]
pub const fn next_state(state: usize, input: usize) -> usize {
    (input ^ tail_input(state)) << 2 | state >> 1
}

/// The parity bit sent with `input`.
#[inline(always)]
pub const fn parity(state: usize, input: usize) -> usize {
    (input ^ tail_input(state) ^ state >> 2 ^ state) & 1
}

/// The state from which `input` leads to `state`.
#[inline(always)]
pub const fn previous_state(state: usize, input: usize) -> usize {
    (state & 3) << 1 | (state >> 2 ^ state ^ input) & 1
}
