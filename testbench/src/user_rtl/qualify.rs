//! A campaign on the user's module.

use anyhow::Result;
use bittrue_rtlgen::suite::Suite;

use super::regression::UserRegression;
use crate::qualify::{Campaign, Check, Plant, Qualification, Trial, unless_crashed};
use crate::simulator::Build;

/// With more sets of parameters than this, no proofs are tried.
const MAX_PROVED_VARIANTS: usize = 8;

struct UserCheck<'a>(&'a UserRegression, &'a dyn Suite);

impl Check for UserCheck<'_> {
    fn usual_build(&self) -> Result<Build> {
        Ok(self.0.usual.build())
    }

    fn proof_builds(&self) -> Result<Vec<Build>> {
        let mut builds = vec![self.usual_build()?];
        if builds[0].sources.is_vhdl {
            return Ok(Vec::new());
        }
        for number in self.batches() {
            for case in self.0.batch(self.1, number)?.0.cases {
                if builds.iter().all(|build| build.bodies[0] != case.body) {
                    builds.push(case.build());
                }
            }
            if builds.len() > MAX_PROVED_VARIANTS {
                return Ok(Vec::new());
            }
        }
        Ok(builds)
    }

    fn batches(&self) -> Vec<usize> {
        (0..self.1.batches()).collect()
    }

    fn trial(&self, batch: usize, plant: Plant) -> Result<Trial<'_>> {
        let (mut batch, reference) = (self.0.batch(self.1, batch)?.0, self.0.reference());
        let programs = batch.programs(&batch.tests, true, plant)?;
        // The RTL without a fault sets the latency that the mutants must keep.
        batch
            .tests
            .iter()
            .take(1)
            .try_for_each(|test| batch.play(test, &programs, 0, reference).map(drop))?;
        batch.shape.put_short_first(&mut batch.tests);
        Ok(Box::new(move |mutant| {
            let mut failures = batch
                .tests
                .iter()
                .map(|test| Ok(batch.play(test, &programs, mutant, reference)?.1));
            let first: Option<Result<_>> = failures.find_map(Result::transpose);
            unless_crashed(first.transpose().map(|failure| failure.is_none()), mutant)
        }))
    }
}

impl UserRegression {
    /// Plants faults in the module, and plays `suite` on each.
    pub fn qualify(&self, suite: &dyn Suite, campaign: &Campaign) -> Result<Qualification> {
        campaign.run(&self.usual.module.sources.top, &UserCheck(self, suite), self.request.seed)
    }
}
