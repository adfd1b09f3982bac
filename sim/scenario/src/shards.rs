//! One shard of a plan.

use std::collections::BTreeSet;
use std::sync::Mutex;

use bittrue_sim::{Experiment, Monitor, Shard, ShardRun};

use crate::plan::{Group, Step};
use crate::{Checkpoint, Error, Plan};

impl Plan<'_> {
    /// Adds what `checkpoint` lacks of one shard. `run` takes the checkpoints of all, joined.
    pub fn run_shard(
        &self,
        shard: Shard,
        checkpoint: &mut Checkpoint,
        monitor: &dyn Monitor,
        advanced: &(dyn Fn(&Checkpoint) + Sync),
    ) -> Result<(), Error> {
        let families = self.families();
        for (point, step) in self.steps.iter().enumerate().take_while(|_| !monitor.interrupted()) {
            let (group, key) = (&step.groups[0], step.groups[0].key());
            if let Some(family) = families.iter().position(|keys| keys.contains(&key)) {
                if shard.owns(family) {
                    self.run_step(point, checkpoint, monitor, advanced)?;
                }
                continue;
            }
            let (experiments, start) = (group.experiments()?, checkpoint.pieces.sum(&key));
            let checkpoint = Mutex::new(&mut *checkpoint);
            let keep = |first, drop| {
                let mut checkpoint = checkpoint.lock().expect("nothing fails under the lock");
                checkpoint.pieces.add(&key, first, drop);
                advanced(&checkpoint);
            };
            let run =
                ShardRun { shard, point, start, budget: experiments[0].budget(), keep: &keep };
            Experiment::run_shard(&experiments, run, monitor)?;
        }
        Ok(())
    }

    /// The keys of the points that one shard must run alone. A search decides on complete sums, and
    /// reuses those of a point that it shares with another search.
    fn families(&self) -> Vec<BTreeSet<String>> {
        let mut families: Vec<BTreeSet<_>> = Vec::new();
        for Step { groups, .. } in self.steps.iter().filter(|step| step.is_search()) {
            let mut keys: BTreeSet<_> = groups.iter().map(Group::key).collect();
            let kin: Vec<_> =
                families.extract_if(.., |family| !family.is_disjoint(&keys)).collect();
            keys.extend(kin.into_iter().flatten());
            families.push(keys);
        }
        families
    }
}
