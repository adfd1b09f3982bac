//! Other cells, as TS 36.101 §B.5 models them.

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::Precoders;
use bittrue_golden::downlink::{
    Allocation, Cell, CellId, Chain, CodewordFormat, Modulation, Pdsch, Signal, Subframe,
};
use rand::RngExt;

use super::check::{Refusal, check_scheme, ensure, linear, refusal, within};
use super::precoders::{Codebooks, scheme};
use super::schedule::beside_broadcast;
use super::settings::{InterfererSettings, LinkSettings, SchemeName};
use crate::runner::{TrialRng, random_bits};

const MOST: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Interferer {
    pub(super) settings: InterfererSettings,
    pub(super) cell: Cell,
    scheme: SchemeName,
    codebooks: Codebooks,
    /// In a resource element, where the serving cell's CRS has the power 1.
    pub(super) power: f64,
}

impl Interferer {
    /// The power of the noise, and the interferers.
    pub(super) fn all(
        link: &LinkSettings,
        scheme: SchemeName,
        cell: &Cell,
    ) -> Result<(f64, Vec<Self>), Refusal> {
        ensure(
            link.interferers.len() <= MOST,
            "interferers",
            format_args!("there are {MOST} interferers at most"),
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
        // Noise and interference together, over the noise.
        let rise = (1.0 + ratios) / (1.0 - shares);
        let stated = linear(link.pdsch.power_db - link.snr_db);
        let noise = if link.snr_includes_interference { stated / rise } else { stated };
        for Self { settings, power, .. } in &mut all {
            *power = noise
                * settings.dip_db.map_or_else(
                    || linear(settings.inr_db.unwrap_or(0.0)),
                    |dip| rise * linear(dip),
                );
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
            settings.dip_db.is_some() != settings.inr_db.is_some(),
            &format!("{} interferers.{number}", key("inr_db")),
            "an interferer's power is given by dip_db or by inr_db; give one of them",
        )?;
        within(&key("dip_db"), settings.dip_db.unwrap_or(0.0), -100.0..=0.0)?;
        within(&key("inr_db"), settings.inr_db.unwrap_or(0.0), -100.0..=100.0)?;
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
        let codebooks = Codebooks::up_to(antennas, antennas.min(2));
        Ok(Self { settings: settings.clone(), cell, scheme, codebooks, power: 0.0 })
    }

    /// Its grids in `subframe`, and the resource blocks that have data.
    pub(super) fn grids(
        &self,
        chain: &mut Chain,
        subframe: &Subframe,
        rng: &mut TrialRng,
    ) -> Result<(Signal, Allocation), Error> {
        let mut used = Allocation::localised(
            0..if self.settings.blank { 0 } else { self.cell.bandwidth.prbs() },
        );
        if self.scheme == SchemeName::Dmrs {
            used = beside_broadcast(&used, &self.cell, subframe.number());
        }
        // All subbands of one rank go as one transmission.
        let (size, mut by_rank) = (self.settings.subband_prbs, [Vec::new(), Vec::new()]);
        for prbs in used.slot(0).chunk_by(|a, b| a / size == b / size) {
            by_rank[usize::from(rng.random_bool(self.settings.two_layer_share))].extend(prbs);
        }
        let mut transmissions = Vec::new();
        for (layers, prbs) in (1..).zip(by_rank).filter(|(_, prbs)| !prbs.is_empty()) {
            let codewords = vec![CodewordFormat::new(0, Modulation::Qam16); layers];
            let mut pdsch =
                Pdsch::new(1, Allocation::localised(prbs), scheme(self.scheme, layers), codewords);
            if matches!(self.scheme, SchemeName::Codebook | SchemeName::Dmrs) {
                let subbands = 0..self.cell.bandwidth.prbs().div_ceil(size);
                let matrices =
                    subbands.map(|_| self.codebooks.random(layers, rng).clone()).collect();
                pdsch.precoders = Some(Precoders::new(size, matrices)?);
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
        Ok((chain.coded_grid(subframe, &data)?.0, used))
    }
}
