//! Says why a recording has given no cell, or less than it should.

use anyhow::{Result, bail, ensure};
use bittrue_io::raw::Start;
use bittrue_io::tuner::{Tuner, Tuning};

use super::findings::Findings;
use super::reading::{Known, Reading, likely_formats};
use crate::output::note;

/// The width of one search for the CFO, in Hz.
const SEARCH_WIDTH: f64 = 240e3;

/// How the reading of a recording has ended.
pub struct Ending<'a> {
    name: &'a str,
    reading: Reading,
    /// The samples of each antenna.
    pub count: u64,
    has_signal: bool,
    error: Option<anyhow::Error>,
}

impl<'a> Ending<'a> {
    pub fn of(tuner: Tuner, name: &'a str, reading: Reading) -> Self {
        let (count, has_signal) = (tuner.count(), tuner.files.iter().any(|it| it.has_signal));
        if tuner.files.iter().any(|it| it.ends_in_mid_sample()) {
            let format = reading.format.name();
            note(format_args!("note: {name} is cut in the middle of a sample, or is not {format}"));
        }
        if tuner.files.iter().any(|it| it.count() != tuner.files[0].count()) {
            note(format_args!(
                "note: the files differ in length, so {count} samples of each were used"
            ));
        }
        let error = tuner.files.into_iter().find_map(|it| it.error);
        Self { name, reading, count, has_signal, error }
    }

    fn milliseconds(&self) -> f64 {
        1e3 * self.count as f64 / self.reading.tuning.sample_rate
    }

    /// Prints notes on what is missing from `findings`. It is an error if the file is at fault.
    pub fn explain(self, start: Start, known: Known, findings: &Findings) -> Result<()> {
        let (name, milliseconds) = (self.name, self.milliseconds());
        if let Some(found) = &findings.cell {
            if let (None, Some(advice)) = (&found.mib, self.other_format(start, known)) {
                note(format_args!("note: the format of {name} may be wrong: {advice}"));
            }
            if !findings.has_data && milliseconds < 21.0 {
                note(format_args!(
                    "note: {name} may be cut short: it is {milliseconds:.1} ms long, and the MIB comes every 10 ms and SIB1 every 20"
                ));
            }
            return self
                .error
                .map_or(Ok(()), |it| Err(it.context(format!("{name} was read only in part"))));
        }
        if let Some(wanted) = findings.scan.cell.filter(|_| !findings.cells.is_empty()) {
            let others = Vec::from_iter(findings.cells.iter().map(|it| it.id.number().to_string()));
            let (wanted, others) = (wanted.number(), others.join(", "));
            note(format_args!("cell {wanted} was not found in {name}, which has these: {others}"));
            return Ok(());
        }
        ensure!(self.count > 0 || self.error.is_some(), "{name} has no samples");
        ensure!(self.has_signal || self.error.is_some(), "{name}: every sample is zero");
        let cause = match (self.other_reading(start, known), &self.error) {
            (Some(advice), _) => advice,
            (None, Some(error)) if known.is_format_certain => bail!("{name}: {error:#}"),
            (None, Some(error)) => {
                let advice = self.other_format(start, known).unwrap_or("is --format right?".into());
                bail!("{name}: {error:#}; {advice}");
            }
            (None, None) => self.likely_cause(start, known),
        };
        note(format_args!("no cell found in {name}: {cause}"));
        Ok(())
    }

    /// Advice, if another way of reading the recording shows a cell.
    fn other_reading(&self, start: Start, known: Known) -> Option<String> {
        let (tried, tuning) = (self.reading, self.reading.tuning);
        let tunings = [
            Tuning { is_mirrored: true, ..tuning },
            Tuning { centre: tuning.centre - SEARCH_WIDTH, ..tuning },
            Tuning { centre: tuning.centre + SEARCH_WIDTH, ..tuning },
            Tuning { antennas: if tuning.antennas == 1 { 2 } else { 1 }, ..tuning },
        ];
        let format = known.format.filter(|_| known.is_format_certain);
        let mut others =
            Reading::all(start, Known { format, sample_rate: Some(tuning.sample_rate), ..known });
        others.extend(
            tunings.into_iter().flat_map(Tuning::check).map(|tuning| Reading { tuning, ..tried }),
        );
        others.extend(Reading::all(
            start,
            Known { format: Some(tried.format), sample_rate: None, ..known },
        ));
        let probed = Reading::all(start, known);
        others.retain(|it| !probed.contains(it));
        let Reading { format, tuning: found, .. } = Reading::first_with_a_cell(start, &others)?;
        Some(if found.is_mirrored {
            "its spectrum is mirrored; there is a cell if I and Q are swapped".into()
        } else if found.centre != tuning.centre {
            format!("the CFO is beyond the search; there is a cell with --cfo {}", found.centre)
        } else if found.antennas != tuning.antennas {
            format!(
                "the number of antennas is wrong; there is a cell with --antennas {}",
                found.antennas
            )
        } else if format != tried.format {
            format!("the format is wrong; there is a cell with --format {}", format.name())
        } else {
            format!(
                "the sample rate is wrong; there is a cell with --sample-rate {}",
                found.sample_rate
            )
        })
    }

    /// Advice, if the values look far more like those of another format.
    fn other_format(&self, start: Start, known: Known) -> Option<String> {
        let (own, best) = (self.reading.format, *likely_formats(start).first()?);
        let is_better = !known.is_format_certain && start.misfit(own) > start.misfit(best) + 0.3;
        is_better
            .then(|| format!("its bytes look like {}, and not like {}", best.name(), own.name()))
    }

    fn likely_cause(&self, start: Start, known: Known) -> String {
        let milliseconds = self.milliseconds();
        let clipped = start.clipped(self.reading.format, self.reading.header);
        if let Some(advice) = self.other_format(start, known) {
            advice
        } else if milliseconds < 5.3 {
            format!(
                "it is only {milliseconds:.2} ms long, and may be cut before a PSS, which comes every 5 ms"
            )
        } else if clipped > 0.2 {
            format!(
                "it may be noise, or the radio's gain too high: {:.0} % of its values are clipped",
                100.0 * clipped
            )
        } else if known.sample_rate.is_none() {
            "it may be noise; if its rate is unusual, or the cell is weak or starts later than 20 ms, pass --sample-rate".into()
        } else {
            "it may be noise: there is no PSS and SSS within ±360 kHz, at this rate or at any usual one".into()
        }
    }
}
