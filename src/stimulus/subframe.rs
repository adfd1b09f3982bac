//! The subframe that the vectors of the chain's blocks are cut from.

use anyhow::{Result, ensure};
use bittrue_golden::downlink::{Bandwidth, Cell, CellId, CsiRs, Ports};
use bittrue_golden::uplink::Pusch;
use bittrue_jobs::downlink_names;
use bittrue_rtlgen::entry::{Pilots, Tapped};
use bittrue_rtlgen::{DESIGN_FILE, Entry, Scenario, Setup, UplinkScenario};
use clap::{Args, Command, FromArgMatches};

#[derive(Args, Clone, PartialEq)]
pub struct ScenarioOptions {
    /// The bandwidth in PRBs: 6, 15, 25, 50, 75 or 100
    #[arg(long, value_name = "N", default_value_t = 15)]
    n_prb: usize,
    /// The physical cell ID, 0 to 503
    #[arg(long, value_name = "N", default_value_t = 1)]
    cell_id: usize,
    /// CRS antenna ports: 1, 2 or 4
    #[arg(long, value_name = "N", default_value_t = 1)]
    ports: usize,
    /// The cyclic prefix
    #[arg(long, value_name = "normal|extended", default_value = "normal")]
    cp: String,
    /// The subframe number, 0 to 9 [default: 0, or 1 with DMRS or CSI-RS]
    #[arg(long, value_name = "N")]
    subframe: Option<usize>,
    /// The control format indicator, 1 to 3
    #[arg(long, value_name = "N", default_value_t = 3)]
    cfi: usize,
    /// The transmission scheme: single, diversity, cdd, spatial or dmrs [default: single on one port, else diversity]
    #[arg(long)]
    scheme: Option<String>,
    /// Spatial layers, for cdd, spatial and dmrs. Two or more carry two codewords
    #[arg(long, value_name = "N", default_value_t = 1)]
    layers: usize,
    /// The codebook index, or the scrambling identity of DMRS
    #[arg(long, value_name = "N", default_value_t = 0)]
    codebook: usize,
    /// The MCS index
    #[arg(long, value_name = "N", default_value_t = 12)]
    mcs: usize,
    /// The MCS table of TS 36.213
    #[arg(long, value_name = "64qam|256qam", default_value = "64qam")]
    mcs_table: String,
    /// Add a CSI-RS with this many ports, in configuration 0
    #[arg(long, value_name = "N")]
    csi_ports: Option<usize>,
    /// The MIMO detector
    #[arg(long, value_name = "mmse|zf", default_value = "mmse")]
    detector: String,
    /// The SNR per resource element, in dB
    #[arg(long, value_name = "DB", default_value_t = 15.0, allow_hyphen_values = true)]
    pub snr: f64,
    /// The carrier frequency offset (CFO), in Hz
    #[arg(
        long,
        visible_alias = "cfo",
        value_name = "HZ",
        default_value_t = 500.0,
        allow_hyphen_values = true
    )]
    frequency_offset: f64,
    /// Radio frames. A block gets one subframe of each, with new data and noise; `chain` gets a waveform of them all
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=100))]
    pub frames: u16,
    /// The PUSCH allocation in PRBs, centred in the band [default: the whole band]
    #[arg(long, value_name = "N")]
    pusch_prbs: Option<usize>,
    /// The eNodeB's receive antennas, for the PUSCH
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..=8))]
    antennas: u8,
}

impl ScenarioOptions {
    /// Each option that is not at its default, and the same options with that one at it.
    pub fn each_undone(&self) -> Vec<(String, Self)> {
        let none_given = Self::augment_args(Command::new("")).get_matches_from([""]);
        let usual = Self::from_arg_matches(&none_given).expect("each option has a default");
        // The pattern names every field, so a new option cannot be forgotten here.
        macro_rules! undone {
            ($($field:ident),*) => {{
                let Self { $($field),* } = usual;
                [$((stringify!($field), Self { $field, ..self.clone() })),*]
            }};
        }
        let all = undone!(
            n_prb,
            cell_id,
            ports,
            cp,
            subframe,
            cfi,
            scheme,
            layers,
            codebook,
            mcs,
            mcs_table,
            csi_ports,
            detector,
            snr,
            frequency_offset,
            frames,
            pusch_prbs,
            antennas
        );
        let given = all.into_iter().filter(|(_, other)| other != self);
        given.map(|(field, other)| (format!("--{}", field.replace('_', "-")), other)).collect()
    }

    /// The subframe of one block of the downlink, or of all. `more` options go into its command.
    pub fn downlink(&self, block: Option<&Entry>, seed: u64, more: &str) -> Result<Setup> {
        ensure!(
            self.pusch_prbs.is_none() && self.antennas == 2,
            "--pusch-prbs and --antennas are for the PUSCH's blocks"
        );
        let name = block.map_or("chain", |block| block.name);
        let (scenario, options) = self.resolve(block.and_then(Entry::tapped))?;
        let command =
            format!("bittrue vectors {name} --design {DESIGN_FILE} --seed {seed} {options}{more}");
        Ok(Setup::downlink(scenario, command))
    }

    /// The same for the PUSCH.
    pub fn uplink(&self, block: Option<&Entry>, seed: u64, more: &str) -> Result<Setup> {
        let Self { n_prb, cell_id, mcs, snr, antennas, frames, .. } = *self;
        ensure!(snr.abs() <= 200.0, "--snr must lie within ±200 dB");
        let is_plain = (self.ports, self.layers, self.csi_ports) == (1, 1, None)
            && self.scheme.is_none()
            && self.mcs_table.eq_ignore_ascii_case("64qam");
        ensure!(
            is_plain,
            "--ports, --scheme, --layers, --csi-ports and --mcs-table are for the downlink"
        );
        let (prbs, subframe, cp) = (
            self.pusch_prbs.unwrap_or(n_prb),
            self.subframe.unwrap_or(0),
            self.cp.trim().to_lowercase(),
        );
        let cell = Cell::new(
            CellId::new(cell_id)?,
            Bandwidth::new(n_prb)?,
            downlink_names::prefix(&cp)?,
            Ports::new(1)?,
        );
        let ((modulation, tbs), first) = (Pusch::mcs(mcs, prbs)?, n_prb.saturating_sub(prbs) / 2);
        let pusch = Pusch::new(cell, first..first + prbs, modulation)?.in_subframe(subframe)?;
        let command = format!(
            "bittrue vectors {} --design {DESIGN_FILE} --seed {seed} --n-prb {n_prb} --cell-id {cell_id} --cp {cp} \
             --subframe {subframe} --pusch-prbs {prbs} --mcs {mcs} --antennas {antennas} --snr {snr}{}{more}",
            block.map_or("pusch", |block| block.name),
            if frames > 1 { format!(" --frames {frames}") } else { String::new() }
        );
        let scenario = UplinkScenario { pusch, tbs, antennas: antennas.into(), snr_db: snr };
        Ok(Setup::uplink(scenario, frames.into(), command))
    }

    /// The scenario, with the pilots and layers that its block needs, and the options that give it again.
    fn resolve(&self, tapped: Option<&Tapped>) -> Result<(Scenario, String)> {
        let Self {
            n_prb,
            cell_id,
            ports,
            cfi,
            layers,
            codebook,
            mcs,
            snr,
            frequency_offset,
            frames,
            ..
        } = *self;
        ensure!(
            snr.abs() <= 200.0 && frequency_offset.abs() <= 1e6,
            "--snr must lie within ±200 dB, and --frequency-offset within ±1 MHz"
        );
        let (pilots, least_layers) = (tapped.map(|it| it.pilots), tapped.map_or(1, |it| it.layers));
        let needs_layers = least_layers > 1 && self.scheme.is_none();
        let [ports, layers] =
            [ports, layers].map(|it| if needs_layers { it.max(least_layers) } else { it });
        let usual_scheme = if pilots == Some(Pilots::Dmrs) {
            "dmrs"
        } else if needs_layers {
            "cdd"
        } else if ports == 1 {
            "single"
        } else {
            "diversity"
        };
        let [cp, scheme, mcs_table, detector] = [
            &self.cp,
            self.scheme.as_deref().unwrap_or(usual_scheme),
            &self.mcs_table,
            &self.detector,
        ]
        .map(|word| word.trim().to_lowercase());
        let csi_ports = self.csi_ports.or((pilots == Some(Pilots::CsiRs)).then_some(2));
        let subframe =
            self.subframe.unwrap_or(usize::from(scheme == "dmrs" || csi_ports.is_some()));
        let scenario = Scenario {
            cell: Cell::new(
                CellId::new(cell_id)?,
                Bandwidth::new(n_prb)?,
                downlink_names::prefix(&cp)?,
                Ports::new(ports)?,
            ),
            subframe,
            cfi,
            csi_rs: csi_ports.map(|ports| CsiRs::new(0, ports)).transpose()?,
            scheme: downlink_names::scheme(&scheme, layers, codebook)?,
            mcs: (downlink_names::mcs_table(&mcs_table)?, mcs),
            detector: downlink_names::detector(&detector)?,
            snr_db: snr,
            frequency_offset,
            frames: frames.into(),
        };
        ensure!(
            layers == scenario.scheme.streams(),
            "--layers goes with the schemes cdd, spatial and dmrs"
        );
        let options = format!(
            "--n-prb {n_prb} --cell-id {cell_id} --ports {ports} --cp {cp} --subframe {subframe} --cfi {cfi} --scheme {scheme} \
             --layers {layers} --codebook {codebook} --mcs {mcs} --mcs-table {mcs_table} --detector {detector} --snr {snr} \
             --frequency-offset {frequency_offset} --frames {frames}{}",
            csi_ports.map_or(String::new(), |ports| format!(" --csi-ports {ports}"))
        );
        Ok((scenario, options))
    }
}
