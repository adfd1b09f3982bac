//! Yosys, the terminal and the checkpoint's file, as the search sees them.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::Result;
use bittrue_explore::{Area, Checkpoint, SynthesisBackend};
use bittrue_golden::Design;
use bittrue_rtlgen::catalogue;
use bittrue_sim::Monitor;
use bittrue_testbench::{Resources, SynthesisTools, Target};

use crate::checkpoints::Store;
use crate::output::progress::Progress;
use crate::signals::is_interrupted;

/// An activity that starts with the same word as the last is shown no more often than this.
const REPEAT_INTERVAL: Duration = Duration::from_secs(5);

pub struct Backend<'a> {
    tools: SynthesisTools,
    target: Target,
    store: &'a Store,
    progress: Progress,
    last_shown: Mutex<(String, Instant)>,
}

impl<'a> Backend<'a> {
    pub fn new(tools: SynthesisTools, target: Target, store: &'a Store) -> Self {
        Self {
            tools,
            target,
            store,
            progress: Progress::new(),
            last_shown: Mutex::new((String::new(), Instant::now())),
        }
    }
}

impl Monitor for Backend<'_> {
    fn interrupted(&self) -> bool {
        is_interrupted()
    }
}

impl SynthesisBackend for Backend<'_> {
    fn synthesise(&self, design: &Design, block: &str) -> Result<Area> {
        anyhow::ensure!(!is_interrupted(), "interrupted");
        let result =
            self.tools.run(design, catalogue::find_rtl(block)?, self.target, None, &|_| ())?;
        let Resources { luts, block_rams, flip_flops, dsps, .. } = result.resources;
        Ok(Area { luts, block_rams, flip_flops, dsps })
    }

    fn announce(&self, activity: &str) {
        let verb = activity.split(' ').next().unwrap_or_default();
        if let Ok(mut last) = self.last_shown.lock()
            && (last.0 != verb || last.1.elapsed() > REPEAT_INTERVAL)
        {
            *last = (verb.into(), Instant::now());
            self.progress.step(activity);
        }
    }

    fn keep(&self, checkpoint: &Checkpoint) {
        self.store.save_if_due(checkpoint);
    }
}
