//! LLR scaling, from the soft buffer's format to the turbo decoder's.

use crate::error::Error;
use crate::fec::turbo::mark_filler;
use crate::fixed::{Datapath, Exact, Format, Number, Signal};
use crate::instruction_set::vectorised;
use crate::lte::chain::{Chain, Stage, Step, stage};
use crate::simd::llr_ops;

/// Scales one code block's LLRs by a common gain, and quantises them for the turbo decoder.
pub struct Scale<'a> {
    /// The code block's soft buffer: K + 4 rows of d0, d1 and d2.
    pub soft_buffer: &'a Signal,
    /// F, the filler bits at its start.
    pub filler: usize,
}

impl Step for Scale<'_> {
    type With<'a> = Scale<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { soft_buffer, filler } = self;
        let (llr, words) = (chain.design.words().scaled, *chain.design.words());
        let mean_code = chain.design.fields().llr_mean * (llr.max() + 1) as f64;
        let dropped = words.harq.fraction_bits() + words.statistic.fraction_bits();
        let scaled = if chain.runs_unprobed(Stage::Scaler)
            && llr_ops::can_scale(dropped, llr)
            && soft_buffer.len() < 1 << 16
        {
            let codes = soft_buffer.short(words.harq);
            let (count, total) = llr_ops::count_and_sum(&codes);
            let gain = gain(
                &Datapath::new(words),
                mean_code,
                count as usize,
                Exact::from_code(total.into(), words.harq),
            );
            let mut scaled =
                llr_ops::scale(&codes, words.statistic.quantise(gain.real()), dropped, llr);
            mark_filler(&mut scaled, filler, llr.max() as i16);
            Signal::from_short(scaled, llr)
        } else {
            stage!(chain, Scaler, |path| scale(path, soft_buffer, filler, llr, mean_code))
        };
        chain.tap("decoder_input", &scaled);
        Ok(scaled)
    }
}

/// The gain that brings the mean magnitude of the nonzero LLRs, `total` / `count`, to `mean_code`.
/// It is the rule of the decoder's `Quantiser`, in fixed point.
fn gain<N: Number>(path: &Datapath<N>, mean_code: f64, count: usize, total: N) -> N {
    let format = path.words.statistic;
    path.divide(N::from_real(mean_code, format) * N::whole(count as i64), total, format)
}

/// Filler bits get the largest LLR, which stands for a certain 0.
fn scale<N: Number>(
    path: &Datapath<N>,
    soft_buffer: &Signal,
    filler: usize,
    llr: Format,
    mean_code: f64,
) -> Signal {
    let mut values = path.read(soft_buffer, path.words.harq);
    let all = &mut values[..];
    vectorised(
        #[inline(always)]
        move || {
            let count = all.iter().filter(|&&value| value != N::default()).count();
            let gain = gain(path, mean_code, count, sum_of_magnitudes(all));
            all.iter_mut().for_each(|value| *value = *value * gain);
        },
    );
    mark_filler(&mut values, filler, N::whole(llr.max()));
    path.write(values, llr)
}

/// Independent accumulators avoid one long dependency chain.
#[inline(always)]
fn sum_of_magnitudes<N: Number>(values: &[N]) -> N {
    let (rows, rest) = values.as_chunks::<16>();
    let mut sums = [N::default(); 16];
    for row in rows {
        sums.iter_mut().zip(row).for_each(|(sum, value)| *sum = *sum + value.magnitude());
    }
    sums.iter().chain(rest).map(|value| value.magnitude()).sum()
}
