//! Every seed, and seeded mutations of them. BITTRUE_FUZZ_ROUNDS asks for more than the usual few.

use std::path::Path;
use std::{env, fs, panic};

use bittrue_fuzz::{TARGETS, scratch};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

const EXTREMES: &str = "0 1 2 3 4 7 8 9 15 31 33 64 100 255 1000 65536 1000000 2147483648 4294967296 \
    9007199254740993 18446744073709551615 -1 0.5 1e-300 1e30 1e308 -1e308 nan inf null [] \"\" [0,0]";
const DELIMITERS: [&str; 14] =
    ["\n", ",", ";", "\"", "[", "]", "{", "=", ":", " ", "\0", "é", "\u{feff}", "."];

/// Most bugs are triggered by an extreme number, so half of the mutations insert one.
fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let start = rng.random_range(0..=bytes.len());
    let end = bytes.len().min(start + rng.random_range(0..40));
    let is_digit = |at: usize| bytes.get(at).is_some_and(|it| b"0123456789.".contains(it));
    let (place, new): (_, Vec<u8>) = match rng.random_range(0..10) {
        0 => (start..end, Vec::new()),
        1 => (start..bytes.len(), Vec::new()),
        2 => (end..end, bytes[start..end].into()),
        3 => (start..start, DELIMITERS.choose(rng).unwrap().as_bytes().into()),
        4 => (start..end.min(start + 1), vec![rng.random()]),
        _ => {
            let first = (start..bytes.len()).find(|&at| is_digit(at)).unwrap_or(start);
            let last = (first..).find(|&at| !is_digit(at)).unwrap();
            (
                first..last,
                Vec::from_iter(EXTREMES.split(' ')).choose(rng).unwrap().as_bytes().into(),
            )
        }
    };
    bytes.splice(place, new);
}

fn seeds_in(path: &Path) -> Vec<Vec<u8>> {
    match path.extension().is_some_and(|it| it == "lines") {
        true => fs::read_to_string(path).unwrap().lines().map(Vec::from).collect(),
        false => vec![fs::read(path).unwrap()],
    }
}

#[test]
fn no_input_panics() {
    let rounds = env::var("BITTRUE_FUZZ_ROUNDS").map_or(600, |it| it.parse().unwrap());
    let mut failures = Vec::new();
    for (name, target) in TARGETS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds").join(name);
        let mut seeds: Vec<_> =
            folder.read_dir().unwrap().flat_map(|it| seeds_in(&it.unwrap().path())).collect();
        seeds.sort();
        let (rng, mut accepted) = (&mut Rng::seed_from_u64(1), 0);
        for round in 0..seeds.len() + rounds {
            let mut input = seeds[round % seeds.len()].clone();
            if round >= seeds.len() {
                (0..rng.random_range(1..3)).for_each(|_| mutate(&mut input, rng));
            }
            match panic::catch_unwind(|| target(&input)) {
                Ok(result) => accepted += usize::from(result.is_some()),
                Err(_) => {
                    let kept =
                        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{round}"));
                    fs::write(&kept, input).unwrap();
                    failures.push(kept);
                }
            }
        }
        // Otherwise the mutations would all end at the first check.
        assert!(accepted > rounds / 25, "{name} accepted only {accepted}");
    }
    fs::remove_dir_all(scratch()).unwrap();
    assert!(failures.is_empty(), "{failures:#?}");
}
