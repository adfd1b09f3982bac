//! Mutation of preprocessed Verilog and SystemVerilog: the small faults that `qualify` plants.
//!
//! A [`Source`] finds the [`Site`]s that compute a value, and the [`Mutant`]s of each. It can apply
//! one mutant, or build many into one text, in which a variable selects the one that is active.
//!
//! The parser knows only expressions and statements, and skips what it does not understand. A full
//! one, such as `sv-parser`, takes longer to compile than the rest of the workspace. A [`VhdlSource`]
//! is mutated token by token.

mod expression;
mod instrument;
mod mutant;
mod statement;
#[cfg(test)]
mod tests;
mod tokens;
mod vhdl;

pub use instrument::{SELECTOR_PACKAGE, probed_widths};
pub use mutant::{FaultKind, Mutant, Site, Source};
pub use vhdl::VhdlSource;
