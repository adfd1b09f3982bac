//! Other cells, as TS 36.101 §B.5 models them.

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{Element, Precoders, crs};
use bittrue_golden::downlink::{
    Allocation, Bandwidth, Cell, CellId, Chain, CodewordFormat, Modulation, Pdsch, Signal, Subframe,
};
use bittrue_golden::steps::CodedGrid;
use rand::RngExt;

use super::check::{Refusal, check_scheme, ensure, refusal, within};
use super::precoders::{Codebooks, scheme};
use super::schedule::without_broadcast_rbgs;
use super::settings::{InterfererSettings, LinkSettings, SchemeName};
use crate::runner::{TrialRng, random_bits};
use crate::units::linear;

const MAX_INTERFERERS: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Interferer {
    pub(super) settings: InterfererSettings,
    pub(super) cell: Cell,
    scheme: SchemeName,
    codebooks: Codebooks,
    /// Per resource element, relative to a serving-cell CRS power of 1.
    pub(super) power: f64,
}

/// One subframe of an interferer.
pub(super) struct Transmission {
    pub(super) grids: Signal,
    /// The resource blocks that have data.
    pub(super) used: Allocation,
    pub(super) modulation: Modulation,
    /// The precoders of its rank-1 subbands.
    pub(super) precoders: Option<Precoders>,
}

impl Interferer {
    /// The power of the noise, and the interferers.
    pub(super) fn all(
        link: &LinkSettings,
        scheme: SchemeName,
        cell: &Cell,
    ) -> Result<(f64, Vec<Self>), Refusal> {
        ensure(
            link.interferers.len() <= MAX_INTERFERERS,
            "interferers",
            format_args!("there are {MAX_INTERFERERS} interferers at most"),
        )?;
        let mut all = Vec::new();
        for (number, settings) in (1..).zip(&link.interferers) {
            all.push(Self::new(link, number, settings.scheme.unwrap_or(scheme), cell)?);
        }
        let shares: f64 = link.interferers.iter().filter_map(|it| it.dip_db).map(linear).sum();
        let ratios: f64 = link.interferers.iter().filter_map(|it| it.inr_db).map(linear).sum();
        ensure(
            shares < 1.0,
            "interferers",
            format_args!(
                "the DIPs add up to {shares:.2} of all noise and interference; lower them"
            ),
        )?;
        let relative: f64 =
            link.interferers.iter().filter_map(|it| it.relative_db).map(linear).sum();
        ensure(
            relative == 0.0 || !link.snr_includes_interference,
            "snr_includes_interference",
            "with an interferer's relative_db the SINR cannot be chosen; give dip_db, or an SNR",
        )?;
        let stated = linear(link.pdsch.power_db - link.snr_db);
        // The noise rise (N + I) / N.
        let rise = (1.0 + ratios + relative / stated) / (1.0 - shares);
        let noise = if link.snr_includes_interference { stated / rise } else { stated };
        for Self { settings, power, .. } in &mut all {
            *power = match (settings.dip_db, settings.relative_db) {
                (Some(dip), _) => noise * (rise * linear(dip)),
                (_, Some(relative)) => linear(relative),
                _ => noise * linear(settings.inr_db.unwrap_or(0.0)),
            };
        }
        Ok((noise, all))
    }

    fn new(
        link: &LinkSettings,
        number: usize,
        scheme: SchemeName,
        serving: &Cell,
    ) -> Result<Self, Refusal> {
        let (settings, antennas) = (&link.interferers[number - 1], link.cell.antennas);
        let key = |name: &str| format!("interferers.{number}.{name}");
        ensure(
            [settings.dip_db, settings.inr_db, settings.relative_db].iter().flatten().count() == 1,
            &format!("{} interferers.{number}", key("inr_db")),
            "an interferer's power is given by dip_db, inr_db or relative_db; give one of them",
        )?;
        within(&key("dip_db"), settings.dip_db.unwrap_or(0.0), -100.0..=0.0)?;
        within(&key("inr_db"), settings.inr_db.unwrap_or(0.0), -100.0..=100.0)?;
        within(&key("relative_db"), settings.relative_db.unwrap_or(0.0), -100.0..=100.0)?;
        within(&key("offset_hz"), settings.offset_hz, -15e3..=15e3)?;
        within(&key("delay_ms"), settings.delay_ms, 0.0..=1.0)?;
        within(&key("subband_prbs"), settings.subband_prbs, 1..=100)?;
        within(&key("two_layer_share"), settings.two_layer_share, 0.0..=1.0)?;
        check_scheme(&key("scheme"), scheme, antennas)?;
        ensure(
            scheme == SchemeName::Dmrs || serving.ports.count() == antennas,
            &key("scheme"),
            "this scheme needs a CRS port for each antenna; set cell.crs_ports, or choose dmrs",
        )?;
        ensure(
            settings.two_layer_share == 0.0 || antennas > 1 && scheme != SchemeName::Diversity,
            &key("two_layer_share"),
            "two layers need two antennas, and the scheme cdd, codebook or dmrs",
        )?;
        let mut cell = *serving;
        cell.id = CellId::new(settings.cell_id.unwrap_or((link.cell.id + number) % 504))
            .map_err(|error| refusal(&key("cell_id"), error))?;
        cell.bandwidth = Bandwidth::new(settings.prbs.unwrap_or(link.cell.prbs))
            .map_err(|error| refusal(&key("prbs"), error))?;
        let codebooks = Codebooks::up_to(antennas, antennas.min(2));
        Ok(Self { settings: settings.clone(), cell, scheme, codebooks, power: 0.0 })
    }

    /// Whether its resource grid coincides with the `serving` cell's.
    pub(super) fn is_aligned(&self, serving: &Cell) -> bool {
        self.settings.delay_ms == 0.0
            && self.settings.offset_hz == 0.0
            && self.cell.bandwidth == serving.bandwidth
    }

    /// Whether it always sends one layer through a precoder, on the serving cell's elements.
    pub(super) fn is_rank_one_dmrs(&self, serving: &Cell) -> bool {
        self.scheme == SchemeName::Dmrs
            && self.settings.two_layer_share == 0.0
            && self.is_aligned(serving)
    }

    /// The REs of the `serving` cell that collide with this cell's CRS: the nearest subcarrier, in
    /// each symbol that overlaps a CRS symbol by at least a quarter.
    pub(super) fn crs_collisions(&self, serving: &Cell) -> Vec<Element> {
        let (symbols, subcarriers) =
            (serving.prefix.symbols(), serving.bandwidth.subcarriers() as i64);
        let pilots = (0..self.cell.ports.count()).flat_map(|port| crs(&self.cell, 0, port));
        let hit = |Element { symbol, subcarrier }| {
            let own = subcarrier as i64 - self.cell.bandwidth.subcarriers() as i64 / 2;
            let bin = own + i64::from(own >= 0) + (self.settings.offset_hz / 15e3).round() as i64;
            let k = bin - i64::from(bin > 0) + subcarriers / 2;
            let start = symbol as f64 + self.settings.delay_ms * symbols as f64;
            let overlapped = (start + 0.25) as usize..=(start + 0.75) as usize;
            overlapped
                .filter(move |_| bin != 0 && (0..subcarriers).contains(&k))
                .map(move |symbol| Element { symbol: symbol % symbols, subcarrier: k as usize })
        };
        pilots.flat_map(|pilot| hit(pilot.element)).collect()
    }

    /// Generates `subframe` with the `requested` precoders, or with random ones.
    pub(super) fn transmit(
        &self,
        chain: &mut Chain,
        subframe: &Subframe,
        requested: Option<&Precoders>,
        rng: &mut TrialRng,
    ) -> Result<Transmission, Error> {
        let bits = if self.settings.random_modulation { 2 * rng.random_range(1..=3) } else { 4 };
        let modulation = Modulation::new(bits)?;
        let mut used = Allocation::localised(
            0..if self.settings.blank { 0 } else { self.cell.bandwidth.prbs() },
        );
        if self.scheme == SchemeName::Dmrs {
            used = without_broadcast_rbgs(&used, &self.cell, subframe.number());
        }
        // All subbands of one rank go as one transmission.
        let (size, mut by_rank) = (self.settings.subband_prbs, [Vec::new(), Vec::new()]);
        for prbs in used.slot(0).chunk_by(|a, b| a / size == b / size) {
            by_rank[usize::from(rng.random_bool(self.settings.two_layer_share))].extend(prbs);
        }
        let mut transmissions = Vec::new();
        for (layers, prbs) in (1..).zip(by_rank).filter(|(_, prbs)| !prbs.is_empty()) {
            let codewords = vec![CodewordFormat::new(0, modulation); layers];
            let mut pdsch =
                Pdsch::new(1, Allocation::localised(prbs), scheme(self.scheme, layers), codewords);
            if matches!(self.scheme, SchemeName::Codebook | SchemeName::Dmrs) {
                let subbands = 0..self.cell.bandwidth.prbs().div_ceil(size);
                let matrices =
                    subbands.map(|_| self.codebooks.random(layers, rng).clone()).collect();
                pdsch.precoders = requested.cloned().or(Some(Precoders::new(size, matrices)?));
            }
            transmissions.push(pdsch);
        }
        let plans: Vec<_> =
            transmissions.iter().map(|pdsch| pdsch.plan(subframe)).collect::<Result<_, _>>()?;
        let bits: Vec<Vec<_>> = plans
            .iter()
            .map(|plan| {
                plan.codewords.iter().map(|it| random_bits(rng, it.format.coded_bits)).collect()
            })
            .collect();
        let data: Vec<_> = plans.iter().zip(&bits).map(|(plan, bits)| (plan, &bits[..])).collect();
        let grids = chain.run(CodedGrid { subframe, data: &data })?.grids;
        let precoders = transmissions.into_iter().next().and_then(|pdsch| pdsch.precoders);
        Ok(Transmission { grids, used, modulation, precoders })
    }
}
