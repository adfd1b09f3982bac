//! The search space.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use bittrue_fixtures::{suggestion, with_placed_settings};
use bittrue_golden::{Design, DesignFields, Schedule};
use bittrue_studies::parse_range;

use crate::word_lengths::FRONT_END_KEYS;

/// Each key with its default values to search. A key with none keeps the starting design's value.
type Keys = [(&'static str, &'static str)];

/// These change the loss and the area, but not the speed.
const ARITHMETIC: &Keys = &[
    ("llr_bits", "3:1:8"),
    ("extrinsic_bits", "4:1:10"),
    ("extrinsic_scale", "0.625:0.0625:0.875,1"),
    ("soft_bits", ""),
    ("metric_style", "modulo"),
];
const ARCHITECTURE: &Keys = &[
    ("lanes", "1,2,4,8,16,32,64"),
    ("lane_rule", ""),
    ("schedule", "throughput,latency"),
    ("blocks_in_flight", "1,2"),
    ("warm_up", "0,16,32"),
    ("input_width", "1,4,16"),
    ("output_width", "1,4,16"),
    ("window", "0,32,64,128"),
];
/// `llr_mean` and `iterations` cost no area. Without values, `metric_bits` is the narrowest that is safe.
const OTHERS: &Keys =
    &[("llr_mean", "0.1875:0.0625:0.5,0.625"), ("iterations", ""), ("metric_bits", "")];
const MAX_COMBINATIONS: usize = 20_000;

/// The values that each of a design's keys may take.
#[derive(Clone, Debug)]
pub struct Space {
    /// The starting design, which supplies the keys that are not searched.
    pub start: Design,
    /// The values of each searched key, as text.
    pub values: BTreeMap<&'static str, Vec<String>>,
}

/// Parses a comma-separated list of names, numbers and ranges.
fn listed(text: &str) -> Result<Vec<String>> {
    let mut values = Vec::new();
    for item in text.split(',').map(str::trim).filter(|item| !item.is_empty()) {
        match item.contains(':') {
            true => values.extend(parse_range(item)?.iter().map(f64::to_string)),
            false => values.push(item.to_lowercase()),
        }
    }
    Ok(values)
}

impl Space {
    /// The default search space, except for the keys that are `pinned` to the starting design's
    /// value, and those that `varied` gives as `key=a,b,c`.
    pub fn new(
        start: Design,
        has_front_end: bool,
        pinned: &[String],
        varied: &[String],
    ) -> Result<Self> {
        let mut values = BTreeMap::new();
        for &(key, usual) in [ARITHMETIC, ARCHITECTURE, OTHERS].concat().iter() {
            values.insert(key, listed(usual)?);
        }
        values.insert("iterations", listed(&format!("1:1:{}", start.iterations()))?);
        for word in FRONT_END_KEYS.iter().filter(|_| has_front_end) {
            values.insert(word.key, listed(&format!("{}:1:{}", word.min_bits, word.bits(&start)))?);
        }
        let mut own = serde_json::to_value(start.fields())?;
        own["window"] = start.fields().window.into();
        for (key, values) in &mut values {
            let is_pinned = pinned.iter().any(|pinned| pinned.trim().eq_ignore_ascii_case(key));
            if is_pinned || values.is_empty() && *key != "metric_bits" {
                *values = listed(own[key].to_string().trim_matches('"'))?;
            }
        }
        let mut space = Self { start, values };
        for setting in varied {
            space.vary(setting).with_context(|| format!("--vary {setting}"))?;
        }
        for keys in [ARITHMETIC, ARCHITECTURE] {
            let count = keys
                .iter()
                .fold(1usize, |count, (key, _)| count.saturating_mul(space.values[key].len()));
            ensure!(
                count <= MAX_COMBINATIONS,
                "--vary makes {count} combinations of {} and related keys, over the limit of {MAX_COMBINATIONS}",
                keys[0].0
            );
        }
        Ok(space)
    }

    fn vary(&mut self, setting: &str) -> Result<()> {
        let (key, text) =
            setting.split_once('=').context("expected key=values, such as llr_bits=4,5,6")?;
        let (key, keys) = (key.trim().to_lowercase(), Vec::from_iter(self.values.keys().copied()));
        let Some(&key) = keys.iter().find(|&&known| known == key) else {
            bail!("{key} is not searched; {}", suggestion(&key, "keys that are", &keys));
        };
        let values = listed(text)?;
        ensure!(!values.is_empty(), "it gives no values");
        // Validate each value with the other keys at their least restrictive.
        let lenient = [
            ("llr_bits", "2"),
            ("extrinsic_bits", "2"),
            ("metric_bits", "24"),
            ("demap_bits", "5"),
            ("harq_bits", "16"),
        ];
        let lenient = set(&Design::default(), &lenient)?;
        for value in &values {
            set(&lenient, &[(key, value)])
                .map(drop)
                .or_else(|error| set(&self.start, &[(key, value)]).map(drop).map_err(|_| error))?;
        }
        self.values.insert(key, values);
        Ok(())
    }

    /// A key's numeric values, in ascending order.
    pub(crate) fn numbers(&self, key: &str) -> Vec<f64> {
        let mut numbers: Vec<f64> = self
            .values
            .get(key)
            .into_iter()
            .flatten()
            .filter_map(|value| value.parse().ok())
            .collect();
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        numbers
    }

    /// The starting design, with no window, the narrowest state metrics and the longest front-end word
    /// lengths.
    fn base(&self) -> Result<Design> {
        let mut fields = self.start.fields().clone();
        (fields.window, fields.metric_bits) = (0, None);
        for word in FRONT_END_KEYS {
            self.numbers(word.key)
                .last()
                .into_iter()
                .for_each(|&bits| *(word.field)(&mut fields) = bits as u32);
        }
        Ok(Design::new(fields)?)
    }

    fn combinations(&self, keys: &Keys) -> Result<Vec<Design>> {
        let mut designs = vec![self.base()?];
        for (key, _) in keys {
            let each = designs.iter().flat_map(|design| {
                // A window has its own schedule and acquisition.
                let DesignFields { schedule, warm_up, .. } = design.fields();
                let takes_any =
                    *key != "window" || (*schedule, *warm_up) == (Schedule::Throughput, 0);
                let values =
                    self.values[key].iter().filter(move |value| takes_any || *value == "0");
                values.map(move |value| set(design, &[(key, value)]))
            });
            designs = each.collect::<Result<_>>()?;
        }
        Ok(designs)
    }

    /// Each combination of the decoder's word lengths, with the narrowest state metrics that are
    /// allowed.
    pub(crate) fn arithmetics(&self) -> Result<Vec<Design>> {
        // Metrics may be narrower if every architecture has a window.
        let (widths, shortest_window) =
            (self.numbers("metric_bits"), self.numbers("window")[0] as usize);
        let with_metrics = |design: Design| match &widths[..] {
            [] => Some(design),
            _ => widths.iter().find_map(|&bits| {
                let mut fields = design.fields().clone();
                (fields.schedule, fields.warm_up) = (Schedule::Throughput, 0);
                (fields.window, fields.metric_bits) = (shortest_window, Some(bits as u32));
                Design::new(fields).ok()
            }),
        };
        let all: Vec<_> =
            self.combinations(ARITHMETIC)?.into_iter().filter_map(with_metrics).collect();
        ensure!(!all.is_empty(), "metric_bits is too narrow for all of these word lengths");
        Ok(all)
    }

    pub(crate) fn architectures(&self) -> Result<Vec<Design>> {
        let all = self.combinations(ARCHITECTURE)?;
        ensure!(
            !all.is_empty(),
            "a window needs schedule=throughput and warm_up=0 among the values"
        );
        Ok(all)
    }

    /// `design` at each `llr_mean`, beginning with the one nearest to the starting design's.
    pub(crate) fn at_each_input_level(&self, design: &Design) -> Result<Vec<Design>> {
        let (mut means, usual) = (self.numbers("llr_mean"), self.start.fields().llr_mean);
        means.sort_by(|a, b| (a - usual).abs().total_cmp(&(b - usual).abs()));
        means.into_iter().map(|mean| changed(design, |fields| fields.llr_mean = mean)).collect()
    }
}

fn set(design: &Design, settings: &[(&str, &str)]) -> Result<Design> {
    Ok(with_placed_settings(
        design,
        settings.iter().map(|&(key, value)| [key.into(), value.into(), value.into()]),
    )?)
}

pub(crate) fn changed(design: &Design, change: impl FnOnce(&mut DesignFields)) -> Result<Design> {
    let mut fields = design.fields().clone();
    change(&mut fields);
    Ok(Design::new(fields)?)
}

/// The word lengths of `arithmetic` with the lanes, ports and iterations of `architecture`.
pub(crate) fn joined(arithmetic: &Design, architecture: &Design) -> Design {
    let joined = changed(arithmetic, |fields| {
        let other = architecture.fields();
        (fields.lanes, fields.lane_rule, fields.warm_up) =
            (other.lanes, other.lane_rule, other.warm_up);
        (fields.schedule, fields.blocks_in_flight) = (other.schedule, other.blocks_in_flight);
        (fields.input_width, fields.output_width) = (other.input_width, other.output_width);
        (fields.window, fields.iterations) = (other.window, other.iterations);
    });
    joined.expect("any words suit any architecture")
}
