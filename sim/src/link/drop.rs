//! One drop, subframe by subframe.

use std::collections::VecDeque;

use bittrue_golden::Error;
use bittrue_golden::downlink::{CodewordFormat, Pdsch};
use bittrue_golden::steps::{CodedGrid, DecodeCombined, Mapped};

use super::Link;
use super::check::{Refusal, refusal};
use super::feedback::Report;
use super::harq::Process;
use super::point_selection::Selection;
use super::precoders::scheme;
use super::propagation::Propagation;
use super::schedule::DataSubframe;
use super::settings::Correction;
use super::ue::Ue;
use crate::channel::Model;
use crate::drop_seed::{DropSeed, Purpose};
use crate::measurements::Trial;
use crate::runner::{Monitor, random_bits, trial_rng};
use crate::transport::{Counts, ROUND_TRIP};

const RNTI: u16 = 61;
/// Counting starts after this time even without a report: with few HARQ processes, the UE may never
/// be scheduled in a CSI-RS subframe.
const FIRST_REPORT_TIMEOUT_MS: u64 = 100;

struct State<'a> {
    link: &'a Link,
    drop_seed: DropSeed,
    propagation: Propagation<'a>,
    ue: Ue<'a>,
    /// Longest idle first.
    processes: VecDeque<Process>,
    /// The report in use at the eNodeB. `reports` are those in flight, with their measurement time
    /// in ms.
    report: Report,
    reports: VecDeque<(u64, Report)>,
    next_measurement: u64,
    counts: Counts,
}

/// Runs drop number `drop`. The result is incomplete after an interrupt.
pub(super) fn run(link: &Link, drop: u64, monitor: &dyn Monitor) -> Result<Trial, Error> {
    let drop_seed = DropSeed { seed: link.settings.seed, drop };
    let mut state = State {
        link,
        drop_seed,
        propagation: Propagation::new(link, drop_seed),
        ue: Ue::new(link, drop_seed)?,
        processes: VecDeque::new(),
        report: link.first_report(),
        reports: VecDeque::new(),
        next_measurement: 0,
        counts: Counts::default(),
    };
    // Counting starts after two HARQ rounds and the first CSI report.
    let mut warm_up = link.warm_up();
    let (mut left, mut has_report) = (link.drop_subframes(), !link.has_feedback());
    let mut first_counted = None;
    for ms in drop % 10.. {
        let Some(scheduled) = link.schedule.subframes[(ms % 10) as usize]
            .as_ref()
            .filter(|_| state.has_process_at(ms))
        else {
            continue;
        };
        if left == 0 || monitor.interrupted() {
            state.counts.microseconds = 1e3 * (ms - first_counted.unwrap_or(ms)) as f64;
            break;
        }
        while let Some((_, report)) = state
            .reports
            .pop_front_if(|(measured, _)| *measured + link.settings.feedback.delay_ms <= ms)
        {
            (state.report, has_report) = (report, true);
        }
        let is_overdue = ms > link.settings.feedback.delay_ms + FIRST_REPORT_TIMEOUT_MS;
        let is_counted = warm_up == 0 && (has_report || is_overdue);
        if is_counted || link.has_loop() || link.needs_warm_up() {
            state.subframe(ms, scheduled, is_counted)?;
        }
        if is_counted {
            first_counted.get_or_insert(ms);
            left -= 1;
        }
        warm_up = warm_up.saturating_sub(1);
    }
    state.decode()?;
    if link.settings.pdsch.mode.is_some() {
        let (evm, [additions, multiplications]) =
            (state.counts.share("evm_pct"), link.operations());
        state.counts.add("evm_db", evm.part, evm.whole);
        state.counts.add("additions", additions, 1.0);
        state.counts.add("multiplications", multiplications, 1.0);
    }
    let are_independent = link.is_memoryless() || link.settings.channel.model == Model::Awgn;
    Ok(state.counts.into_trial(link.format.is_uncoded(), are_independent))
}

impl State<'_> {
    fn has_process_at(&self, ms: u64) -> bool {
        self.processes.len() < self.link.settings.harq.processes
            || self.processes[0].sent_at + ROUND_TRIP <= ms
    }

    /// The longest-waiting process with its ACK/NACK resolved, or a new one if no round trip has
    /// ended.
    fn take_process(&mut self, ms: u64) -> Result<Process, Error> {
        let Some(oldest) = self.processes.front().filter(|it| it.sent_at + ROUND_TRIP <= ms) else {
            return Ok(Process::default());
        };
        if !oldest.waiting.is_empty() {
            self.decode()?;
        }
        Ok(self.processes.pop_front().unwrap_or_default())
    }

    /// Decodes the blocks of all processes in one batch, as no ACK/NACK is needed before its round
    /// trip ends.
    fn decode(&mut self) -> Result<(), Error> {
        let lengths: Vec<_> = self.processes.iter().map(|process| process.waiting.len()).collect();
        let waiting =
            self.processes.iter_mut().flat_map(|process| process.waiting.drain(..)).collect();
        let mut decoded = self.ue.chain.run(DecodeCombined { blocks: waiting })?.into_iter();
        for (process, length) in self.processes.iter_mut().zip(lengths) {
            process.acknowledge(self.link, decoded.by_ref().take(length), &mut self.counts);
        }
        Ok(())
    }

    fn subframe(
        &mut self,
        ms: u64,
        scheduled: &DataSubframe,
        is_counted: bool,
    ) -> Result<(), Error> {
        let (link, drop_seed, mut process) = (self.link, self.drop_seed, self.take_process(ms)?);
        (process.sent_at, process.is_counted) = (ms, is_counted);
        self.propagation.advance(ms, drop_seed);
        let mut selection = Selection::default();
        if link.settings.pdsch.mode.is_some() {
            selection = self.propagation.select(self.ue.timing_offsets, (drop_seed, ms))?;
            self.report.precoders =
                selection.pmis.iter().map(|&pmi| link.codebooks.entry(1, pmi).clone()).collect();
        }
        self.propagation.serve_by(selection.path);

        let codewords = process.prepare(link, scheduled, &self.report);
        let (own, is_shared) = (codewords.len(), link.settings.pdsch.co_scheduled);
        let mut pdsch = link.pdsch(scheduled, (process.layers, is_shared), codewords.clone());
        let mut rng = drop_seed.rng(Purpose::Precoder, ms);
        pdsch.precoders = link.precoders(
            process.layers,
            &process.precoders,
            self.propagation.true_csi().gains,
            &mut rng,
        )?;
        let (plan, mut rng) =
            (pdsch.plan(&scheduled.subframe)?, drop_seed.rng(Purpose::Payload, ms));
        let (mut coded, offered) =
            process.encode(link, (scheduled, &plan), &self.report, &mut rng)?;
        coded.extend(
            plan.codewords[own..]
                .iter()
                .map(|other| random_bits(&mut rng, other.format.coded_bits)),
        );
        let Mapped { grids, symbols } = self
            .propagation
            .transmitter
            .run(CodedGrid { subframe: &scheduled.subframe, data: &[(&plan, &coded)] })?;

        let received_subframe = self.propagation.send(
            grids,
            (&scheduled.subframe, &scheduled.allocation),
            &selection.requested,
            (drop_seed, ms),
        )?;
        let (grids, true_csi) =
            (self.ue.front_end(received_subframe, ms)?, self.propagation.true_csi());
        let (grids, offset) = (
            self.ue.correct_timing_offset(grids, &plan, selection.path, true_csi.offset)?,
            true_csi.offset,
        );
        if !is_counted && !link.has_loop() {
            return Ok(());
        }
        let seen_pdsch;
        let plan = match self.ue.sees_other_ue(&grids, &plan, process.layers)? {
            is_seen if is_seen == is_shared => plan,
            is_seen => {
                seen_pdsch = link.pdsch(scheduled, (process.layers, is_seen), codewords);
                seen_pdsch.plan(&scheduled.subframe)?
            }
        };
        let received =
            self.ue.estimate(grids, (scheduled, &plan), &true_csi, pdsch.precoders.as_ref())?;
        let is_due = link.has_feedback() && ms >= self.next_measurement;
        let (demapped, report) = self.ue.detect(received, (scheduled, &plan), &true_csi, is_due)?;
        if let Some(report) = report {
            self.reports.push_back((ms, report));
            self.next_measurement = ms + link.settings.feedback.period_ms;
        }
        process.combine(&mut self.ue.chain, demapped.iter().map(|it| &it.soft))?;

        if is_counted {
            for ((demapped, coded), symbols) in demapped.iter().zip(&coded).zip(&symbols).take(own)
            {
                self.counts.add_llrs(&demapped.soft, coded);
                if let Some(equalised) = &demapped.symbols {
                    self.counts.add_symbols(equalised.as_complex(), symbols.as_complex());
                }
            }
            self.count_selection(&selection, offset);
            if link.settings.feedback.ri {
                self.counts.add("layers", process.layers as f64, 1.0);
            }
            if !link.settings.feedback.cqi {
                self.counts.offered_bits += offered.iter().sum::<usize>() as f64;
            }
            self.counts.subframes += 1;
            self.counts.data_elements += plan.elements.len() as f64;
        }
        self.processes.push_back(process);
        Ok(())
    }

    /// `offset` is the serving point's, in seconds.
    fn count_selection(&mut self, Selection { path, pmis, wrong, .. }: &Selection, offset: f64) {
        let (settings, subbands) = (&self.link.settings, pmis.len() as f64);
        let watched = pmis.iter().filter(|pmi| settings.comp.watched_pmis.contains(pmi));
        if !settings.comp.watched_pmis.is_empty() {
            self.counts.add("pmi_share", watched.count() as f64, subbands);
        }
        if let Some(wrong) = wrong {
            self.counts.add("pmi_errors", *wrong as f64, subbands);
        }
        if [settings.receiver.channel_correction, settings.receiver.pmi_correction]
            .contains(&Correction::Estimated)
        {
            let error = self.ue.timing_offsets.of_path(*path).delay() - offset;
            self.counts.add("offset_rmse_us", (1e6 * error).powi(2), 1.0);
        }
    }
}

impl Link {
    /// A co-scheduled UE on port 8 is modelled as a second codeword with the same modulation.
    fn pdsch(
        &self,
        scheduled: &DataSubframe,
        (layers, is_shared): (usize, bool),
        mut codewords: Vec<CodewordFormat>,
    ) -> Pdsch {
        let others = usize::from(is_shared);
        codewords.extend_from_within(..others);
        Pdsch::new(
            RNTI,
            scheduled.allocation.clone(),
            scheme(self.scheme, layers + others),
            codewords,
        )
    }

    /// The TBS and the coded bits of the first codeword in subframe `number`, or `None` if it has
    /// no data. CSI reports are ignored.
    pub fn sizes(&self, number: usize) -> Result<Option<[usize; 2]>, Refusal> {
        let Some(Some(scheduled)) = self.schedule.subframes.get(number) else { return Ok(None) };
        let (mut process, report) = (Process::default(), self.first_report());
        let sharing = (self.layers, self.settings.pdsch.co_scheduled);
        let pdsch = self.pdsch(scheduled, sharing, process.prepare(self, scheduled, &report));
        let plan = pdsch
            .plan(&scheduled.subframe)
            .map_err(|error| refusal("pdsch.layers pdsch.scheme", error))?;
        let (coded, offered) = process
            .encode(self, (scheduled, &plan), &report, &mut trial_rng(0, 0, 0))
            .map_err(|error| refusal("harq.soft_buffer_bits pdsch.mcs pdsch.layers", error))?;
        Ok(Some([offered[0], coded[0].len()]))
    }

    /// Encodes the first and the last subframe with data, so that invalid formats are reported
    /// before the run.
    pub(super) fn dry_run(&self) -> Result<(), Refusal> {
        let numbers = || {
            self.schedule.subframes.iter().flatten().map(|scheduled| scheduled.subframe.number())
        };
        numbers()
            .take(1)
            .chain(numbers().next_back())
            .try_for_each(|number| self.sizes(number).map(drop))
    }
}
