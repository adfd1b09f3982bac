//! Warnings about unused settings and about links that may not work.

use std::collections::BTreeSet;

use bittrue_golden::DesignFields;
use bittrue_golden::internals::OptionalKey;
use bittrue_sim::Experiment;
use bittrue_sim::warnings::Part;
use itertools::Itertools;
use serde_json::json;

use super::{Point, Scenario};
use crate::result::label;

/// The limit on links with warnings, as a sweep may have thousands.
const MAX_LINKS: usize = 8;

impl Scenario {
    /// One point of each curve along the SNR, which none of this depends on.
    fn experiments(&self) -> Vec<(&Point, Experiment)> {
        let curve = |point: &&Point| label(point.parameters.iter().filter(|it| it.0 != "snr_db"));
        let points = self.points.iter().unique_by(curve);
        points.filter_map(|point| Some((point, point.experiment().ok()?))).collect()
    }

    /// The design keys on which some point's metrics may depend.
    pub fn keys_read(&self) -> BTreeSet<String> {
        let (experiments, fields) = (self.experiments(), json!(DesignFields::default()));
        let keys = fields.as_object().into_iter().flat_map(|it| it.keys()).cloned();
        let keys = keys.chain(OptionalKey::all().map(|it| it.name.into()));
        keys.filter(|key| experiments.iter().any(|it| it.1.reads(key))).collect()
    }

    /// The warnings to show before the run.
    pub fn warnings(&self) -> Vec<String> {
        let experiments = self.experiments();
        let of_link = |(point, experiment): &(&Point, Experiment)| {
            let is_shown = |key: &str| {
                key != "snr_db" && !key.starts_with("design.") && key != "receiver.arithmetic"
            };
            let label = label(point.parameters.iter().filter(|it| is_shown(&it.0)));
            experiment.warnings().into_iter().map(move |why| (label.clone(), why))
        };
        let links = experiments.iter().flat_map(of_link).unique_by(|(_, why)| why.clone());
        let links = links.take(MAX_LINKS).map(|(label, why)| match label.as_str() {
            "" => why,
            _ => format!("{label}: {why}"),
        });
        self.file_warnings.iter().cloned().chain(unread_keys(&experiments)).chain(links).collect()
    }
}

/// Each setting of the design that none of the points which have it reads.
fn unread_keys(experiments: &[(&Point, Experiment)]) -> Vec<String> {
    let (mut given, mut read) = (Vec::new(), BTreeSet::new());
    for (point, experiment) in experiments {
        for entry in &point.entries {
            if let [table, key] = &entry.path[..]
                && let Some(part) = Part::of(key).filter(|_| table == "design")
            {
                given.push((&entry.place, key, part.readers()));
                read.extend(experiment.reads(key).then_some((&entry.place, key)));
            }
        }
    }
    let unread =
        given.into_iter().unique().filter(|&(place, key, _)| !read.contains(&(place, key)));
    let words =
        |(place, key, readers)| format!("{place}: design.{key} is not used by this run; {readers}");
    unread.map(words).collect()
}
