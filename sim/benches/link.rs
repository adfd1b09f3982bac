//! The time that one core takes for a subframe: transmitter, channel and receiver together.

use bittrue_golden::Design;
use bittrue_sim::link::{Link, LinkSettings};
use bittrue_sim::{Budget, Measurements, Run};
use criterion::{Criterion, criterion_group, criterion_main};
use serde_json::json;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A drop has these and 16 of warm-up.
const COUNTED: u64 = 96;

/// Reference channel R.11 at the SNR of TS 36.101 §8.2.1.3.1: 10 MHz, 2×2, EVA at 70 Hz, two
/// layers of 16-QAM, HARQ, and Wiener estimation.
fn link(arithmetic: &str, domain: &str) -> Link {
    let settings = json!({
        "snr_db": 13,
        "cell": { "prbs": 50, "antennas": 2 },
        "pdsch": { "scheme": "cdd", "mcs": 14 },
        "channel": { "model": "eva", "doppler_hz": 70, "domain": domain },
        "receiver": { "antennas": 2, "arithmetic": arithmetic },
        "harq": { "transmissions": 4 },
        "run": { "drop_subframes": COUNTED },
    });
    let settings: LinkSettings = serde_json::from_value(settings).unwrap();
    Link::new(&settings, &Design::default()).unwrap()
}

fn subframe(criterion: &mut Criterion) {
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut group = criterion.benchmark_group("subframe");
    group.sample_size(10);
    for (arithmetic, domain) in
        ["frequency", "time"].into_iter().flat_map(|it| [("float", it), ("fixed", it)])
    {
        let links = [link(arithmetic, domain)];
        group.bench_function(format!("{arithmetic}/{domain}"), |bencher| {
            bencher.iter_custom(|subframes| {
                let drops = subframes.div_ceil(COUNTED + 16);
                let run = Run {
                    point: 0,
                    start: Measurements::default(),
                    budget: Budget::exactly(drops),
                    observe: &|_| (),
                };
                let start = std::time::Instant::now();
                one_core.install(|| Link::run(&links, run, &())).unwrap();
                start.elapsed().mul_f64(subframes as f64 / (drops * (COUNTED + 16)) as f64)
            });
        });
    }
}

criterion_group!(benches, subframe);
criterion_main!(benches);
