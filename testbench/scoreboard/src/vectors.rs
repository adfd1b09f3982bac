//! What a block takes and gives, as `bittrue vectors` writes it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use bittrue_fixtures::suggestion;
use bittrue_rtlgen::coverage::{Constants, Observed};
use bittrue_rtlgen::{ANY, Folder, VectorSet};
use serde::Deserialize;
use serde_json::Value;

/// A named value in a beat, or an array of them.
#[derive(Clone, Debug, Deserialize)]
pub struct Field {
    /// Its name.
    pub name: String,
    /// The port that has it in the vectors' own testbench.
    pub port: String,
    /// The width of an element.
    pub bits: u32,
    /// The low bits that hold the value, if the others are padding.
    pub used_bits: Option<u32>,
    /// Whether it is a number with a sign.
    pub signed: bool,
    /// Its elements.
    pub count: usize,
    /// Its lowest bit in a packed beat.
    pub lsb: usize,
}

impl Field {
    /// Whether it says something about a whole beat or packet, and is no part of the data.
    pub(crate) fn is_control(&self) -> bool {
        self.port.contains("tuser") || self.port.contains("tlast")
    }

    /// As in the vectors' CSV files.
    pub(crate) fn column_names(&self) -> Vec<String> {
        match self.count {
            1 => vec![self.name.clone()],
            count => (0..count).map(|element| format!("{}_{element}", self.name)).collect(),
        }
    }

    /// The bits of all its elements.
    pub fn width(&self) -> usize {
        self.bits as usize * self.count
    }
}

/// One stream of beats.
#[derive(Clone, Debug, Deserialize)]
pub struct Signal {
    /// Its name in the manifest.
    #[serde(skip)]
    pub name: String,
    /// Whether it is stimulus.
    #[serde(skip)]
    pub is_input: bool,
    pub(crate) valid: Option<String>,
    pub(crate) ready: Option<String>,
    /// What a beat holds.
    pub fields: Vec<Field>,
    /// How many there are.
    pub beats: usize,
    /// Each element of each field of each beat.
    #[serde(skip)]
    pub values: Vec<i64>,
    /// Each case's first beat and label.
    #[serde(skip)]
    pub cases: Vec<(usize, String)>,
    /// The first beat of each subframe, which is a packet. Outside the chain there is only 0.
    #[serde(skip)]
    pub(crate) subframes: Vec<usize>,
    /// Whether its testbench plays a case again after a reset that cuts it short.
    #[serde(skip)]
    pub(crate) restarts: bool,
}

impl Signal {
    pub(crate) fn columns(&self) -> usize {
        self.fields.iter().map(|field| field.count).sum()
    }

    /// A field, and the column of its first element.
    pub(crate) fn field(&self, name: &str) -> Option<(&Field, usize)> {
        let place = self.fields.iter().position(|field| field.name == name)?;
        Some((&self.fields[place], self.fields[..place].iter().map(|field| field.count).sum()))
    }

    pub(crate) fn rows(&self) -> std::slice::Chunks<'_, i64> {
        self.values.chunks(self.columns())
    }

    /// The share of its signed values, other than zeros, that are at full scale; 0 if it has none.
    pub fn saturation(&self) -> f64 {
        let (mut numbers, mut saturated, mut column) = (0, 0, 0);
        for field in &self.fields {
            let limit = (1 << (field.used_bits.unwrap_or(field.bits) - 1)) - 1;
            let values = self.rows().flat_map(|row| &row[column..][..field.count]);
            for value in values.filter(|&&value| field.signed && value != ANY && value != 0) {
                (numbers, saturated) = (numbers + 1, saturated + u64::from(value.abs() >= limit));
            }
            column += field.count;
        }
        saturated as f64 / f64::from(numbers).max(1.0)
    }

    /// The same with one value of data a beat, in a field called `value`.
    pub(crate) fn serial(&self) -> Self {
        let (data, control): (Vec<_>, Vec<_>) =
            self.fields.iter().cloned().partition(|field| !field.is_control());
        let parts: usize = data.iter().map(|field| field.count).sum();
        let mut values = Vec::new();
        for row in self.rows() {
            for (part, &value) in row[..parts].iter().enumerate() {
                let own = |(field, &value): (&Field, &i64)| {
                    if field.name == "last" && part + 1 < parts { 0 } else { value }
                };
                values.push(value);
                values.extend(control.iter().zip(&row[parts..]).map(own));
            }
        }
        let widest = data.into_iter().max_by_key(|field| field.bits);
        let value = widest.map(|field| Field { name: "value".into(), count: 1, ..field });
        Self {
            fields: value.into_iter().chain(control).collect(),
            beats: self.beats * parts,
            values,
            cases: self.cases.iter().map(|(first, label)| (first * parts, label.clone())).collect(),
            subframes: self.subframes.iter().map(|first| first * parts).collect(),
            ..self.clone()
        }
    }

    /// The same with one more field of `tuser`, which has `value` in every beat.
    pub(crate) fn with_setting(&self, name: &str, value: i64) -> Self {
        let (name, port) = (name.into(), "tuser".into());
        let field =
            Field { name, port, bits: 32, used_bits: None, signed: value < 0, count: 1, lsb: 0 };
        Self {
            fields: self.fields.iter().cloned().chain([field]).collect(),
            values: self.rows().flat_map(|row| row.iter().copied().chain([value])).collect(),
            ..self.clone()
        }
    }

    fn read_values(&mut self, csv: &str) -> Result<()> {
        let is_sane = |field: &Field| {
            (1..64).contains(&field.bits)
                && (1..=field.bits).contains(&field.used_bits.unwrap_or(1))
                && (1..1 << 16).contains(&field.count)
        };
        ensure!(
            self.beats > 0 && !self.fields.is_empty() && self.fields.iter().all(is_sane),
            "the manifest does not describe it"
        );
        for record in csv::Reader::from_reader(csv.as_bytes()).records() {
            for cell in record?.iter().skip(1) {
                self.values.push(if cell.is_empty() { ANY } else { cell.parse()? });
            }
        }
        ensure!(
            Some(self.values.len()) == self.beats.checked_mul(self.columns()),
            "it does not have the {} beats of the manifest",
            self.beats
        );
        Ok(())
    }
}

/// A block's signals, the inputs first.
#[derive(Clone, Debug)]
pub struct Vectors {
    /// The block, or `chain`.
    pub block: String,
    /// Whether they are plain signals of the chain, and not the packets of an RTL block.
    pub is_chain: bool,
    /// The signals.
    pub signals: Vec<Signal>,
    /// Numbers that a port map may give by name.
    pub constants: BTreeMap<String, i64>,
}

impl Vectors {
    /// Those of a folder that is still in memory.
    pub fn of(folder: &Folder) -> Result<Self> {
        let text = |name: &str| Some(String::from_utf8_lossy(folder.file(name)?).into());
        Self::read(&folder.manifest(), &|name| text(name).context("it is missing"), &|_| true)
    }

    /// Those of a set that was never written.
    pub fn of_set(set: &VectorSet) -> Result<Self> {
        let fill = |signal: &mut Signal| {
            signal.values = set.values(&signal.name);
            Ok(())
        };
        Self::described_by(&set.manifest(), &fill, &|_| true)
    }

    /// Those of a manifest's signals that are `wanted`. `file` gives a file's text.
    pub fn read(
        manifest: &Value,
        file: &dyn Fn(&str) -> Result<String>,
        wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Self> {
        let fill = |signal: &mut Signal| {
            let path = format!("{}.csv", signal.name);
            file(&path).and_then(|text| signal.read_values(&text)).context(path)
        };
        Self::described_by(manifest, &fill, wanted)
    }

    fn described_by(
        manifest: &Value,
        fill: &dyn Fn(&mut Signal) -> Result<()>,
        wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Self> {
        let streams = manifest["streams"].as_object().context("it holds no test vectors")?;
        let blocks = manifest["blocks"].as_object();
        let only = blocks.filter(|blocks| blocks.len() == 1).and_then(|it| it.iter().next());
        let inputs = only.and_then(|(_, sides)| sides["stimulus"].as_array());
        // Format 1 has always had `blocks` for the chain, and at first lacked it beside a `module`.
        let is_chain = blocks.is_some() && manifest["module"].is_null();
        let mut signals = Vec::new();
        for (name, stream) in streams.iter().filter(|(name, _)| *name != "trace" && wanted(name)) {
            let mut signal = Signal::deserialize(stream).context("manifest.json")?;
            signal.name.clone_from(name);
            fill(&mut signal)?;
            signal.is_input =
                name == "stimulus" || inputs.is_some_and(|it| it.iter().any(|input| input == name));
            let case = |case: &Value| {
                Some((case[name]["first"].as_u64()? as usize, case["label"].as_str()?.into()))
            };
            signal.cases =
                manifest["cases"].as_array().into_iter().flatten().filter_map(case).collect();
            let starts = Vec::from_iter(signal.cases.iter().map(|(first, _)| *first));
            ensure!(
                starts.is_sorted() && starts.last().is_none_or(|&first| first <= signal.beats),
                "manifest.json: the cases of {name} are not in order"
            );
            (signal.subframes, signal.restarts) = (vec![0], manifest["signoff"] == true);
            if is_chain {
                signal.subframes.extend(starts.iter().skip(1));
                // The only frame needs no name in a verdict.
                signal.cases.retain(|(_, label)| starts.len() > 1 || label != "frame 0");
                [signal.valid, signal.ready] =
                    ["valid", "ready"].map(|it| Some(format!("{name}_{it}")));
                signal.fields.iter_mut().for_each(|field| field.port = format!("{name}_data"));
            }
            signals.push(signal);
        }
        signals.sort_by_key(|signal| !signal.is_input);
        let block = manifest["block"].as_str().or(only.map(|(name, _)| name.as_str()));
        let mut vectors = Self {
            block: block.unwrap_or("chain").into(),
            is_chain,
            signals,
            constants: BTreeMap::new(),
        };
        vectors.add_constants(&manifest["constants"]);
        Ok(vectors)
    }

    /// The beats of each signal in case number `case`.
    pub fn beats_of(&self, case: usize) -> impl Iterator<Item = (&Signal, Range<usize>)> {
        self.signals.iter().map(move |signal| {
            let first = |case: usize| match signal.cases.get(case) {
                Some((first, _)) => *first,
                None if case == 0 => 0,
                None => signal.beats,
            };
            (signal, first(case)..first(case + 1))
        })
    }

    /// Case number `case`, which has these `settings`, as coverpoints see it.
    pub fn observed<'a>(&'a self, case: usize, settings: &'a Constants) -> Observed<'a> {
        self.beats_of(case).fold(Observed::new(settings), |seen, (signal, beats)| {
            let columns =
                signal.fields.iter().flat_map(|it| std::iter::repeat_n(&*it.name, it.count));
            let values =
                &signal.values[beats.start * signal.columns()..beats.end * signal.columns()];
            seen.with_values(&signal.name, columns.collect(), values)
        })
    }

    /// The names that the columns of a dump may have.
    pub fn column_names(&self) -> BTreeSet<String> {
        self.signals
            .iter()
            .flat_map(|signal| &signal.fields)
            .flat_map(Field::column_names)
            .collect()
    }

    /// Adds the whole numbers among an object's members.
    pub fn add_constants(&mut self, object: &Value) {
        let members = object.as_object().into_iter().flatten();
        self.constants.extend(members.filter_map(|(name, it)| Some((name.clone(), it.as_i64()?))));
    }

    /// A signal by its name, or as `input` or `output` if there is only one such.
    pub fn signal(&self, name: &str) -> Result<&Signal> {
        let side = |signal: &Signal| if signal.is_input { "input" } else { "output" };
        let mut fitting = self.signals.iter().filter(|it| it.name == name || side(it) == name);
        fitting.next().filter(|_| fitting.next().is_none()).with_context(|| {
            let names: Vec<_> = self.signals.iter().map(|signal| signal.name.as_str()).collect();
            format!("{} has no signal {name}; {}", self.block, suggestion(name, "signals", &names))
        })
    }
}
