//! Keeps the memory of all concurrent drops within one limit, whatever the number of threads.

use std::sync::{Condvar, Mutex, PoisonError};

use super::System;
use crate::channel::Model;
use crate::link::{Cooperation, LinkSettings};
use crate::runner::trial_rng;

/// The limit for all concurrent drops together.
pub(super) const MAX_BYTES: f64 = 2e9;
/// A UE's own state, including its HARQ processes.
const USER_BYTES: usize = 1500;
/// A UE's CSI for one subband and one precoder.
const HYPOTHESIS_BYTES: usize = 280;
/// Allows for the allocator's rounding.
const SLACK: f64 = 1.15;

static IN_USE: Mutex<u64> = Mutex::new(0);
static FREED: Condvar = Condvar::new();

/// One drop's share of the memory limit, released when this value is dropped.
pub(super) struct Reservation(u64);

impl Reservation {
    /// Waits until the other drops leave room.
    pub(super) fn new(bytes: f64) -> Self {
        let (bytes, in_use) = (bytes as u64, IN_USE.lock().unwrap_or_else(PoisonError::into_inner));
        let is_full = |in_use: &mut u64| *in_use > 0 && *in_use + bytes > MAX_BYTES as u64;
        *FREED.wait_while(in_use, is_full).unwrap_or_else(PoisonError::into_inner) += bytes;
        Self(bytes)
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        *IN_USE.lock().unwrap_or_else(PoisonError::into_inner) -= self.0;
        FREED.notify_all();
    }
}

impl System {
    /// The approximate peak memory of a drop, in bytes.
    pub(super) fn drop_bytes(&self) -> f64 {
        let LinkSettings { cell, channel, network, picos, feedback, comp, scheduler, .. } =
            &self.settings;
        let cells = self.layout.sectors * (1 + picos.per_sector);
        let fading = self.channel.draw(&mut trial_rng(0, 0, 0));
        // The SCM draws each link's delays, so its links cannot share the taps' frequency
        // responses.
        let spectra =
            if channel.model == Model::Scm { 16 * fading.delays().len() * cell.prbs } else { 0 };
        let faded = network.faded_cells.min(cells) * (fading.bytes() + spectra);

        let precoders =
            if comp.cooperation == Cooperation::Alone { 0 } else { self.carrier.beams[0].len() };
        let hypotheses = 1 + usize::from(scheduler.joint_within_db.is_some()) + precoders;
        let kept = (1 + feedback.delay_ms.div_ceil(feedback.period_ms)) as usize;
        let kinds = 1 + usize::from(picos.blank_subframes > 0);
        let reports = kinds * kept * self.carrier.subbands.len() * hypotheses * HYPOTHESIS_BYTES;

        let ues = self.mean_ues(self.subframes().iter().sum::<u64>() as f64 / 1e3);
        SLACK * ues * (USER_BYTES + faded + reports + 8 * cells) as f64
    }
}
