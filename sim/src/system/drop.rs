//! One drop: UEs arrive and are scheduled subframe by subframe, and their statistics are collected.

use itertools::Itertools;
use rand::RngExt;
use rand_distr::Exp1;

use super::System;
use super::links::UeLinks;
use super::memory::Reservation;
use super::propagation::LargeScaleFading;
use super::scheduler::schedule;
use super::ue::Ue;
use crate::abstraction::UeChannels;
use crate::channel::BlockSpectra;
use crate::drop_seed::{DropSeed, Purpose};
use crate::link::LinkSettings;
use crate::measurements::Trial;
use crate::runner::Monitor;
use crate::transport::Counts;

impl System {
    /// The subframe in which each UE arrives: 0 with full buffers, or a Poisson process with FTP
    /// traffic.
    fn arrivals(&self, drop_seed: DropSeed) -> Vec<u64> {
        let (sectors, end) = (self.layout.sectors, self.subframes().iter().sum());
        let Some(rate) = self.settings.traffic.files_per_second else {
            return vec![0; self.settings.network.users * sectors];
        };
        let (mut rng, mean_gap_ms) =
            (drop_seed.rng(Purpose::Traffic, 0), 1e3 / (rate * sectors as f64));
        let later = |ms: &f64| Some(ms + mean_gap_ms * rng.sample::<f64, _>(Exp1));
        std::iter::successors(Some(0.0), later)
            .skip(1)
            .map(|ms| ms as u64)
            .take_while(|&ms| ms < end)
            .collect()
    }

    /// Creates a UE, whose position and channels depend only on its `number`. Its coupling loss and
    /// geometry are recorded in `statistics`.
    fn ue(
        &self,
        large_scale: &LargeScaleFading,
        (drop_seed, number): (DropSeed, u64),
        ms: u64,
        spectra: &mut BlockSpectra,
        statistics: &mut Counts,
    ) -> Ue {
        let (LinkSettings { picos, traffic, feedback, .. }, rng) =
            (&self.settings, &mut drop_seed.rng(Purpose::Channel, number));
        let link_budget = large_scale.link_budget(large_scale.layout.ue_position(picos, rng));
        statistics.sample("coupling_loss_db", link_budget.coupling_loss_db);
        statistics.sample("geometry_db", link_budget.geometry_db());
        statistics.add(
            "pico_pct",
            f64::from(link_budget.serving >= self.layout.sectors),
            f64::from(picos.per_sector > 0),
        );
        let links = UeLinks::new(self, &large_scale.layout, &link_budget, (spectra, rng));
        match traffic.files_per_second {
            Some(_) => Ue::new(links, [ms, ms], (8e6 * traffic.file_mbytes).round()),
            None => Ue::new(links, [ms, number % feedback.period_ms], f64::INFINITY),
        }
    }

    pub(crate) fn trial(&self, drop_seed: DropSeed, monitor: &dyn Monitor) -> Trial {
        let _memory = Reservation::new(self.drop_bytes());
        let (settings, [warm_up, counted]) = (&self.settings, self.subframes());
        let (large_scale, has_files) = (
            LargeScaleFading::new(settings, &self.layout, drop_seed),
            settings.traffic.files_per_second.is_some(),
        );
        let mut ue_channels = UeChannels::new(
            [settings.cell.antennas, settings.receiver.antennas],
            settings.cell.prbs,
            settings.receiver.detector,
        );
        let (mut spectra, mut arrivals) =
            (BlockSpectra::new(settings.cell.prbs), (0..).zip(self.arrivals(drop_seed)).peekable());
        let (mut ues, mut counts, mut uncounted) =
            (Vec::new(), Counts::default(), Counts::default());
        // Each UE's throughput in Mbit/s, and the total delivered bits.
        let (mut rates, mut bits) = (Vec::new(), 0.0);
        let delivered = |ues: &[Ue]| ues.iter().map(|ue| ue.delivered_bits).sum::<f64>();
        let mbps = |ue: &Ue, from_ms: u64, to_ms: u64| {
            ue.delivered_bits / (1e3 * (to_ms - from_ms) as f64)
        };
        for ms in (0..warm_up + counted).take_while(|_| !monitor.interrupted()) {
            while let Some((number, _)) = arrivals.next_if(|it| it.1 == ms) {
                ues.push(self.ue(&large_scale, (drop_seed, number), ms, &mut spectra, &mut counts));
            }
            if ms == warm_up {
                ues.iter_mut().filter(|_| !has_files).for_each(|ue| ue.delivered_bits = 0.0);
                (rates, bits) = (Vec::new(), -delivered(&ues));
            }
            let counts = if ms < warm_up { &mut uncounted } else { &mut counts };
            ues.iter_mut().for_each(|ue| ue.begin(self, ms));
            let (transmissions, rng) = (
                schedule(self, large_scale.layout.cells.len(), &mut ues, ms),
                &mut drop_seed.rng(Purpose::Radio, ms),
            );
            for (beams, prbs) in transmissions.iter().zip(&self.carrier.subbands) {
                counts.add(
                    "load_pct",
                    (prbs.len() * beams.iter().flatten().count()) as f64,
                    (prbs.len() * beams.len()) as f64,
                );
            }
            for ue in ues.iter_mut().filter(|ue| self.sends(ue.cell(), ms)) {
                ue.receive(self, (ms, &transmissions), &mut ue_channels, (counts, rng));
            }
            for ue in ues.extract_if(.., |ue| ue.is_done()) {
                rates.push(mbps(&ue, ue.arrival_ms, ms + 1));
                bits += ue.delivered_bits;
            }
        }
        // Unfinished downloads that began by the middle of the measurement count with their partial
        // throughput. Leaving them out would make an overloaded network look good.
        let slow = ues.iter().filter(|ue| ue.arrival_ms <= warm_up + counted / 2);
        rates.extend(slow.map(|ue| {
            mbps(ue, if has_files { ue.arrival_ms } else { warm_up }, warm_up + counted)
        }));
        self.count_rates(&mut counts, &rates, bits + delivered(&ues));
        counts.into_trial(false, false)
    }

    fn count_rates(&self, counts: &mut Counts, rates: &[f64], bits: f64) {
        let sector_microseconds = 1e3 * self.subframes()[1] as f64 * self.layout.sectors as f64;
        counts.add("throughput_mbps", bits, sector_microseconds);
        counts.add("cell_efficiency", bits, sector_microseconds * self.carrier.megahertz);
        for &rate in rates {
            counts.add("user_mbps", rate, 1.0);
            counts.sample("user_mbps", rate);
            counts.sample("user_efficiency", rate / self.carrier.megahertz);
        }
        if let Some(squares) =
            rates.iter().map(|rate| rate * rate).sum1::<f64>().filter(|&it| it > 0.0)
        {
            counts.add(
                "fairness",
                rates.iter().sum::<f64>().powi(2) / (rates.len() as f64 * squares),
                1.0,
            );
        }
    }
}
