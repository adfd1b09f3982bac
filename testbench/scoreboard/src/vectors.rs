//! What a block takes and gives, as `bittrue vectors` writes it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use bittrue_fixtures::suggestion;
use bittrue_golden::{BlockSize, Design};
use bittrue_rtlgen::coverage::{Constants, Observed};
use bittrue_rtlgen::entry::Tapped;
use bittrue_rtlgen::{ANY, Entry, Folder, VectorSet, catalogue};
use serde::Deserialize;
use serde_json::Value;

/// The float twin's values are kept as whole multiples of this many LSBs.
pub(crate) const FLOAT_LSB: f64 = 1.0 / 4096.0;

/// What follows from a packet's field `size`: K, and the coefficients of its QPP interleaver.
pub(crate) const SIZE_SETTINGS: [&str; 3] = ["k", "f1", "f2"];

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
        let ends_plain_packet = self.name == "last" && self.port.ends_with("_data");
        self.port.contains("tuser") || self.port.contains("tlast") || ends_plain_packet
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
    /// The float twin's in their place, in units of `FLOAT_LSB`; or none.
    #[serde(skip)]
    floats: Vec<i64>,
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

    /// A field of the beat `row`, or one of [`SIZE_SETTINGS`].
    pub(crate) fn setting(&self, name: &str, row: &[i64]) -> Option<i64> {
        let field = |name| Some(row[self.field(name)?.1]);
        field(name).or_else(|| {
            let qpp = BlockSize::new(usize::try_from(field("size")?).ok()?).ok()?.qpp();
            Some(
                [qpp.size(), qpp.f1(), qpp.f2()][SIZE_SETTINGS.iter().position(|it| *it == name)?]
                    as i64,
            )
        })
    }

    pub(crate) fn rows(&self) -> std::slice::Chunks<'_, i64> {
        self.values.chunks(self.columns())
    }

    /// The same with the float twin's numbers, if it has them.
    pub(crate) fn float_twin(&self) -> Option<Self> {
        (!self.floats.is_empty()).then(|| Self {
            values: self.floats.clone(),
            floats: Vec::new(),
            ..self.clone()
        })
    }

    /// Takes the float twin's values, in LSBs, for each field that is a signed number.
    fn set_floats(&mut self, floats: &[f64]) {
        let is_number = self
            .fields
            .iter()
            .flat_map(|it| std::iter::repeat_n(it.signed && !it.is_control(), it.count));
        let value = |((&code, float), is_number): ((&i64, &f64), bool)| {
            if is_number { (float / FLOAT_LSB).round() as i64 } else { code }
        };
        if floats.len() == self.values.len() {
            self.floats =
                self.values.iter().zip(floats).zip(is_number.cycle()).map(value).collect();
        }
    }

    /// A stream of one packet. A beat of `values` has an element for each of `names`.
    pub fn plain(
        name: &str,
        is_input: bool,
        (names, bits): (&[&str], u32),
        values: Vec<i64>,
    ) -> Self {
        let field = |(number, field): (usize, &&str)| Field {
            name: (*field).into(),
            port: format!("{name}_data"),
            bits,
            used_bits: None,
            signed: bits > 1,
            count: 1,
            lsb: number * bits as usize,
        };
        Self {
            name: name.into(),
            is_input,
            valid: None,
            ready: None,
            fields: names.iter().enumerate().map(field).collect(),
            beats: values.len() / names.len(),
            values,
            floats: Vec::new(),
            cases: Vec::new(),
            subframes: vec![0],
            restarts: false,
        }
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
            floats: self.float_twin().map_or(Vec::new(), |twin| twin.serial().values),
            cases: self.cases.iter().map(|(first, label)| (first * parts, label.clone())).collect(),
            subframes: self.subframes.iter().map(|first| first * parts).collect(),
            ..self.clone()
        }
    }

    /// The same with one more field of `tuser`, whose `value` may depend on the beat.
    pub(crate) fn with_setting(&self, name: &str, value: impl Fn(&[i64]) -> i64) -> Self {
        let (name, port, signed) =
            (name.into(), "tuser".into(), self.rows().any(|row| value(row) < 0));
        let field = Field { name, port, bits: 32, used_bits: None, signed, count: 1, lsb: 0 };
        Self {
            fields: self.fields.iter().cloned().chain([field]).collect(),
            values: self.rows().flat_map(|row| row.iter().copied().chain([value(row)])).collect(),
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
    /// The catalogue's description of their block, if it is one of a chain.
    pub(crate) fn tapped(&self) -> Option<&'static Tapped> {
        catalogue::lookup(&self.block)?.tapped()
    }

    /// Those of a folder that is still in memory.
    pub fn of(folder: &Folder) -> Result<Self> {
        let text = |name: &str| Some(String::from_utf8_lossy(folder.file(name)?).into());
        Self::read(&folder.manifest(), &|name| text(name).context("it is missing"), &|_| true)
    }

    /// The streams of a `block` with RTL, with one row a beat, and as yet without any beats.
    pub fn of_ports(block: &Entry, design: &Design) -> Result<Self> {
        Self::of_set(&VectorSet::without_cases(block, design).context("the block has no RTL")?)
    }

    /// Those of a set that was never written.
    pub fn of_set(set: &VectorSet) -> Result<Self> {
        let fill = |signal: &mut Signal| {
            signal.values = set.values(&signal.name);
            signal.set_floats(set.floats(&signal.name));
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
            file(&path).and_then(|text| signal.read_values(&text)).context(path)?;
            let path = format!("{}.float.txt", signal.name);
            if manifest["files"][&path].is_string() {
                let floats =
                    file(&path)?.split_whitespace().map(str::parse).collect::<Result<Vec<_>, _>>();
                signal.set_floats(&floats.context(path)?);
            }
            Ok(())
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
        if !is_chain {
            vectors.add_packet_constants();
        }
        Ok(vectors)
    }

    /// Each setting that has one value in all input packets is a constant too, as are K's f1 and f2.
    pub fn add_packet_constants(&mut self) {
        for signal in self.signals.iter().filter(|signal| signal.is_input) {
            let settings = signal.fields.iter().filter(|it| it.is_control() && it.name != "last");
            for name in settings.map(|it| &*it.name).chain(SIZE_SETTINGS) {
                let mut values = signal.rows().map(|row| signal.setting(name, row));
                if let Some(first) =
                    values.next().flatten().filter(|&first| values.all(|it| it == Some(first)))
                {
                    self.constants.insert(name.into(), first);
                }
            }
        }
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

    /// The same with the keys of `design` as constants too, unless they have constants of those names.
    pub fn with_design(mut self, design: &Design) -> Self {
        let own = std::mem::take(&mut self.constants);
        self.add_constants(&serde_json::json!(design.fields()));
        self.constants.extend(own);
        self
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
