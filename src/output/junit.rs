//! JUnit XML, which CI servers show.

use std::path::PathBuf;

use anyhow::Result;
use bittrue_jobs::{FORMAT, VERSION};
use clap::Args;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::destination::{Overwrite, Run};
use super::kind::Kind;
use crate::commands::Outcome;

#[derive(Args)]
pub struct Junit {
    /// Write each check's verdict as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    pub overwrite: Overwrite,
}

/// What a command has checked.
#[derive(Default)]
pub struct Checks {
    cases: Vec<TestCase>,
    properties: Vec<(&'static str, String)>,
}

impl Checks {
    /// The first line of `details` is the message of a failure.
    pub fn add(&mut self, name: &str, passed: bool, details: &str) {
        self.push(name, (!passed).then_some(NonSuccessKind::Failure), details);
    }

    /// Facts of the whole run.
    pub fn describe(&mut self, name: &'static str, facts: &[String]) {
        self.properties.extend(facts.iter().map(|fact| (name, fact.clone())));
    }

    /// What a pass does not show, and `why`.
    pub fn skip(&mut self, why: &str, names: &[String]) {
        for name in names {
            let mut status = TestCaseStatus::skipped();
            status.set_message(why);
            self.cases.push(TestCase::new(name, status));
        }
    }

    fn push(&mut self, name: &str, fault: Option<NonSuccessKind>, details: &str) {
        let mut status = fault.map_or_else(TestCaseStatus::success, TestCaseStatus::non_success);
        status.set_message(details.lines().next().unwrap_or_default()).set_description(details);
        let mut case = TestCase::new(name, status);
        case.set_system_out(details);
        self.cases.push(case);
    }

    fn xml(self, command: &str) -> Result<String> {
        let (name, mut report) = (format!("bittrue.{command}"), Report::new("bittrue"));
        let mut suite = TestSuite::new(&name);
        suite.add_properties([("format", &*FORMAT.to_string()), ("version", VERSION)]);
        suite.add_properties(self.properties.iter().map(|(name, fact)| (*name, &**fact)));
        for mut case in self.cases {
            case.set_classname(&name);
            suite.add_test_case(case);
        }
        report.add_test_suite(suite);
        Ok(report.to_string()?)
    }
}

impl Junit {
    /// Runs `command`. Its report is free of faults only if that succeeds: one that is killed
    /// leaves an error there, and not an earlier pass.
    pub fn around(
        &self,
        name: &str,
        command: impl FnOnce(&mut Checks) -> Result<Outcome>,
    ) -> Result<Outcome> {
        let destination = self.overwrite.reserve(self.junit.as_deref(), Kind::Junit)?;
        let save = |mut checks: Checks, fault: Option<(NonSuccessKind, &str)>| {
            fault.into_iter().for_each(|(kind, why)| checks.push("the run", Some(kind), why));
            destination.save(Run::Finished, || checks.xml(name))
        };
        save(Checks::default(), Some((NonSuccessKind::Error, "it did not end")))?;
        let mut checks = Checks::default();
        let outcome = command(&mut checks);
        let is_explained =
            checks.cases.iter().any(|it| matches!(it.status, TestCaseStatus::NonSuccess { .. }));
        let saved = match &outcome {
            Ok(Outcome::Success) => save(checks, None),
            Ok(Outcome::CheckFailed) if is_explained => save(checks, None),
            Ok(Outcome::CheckFailed) => save(checks, Some((NonSuccessKind::Failure, "it failed"))),
            Ok(Outcome::Interrupted) => {
                save(checks, Some((NonSuccessKind::Error, "it was interrupted")))
            }
            Err(error) => save(checks, Some((NonSuccessKind::Error, &format!("{error:#}")))),
        };
        outcome.and_then(|outcome| saved.map(|()| outcome))
    }
}
