//! Scenario files. docs/reference/scenarios.md describes them.

mod entries;
mod header;
mod inputs;
mod schema;
mod sweep;
mod warnings;

use std::path::Path;

use bittrue_golden::Design;
use bittrue_sim::link::{ArithmeticName, DecoderName, LinkSettings};
use entries::{Entry, insert};
pub(crate) use header::{Bound, Claim, Direction, Header, Measure};
use inputs::Loader;
pub use schema::json_schema;
use serde_json::{Value, json};
pub(crate) use sweep::Point;
pub use sweep::parse_range;
use sweep::{MAX_POINTS, Setting};

use crate::Error;
use crate::claims::selects;
use crate::result::{label, metric};

/// What the command line changes in a scenario.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// Settings as `key=value`, which apply to every case. A key's last part is enough if it is
    /// unique.
    pub settings: Vec<String>,
    /// Replaces the design that the scenario starts from.
    pub design: Option<Design>,
}

/// A checked scenario.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) header: Header,
    /// The key along which curves run.
    pub(crate) axis: String,
    pub(crate) points: Vec<Point>,
    /// Warnings about unread data in the files that it names.
    file_warnings: Vec<String>,
}

impl Scenario {
    /// Reads a scenario file, and checks every point of it.
    pub fn parse(text: &str, overrides: &Overrides) -> Result<Self, Error> {
        Self::parse_in(Path::new(""), text, overrides)
    }

    /// Like `parse`, with file names relative to `folder`.
    pub fn parse_in(folder: &Path, text: &str, overrides: &Overrides) -> Result<Self, Error> {
        let own = entries::read(text)?;
        if own.is_empty() {
            return Err(Error(
                "the file sets nothing; `bittrue sim --list` shows scenarios to start from".into(),
            ));
        }
        let changes: Vec<_> = overrides
            .settings
            .iter()
            .map(|it| Entry::from_setting(it))
            .collect::<Result<_, _>>()?;
        let study = schema::study(own.iter().chain(&changes));
        let changes =
            changes.into_iter().map(|it| Entry { path: schema::completed(it.path, study), ..it });
        let is_of_header = |entry: &Entry| schema::is_of_header(&entry.path[0]);
        let (mut of_header, own): (Vec<_>, Vec<_>) = own.into_iter().partition(is_of_header);
        let (more, changes): (Vec<_>, Vec<_>) = changes.partition(is_of_header);
        of_header.extend(more);

        let mut header = read_header(&of_header)?;
        let mut loader = Loader::new(folder);
        let points = expand(own, changes, overrides.design.as_ref(), &mut loader)?;
        let place = |key: &str| {
            of_header.iter().rfind(|it| it.key() == key).map_or(key.into(), |it| it.place.clone())
        };
        // A setting from the command line may have ended a sweep that the file relies on.
        let is_changed = !overrides.settings.is_empty();
        let swept = |name: &str, key: Option<String>| match key.map(|key| swept_key(&points, &key))
        {
            Some(Err(why)) if !is_changed => Err(Error::at(&place(name), why)),
            found => Ok(found.and_then(Result::ok)),
        };
        header.best_of = swept("best_of", header.best_of.take())?;
        header.thresholds_along = swept("thresholds_along", header.thresholds_along.take())?;
        let numbers = || {
            points
                .iter()
                .flat_map(|it| &it.parameters)
                .filter(|it| it.1.is_number())
                .map(|it| &it.0)
        };
        let usual = numbers()
            .find(|key| *key == "snr_db")
            .or_else(|| numbers().find(|&key| Some(key) != header.best_of.as_ref()));
        let axis =
            swept("axis", header.axis.clone())?.or(usual.cloned()).unwrap_or("snr_db".into());
        if axis != "snr_db" && !numbers().any(|key| *key == axis) {
            return Err(Error::at(
                &place("axis"),
                "the axis must be a numeric setting; remove axis",
            ));
        }
        if header
            .thresholds_along
            .as_ref()
            .is_some_and(|key| *key == axis || !numbers().any(|it| it == key))
        {
            return Err(Error::at(
                &place("thresholds_along"),
                "this must be a swept number other than the axis",
            ));
        }
        if header.best_of.is_some() && points.iter().any(|it| it.target.search.is_some()) {
            return Err(Error::at(
                &place("best_of"),
                "best_of needs every point; remove target.search",
            ));
        }
        header
            .show
            .iter()
            .try_for_each(|name| metric(name).map(drop))
            .map_err(|why| Error::at(&place("show"), why))?;
        for (number, claim) in (1..).zip(&header.claims) {
            let checked = claim.check(if is_changed { None } else { Some(&points) });
            checked.map_err(|why| Error::at(&place(&format!("claims.{number}")), why))?;
        }
        let is_there = |selector: &&String| {
            is_changed || points.iter().any(|it| selects(selector, &it.parameters))
        };
        if let Some(selector) = header.draw.iter().find(|it| !is_there(it)) {
            return Err(Error::at(
                &place("draw"),
                format_args!("no point is {selector:?}; name a case, or values of swept settings"),
            ));
        }
        Ok(Self { header, axis, points, file_warnings: loader.warnings() })
    }

    /// The heading of a scenario file, without the work of checking its points.
    pub fn title_of(text: &str) -> Result<String, Error> {
        let mut entries = entries::read(text)?;
        entries.retain(|entry| entry.path == ["title"]);
        Ok(read_header(&entries)?.title)
    }

    /// Its heading.
    pub fn title(&self) -> &str {
        &self.header.title
    }

    /// Its paragraph for the report.
    pub fn description(&self) -> &str {
        &self.header.description
    }

    /// Its links without their SNR, arithmetic and design, each once and with a label.
    pub fn links(&self) -> Vec<(String, LinkSettings)> {
        let mut links: Vec<(String, LinkSettings)> = Vec::new();
        for point in &self.points {
            let mut settings = point.settings.clone();
            settings.snr_db = self.points[self.points.len() / 2].settings.snr_db;
            (settings.receiver.arithmetic, settings.receiver.decoder) =
                (ArithmeticName::Fixed, DecoderName::MaxLogMap);
            // Tables would give every design the same result.
            (settings.receiver.abstraction, settings.inputs.tables) = (None, None);
            if links.iter().all(|(_, known)| *known != settings) {
                let is_left_out = |key: &str| {
                    ["snr_db", "receiver.arithmetic", "receiver.decoder"].contains(&key)
                        || key.starts_with("design.")
                };
                links.push((
                    label(point.parameters.iter().filter(|(key, _)| !is_left_out(key))),
                    settings,
                ));
            }
        }
        links
    }

    /// The design of its first point, and that point's target if it is a BLER.
    pub fn design_and_target_bler(&self) -> (&Design, Option<f64>) {
        let Point { design, target, .. } = &self.points[0];
        (design, (target.metric == "bler").then_some(target.level))
    }

    /// The number of its points.
    pub fn point_count(&self) -> usize {
        self.points.len()
    }
}

fn read_header(entries: &[Entry]) -> Result<Header, Error> {
    if let Some(entry) = entries.iter().find(|it| {
        it.path == ["format"]
            && it.value.as_u64().is_some_and(|it| !(1..=header::FORMAT).contains(&it))
    }) {
        return Err(entry.refuse(format_args!(
            "format is {}, but this release reads format {}",
            entry.value,
            header::FORMAT
        )));
    }
    let mut document = json!({});
    for entry in entries {
        let Setting { entry, mut values } = Setting::new(entry.clone(), true)?;
        if values.len() > 1 {
            return Err(entry.refuse(format_args!("{} takes one value", entry.key())));
        }
        insert(&mut document, &entry.path, values.remove(0));
    }
    serde_json::from_value(document).map_err(|error| Error(error.to_string()))
}

/// The points of each case: the common settings, then its own, then `changes`.
fn expand(
    entries: Vec<Entry>,
    changes: Vec<Entry>,
    design: Option<&Design>,
    loader: &mut Loader,
) -> Result<Vec<Point>, Error> {
    let (mut common, mut cases) = (Vec::new(), Vec::<(String, Vec<Setting>)>::new());
    for mut entry in entries {
        if entry.path[0] != "cases" {
            common.push(Setting::new(entry, false)?);
            continue;
        }
        let parts: Vec<_> = entry.path.drain(..entry.path.len().min(2)).collect();
        let is_sound = parts.len() == 2
            && entry.path.first().map_or(entry.value.is_object(), |it| !schema::is_of_header(it));
        if !is_sound {
            return Err(
                entry.refuse("a case is a table of the link's settings, such as [cases.mmse]")
            );
        }
        let index = cases.iter().position(|(name, _)| *name == parts[1]).unwrap_or_else(|| {
            cases.push((parts[1].clone(), Vec::new()));
            cases.len() - 1
        });
        if !entry.path.is_empty() {
            cases[index].1.push(Setting::new(entry, false)?);
        }
    }
    let changes: Vec<_> =
        changes.into_iter().map(|entry| Setting::new(entry, false)).collect::<Result<_, _>>()?;
    let mut cases: Vec<_> = cases.into_iter().map(|(name, own)| (Some(name), own)).collect();
    if cases.is_empty() {
        cases.push((None, Vec::new()));
    }
    let mut points = Vec::new();
    for (name, own) in cases {
        let mut settings: Vec<Setting> = Vec::new();
        for setting in common.iter().chain(&own).chain(&changes) {
            settings.retain(|earlier| earlier.entry.path != setting.entry.path);
            settings.push(setting.clone());
        }
        if points.len().saturating_add(sweep::count(&settings)) > MAX_POINTS {
            let longest = settings
                .iter()
                .max_by_key(|it| it.values.len())
                .map_or("cases", |it| &it.entry.place);
            return Err(Error::at(
                longest,
                format_args!("a scenario has at most {MAX_POINTS} points; sweep fewer values"),
            ));
        }
        points.extend(sweep::points(name.as_deref(), &settings, design, loader)?);
    }
    Ok(points)
}

/// Whether `key` is `full`, or its last part.
pub(crate) fn is_key(full: &str, key: &str) -> bool {
    let key = key.trim().to_lowercase();
    full == key || full.ends_with(&format!(".{key}"))
}

fn swept_key(points: &[Point], key: &str) -> Result<String, String> {
    let found = points.iter().flat_map(|it| &it.parameters).find(|(full, _)| is_key(full, key));
    found
        .map(|(full, _)| full.clone())
        .ok_or_else(|| format!("{key} is not swept; give it a list of values"))
}

impl Point {
    /// Its value of a numeric setting.
    pub(crate) fn number(&self, key: &str) -> Option<f64> {
        let given =
            self.entries.iter().find(|entry| entry.key() == key).map(|entry| entry.value.clone());
        let usual = || match key.strip_prefix("design.") {
            Some(field) => json!(self.design.fields()).get(field).cloned(),
            None => json!(self.settings).pointer(&format!("/{}", key.replace('.', "/"))).cloned(),
        };
        given.or_else(usual).as_ref().and_then(Value::as_f64)
    }
}
