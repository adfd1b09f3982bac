//! One drop: UEs arrive and are scheduled subframe by subframe, and their statistics are collected.

use itertools::Itertools;
use rand::RngExt;
use rand_distr::Exp1;

use super::System;
use super::memory::Reservation;
use super::propagation::Terrain;
use super::radio::Radio;
use super::scheduler::schedule;
use super::user::User;
use crate::abstraction::Scene;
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
    /// geometry are recorded in `census`.
    fn user(
        &self,
        terrain: &Terrain,
        (drop_seed, number): (DropSeed, u64),
        ms: u64,
        spectra: &mut BlockSpectra,
        census: &mut Counts,
    ) -> User {
        let (LinkSettings { picos, traffic, feedback, .. }, rng) =
            (&self.settings, &mut drop_seed.rng(Purpose::Channel, number));
        let reception = terrain.reception(terrain.layout.user_place(picos, rng));
        census.sample("coupling_loss_db", reception.coupling_loss_db);
        census.sample("geometry_db", reception.geometry_db());
        census.add(
            "pico_pct",
            f64::from(reception.serving >= self.layout.sectors),
            f64::from(picos.per_sector > 0),
        );
        let radio = Radio::new(self, &terrain.layout, &reception, (spectra, rng));
        match traffic.files_per_second {
            Some(_) => User::new(radio, [ms, ms], (8e6 * traffic.file_mbytes).round()),
            None => User::new(radio, [ms, number % feedback.period_ms], f64::INFINITY),
        }
    }

    pub(crate) fn trial(&self, drop_seed: DropSeed, monitor: &dyn Monitor) -> Trial {
        let _memory = Reservation::new(self.drop_bytes());
        let (settings, [warm_up, counted]) = (&self.settings, self.subframes());
        let (terrain, has_files) = (
            Terrain::new(settings, &self.layout, drop_seed),
            settings.traffic.files_per_second.is_some(),
        );
        let mut scene = Scene::new(
            [settings.cell.antennas, settings.receiver.antennas],
            settings.cell.prbs,
            settings.receiver.detector,
        );
        let (mut spectra, mut arrivals) =
            (BlockSpectra::new(settings.cell.prbs), (0..).zip(self.arrivals(drop_seed)).peekable());
        let (mut users, mut counts, mut uncounted) =
            (Vec::new(), Counts::default(), Counts::default());
        // Each UE's throughput in Mbit/s, and the total delivered bits.
        let (mut rates, mut bits) = (Vec::new(), 0.0);
        let delivered = |users: &[User]| users.iter().map(|user| user.delivered_bits).sum::<f64>();
        let mbps = |user: &User, from_ms: u64, to_ms: u64| {
            user.delivered_bits / (1e3 * (to_ms - from_ms) as f64)
        };
        for ms in (0..warm_up + counted).take_while(|_| !monitor.interrupted()) {
            while let Some((number, _)) = arrivals.next_if(|it| it.1 == ms) {
                users.push(self.user(&terrain, (drop_seed, number), ms, &mut spectra, &mut counts));
            }
            if ms == warm_up {
                users.iter_mut().filter(|_| !has_files).for_each(|user| user.delivered_bits = 0.0);
                (rates, bits) = (Vec::new(), -delivered(&users));
            }
            let counts = if ms < warm_up { &mut uncounted } else { &mut counts };
            users.iter_mut().for_each(|user| user.begin(self, ms));
            let (air, rng) = (
                schedule(self, terrain.layout.cells.len(), &mut users, ms),
                &mut drop_seed.rng(Purpose::Radio, ms),
            );
            for (beams, prbs) in air.iter().zip(&self.carrier.subbands) {
                counts.add(
                    "load_pct",
                    (prbs.len() * beams.iter().flatten().count()) as f64,
                    (prbs.len() * beams.len()) as f64,
                );
            }
            for user in users.iter_mut().filter(|user| self.sends(user.cell(), ms)) {
                user.listen(self, (ms, &air), &mut scene, (counts, rng));
            }
            for user in users.extract_if(.., |user| user.is_done()) {
                rates.push(mbps(&user, user.arrival_ms, ms + 1));
                bits += user.delivered_bits;
            }
        }
        // Unfinished downloads that began by the middle of the measurement count with their partial
        // throughput. Leaving them out would make an overloaded network look good.
        let slow = users.iter().filter(|user| user.arrival_ms <= warm_up + counted / 2);
        rates.extend(slow.map(|user| {
            mbps(user, if has_files { user.arrival_ms } else { warm_up }, warm_up + counted)
        }));
        self.count_rates(&mut counts, &rates, bits + delivered(&users));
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
