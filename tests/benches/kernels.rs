//! The model's kernels, each on the work of one code block or of one subframe at 20 MHz.

use bittrue_golden::downlink::blocks::{TransportFormat, gold};
use bittrue_golden::downlink::{
    Bandwidth, Cell, CellId, Chain, Complex64, CyclicPrefix, Detector, Modulation, Ports, Scheme,
    Signal, SoftBuffer, Stages,
};
use bittrue_golden::steps::{Combine, Demap, Detect, EstimateFromCrs, Estimator, OfdmDemodulate};
use bittrue_golden::{
    BlockSize, Crc, Design, InstructionSet, RedundancyVersion, StopRule, TurboDecoder, turbo_encode,
};
use bittrue_rtlgen::StimulusRng;
use criterion::{BatchSize, Criterion, Throughput};

/// The resource elements of a PDSCH on 100 resource blocks.
const ELEMENTS: usize = 15_000;

fn noise(count: usize) -> Vec<f64> {
    let mut rng = StimulusRng::new(1, count as u64);
    (0..count).map(|_| rng.between(-1000, 1000) as f64 / 2000.0).collect()
}

fn complex_noise(count: usize) -> Signal {
    Signal::from_complex(noise(2 * count).chunks(2).map(|it| Complex64::new(it[0], it[1])))
}

fn coding(criterion: &mut Criterion) {
    let (design, bits) = (Design::default(), gold(1, BlockSize::MAX.bits()));
    let mut group = criterion.benchmark_group("code block");
    group.throughput(Throughput::Bits(bits.len() as u64));
    group.bench_function("crc", |it| it.iter(|| Crc::Crc24B.parity(&bits)));
    group.bench_function("gold", |it| it.iter(|| gold(1, bits.len())));
    group.bench_function("turbo_encoder", |it| it.iter(|| turbo_encode(&bits)));

    let soft = turbo_encode(&bits).unwrap().map(|bit| if bit { -1.0 } else { 1.0 });
    group.bench_function("quantiser", |it| it.iter(|| design.quantiser().quantise(&soft)));
    let (codes, stop) =
        (design.quantiser().quantise(&soft).block, StopRule::after(design.iterations()));
    let (fixed, float) = (TurboDecoder::fixed(&design), TurboDecoder::float());
    group.bench_function("turbo_decoder, fixed", |it| it.iter(|| fixed.decode(&codes, stop)));
    group.bench_function("turbo_decoder, float", |it| it.iter(|| float.decode(&soft, stop)));

    let batch = vec![codes; 32];
    group.throughput(Throughput::Bits((batch.len() * bits.len()) as u64));
    group.bench_function("turbo_decoder, fixed, 32 blocks", |it| {
        it.iter(|| fixed.decode_batch(&batch, stop, InstructionSet::best()))
    });
}

fn receiver(criterion: &mut Criterion, name: &str, fixed: Stages) {
    let (bandwidth, ports) = (Bandwidth::new(100).unwrap(), Ports::new(2).unwrap());
    let cell = &Cell::new(CellId::new(1).unwrap(), bandwidth, CyclicPrefix::Normal, ports);
    let (mut chain, mut group) =
        (Chain::new(&Design::default(), fixed), criterion.benchmark_group(name));

    let (size, samples) = (bandwidth.fft_size(), &complex_noise(30_720));
    let grids = chain.run(OfdmDemodulate { cell, size, samples }).unwrap();
    group.bench_function("fft", |it| it.iter(|| chain.run(OfdmDemodulate { cell, size, samples })));

    let (symbols, estimator) = (cell.prefix.symbols(), Estimator::LeastSquares);
    let mut estimate = |grids| {
        chain.run(EstimateFromCrs { cell, subframe: 1, symbols, grids, estimator }).unwrap()
    };
    group.bench_function("estimator", |it| {
        it.iter_batched(|| grids.clone(), &mut estimate, BatchSize::LargeInput)
    });

    let (elements, channel) = (&complex_noise(2 * ELEMENTS), &complex_noise(4 * ELEMENTS));
    let (noise_power, scheme) = (&Signal::from_reals([0.01]), Scheme::Cdd { layers: 2 });
    let mut detect = || {
        let (noise, detector) = (noise_power, Detector::Mmse);
        chain
            .run(Detect { elements, channel, noise, antennas: 2, scheme, ports, detector })
            .unwrap()
    };
    let detected = detect();
    group.bench_function("detector, 2x2 MMSE", |it| it.iter(&mut detect));

    let (symbols, weights, modulation) = (&detected.symbols, &detected.weights, Modulation::Qam64);
    let mut demap = || chain.run(Demap { symbols, weights, modulation }).unwrap();
    let soft = &demap();
    group.bench_function("demapper, 64-QAM", |it| it.iter(&mut demap));

    let format = &TransportFormat {
        tbs: 149_776,
        modulation,
        layers: 2,
        coded_bits: soft.len(),
        rv: RedundancyVersion::new(0).unwrap(),
        soft_buffer_bits: None,
    };
    let (buffer, mut new_data) = (&mut SoftBuffer::default(), false);
    let mut combine = || {
        new_data = !new_data;
        chain.run(Combine { format, new_data, soft, first: 0, buffer }).unwrap()
    };
    group.bench_function("harq", |it| it.iter(&mut combine));
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    coding(&mut criterion);
    receiver(&mut criterion, "subframe, fixed", Stages::ALL);
    receiver(&mut criterion, "subframe, float", Stages::NONE);
    criterion.final_summary();
}
