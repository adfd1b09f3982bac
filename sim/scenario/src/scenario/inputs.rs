//! The files that a scenario names, and the built-in link tables.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use bittrue_files::{Columns, Limit, find, read_text};
use bittrue_fixtures::LINK_TABLES;
use bittrue_sim::abstraction::Tables;
use bittrue_sim::array::MeasuredGain;
use bittrue_sim::system::Site;
use sha2::{Digest, Sha256};

use super::Point;
use crate::Error;
use crate::link_tables::{Receiver, TablesFile};

const MAX_SITES: usize = 2000;
/// A row may be one of a site's three sectors.
const MAX_ROWS: usize = 3 * MAX_SITES;

/// What a file holds, and the digest of that.
type Loaded<T> = (T, String);
/// What a file holds and what was left unread in it, or why it is refused.
type Parsed<T> = Result<(T, Vec<String>), String>;
type TablesFor = (Receiver, Arc<Tables>);

static BUILT_IN: LazyLock<Vec<Loaded<TablesFor>>> = LazyLock::new(|| {
    LINK_TABLES.iter().filter_map(|text| tables(text).ok()).map(|it| with_digest(it.0)).collect()
});

/// Whether a setting's value is the name of a file.
pub(super) fn names_file(key: &str) -> bool {
    key.ends_with("_file")
}

fn with_digest<T: std::fmt::Debug>(content: T) -> Loaded<T> {
    let digest = Sha256::digest(format!("{content:?}"));
    (content, hex::encode(&digest[..8]))
}

fn tables(text: &str) -> Parsed<TablesFor> {
    TablesFile::parse(text).map(|file| ((file.receiver, file.tables.into()), Vec::new()))
}

fn sites(text: &str) -> Parsed<Arc<[Site]>> {
    const RANGES: [(&str, f64, f64); 4] = [
        ("azimuth_deg", -360.0, 360.0),
        ("height_m", 0.0, 1000.0),
        ("power_dbm", -30.0, 80.0),
        ("downtilt_deg", -90.0, 90.0),
    ];
    let columns = Columns::parse_with(text, (&["x_m", "y_m"], &RANGES.map(|it| it.0)), true)
        .map_err(|error| error.to_string())?;
    let (mut sites, mut places) = (Vec::<Site>::new(), BTreeSet::new());
    for (number, row) in (1..).zip(columns.rows()) {
        let [azimuth_deg, height_m, power_dbm, downtilt_deg] =
            RANGES.map(|(name, low, high)| match row(name) {
                Some(value) if !(low..=high).contains(&value) => Err(format!(
                    "row {number} under the header: {name} is {value}, but must be {low} to {high}"
                )),
                value => Ok(value),
            });
        let place = ["x_m", "y_m"].map(|name| row(name).unwrap_or_default());
        let site = Site {
            place,
            azimuth_deg: azimuth_deg?,
            height_m: height_m?,
            power_dbm: power_dbm?,
            downtilt_deg: downtilt_deg?,
        };
        if let Some(twin) =
            sites.iter().position(|it| (it.place, it.azimuth_deg) == (place, site.azimuth_deg))
        {
            return Err(format!(
                "row {number} under the header has the place of row {}; a site's sectors each need their azimuth_deg",
                twin + 1
            ));
        }
        places.insert(place.map(f64::to_bits));
        if places.len() > MAX_SITES || number > MAX_ROWS {
            return Err(format!("there are over {MAX_SITES} sites, or over {MAX_ROWS} rows"));
        }
        sites.push(site);
    }
    Ok((sites.into(), columns.warnings))
}

fn gains(text: &str) -> Parsed<Arc<[MeasuredGain]>> {
    let forms = [["gain_db", "phase_deg"], ["re", "im"]];
    let form = forms.into_iter().find(|it| Columns::header(text, it).is_some());
    let form = form.ok_or(
        "no line names the columns gain_db and phase_deg, or re and im; add such a header",
    )?;
    let columns = Columns::parse(text, &form, &["antenna", "subcarrier"])
        .map_err(|error| error.to_string())?;
    let mut antennas = BTreeMap::<i64, BTreeMap<i64, [f64; 3]>>::new();
    for (number, row) in (1..).zip(columns.rows()) {
        let refuse = |why: &str| Err(format!("row {number} under the header: {why}"));
        let [db, degrees] = match form.map(|name| row(name).unwrap_or_default()) {
            [re, im] if form[0] == "re" => [20.0 * re.hypot(im).log10(), im.atan2(re).to_degrees()],
            polar => polar,
        };
        let places = [
            row("antenna").or(row("subcarrier").is_none().then_some(number.into())),
            row("subcarrier").or(Some(0.0)),
        ];
        let [Some(antenna), Some(subcarrier)] = places.map(|it| it.filter(|it| it.fract() == 0.0))
        else {
            return refuse(
                "antennas and subcarriers are whole numbers, and a subcarrier needs its antenna",
            );
        };
        if db.abs() > 100.0 {
            return refuse("a gain lies within ±100 dB; a dead antenna cannot be calibrated");
        }
        if antennas
            .entry(antenna as i64)
            .or_default()
            .insert(subcarrier as i64, [subcarrier, db, degrees])
            .is_some()
        {
            return refuse("an earlier row has the same antenna and subcarrier");
        }
    }
    match antennas.keys().zip(antennas.keys().skip(1)).find(|(one, next)| *one + 1 < **next) {
        Some((one, _)) => Err(format!("antenna {} has no row", one + 1)),
        None => {
            let gains = antennas.into_values().map(|rows| rows.into_values().collect());
            Ok((gains.collect(), columns.warnings))
        }
    }
}

/// Files of one kind, each read once.
struct FileCache<T> {
    files: BTreeMap<PathBuf, Loaded<T>>,
    warnings: Vec<String>,
}

impl<T: Clone + std::fmt::Debug> FileCache<T> {
    fn new() -> Self {
        Self { files: BTreeMap::new(), warnings: Vec::new() }
    }

    /// The contents of the file that the setting `key` of `point` names, if any.
    fn take(
        &mut self,
        folder: &Path,
        point: &mut Point,
        key: &str,
        parse: fn(&str) -> Parsed<T>,
    ) -> Result<Option<T>, Error> {
        let Some(entry) = point.entries.iter().find(|entry| entry.key() == key) else {
            return Ok(None);
        };
        let name = entry.value.as_str().unwrap_or_default();
        if name.contains(char::is_control) {
            return Err(
                entry.refuse("a backslash in double quotes is an escape; write the path with /")
            );
        }
        let path = find(if entry.is_from_command_line() { Path::new("") } else { folder }, name);
        if !self.files.contains_key(&path) {
            let text = read_text(&path, Limit::TABLE)
                .map_err(|why| entry.refuse(format_args!("{why:#}")))?;
            let (content, warnings) = parse(&text)
                .map_err(|why| entry.refuse(format_args!("{}: {why}", path.display())))?;
            self.warnings.extend(warnings.iter().map(|it| format!("{}: {it}", path.display())));
            self.files.insert(path.clone(), with_digest(content));
        }
        let (content, digest) = self.files[&path].clone();
        point.digests.push(digest);
        Ok(Some(content))
    }
}

/// Reads a scenario's files.
pub(super) struct Loader<'a> {
    /// The scenario's folder.
    folder: &'a Path,
    tables: FileCache<TablesFor>,
    sites: FileCache<Arc<[Site]>>,
    gains: FileCache<Arc<[MeasuredGain]>>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(folder: &'a Path) -> Self {
        Self { folder, tables: FileCache::new(), sites: FileCache::new(), gains: FileCache::new() }
    }

    /// What looked like data in the files, but was not read.
    pub(super) fn warnings(self) -> Vec<String> {
        [self.sites.warnings, self.gains.warnings].concat()
    }

    /// Sets the inputs of `point`.
    pub(super) fn load(&mut self, point: &mut Point) -> Result<(), Error> {
        point.settings.inputs.sites =
            self.sites.take(self.folder, point, "network.sites_file", sites)?;
        point.settings.inputs.gains =
            self.gains.take(self.folder, point, "array.gains_file", gains)?;
        if point.settings.abstraction().is_none() {
            return Ok(());
        }
        let own = Receiver::new(
            point.settings.receiver.arithmetic,
            point.settings.receiver.decoder,
            &point.design,
        );
        point.settings.inputs.tables = match self.tables.take(
            self.folder,
            point,
            "receiver.tables_file",
            tables,
        )? {
            Some((receiver, tables)) if receiver == own => Some(tables),
            Some((other, _)) => {
                let why = format!(
                    "these tables are for the receiver ({other}), but the scenario's is ({own}); set receiver.arithmetic and design alike"
                );
                return Err(point.refuse_key("receiver.tables_file", why));
            }
            None => BUILT_IN.iter().find(|((receiver, _), _)| *receiver == own).map(
                |((_, tables), digest)| {
                    point.digests.push(digest.clone());
                    tables.clone()
                },
            ),
        };
        Ok(())
    }
}
