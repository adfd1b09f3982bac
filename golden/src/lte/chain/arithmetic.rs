//! Runs a block's generic source code in its stage's arithmetic, fixed or float.

use crate::fixed::Signal;

/// Evaluates `$body` with `$path` as a datapath of the stage's arithmetic. With SQNR probes, a
/// fixed stage also runs its float twin.
macro_rules! stage {
    ($chain:expr, $stage:ident, |$path:ident| $body:expr) => {{
        use $crate::fixed::{Datapath, Reference};
        use $crate::lte::chain::{Output, Stage};
        let words = *$chain.design.words();
        if $chain.fixed.contains(Stage::$stage) {
            let $path = &Datapath::<Reference>::new(words);
            let output = $body;
            if $chain.sqnr_probes.is_some() {
                let counts = $path.counts();
                let $path = &Datapath::<f64>::new(words);
                $chain.update_probe(Stage::$stage, output.signal(), $body.signal(), counts);
            }
            output
        } else {
            let $path = &Datapath::<f64>::new(words);
            $body
        }
    }};
}
pub(crate) use stage;

/// As `stage!`, but a fixed stage computes in doubles where `ChainFormats::fit_doubles` and `$is_covered`
/// guarantee the same bits. That is far faster than 128-bit integers.
macro_rules! fast_stage {
    ($chain:expr, $stage:ident, $(if $is_covered:expr,)? |$path:ident| $body:expr) => {
        if $chain.runs_in_doubles($crate::lte::chain::Stage::$stage) $(&& $is_covered)? {
            let $path =
                &$crate::fixed::Datapath::<$crate::fixed::Double>::new(*$chain.design.words());
            $body
        } else {
            $crate::lte::chain::stage!($chain, $stage, |$path| $body)
        }
    };
}
pub(crate) use fast_stage;

/// A stage's result. The SQNR probe measures its first signal.
pub(crate) trait Output {
    fn signal(&self) -> &Signal;
}

impl Output for Signal {
    fn signal(&self) -> &Signal {
        self
    }
}

impl<T> Output for (Signal, T) {
    fn signal(&self) -> &Signal {
        &self.0
    }
}
