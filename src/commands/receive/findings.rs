//! What a scan has found, as text and as JSON.

use std::io::{self, BufWriter, Write};

use anyhow::Result;
use bittrue_golden::downlink::{
    Acquisition, Complex64, DetectedCell, Duplex, Event, Mib, SI_RNTI, Scan, SystemInformation,
};
use bittrue_io::sib1::Sib1;
use bittrue_jobs::document;
use bittrue_jobs::downlink_names::{dci_format_name, prefix_name};
use bittrue_rtlgen::to_hex;
use serde::Serialize;
use serde_json::{Value, json};

use super::reading::Reading;
use super::spool::Spool;
use crate::output::note;
use crate::output::table::Table;

/// The most symbols that are kept for a constellation.
const DOTS: usize = 4000;

/// All the cells, and what was decoded of the first that was followed.
pub struct Findings {
    pub reading: Reading,
    pub scan: Scan,
    pub cells: Vec<DetectedCell>,
    pub cell: Option<Acquisition>,
    /// Whether the events are of that cell at present, and how often it was acquired.
    is_following: bool,
    acquisitions: usize,
    pub has_data: bool,
    pub sib1: Option<Value>,
    /// Its latest channel estimate, and the equalised symbols of its PBCH and of its PDSCH.
    pub channel: Vec<Vec<Complex64>>,
    pub symbols: [Vec<Complex64>; 2],
    /// Each subframe's CFI and each transport block, if JSON is wanted.
    lists: Option<Lists>,
}

#[derive(Default, Serialize)]
struct Lists {
    cfi: Spool,
    pdsch: Spool,
}

impl Findings {
    pub fn new(reading: Reading, scan: Scan, is_for_json: bool) -> Self {
        Self {
            reading,
            scan,
            cells: Vec::new(),
            cell: None,
            is_following: false,
            acquisitions: 0,
            has_data: false,
            sib1: None,
            channel: Vec::new(),
            symbols: Default::default(),
            lists: is_for_json.then(Lists::default),
        }
    }

    /// Returns the lines that tell of the event, if it deserves any.
    pub fn add(&mut self, event: Event) -> Result<Option<String>> {
        match event {
            Event::Detected(mut cells) => {
                cells.retain(|it| self.cells.iter().all(|known| known.id != it.id));
                self.cells.extend(&cells);
                return Ok((!cells.is_empty()).then(|| format!("{}\n", self.cell_table(&cells))));
            }
            Event::Cell(found) => return Ok(self.add_acquisition(found)),
            _ if !self.is_following => {}
            Event::Data(data) => return self.add_data(&data).map(Some),
            Event::Cfi { cfi, .. } => {
                self.lists.iter_mut().try_for_each(|it| it.cfi.push(&cfi.into()))?
            }
            Event::Snapshot(snapshot) if self.symbols[0].len() < DOTS => {
                self.channel = snapshot.channel;
                self.symbols[0].extend(snapshot.pbch);
            }
            _ => {}
        }
        Ok(None)
    }

    fn add_acquisition(&mut self, found: Acquisition) -> Option<String> {
        let (id, known) = (found.cell.id.number(), self.cell.as_ref());
        self.is_following = known.is_none_or(|known| known.cell.id == found.cell.id);
        if !self.is_following {
            note(format_args!(
                "note: cell {id} appears later, and is left out; --cell-id {id} decodes it"
            ));
            return None;
        }
        self.acquisitions += 1;
        if known.is_none_or(|known| known.mib.is_none() && found.mib.is_some()) {
            self.cell = Some(found);
            return self.cell_text();
        }
        let start = self.frame_start(&found);
        found.mib.map(|_| {
            format!("cell {id} was lost and found again: a frame starts at sample {start}")
        })
    }

    fn add_data(&mut self, data: &SystemInformation) -> Result<String> {
        let SystemInformation { frame, subframe, pdcch, dci, block, equalised, .. } = data;
        self.has_data = true;
        self.lists.iter_mut().try_for_each(|it| it.pdsch.push(&data_json(data)))?;
        if self.symbols[1].len() < DOTS {
            self.symbols[1].extend(equalised.symbols.complex());
        }
        let kind = if pdcch.rnti == SI_RNTI { "system information" } else { "paging" };
        let (format, bits, hex) =
            (dci_format_name(dci.format), block.bits.len(), to_hex(&block.bits));
        let mut text =
            format!("frame {frame}, subframe {subframe}: {kind}, DCI {format}, {bits} bits, ");
        text += &if block.crc_ok { format!("CRC good\n  {hex}") } else { "CRC BAD".into() };
        // TS 36.331 §5.2.1.2.
        let may_be_sib1 = block.crc_ok && pdcch.rnti == SI_RNTI && *subframe == 5 && frame % 2 == 0;
        if let (None, Some(sib1)) =
            (&self.sib1, may_be_sib1.then(|| Sib1::parse(&block.bits)).flatten())
        {
            let mut fields = sib1.to_json();
            text += &format!("\n  {}", sib1_text(&fields));
            fields["tb"] = hex.into();
            self.sib1 = Some(fields);
        }
        Ok(text)
    }

    /// In samples of the recording.
    fn frame_start(&self, found: &Acquisition) -> i64 {
        (found.frame_start as f64 / self.reading.tuning.ratio()).round() as i64
    }

    /// A CFO from the recording's centre.
    fn offset(&self, hertz: f64) -> f64 {
        (hertz + self.reading.tuning.centre).round() + 0.0
    }

    /// The RSRP in dB of full scale, and the SNR in dB.
    fn levels(&self, cell: &DetectedCell) -> [f64; 2] {
        [cell.rsrp / self.reading.format.full_scale().powi(2), cell.snr]
            .map(|it| (100.0 * it.log10()).round() / 10.0)
    }

    pub fn cell_table(&self, cells: &[DetectedCell]) -> Table {
        let row = |it: &DetectedCell| {
            let [level, snr] = self.levels(it).map(|it| format!("{it:.1}"));
            let (duplex, offset) = (duplex_name(it.duplex), self.offset(it.frequency_offset));
            let words =
                [it.id.number().to_string(), duplex.to_uppercase(), prefix_name(it.prefix).into()];
            words.into_iter().chain([offset.to_string(), level, snr]).collect()
        };
        let header = ["cell", "duplex", "CP", "CFO (Hz)", "RSRP (dBFS)", "SNR (dB)"];
        Table {
            header: header.map(String::from).into(),
            rows: cells.iter().map(row).collect(),
            words: 3,
        }
    }

    pub fn cell_text(&self) -> Option<String> {
        let found @ Acquisition { cell, mib, frequency_offset, .. } = self.cell.as_ref()?;
        let (id, prbs, ports) = (cell.id.number(), cell.bandwidth.prbs(), cell.ports.count());
        let broadcast = match mib {
            Some(mib) => {
                let (duration, ng) = phich_names(mib);
                format!("MIB {}, in frame {}: {duration} PHICH, Ng = {ng}", to_hex(&mib.bits), mib.frame)
            }
            None => "no MIB: the recording is cut short or too weak. Bandwidth and ports are those that the CRS shows".into(),
        };
        let limit = match self.scan.holds(cell.bandwidth) {
            true => "",
            false => {
                "\nthe cell is wider than this sample rate, so its other channels cannot be read"
            }
        };
        Some(format!(
            "cell {id}: {prbs} PRB, {ports} port{}, {} prefix\nat {} MHz: a frame starts at sample {}, \
             and the frequency is off by {} Hz\n{broadcast}{limit}",
            if ports == 1 { "" } else { "s" },
            prefix_name(cell.prefix),
            self.reading.tuning.sample_rate / 1e6,
            self.frame_start(found),
            self.offset(*frequency_offset),
        ))
    }

    /// `count` is the number of each antenna's samples.
    pub fn print_json(&mut self, count: u64, stages: Vec<Value>) -> Result<()> {
        #[derive(Serialize)]
        struct Document {
            #[serde(flatten)]
            summary: Value,
            #[serde(flatten)]
            lists: Lists,
            stages: Vec<Value>,
        }
        let mut lists = self.lists.take().unwrap_or_default();
        lists.cfi.rewind().and(lists.pdsch.rewind())?;
        let (summary, mut out) = (document([self.summary(count)]), BufWriter::new(io::stdout()));
        serde_json::to_writer_pretty(&mut out, &Document { summary, lists, stages })
            .map_err(io::Error::from)?;
        Ok(writeln!(out).and_then(|()| out.flush())?)
    }

    fn summary(&self, count: u64) -> Value {
        let found = self.cell.as_ref();
        let mib = found.and_then(|it| it.mib.as_ref());
        let detected = |it: &DetectedCell| {
            let [level, snr] = self.levels(it);
            json!({
                "cell_id": it.id.number(),
                "duplex": duplex_name(it.duplex),
                "cp": prefix_name(it.prefix),
                "frequency_offset_hz": self.offset(it.frequency_offset),
                "level_db": level,
                "snr_db": snr,
            })
        };
        json!({
            "sample_rate": self.reading.tuning.sample_rate,
            "sample_format": self.reading.format.name(),
            "antennas": self.scan.antennas,
            "samples": count,
            "cells": Vec::from_iter(self.cells.iter().map(detected)),
            "cell_id": found.map(|it| it.cell.id.number()),
            "duplex": found.map(|it| duplex_name(it.cell.duplex)),
            "n_prb": found.map(|it| it.cell.bandwidth.prbs()),
            "ports": found.map(|it| it.cell.ports.count()),
            "cp": found.map(|it| prefix_name(it.cell.prefix)),
            "frequency_offset_hz": found.map(|it| self.offset(it.frequency_offset)),
            "frame_start": found.map(|it| self.frame_start(it)),
            "found_by_design": found.and_then(|it| it.is_found_by_design),
            "acquisitions": self.acquisitions,
            "mib": mib.map(|mib| to_hex(&mib.bits)),
            "sfn": mib.map(|mib| mib.frame),
            "phich_duration": mib.map(|mib| phich_names(mib).0),
            "phich_resource": mib.map(|mib| phich_names(mib).1),
            "sib1": self.sib1,
        })
    }
}

fn duplex_name(duplex: Duplex) -> &'static str {
    if duplex == Duplex::Tdd { "tdd" } else { "fdd" }
}

/// The PHICH's duration, and Ng.
fn phich_names(Mib { phich, .. }: &Mib) -> (&'static str, &'static str) {
    let duration = if phich.is_extended() { "extended" } else { "normal" };
    (duration, ["1/6", "1/2", "1", "2"][phich.resource()])
}

/// The main fields of a SIB1.
pub fn sib1_text(fields: &Value) -> String {
    let labels = [
        ("mcc", "MCC"),
        ("mnc", "MNC"),
        ("tac", "tracking area"),
        ("cell_identity", "cell identity"),
        ("band", "band"),
        ("subframe_assignment", "UL/DL configuration"),
        ("special_subframe_patterns", "special subframe configuration"),
    ];
    let present = labels.into_iter().filter(|(key, _)| !fields[key].is_null());
    let named = present.map(|(key, label)| format!("{label} {}", fields[key]).replace('"', ""));
    format!("SIB1: {}", Vec::from_iter(named).join(", "))
}

fn data_json(
    SystemInformation { frame, subframe, pdcch, dci, pdsch, elements, block, .. }: &SystemInformation,
) -> Value {
    let codeword = pdsch.codewords[0];
    json!({
        "sfn": frame,
        "subframe": subframe,
        "rnti": pdcch.rnti,
        "dci_format": dci_format_name(dci.format),
        "dci_bits": pdcch.bits.len(),
        "dci": to_hex(&pdcch.bits),
        "aggregation": pdcch.aggregation,
        "first_cce": pdcch.first_cce,
        "prbs": pdsch.allocation.slot(0),
        "mcs": dci.mcs,
        "Qm": codeword.modulation.bits(),
        "tbs": codeword.tbs,
        "rv": codeword.rv.number(),
        "n_re": elements,
        "crc_ok": block.crc_ok,
        "tb": to_hex(&block.bits),
    })
}
