//! One of the targets under libFuzzer. `scripts/fuzz` builds and runs it.

#![no_main]

use std::sync::LazyLock;

use bittrue_fuzz::{TARGETS, Target};

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let name = std::env::var("BITTRUE_FUZZ_TARGET").unwrap_or_default();
    TARGETS.iter().find(|it| it.0 == name).expect("BITTRUE_FUZZ_TARGET names a target").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    TARGET(bytes);
});
