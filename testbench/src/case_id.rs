//! The name under which a failure is played again.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::plan::Test;

/// What names a test, or one case of it, in `--case`: such as `2.14` or `2.14.3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CaseId {
    pub(crate) batch: usize,
    pub(crate) test: usize,
    pub(crate) case: Option<usize>,
}

impl FromStr for CaseId {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers: Result<Vec<u16>, _> = text.trim().split('.').map(str::parse).collect();
        match Vec::from_iter(numbers.unwrap_or_default().into_iter().map(usize::from))[..] {
            [batch, test] => Ok(Self { batch, test, case: None }),
            [batch, test, case] => Ok(Self { batch, test, case: Some(case) }),
            _ => Err("give the two or three numbers that a failure prints, such as 2.14.3"),
        }
    }
}

impl fmt::Display for CaseId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.batch, self.test)?;
        self.case.iter().try_for_each(|case| write!(f, ".{case}"))
    }
}

impl Serialize for CaseId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl CaseId {
    /// What it names among the `tests` of its batch.
    pub(crate) fn find_in(&self, tests: &[Test]) -> Option<Test> {
        let test = tests.get(self.test)?;
        self.case.map_or(Some(test.clone()), |case| test.narrowed_to(case))
    }
}
