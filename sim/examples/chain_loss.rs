//! What the fixed-point chain loses to the float chain at 10 % BLER on AWGN.
//!
//! Arguments: the resource blocks, the MCS, and SNRs in dB on both sides of the crossing.

use bittrue_golden::Design;
use bittrue_golden::downlink::Bandwidth;
use bittrue_sim::{Budget, DecoderError, chain_loss};

fn main() -> Result<(), DecoderError> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [prbs, mcs, levels @ ..] = &arguments[..] else {
        return Err("usage: chain_loss PRBS MCS SNR..".into());
    };
    let snr_db = levels.iter().map(|level| level.parse()).collect::<Result<Vec<f64>, _>>()?;
    let budget = Budget::until_errors(150, 1500);
    let result = chain_loss(
        &Design::default(),
        Bandwidth::new(prbs.parse()?)?,
        mcs.parse()?,
        &snr_db,
        budget,
    )?;
    for point in &result.points {
        println!("{} at {} dB: {} of {}", point.decoder, point.ebn0_db, point.errors, point.blocks);
    }
    let (fixed, float) = (&result.crossings[0], &result.crossings[1]);
    let ((loss, margin), needed) = (fixed.loss_db.zip(fixed.loss_margin_db).zip(float.ebn0_db))
        .ok_or("the SNRs do not lie on both sides of 10 % BLER")?;
    println!("float needs {needed:.2} dB, and fixed loses {loss:.3} ± {margin:.3} dB");
    Ok(())
}
