//! Tests that the streaming receiver's arithmetic fits a DSP slice, whatever its input.

use num_complex::Complex64;

use crate::downlink::blocks::{Covariance, Wiener};
use crate::downlink::*;
use crate::fixed::audit::Needs;
use crate::steps::*;
use crate::uplink::Pusch;
use crate::{Architecture, Design, DesignFields};

fn receiver(architecture: Architecture) -> Chain {
    let design = Design::new(DesignFields { architecture, ..DesignFields::default() }).unwrap();
    // The probes keep each stage from its fast path, which tracks no widths.
    Chain::new(&design, Stages::ALL).with_sqnr_probes()
}

fn cell(prbs: usize, ports: usize) -> Cell {
    let (id, bandwidth) = (CellId::new(7).unwrap(), Bandwidth::new(prbs).unwrap());
    Cell::new(id, bandwidth, CyclicPrefix::Normal, Ports::new(ports).unwrap())
}

/// The widths follow from the formats, so any signal will do.
fn chirps(size: FftSize) -> Vec<Vec<Complex64>> {
    let chirp = |rate: f64| {
        (0..size.subframe_samples()).map(|n| 0.5 * Complex64::cis(rate * (n * n) as f64)).collect()
    };
    vec![chirp(0.37), chirp(0.11)]
}

/// The steps so far that do not fit, each with its needs.
#[derive(Default)]
struct Misfits(Vec<String>);

impl Misfits {
    fn run<S: Step>(&mut self, chain: &mut Chain, step: S) -> S::Output {
        Needs::take();
        let output = step.built_in(chain).unwrap();
        let needs @ Needs { factor_bits: [wider, narrower], sum_bits, divides } = Needs::take();
        if !(1..=25).contains(&wider) || narrower > 18 || sum_bits > 48 || divides {
            self.0.push(format!("{}: {needs:?}", std::any::type_name::<S>()));
        }
        output
    }

    fn downlink(&mut self, chain: &mut Chain, cell: &Cell, scheme: Scheme) {
        let (size, estimator) = (cell.bandwidth.fft_size(), Estimator::LeastSquares);
        let codewords = vec![CodewordFormat::new(16, Modulation::Qpsk); scheme.streams().min(2)];
        let pdsch = Pdsch::new(61, Allocation::localised(0..3), scheme, codewords);
        for number in 1..3 {
            let subframe = &Subframe::new(*cell, 0, number, 2).unwrap();
            let plan = &pdsch.plan(subframe).unwrap();
            let radio = &Signal::from_complex(chirps(size).concat());
            let samples = &self.run(chain, Agc { size, radio, antennas: 2, level: 1.0 }).samples;
            let length = size.subframe_samples();
            let samples = &self.run(chain, Derotate { samples, length, phase_step: 12_345 });
            let grids = self.run(chain, OfdmDemodulate { cell, size, samples });
            let mut received =
                self.run(chain, EstimateFromCrs::of(subframe, grids.clone(), estimator));
            if matches!(scheme, Scheme::Dmrs { .. }) {
                received =
                    self.run(chain, EstimateFromDmrs { plan, grids, estimator, bundle_prbs: 3 });
            }
            let covariance = Covariance::Pilots(&plan.pilots());
            let white =
                &self.run(chain, Whiten { received: &received, covariance, loading_bits: 6 });
            let precoding = &plan.receiver_precoding();
            let observation = &Observation::of(white, &plan.elements, precoding);
            self.run(chain, Equalise { observation, detector: Detector::Mmse });
        }
    }
}

#[test]
fn every_stage_of_the_downlink_fits() {
    let (mut misfits, chain) = (Misfits::default(), &mut receiver(Architecture::Streaming));
    for (prbs, ports, scheme) in [
        (100, 1, Scheme::Single),
        (75, 2, Scheme::Cdd { layers: 2 }),
        (6, 4, Scheme::Diversity),
        (6, 4, Scheme::Codebook { layers: 2, index: 5 }),
        (15, 2, Scheme::Dmrs { layers: 2, scrambling_id: false }),
    ] {
        misfits.downlink(chain, &cell(prbs, ports), scheme);
    }
    let size = FftSize::new(2048).unwrap();
    let samples = &Signal::from_complex(chirps(size).remove(0));
    let narrowband = &misfits.run(chain, Decimate { size, samples });
    misfits.run(chain, SearchCell { narrowband });
    assert!(misfits.0.is_empty(), "{:#?}", misfits.0);
}

#[test]
fn every_stage_of_the_pusch_fits() {
    let (mut misfits, chain) = (Misfits::default(), &mut receiver(Architecture::Streaming));
    let (cell, wiener) = (&cell(100, 1), &Wiener::new(0.0..1e-6, 70.0, 14));
    let size = cell.bandwidth.fft_size();
    for prbs in [1, 45, 100] {
        let pusch = &Pusch::new(*cell, 0..prbs, Modulation::Qpsk).unwrap();
        let samples = &Signal::from_complex(chirps(size).concat());
        let grids = &misfits.run(chain, ScFdmaDemodulate { cell, size, samples });
        let estimate = &misfits.run(chain, EstimatePusch { pusch, grids, wiener });
        misfits.run(chain, EqualisePusch { pusch, grids, estimate });
    }
    assert!(misfits.0.is_empty(), "{:#?}", misfits.0);
}

#[test]
fn the_block_architecture_does_not_fit() {
    let mut misfits = Misfits::default();
    misfits.downlink(&mut receiver(Architecture::Block), &cell(6, 2), Scheme::Cdd { layers: 2 });
    assert!(misfits.0.iter().any(|it| it.contains("Equalise")), "{:#?}", misfits.0);
}
