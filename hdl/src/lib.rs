//! The SystemVerilog sources, embedded so that an installed program has them.
//!
//! Every `bt_*.sv` in this crate's folders is a source. It holds the module or package of its name.

/// The turbo decoder's files, each with its name and text, in an order in which they compile after
/// the generated `bt_pkg`.
pub const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/decoder.rs"));

/// The same for all other blocks. They follow those and the generated `bt_transport_pkg`.
pub const TRANSPORT_SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/others.rs"));
