//! A scenario, from its file to its document.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use bittrue_files::{Limit, read_prose, suggestion};
use bittrue_fixtures::{NAMED_SCENARIOS, design_to_toml};
use bittrue_rtlgen::sha256;
use bittrue_sim::{Monitor, Shard};
use bittrue_studies::{Checkpoint, Overrides, Plan, Scenario, ScenarioResult, Verdict};
use serde_json::{Map, Value, json};

use crate::{Job, document};

/// A scenario's text, and where it is from.
pub struct Source {
    pub name: String,
    pub text: String,
    /// Where the files that it names are.
    pub folder: PathBuf,
    /// A warning for the user.
    pub warning: Option<String>,
}

impl Source {
    /// The source of a scenario that is given as text.
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: text.into(), folder: PathBuf::new(), warning: None }
    }

    /// A named scenario, or a file.
    pub fn find(path: &Path) -> Result<Self> {
        let name = path.to_string_lossy();
        if let Some((_, text)) = NAMED_SCENARIOS.iter().find(|it| it.0.eq_ignore_ascii_case(&name))
        {
            return Ok(Self::new(&name, text));
        }
        if !path.exists() && name != "-" {
            let names: Vec<_> = NAMED_SCENARIOS.iter().map(|(name, _)| *name).collect();
            bail!(
                "there is no scenario file {name}; {}",
                suggestion(&name, "named scenarios", &names)
            );
        }
        let (text, guess) = read_prose(path, Limit::SETTINGS)?;
        let warning = guess.map(|encoding| {
            format!("{name} is not UTF-8, and is read as {encoding}. If its words look wrong, save it as UTF-8")
        });
        Ok(Self {
            folder: path.parent().unwrap_or(path).into(),
            warning,
            ..Self::new(&name, &text)
        })
    }

    pub fn parse(&self, overrides: &Overrides) -> Result<Scenario> {
        Scenario::parse_in(&self.folder, &self.text, overrides).with_context(|| self.name.clone())
    }
}

pub fn plan(scenario: &Scenario, is_quick: bool) -> Result<Plan<'_>> {
    Ok(if is_quick { Plan::new(scenario).quick()? } else { Plan::new(scenario) })
}

/// What a scenario found, and all that it takes to run it again.
pub struct Findings<'a> {
    pub source: &'a Source,
    pub overrides: &'a Overrides,
    pub scenario: &'a Scenario,
    pub is_quick: bool,
    pub result: ScenarioResult,
}

impl Findings<'_> {
    pub fn title(&self) -> &str {
        Some(self.scenario.title()).filter(|title| !title.is_empty()).unwrap_or(&self.source.name)
    }

    /// What the command line changed.
    pub fn changes(&self) -> Vec<String> {
        let Overrides { settings, design } = self.overrides;
        let design = design.iter().map(|it| format!("--design with\n{}", design_to_toml(it)));
        settings.iter().map(|setting| format!("--set {setting}")).chain(design).collect()
    }

    /// What the reader should know before trusting the figures: of the run, and then of the scenario.
    pub fn all_cautions(&self) -> Vec<String> {
        let warnings = self.scenario.warnings().into_iter().map(|it| format!("Warning: {it}."));
        self.cautions().into_iter().map(String::from).chain(warnings).collect()
    }

    /// The warnings about the run itself.
    pub fn cautions(&self) -> Vec<&'static str> {
        let is_undecided =
            self.result.findings.iter().any(|it| it.verdict == Verdict::TooFewTrials);
        [
            (self.result.interrupted, "The run ended early: these are the drops that were finished."),
            (
                self.is_quick,
                "This is a quick run: it may have too few trials to judge by, as its intervals show.",
            ),
            (
                is_undecided,
                "Some claims have too few trials to judge. Run in full, or raise run.subframes.",
            ),
        ]
        .into_iter()
        .filter_map(|(applies, text)| applies.then_some(text))
        .collect()
    }

    pub fn document(&self) -> Value {
        document([
            json!({ "scenario": self.source.name, "title": self.title(), "quick": self.is_quick }),
            self.result.to_json(),
            json!({ "source": self.source.text, "changes": self.changes(), "cautions": self.all_cautions() }),
        ])
    }
}

impl Job for Plan<'_> {
    type Part = Checkpoint;
    type Result = ScenarioResult;
    const UNITS: [&'static str; 2] = ["drops"; 2];

    fn steps(&self) -> Vec<String> {
        Plan::steps(self)
    }

    fn identity(&self) -> Map<String, Value> {
        let [scenario, designs] = self.scenario_and_designs().map(|text| sha256(text).into());
        let members =
            [("command", "sim".into()), ("scenario or seed", scenario), ("design", designs)];
        members.into_iter().map(|(key, value)| (key.into(), value)).collect()
    }

    fn run_shard(
        &self,
        shard: Shard,
        part: &mut Checkpoint,
        monitor: &dyn Monitor,
        advanced: &(dyn Fn(&Checkpoint) + Sync),
    ) -> Result<()> {
        Ok(Plan::run_shard(self, shard, part, monitor, advanced)?)
    }

    fn join(all: &mut Checkpoint, more: Checkpoint) {
        all.join(more);
    }

    fn finish(&self, mut shards: Checkpoint, monitor: &dyn Monitor) -> Result<ScenarioResult> {
        Ok(self.run(&mut shards, monitor, &|_| ())?)
    }
}
