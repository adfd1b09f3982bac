//! A campaign on one of the built-in blocks.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use bittrue_rtlgen::suite::CaseSuite;
use bittrue_rtlgen::{Entry, catalogue};

use super::{Campaign, Check, Plant, Qualification, Trial, unless_crashed};
use crate::batch::{Batch, batch_numbers};
use crate::builtin_rtl::{Rtl, rtl_of};
use crate::error::Error;
use crate::parallel::in_parallel;
use crate::plan::Test;
use crate::simulator::{Build, RunResult};
use crate::timing::Latency;
use crate::verify::Regression;

struct BuiltinCheck<'a> {
    block: &'static Entry,
    rtl: &'a Rtl,
    suite: CaseSuite,
    regression: &'a Regression,
}

impl<'a> BuiltinCheck<'a> {
    fn new(regression: &'a Regression, rtl: &'a Rtl, block: &'static Entry) -> Result<Self> {
        Ok(Self { block, rtl, suite: regression.suite(block)?, regression })
    }
}

impl Check for BuiltinCheck<'_> {
    /// Without its assertions, so that only the scoreboard catches a fault.
    fn usual_build(&self) -> Result<Build> {
        let mut build = self.rtl.build(self.block, self.suite.ports())?;
        build.sources.flags.push("-DSYNTHESIS".into());
        Ok(build)
    }

    /// A beat that is not legal is never offered.
    fn proof_builds(&self) -> Result<Vec<Build>> {
        let mut build = self.usual_build()?;
        if let Some(legal) = rtl_of(self.block)?.legal_input {
            let fields = self.suite.ports().inputs[0]
                .stream
                .layout()
                .filter(|(_, element, _)| *element == 0);
            let wires = fields.map(|(field, _, lowest)| {
                format!(
                    "  wire [{}:0] {} = in_data[{lowest}+:{}];\n",
                    field.width() - 1,
                    field.name,
                    field.width()
                )
            });
            let offered =
                format!("  wire offered = in_valid[0] && ({});\n", legal(self.suite.design()));
            build.bodies[0] =
                wires.chain([offered, build.bodies[0].replace("in_valid[0]", "offered")]).collect();
        }
        Ok(vec![build])
    }

    fn batches(&self) -> Vec<usize> {
        self.block.rtl().map_or(Vec::new(), |rtl| batch_numbers(&self.suite, rtl))
    }

    fn trial(&self, batch: usize, plant: Plant) -> Result<Trial<'_>> {
        let mut batch = Batch::new(&self.suite, rtl_of(self.block)?, self.regression.seed, batch);
        batch.shape.put_short_first(&mut batch.tests);
        let simulator = plant(&self.usual_build()?)?;
        let is_right = move |batch: &Batch, test: &Test, observed: &[RunResult]| {
            let outcome = batch.judge(test, observed);
            let is_timely = outcome.latency.iter().all(Latency::is_as_predicted);
            outcome.mismatches.is_empty() && (is_timely || !self.rtl.is_generated())
        };
        // A record that equals that of the RTL without a fault need not be judged again.
        let tests = in_parallel(batch.tests.iter(), |test| {
            let specs = batch.specs(test);
            let observed = simulator.play(&specs, test.seed)?;
            Ok::<_, Error>((is_right(&batch, test, &observed), specs, observed))
        })?;
        Ok(Box::new(move |mutant| {
            let passes = || -> Result<bool, Error> {
                for (test, (passed, specs, usual)) in batch.tests.iter().zip(&tests) {
                    let observed = (mutant > 0)
                        .then(|| simulator.with_mutant(mutant).play(specs, test.seed))
                        .transpose()?;
                    if !observed
                        .filter(|it| it != usual)
                        .map_or(*passed, |it| is_right(&batch, test, &it))
                    {
                        return Ok(false);
                    }
                }
                Ok(true)
            };
            unless_crashed(passes(), mutant)
        }))
    }

    fn parts(&self, files: &BTreeSet<String>) -> Result<Vec<Box<dyn Check + '_>>> {
        let has_file = |module: String| {
            files.iter().any(|it| Path::new(it).file_stem() == Some(module.as_ref()))
        };
        let is_part = |it: &&Entry| it.name != self.block.name && has_file(self.rtl.module(it));
        let check = |part| Ok(Box::new(BuiltinCheck::new(self.regression, self.rtl, part)?) as _);
        catalogue::with_rtl().filter(is_part).map(check).collect()
    }
}

impl Regression {
    /// Plants faults in one `block` of `rtl`, and plays this regression's stimulus on each.
    pub fn qualify(
        &self,
        rtl: &Rtl,
        block: &'static Entry,
        campaign: &Campaign,
    ) -> Result<Qualification> {
        campaign.run(block.name, &BuiltinCheck::new(self, rtl, block)?, self.seed)
    }
}
