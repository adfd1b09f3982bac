//! Intra-site CoMP: joint transmission with antenna selection from the sectors of one site, to a UE
//! with an ML detector. The PDSCH with DMRS is simulated per subcarrier, in floating point.

mod antennas;
pub mod criteria;
mod schemes;
mod selector;
mod settings;
mod subband;

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{Matrix, PRB, Wiener};
use bittrue_golden::downlink::{
    self, Allocation, Chain, CodewordFormat, Complex64, Detector, Pdsch, Received, Signal, Subframe,
};
use bittrue_golden::steps::{CodedGrid, DemapPdsch, EstimateFromDmrs, Estimator};
use criteria::CriterionEvaluator;
use schemes::{LAYERS, Site};
pub(crate) use selector::Selector;
pub use settings::*;
use subband::Subband;

use crate::awgn::add_noise;
use crate::channel::{Channel, Fading, Response, Sector};
use crate::drop_seed::{DropSeed, Purpose};
use crate::link::check::{Refusal, check_ranges, ensure, refusal, within};
use crate::link::format::Format;
use crate::link::schedule::cell;
use crate::link::{EstimatorName, LinkSettings};
use crate::measurements::Trial;
use crate::rounds::{DropContext, SubframeContext, SubframeLoad};
use crate::runner::TrialRng;
use crate::transport::Counts;
use crate::units::linear;

#[derive(Debug)]
pub(crate) struct Selection {
    site: Site,
    evaluator: CriterionEvaluator,
    subframe: Subframe,
    pdsch: Pdsch,
    load: SubframeLoad,
    channel: Channel,
    wiener: Wiener,
}

fn check(LinkSettings { pdsch, receiver, selection, .. }: &LinkSettings) -> Result<(), Refusal> {
    let sectors = selection.angles_deg.len();
    ensure(
        (1..=6).contains(&sectors),
        "selection.angles_deg",
        "give one angle for each sector, for 1 to 6 sectors",
    )?;
    selection
        .angles_deg
        .iter()
        .try_for_each(|&angle| within("selection.angles_deg", angle, -180.0..=180.0).map(drop))?;
    within("selection.beamwidth_deg", selection.beamwidth_deg, 1.0..=360.0)?;
    within("selection.backlobe_db", selection.backlobe_db, 0.0..=60.0)?;
    within("selection.delay_ms", selection.delay_ms, 0..=1000)?;
    within("pdsch.subband_prbs", pdsch.subband_prbs.unwrap_or(1), 1..=100)?;
    ensure(
        matches!(
            receiver.estimator,
            EstimatorName::Ideal | EstimatorName::LeastSquares | EstimatorName::Wiener
        ),
        "receiver.estimator",
        "with two layers, the estimator must be ideal, least-squares or wiener",
    )?;
    ensure(
        !selection.cdd || receiver.estimator == EstimatorName::Ideal,
        "selection.cdd",
        "CDD changes the precoder on every subcarrier, which DMRS cannot track; set receiver.estimator = \"ideal\"",
    )
}

impl Selection {
    pub(crate) fn new(settings: &LinkSettings) -> Result<Self, Refusal> {
        check_ranges(settings)?;
        check(settings)?;
        let LinkSettings { receiver, selection, .. } = settings;
        let site = Site::checked(settings, selection.angles_deg.len())?;
        let (cell, format) = (cell(settings, true)?, Format::new(settings)?);
        let (prbs, modulation) = (cell.bandwidth.prbs(), format.modulation(1, 0));
        let subframe = Subframe::new(cell, 0, 1, 1).map_err(|error| refusal("cell.prbs", error))?;
        let scheme = downlink::Scheme::Dmrs { layers: LAYERS, scrambling_id: false };
        let pdsch = Pdsch::new(
            61,
            Allocation::localised(0..prbs),
            scheme,
            vec![CodewordFormat::new(0, modulation); LAYERS],
        );
        let plan = pdsch.plan(&subframe).map_err(|error| refusal("cell.prefix", error))?;
        let (elements, mut codeword) = (plan.elements.len(), plan.codewords[0].format);
        codeword.tbs = format.size_for("pdsch.mcs pdsch.format", prbs, elements)?;
        let channel = Channel::new(&settings.channel, site.sector_antennas, receiver.antennas);
        let wiener = Wiener::new(channel.delays(), channel.doppler_hz(), cell.prefix.symbols());
        let (evaluator, load) = (
            CriterionEvaluator::new(selection.criterion, modulation),
            SubframeLoad { format: codeword, codewords: LAYERS, elements },
        );
        Ok(Self { site, evaluator, subframe, pdsch, load, channel, wiener })
    }

    /// The approximate run time of a subframe, in microseconds.
    pub(crate) fn cost(&self, LinkSettings { cell, .. }: &LinkSettings) -> f64 {
        self.load.cost()
            + cell.prbs as f64
                * (50.0 * self.site.sectors as f64 + 0.3 * self.site.max_candidates())
    }

    pub(crate) fn trial(&self, start: DropContext) -> Result<Trial, Error> {
        let DropContext { settings, drop_seed, .. } = start;
        let (selection, cell, plan) =
            (&settings.selection, self.subframe.cell(), self.pdsch.plan(&self.subframe)?);
        let (mut fadings, mut response) = (Vec::new(), Response::default());
        self.load.run(start, |SubframeContext { ms, is_fresh, coded, receiver, counts }| {
            if is_fresh {
                let (site, own) =
                    (drop_seed.rng(Purpose::Channel, ms), &mut drop_seed.rng(Purpose::Sectors, ms));
                let sector = |&angle_deg: &f64| Sector {
                    angle_deg,
                    beamwidth_deg: selection.beamwidth_deg,
                    backlobe_db: selection.backlobe_db,
                };
                fadings = selection
                    .angles_deg
                    .iter()
                    .map(|it| self.channel.draw_for(sector(it), &mut site.clone(), own))
                    .collect();
            }
            // Indexed by transmit antenna, receive antenna and RE.
            let mut gains_at = |ms: f64| {
                let of_sector = |fading: &Fading| {
                    response.update(fading, cell, 1e-3 * ms);
                    response.gains.clone()
                };
                Vec::from_iter(fadings.iter().map(of_sector)).concat()
            };
            let gains = gains_at(ms as f64);
            let earlier =
                (selection.delay_ms > 0).then(|| gains_at(ms as f64 - selection.delay_ms as f64));
            let precoders = self.precoders(
                settings,
                earlier.as_ref().unwrap_or(&gains),
                (drop_seed, ms),
                counts,
            );
            let channel = self.effective_channel(settings, &gains, &precoders);

            // The receiver's chain is floating point, so it can also model the transmitter.
            let sent = receiver
                .run(CodedGrid { subframe: &self.subframe, data: &[(&plan, coded)] })?
                .grids;
            let received = self.receive(
                settings,
                receiver,
                (sent, channel),
                &mut drop_seed.rng(Purpose::Noise, ms),
            )?;
            let demapped = receiver.run(DemapPdsch {
                received: &received,
                plan: &plan,
                detector: Detector::MaximumLikelihood,
            })?;
            Ok(demapped.into_iter().map(|it| it.soft).collect())
        })
    }

    /// The precoder of each subcarrier, chosen from the UE's measurement of `gains` in
    /// mid-subframe.
    fn precoders(
        &self,
        settings: &LinkSettings,
        gains: &[Complex64],
        (drop_seed, ms): (DropSeed, u64),
        counts: &mut Counts,
    ) -> Vec<Matrix> {
        let LinkSettings { receiver, selection, pdsch, .. } = settings;
        let (cell, receive, all) = (
            self.subframe.cell(),
            receiver.antennas,
            self.site.sectors * self.site.sector_antennas,
        );
        let (width, is_ideal) =
            (cell.bandwidth.subcarriers(), receiver.estimator == EstimatorName::Ideal);
        // CSI-RS gives one estimate per PRB, from two REs.
        let step = if is_ideal { 1 } else { PRB };
        let mut csi = Matrix::from_fn(width / step * receive, all, |row, antenna| {
            let element = cell.prefix.slot_symbols() * width + row / receive * step + step / 2;
            gains[(antenna * receive + row % receive) * cell.elements() + element]
        });
        if !is_ideal {
            add_noise(
                csi.as_mut_slice(),
                linear(-settings.snr_db) / 2.0,
                &mut drop_seed.rng(Purpose::Sounding, ms),
            );
        }
        let (size, rng) = (
            PRB * pdsch.subband_prbs.unwrap_or(settings.cell.prbs),
            &mut drop_seed.rng(Purpose::Precoder, ms),
        );
        let mut precoders = Vec::with_capacity(width);
        for (first, end) in (0..width).step_by(size).map(|first| (first, width.min(first + size))) {
            let centre = (first + end) / 2 / step;
            let rows = if selection.over == Over::Centre {
                centre..centre + 1
            } else {
                first / step..end / step
            };
            let gains = csi.rows(rows.start * receive, rows.len() * receive).into_owned();
            let subband = Subband {
                gains,
                receive,
                evaluator: &self.evaluator,
                over: selection.over,
                swaps_layers: selection.cdd,
                evaluated: 0.into(),
            };
            precoders.resize(end, self.site.precoder(&subband, rng));
            let evaluated = subband.evaluated.get() as f64;
            counts.add("candidates", evaluated, 1.0);
            counts.add(
                "flops",
                evaluated * self.evaluator.flops(receive)
                    + selection.antenna_search.flops(self.site.ports, all, receive),
                1.0,
            );
            counts.add("feedback_bits", self.site.feedback_bits().into(), 1.0);
        }
        precoders
            .iter_mut()
            .skip(1)
            .step_by(2)
            .filter(|_| selection.cdd)
            .for_each(|it| it.swap_columns(0, 1));
        precoders
    }

    /// The effective channel H·W, indexed by precoder column, receive antenna and RE.
    fn effective_channel(
        &self,
        settings: &LinkSettings,
        gains: &[Complex64],
        precoders: &[Matrix],
    ) -> Vec<Complex64> {
        let length = settings.receiver.antennas * self.subframe.cell().elements();
        let mut channel = vec![Complex64::ZERO; precoders[0].ncols() * length];
        for (column, sums) in channel.chunks_mut(length).enumerate() {
            for (antenna, gains) in gains.chunks(length).enumerate() {
                let weights: Vec<_> = precoders.iter().map(|it| it[(antenna, column)]).collect();
                for (sums, gains) in sums.chunks_mut(weights.len()).zip(gains.chunks(weights.len()))
                {
                    itertools::izip!(sums, gains, &weights)
                        .for_each(|(sum, gain, weight)| *sum += gain * weight);
                }
            }
        }
        channel
    }

    /// The UE's received grids and channel estimate. Interfering layers carry Gaussian symbols,
    /// which the UE treats as white noise.
    fn receive(
        &self,
        settings: &LinkSettings,
        chain: &mut Chain,
        (sent, mut channel): (Signal, Vec<Complex64>),
        rng: &mut TrialRng,
    ) -> Result<Received, Error> {
        let (plane, noise) = (self.subframe.cell().elements(), linear(-settings.snr_db));
        let length = settings.receiver.antennas * plane;
        let (mut grids, mut sent) = (vec![Complex64::ZERO; length], sent.complex());
        add_noise(&mut grids, noise, rng);
        sent.resize(channel.len() / settings.receiver.antennas, Complex64::ZERO);
        add_noise(&mut sent[LAYERS * plane..], 1.0, rng);
        for (gains, sent) in channel.chunks(length).zip(sent.chunks(plane)) {
            itertools::izip!(&mut grids, gains, sent.iter().cycle())
                .for_each(|(sum, gain, value)| *sum += gain * value);
        }
        let interference =
            channel.drain(LAYERS * length..).map(|gain| gain.norm_sqr()).sum::<f64>()
                / length as f64;
        let (grids, estimator) = (Signal::from_complex(grids), settings.receiver.estimator);
        if estimator == EstimatorName::Ideal {
            return Received::known(
                &self.subframe,
                grids,
                Signal::from_complex(channel),
                noise + interference,
            );
        }
        let estimator = match estimator {
            EstimatorName::Wiener => Estimator::Wiener(&self.wiener),
            _ => Estimator::LeastSquares,
        };
        chain.run(EstimateFromDmrs {
            plan: &self.pdsch.plan(&self.subframe)?,
            grids,
            estimator,
            bundle_prbs: 1,
        })
    }
}
