//! One point of a scenario, of whichever study.

use bittrue_golden::{Design, Error};

use crate::array::{Beamforming, Reciprocity};
use crate::channel::Domain;
use crate::drop_seed::DropSeed;
use crate::figure::Figure;
use crate::light::VisibleLight;
use crate::link::check_streaming::check_architecture;
use crate::link::{
    ArithmeticName, CrsInterference, EstimatorName, Link, LinkSettings, Refusal, Study,
};
use crate::measurements::{Measurements, Trial};
use crate::rounds::{self, DropContext};
use crate::runner::{Budget, Monitor, Run};
use crate::selection::Selection;
use crate::shards::{Pieces, ShardRun};
use crate::system::System;
use crate::uplink::{self, JointDetection, SingleUser};
use crate::warnings::Part;

/// A point may stop at its number of errors only after this many drops: errors come in bursts.
const DROPS_BEFORE_STOPPING: u64 = 16;

#[derive(Debug)]
enum Kind {
    Downlink(Box<Link>),
    Pusch(Box<SingleUser>),
    UplinkComp(Box<JointDetection>),
    AntennaSelection(Box<Selection>),
    System(Box<System>),
    Beamforming(Beamforming),
    Reciprocity(Reciprocity),
    VisibleLight(VisibleLight),
}

/// A point with validated settings.
#[derive(Debug)]
pub struct Experiment {
    settings: LinkSettings,
    design: Design,
    kind: Kind,
}

impl Experiment {
    /// Checks `settings`. The design gives the iteration limit, and a fixed receiver's word lengths.
    pub fn new(settings: &LinkSettings, design: &Design) -> Result<Self, Refusal> {
        check_architecture(settings, design)?;
        let kind = match settings.study {
            Study::Downlink => Kind::Downlink(Link::new(settings, design)?.into()),
            Study::Pusch => Kind::Pusch(SingleUser::new(settings)?.into()),
            Study::UplinkComp => Kind::UplinkComp(JointDetection::new(settings)?.into()),
            Study::AntennaSelection => Kind::AntennaSelection(Selection::new(settings)?.into()),
            Study::System => Kind::System(System::new(settings)?.into()),
            Study::Beamforming => Kind::Beamforming(Beamforming::new(settings)?),
            Study::Reciprocity => Kind::Reciprocity(Reciprocity::new(settings)?),
            Study::VisibleLight => Kind::VisibleLight(VisibleLight::new(settings)?),
        };
        Ok(Self { settings: settings.clone(), design: design.clone(), kind })
    }

    /// Its link, if it is of the downlink.
    pub fn link(&self) -> Option<&Link> {
        if let Kind::Downlink(link) = &self.kind { Some(link) } else { None }
    }

    /// Makes points that differ only in their receivers meet the same noise: if one of them needs
    /// the time domain, all that may use it do.
    pub fn share_domain(all: &mut [Self]) {
        if all.iter().any(|it| it.domain() == Domain::Time) {
            for experiment in all {
                if let Kind::Downlink(link) = &mut experiment.kind {
                    link.prefer_time();
                }
            }
        }
    }

    /// Where its channel is applied.
    pub fn domain(&self) -> Domain {
        match &self.kind {
            Kind::Downlink(link) => link.domain(),
            Kind::Pusch(_) => Domain::Time,
            _ => Domain::Frequency,
        }
    }

    /// What its receiver is told, and a real one would have to find out.
    pub fn side_information(&self) -> Vec<&'static str> {
        let (settings, is_downlink) = (&self.settings, self.link().is_some());
        let (estimator, is_told) = (settings.receiver.estimator, !self.design.is_streaming());
        let all = [
            (is_downlink, "timing"),
            (estimator == EstimatorName::Wiener, "delay span"),
            (estimator == EstimatorName::Wiener, "Doppler frequency"),
            (estimator == EstimatorName::Ideal, "channel"),
            (estimator == EstimatorName::Ideal, "noise variance"),
            (is_downlink && settings.pdsch.co_scheduled, "co-scheduled UE"),
        ];
        let knows_interferers = settings.receiver.crs_interference != CrsInterference::Ignore;
        let all =
            all.into_iter().filter(|_| is_told).chain([(knows_interferers, "interfering cells")]);
        all.filter(|it| it.0).map(|it| it.1).collect()
    }

    /// Why it may decode nothing at any SNR, though its settings are legal.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<String> {
        match &self.kind {
            Kind::Downlink(link) => link.warnings(),
            Kind::Pusch(_) | Kind::UplinkComp(_) => Vec::from_iter(uplink::warning(&self.settings)),
            _ => Vec::new(),
        }
    }

    /// Whether its metrics may depend on this key of the design.
    #[doc(hidden)]
    pub fn reads(&self, key: &str) -> bool {
        let is_fixed = self.settings.receiver.arithmetic == ArithmeticName::Fixed;
        // Link tables stand for a whole receiver.
        let link = self.link().filter(|_| self.settings.abstraction().is_none());
        match (Part::of(key), &self.kind) {
            (None, _) => true,
            (Some(Part::Hardware | Part::Transmitter), _) | (_, Kind::Beamforming(_)) => false,
            (Some(Part::Iterations | Part::Decoder), _)
                if link.is_some_and(|it| it.uncoded_bits().is_some()) =>
            {
                false
            }
            (Some(Part::Iterations | Part::Architecture), _) => true,
            _ if key.starts_with("radio_") && !self.design.is_streaming() => false,
            _ if !is_fixed => false,
            _ if key == "phase_bits" && self.design.is_streaming() => true,
            (Some(Part::Matrix), Kind::Pusch(_)) => false,
            (_, Kind::Pusch(_)) if key == "phase_bits" => false,
            (Some(Part::Matrix), _) => link.is_none_or(Link::uses_matrices),
            (Some(Part::FrontEnd), _) if key == "phase_bits" => {
                link.is_none_or(Link::uses_oscillator)
            }
            (Some(Part::FrontEnd), _) => link.is_none_or(|it| it.domain() == Domain::Time),
            (Some(Part::Decoder | Part::Receiver), _) => true,
        }
    }

    /// The subframes that count in a drop.
    pub fn drop_subframes(&self) -> u64 {
        match &self.kind {
            Kind::Downlink(link) => link.drop_subframes(),
            Kind::System(system) => system.subframes()[1],
            Kind::Beamforming(_) | Kind::Reciprocity(_) => 1,
            _ => rounds::subframes(&self.settings, &self.design)[1],
        }
    }

    /// The drops that a reliable interval needs, as fewer may miss a rare fade. A system-level drop
    /// has many UEs, so it needs fewer.
    pub fn min_drops(&self) -> u64 {
        if let Kind::System(_) = self.kind { 8 } else { 30 }
    }

    /// The maps, patterns and tables of its first drop.
    pub fn figures(&self) -> Result<Vec<Figure>, Error> {
        let drop_seed = DropSeed { seed: self.settings.seed, drop: 0 };
        Ok(match &self.kind {
            Kind::System(system) => vec![system.coverage(drop_seed)],
            Kind::Beamforming(study) => study.figures(&self.settings, drop_seed),
            Kind::Reciprocity(study) => vec![study.constellation(&self.settings, drop_seed)?],
            Kind::VisibleLight(_) => vec![VisibleLight::map(&self.settings)],
            _ => Vec::new(),
        })
    }

    /// The drops that its settings ask for.
    pub fn budget(&self) -> Budget {
        let drops = self.settings.run.subframes.div_ceil(self.drop_subframes());
        match self.settings.run.errors {
            Some(errors) => {
                Budget::until_errors(errors, drops).after_at_least(DROPS_BEFORE_STOPPING)
            }
            None => Budget::exactly(drops),
        }
    }

    /// The estimated CPU seconds per drop. Quick runs are planned with it, so it must not depend on
    /// a clock.
    pub fn drop_cost(&self) -> f64 {
        let microseconds = match &self.kind {
            Kind::Downlink(link) => return link.drop_cost(),
            Kind::System(system) => return system.drop_cost(),
            Kind::Beamforming(study) => return 1e-6 * study.cost(&self.settings.array),
            Kind::Reciprocity(study) => return 1e-6 * study.cost(&self.settings.array),
            Kind::VisibleLight(study) => study.cost(&self.settings),
            Kind::Pusch(study) => study.cost(&self.settings),
            Kind::UplinkComp(study) => study.cost(&self.settings),
            Kind::AntennaSelection(study) => study.cost(&self.settings),
        };
        1e-6 * microseconds
            * rounds::subframes(&self.settings, &self.design).iter().sum::<u64>() as f64
    }

    fn trial(&self, drop: u64, monitor: &dyn Monitor) -> Result<Trial, Error> {
        let (settings, drop_seed) = (&self.settings, DropSeed { seed: self.settings.seed, drop });
        let start = || {
            let receiver = settings.receiver_chain(&self.design, settings.receiver.fixed_stages());
            DropContext { settings, receiver, drop_seed, monitor }
        };
        match &self.kind {
            Kind::Downlink(link) => link.trial(drop, monitor),
            Kind::System(system) => Ok(system.trial(drop_seed, monitor)),
            Kind::Beamforming(study) => Ok(study.trial(settings, drop_seed)),
            Kind::Reciprocity(study) => study.trial(settings, drop_seed),
            Kind::VisibleLight(study) => study.trial(start()),
            Kind::Pusch(study) => study.trial(start(), &self.design),
            Kind::UplinkComp(study) => study.trial(start()),
            Kind::AntennaSelection(study) => study.trial(start()),
        }
    }

    fn drop_of(all: &[Self], drop: u64, monitor: &dyn Monitor) -> Result<Measurements, Error> {
        let trials = all.iter().map(|it| it.trial(drop, monitor));
        Ok(Measurements::of_trial(&trials.collect::<Result<Vec<_>, _>>()?))
    }

    /// Adds drops of `all` to `run.start` until `run.budget` is spent.
    pub fn run(
        all: &[Self],
        run: Run<Measurements>,
        monitor: &dyn Monitor,
    ) -> Result<Measurements, Error> {
        Self::run_from(all, run, &Pieces::new(), monitor)
    }

    /// Like `run`, but reuses the drops in the shards' `pieces`.
    pub fn run_from(
        all: &[Self],
        run: Run<Measurements>,
        pieces: &Pieces<Measurements>,
        monitor: &dyn Monitor,
    ) -> Result<Measurements, Error> {
        run.continue_from(pieces, 1, monitor, |drops| Self::drop_of(all, drops.start, monitor))
    }

    /// Runs one shard's drops of `all`.
    pub fn run_shard(
        all: &[Self],
        run: ShardRun<Measurements>,
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        run.continue_with(1, monitor, |drops| Self::drop_of(all, drops.start, monitor))
    }
}
