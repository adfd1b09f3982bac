//! Expands swept settings into points.

use bittrue_fixtures::{named_design, with_placed_settings};
use bittrue_golden::Design;
use bittrue_sim::Experiment;
use bittrue_sim::link::{Link, LinkSettings, Refusal};
use serde_json::{Value, json};

use super::entries::{Entry, insert};
use super::header::Target;
use super::inputs::{Loader, names_file};
use super::schema::{Field, field_of};
use crate::Error;
use crate::result::{metric, plain};

const MAX_STEPS: usize = 1000;
pub(super) const MAX_POINTS: usize = 10_000;

/// The numbers of `A:STEP:B`, or the one number that `text` is.
pub fn parse_range(text: &str) -> Result<Vec<f64>, Error> {
    let number = |word: &str| {
        let value = word.trim().parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| Error(format!("{word:?} is no number")))
    };
    let values = match text.split(':').map(number).collect::<Result<Vec<_>, _>>()?[..] {
        [value] => vec![value],
        [first, _, last] if first == last => vec![first],
        [first, step, last] => match (last - first) / step + 1e-9 {
            steps if steps <= 0.0 || step == 0.0 => {
                return Err(Error(format!("steps of {step} do not lead from {first} to {last}")));
            }
            steps if steps < MAX_STEPS as f64 => {
                (0..=steps as u32).map(|n| first + f64::from(n) * step).collect()
            }
            _ => return Err(Error(format!("a sweep has at most {MAX_STEPS} points"))),
        },
        _ => return Err(Error("a sweep is A:STEP:B, such as 0:0.25:2".into())),
    };
    // Adding 0 turns -0 into 0.
    Ok(values.into_iter().map(|value| (value * 1e6).round() / 1e6 + 0.0).collect())
}

/// A setting and each of the values that it takes.
#[derive(Clone)]
pub(super) struct Setting {
    pub(super) entry: Entry,
    pub(super) values: Vec<Value>,
}

impl Setting {
    /// `is_prose` keeps the letter case of text.
    pub(super) fn new(entry: Entry, is_prose: bool) -> Result<Self, Error> {
        let Some(field) = field_of(&entry)? else {
            return Ok(Self { values: vec![entry.value.clone()], entry });
        };
        let is_prose = is_prose || names_file(&entry.key());
        let items =
            |value: &Value| value.as_array().cloned().unwrap_or_else(|| vec![value.clone()]);
        let scalars = |value: &Value| scalars(&entry, field, &items(value), is_prose);
        let mut values = match items(&entry.value) {
            _ if !field.is_list => scalars(&entry.value)?,
            lists if lists.iter().any(Value::is_array) => {
                lists.iter().map(|it| scalars(it).map(Value::from)).collect::<Result<_, _>>()?
            }
            _ => vec![scalars(&entry.value)?.into()],
        };
        let mut seen = std::collections::BTreeSet::new();
        values.retain(|value| seen.insert(value.to_string()));
        match values.len() {
            0 => Err(entry.refuse(format_args!("{} has no value", entry.key()))),
            _ => Ok(Self { entry, values }),
        }
    }
}

fn scalars(
    entry: &Entry,
    field: &Field,
    items: &[Value],
    is_prose: bool,
) -> Result<Vec<Value>, Error> {
    let mut values = Vec::new();
    for item in items {
        let spread = match item.as_str().filter(|text| !is_prose && text.contains(':')) {
            Some(range) => parse_range(range)
                .map_err(|why| entry.refuse(why))?
                .into_iter()
                .map(Value::from)
                .collect(),
            None => vec![item.clone()],
        };
        for value in &spread {
            values.push(
                field
                    .scalar(value, is_prose)
                    .map_err(|why| entry.refuse(format_args!("{} {why}", entry.key())))?,
            );
        }
        if values.len() > MAX_POINTS {
            return Err(entry.refuse(format_args!("a scenario has at most {MAX_POINTS} points")));
        }
    }
    Ok(values)
}

/// One link to simulate.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    /// Its case, and its value of each setting that is swept.
    pub(crate) parameters: Vec<(String, Value)>,
    /// All that the scenario sets for it.
    pub(crate) entries: Vec<Entry>,
    pub(crate) settings: LinkSettings,
    pub(crate) design: Design,
    pub(crate) target: Target,
    /// The digests of the files that it reads.
    pub(crate) digests: Vec<String>,
}

/// Every combination of `settings`, the first changing slowest.
pub(super) fn points(
    case: Option<&str>,
    settings: &[Setting],
    design: Option<&Design>,
    loader: &mut Loader,
) -> Result<Vec<Point>, Error> {
    let snrs = settings.iter().filter(|it| it.entry.path == ["snr_db"]).flat_map(|it| &it.values);
    let (lowest, highest) = snrs
        .filter_map(Value::as_f64)
        .fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)));
    let point = |mut number: usize| {
        let (mut parameters, mut entries) = (Vec::new(), Vec::new());
        for Setting { entry, values } in settings.iter().rev() {
            let value = values[number % values.len()].clone();
            number /= values.len();
            parameters.extend((values.len() > 1).then(|| (entry.key(), value.clone())));
            entries.push(Entry { value, ..entry.clone() });
        }
        parameters.extend(case.map(|case| ("case".into(), case.into())));
        parameters.reverse();
        entries.reverse();
        let mut point = Point::new(parameters, entries, design)?;
        loader.load(&mut point)?;
        // What holds at the lowest and the highest SNR holds between them.
        if !(lowest < point.settings.snr_db && point.settings.snr_db < highest) {
            point.experiment()?;
        }
        Ok(point)
    };
    (0..count(settings)).map(point).collect()
}

pub(super) fn count(settings: &[Setting]) -> usize {
    settings.iter().fold(1, |count, setting| count.saturating_mul(setting.values.len()))
}

impl Point {
    /// `design` replaces the one that the entries name.
    fn new(
        parameters: Vec<(String, Value)>,
        entries: Vec<Entry>,
        design: Option<&Design>,
    ) -> Result<Self, Error> {
        let mut document = json!({ "design": {}, "target": {} });
        entries.iter().for_each(|entry| insert(&mut document, &entry.path, entry.value.clone()));
        let [named, target] = ["design", "target"]
            .map(|key| document.as_object_mut().and_then(|it| it.remove(key)).unwrap_or_default());
        let base =
            design.cloned().or_else(|| named_design(named["name"].as_str()?)).unwrap_or_default();
        let of_design = entries
            .iter()
            .filter(|entry| entry.path[0] == "design" && entry.key() != "design.name");
        let of_design = of_design.filter_map(|entry| {
            Some([entry.path.get(1)?.clone(), plain(&entry.value), entry.place.clone()])
        });
        let unreadable = |error: serde_json::Error| Error(error.to_string());
        let point = Self {
            settings: serde_json::from_value(document).map_err(unreadable)?,
            design: with_placed_settings(&base, of_design)
                .map_err(|error| Error(error.to_string()))?,
            target: serde_json::from_value(target).map_err(unreadable)?,
            parameters,
            entries,
            digests: Vec::new(),
        };
        let is_idle =
            |entry: &&Entry| entry.value != json!({}) && !point.settings.study.reads(&entry.key());
        if let Some(entry) = point.entries.iter().find(is_idle) {
            let study = plain(&json!(point.settings.study));
            return Err(entry.refuse(format_args!(
                "{} is not a key of the study {study}; remove it, or set study",
                entry.key()
            )));
        }
        metric(&point.target.metric).map_err(|why| point.refuse_key("target.metric", why))?;
        Ok(point)
    }

    pub(crate) fn experiment(&self) -> Result<Experiment, Error> {
        Experiment::new(&self.settings, &self.design).map_err(|refusal| self.refuse(refusal))
    }

    pub(crate) fn link(&self) -> Result<Link, Error> {
        Link::new(&self.settings, &self.design).map_err(|refusal| self.refuse(refusal))
    }

    pub(super) fn refuse_key(&self, key: &str, why: String) -> Error {
        self.refuse(Refusal { keys: vec![key.into()], why })
    }

    /// Names the place of the first setting at fault that the scenario has.
    fn refuse(&self, Refusal { keys, why }: Refusal) -> Error {
        let is_under =
            |entry: &Entry, key: &str| format!("{}.", entry.key()).starts_with(&format!("{key}."));
        let culprit =
            keys.iter().find_map(|key| self.entries.iter().find(|entry| is_under(entry, key)));
        let place = culprit
            .map_or_else(|| format!("the default of {}", keys[0]), |entry| entry.place.clone());
        let context: Vec<_> = self
            .parameters
            .iter()
            .map(|(key, value)| format!("{key} = {}", plain(value)))
            .collect();
        match &context[..] {
            [] => Error::at(&place, why),
            _ => Error::at(&place, format_args!("{why} (where {})", context.join(", "))),
        }
    }
}
