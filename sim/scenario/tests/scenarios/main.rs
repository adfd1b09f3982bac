//! End-to-end tests of scenarios, from their text to their results.

mod arrays;
mod claims;
mod files;
mod fixed_point;
mod interference;
mod light;
mod link;
mod network;
mod results;
mod studies;
mod warnings;

use bittrue_studies::{Checkpoint, Overrides, Plan, Scenario, ScenarioResult};

fn parse(text: &str, settings: &[&str]) -> Result<Scenario, String> {
    let overrides =
        Overrides { settings: settings.iter().map(|&it| it.into()).collect(), design: None };
    Scenario::parse(text, &overrides).map_err(|error| error.to_string())
}

fn run(text: &str, settings: &[&str]) -> ScenarioResult {
    Plan::new(&parse(text, settings).unwrap())
        .run(&mut Checkpoint::default(), &(), &|_| ())
        .unwrap()
}

/// The field `name` of each point's record.
fn column(result: &ScenarioResult, name: &str) -> Vec<f64> {
    result.rows.iter().map(|row| row.record()[name].as_f64().unwrap()).collect()
}

/// Runs `text` with the space-separated `settings`, and returns the field `name` of each point.
fn figures<const N: usize>(text: &str, name: &str, settings: &str) -> [f64; N] {
    column(&run(text, &settings.split(' ').collect::<Vec<_>>()), name).try_into().unwrap()
}
