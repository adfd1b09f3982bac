//! Running a block's one source in the arithmetic of its stage.

use crate::fixed::Signal;

/// Evaluates `$body` on a datapath `$path` of the stage's arithmetic, and meters a fixed one.
macro_rules! stage {
    ($chain:expr, $stage:ident, |$path:ident| $body:expr) => {{
        use $crate::fixed::{Datapath, Exact};
        use $crate::lte::chain::{Output, Stage};
        let words = *$chain.design.words();
        if $chain.fixed.contains(Stage::$stage) {
            let $path = &Datapath::<Exact>::new(words);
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

/// `stage!` for a stage that `Words::fit_doubles` speaks for, if `$is_covered`. It is then far faster.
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

/// A stage's result, which is metered by its first signal.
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
