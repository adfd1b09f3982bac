//! Code that uses all of each release's public Rust interface. It only has to compile.

#[rustfmt::skip]
#[allow(warnings, clippy::all)]
mod at_7d05505;
