//! An independent fixed-point decoder, written from docs/reference/turbo-decoder.md.

use bittrue_golden::{Codeword, Design, Llr, StopRule, TurboDecoder};
use rand::RngExt;

use crate::{iterations, noisy_block, random_design, rng, size};

type Metrics = [f64; 8];

/// Each trellis branch as (state, next state, input bit u, parity bit c), from the shift register.
fn branches() -> impl Iterator<Item = (usize, usize, f64, f64)> {
    (0..16).map(|n: usize| {
        let (u, d1, d2, d3) = (n >> 3, n & 1, n >> 1 & 1, n >> 2 & 1);
        let fed = u ^ d2 ^ d3;
        (n & 7, fed | d1 << 1 | d2 << 2, u as f64, (fed ^ d1 ^ d3) as f64)
    })
}

fn recursion(metrics: Metrics, (input, parity): (f64, f64), forward: bool) -> Metrics {
    let mut next = [f64::NEG_INFINITY; 8];
    for (from, to, u, c) in branches() {
        let (source, target) = if forward { (from, to) } else { (to, from) };
        next[target] = next[target].max(metrics[source] - u * input - c * parity);
    }
    next
}

/// The extrinsics of each half-iteration, and the soft output.
fn reference(design: &Design, block: &Codeword<Llr>, halves: usize) -> (Vec<Vec<f64>>, Vec<f64>) {
    let fields = design.fields();
    let saturate = |x: f64, bits: u32| x.abs().min(f64::from((1 << (bits - 1)) - 1)).copysign(x);
    let [d0, d1, d2] = block.map(|llr| f64::from(llr.code())).streams();
    let (n, rows) = (block.size().bits(), design.rows_for(block.size()));
    let zero_state: Metrics = std::array::from_fn(|s| if s == 0 { 0.0 } else { f64::NEG_INFINITY });
    let (mut apriori, mut soft, mut trace) = (vec![0.0; n], vec![0.0; n], Vec::new());
    let unknown = vec![[0.0; 8]; n / rows];
    let mut boundaries = vec![(unknown.clone(), unknown); 2];
    let warm_up = if rows < 256 { fields.warm_up.min(rows / 2) } else { 0 };
    // For each constituent code, β at the end of each window, by the index of that end.
    let mut window_ends = vec![vec![[0.0; 8]; n + 1]; 2];
    let window_end =
        |i: usize| i - i % rows + (i % rows + 1).next_multiple_of(fields.window).min(rows);
    for half in 0..halves {
        let (order, parity, t): (Vec<_>, _, _) = match half % 2 {
            0 => (block.size().qpp().indices().collect(), &d2, n + 2),
            _ => ((0..n).collect(), &d1, n),
        };
        let steps: Vec<_> = (0..n).map(|i| (d0[order[i]] + apriori[order[i]], parity[i])).collect();
        let tail = [(d0[t], d1[t]), (d2[t], d0[t + 1]), (d1[t + 1], d2[t + 1])];
        let last_beta = tail.iter().rfold(zero_state, |beta, &step| recursion(beta, step, false));
        // Each metric is recomputed from its sub-block's boundary, which is slow but simple.
        let alpha_from = |boundaries: &[Metrics], lane: usize, end: usize| {
            let start = if lane == 0 { zero_state } else { boundaries[lane - 1] };
            steps[lane * rows..end].iter().fold(start, |alpha, &step| recursion(alpha, step, true))
        };
        let beta_from = |boundaries: &[Metrics], lane: usize, end: usize| {
            let start = boundaries.get(lane + 1).copied().unwrap_or(last_beta);
            let steps = &steps[end..(lane + 1) * rows];
            steps.iter().rfold(start, |beta, &step| recursion(beta, step, false))
        };
        let (old_alphas, old_betas) = boundaries[half % 2].clone();
        let alphas: Vec<_> =
            (0..n / rows).map(|p| alpha_from(&old_alphas, p, (p + 1) * rows)).collect();
        let betas: Vec<_> = (0..n / rows).map(|p| beta_from(&old_betas, p, p * rows)).collect();
        let back = |beta, from: usize, to: usize| {
            steps[to..from].iter().rfold(beta, |beta, &step| recursion(beta, step, false))
        };
        let old_ends = window_ends[half % 2].clone();
        let mut extrinsics = vec![0.0; n];
        for i in 0..n {
            let (lane, row) = (i / rows, i % rows);
            let alpha = alpha_from(if row < warm_up { &alphas } else { &old_alphas }, lane, i);
            let beta = if fields.window == 0 {
                beta_from(if rows - row <= warm_up { &betas } else { &old_betas }, lane, i + 1)
            } else {
                let (end, next) = (window_end(i), window_end(window_end(i)));
                let start = if end == n { last_beta } else { back(old_ends[next], next, end) };
                window_ends[half % 2][end] = start;
                back(start, end, i + 1)
            };
            let mut best = [f64::NEG_INFINITY; 2];
            for (from, to, u, c) in branches() {
                best[u as usize] =
                    best[u as usize].max(alpha[from] - u * steps[i].0 - c * steps[i].1 + beta[to]);
            }
            let total = best[0] - best[1];
            extrinsics[i] = saturate(
                (fields.extrinsic_scale * (total - steps[i].0)).round(),
                fields.extrinsic_bits,
            );
            apriori[order[i]] = extrinsics[i];
            soft[order[i]] = saturate(total, fields.soft_bits);
        }
        boundaries[half % 2] = (alphas, betas);
        trace.push(extrinsics);
    }
    (trace, soft)
}

#[test]
fn the_model_matches_the_independent_decoder_for_random_designs() {
    let mut rng = rng(6);
    let reals = |llrs: &[Llr]| llrs.iter().map(|llr| f64::from(llr.code())).collect::<Vec<_>>();
    for case in 0..80 {
        let design = random_design(&mut rng);
        let (size, sigma) =
            (size([40, 256, 528, 40, 256, 48, 264, 2112][case % 8]), rng.random_range(0.5..1.6));
        let (_, block) = noisy_block(&mut rng, size, bittrue_golden::Crc::Crc24B, sigma);
        let block = design.quantiser().quantise(&block).block;
        let (decoded, trace) =
            TurboDecoder::fixed(&design).trace(&block, StopRule::after(iterations(3)));
        let trace = trace.iter().map(|half| reals(&half.extrinsics)).collect();
        assert!(
            (trace, reals(&decoded.soft)) == reference(&design, &block, 6),
            "{design:?}, K = {size}"
        );
    }
}
