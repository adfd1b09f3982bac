//! Transport blocks through the soft buffer: the cases that have broken other receivers.

use bittrue_golden::RedundancyVersion;
use bittrue_golden::downlink::blocks::TransportFormat;
use bittrue_golden::downlink::*;
use bittrue_golden::steps::DecodeTransport;

use crate::{Rng, chain, noise, random_bits, rng};

struct Process {
    chain: Chain,
    buffer: SoftBuffer,
    format: TransportFormat,
    rng: Rng,
}

impl Process {
    fn each(tbs: usize, coded_bits: usize, soft_buffer_bits: Option<usize>) -> [Self; 2] {
        let format = TransportFormat {
            tbs,
            modulation: Modulation::Qam16,
            layers: 1,
            coded_bits,
            rv: RedundancyVersion::default(),
            soft_buffer_bits,
        };
        [Stages::ALL, Stages::NONE].map(|stages| Self {
            chain: chain(stages),
            buffer: SoftBuffer::default(),
            format,
            rng: rng(1),
        })
    }

    /// Whether `block` decodes after one more transmission as BPSK at this Es/N0.
    fn send(&mut self, block: &[bool], new_data: bool, rv: usize, esn0_db: f64) -> bool {
        self.format.rv = RedundancyVersion::new(rv).unwrap();
        let receive = |bit: bool| {
            4.0 * 10f64.powf(esn0_db / 10.0)
                * (if bit { -1.0 } else { 1.0 } + noise(&mut self.rng, -esn0_db).re)
        };
        let soft = Signal::from_reals(
            self.format.encode(block).unwrap().into_iter().map(receive).collect::<Vec<_>>(),
        );
        let decoded = self
            .chain
            .run(DecodeTransport {
                format: &self.format,
                new_data,
                soft: &soft,
                buffer: &mut self.buffer,
            })
            .unwrap();
        assert!(!decoded.crc_ok || decoded.bits == block, "a wrong block was called good");
        decoded.crc_ok
    }
}

/// At rate 1/3 the waterfall is near -4.2 dB, and two equal transmissions move it to -7.2 dB.
#[test]
fn chase_combining_gains_three_db() {
    let block = random_bits(&mut rng(2), 6120);
    for mut process in Process::each(6120, 18444, None) {
        assert!(!process.send(&block, false, 0, -6.8) && process.send(&block, false, 0, -6.8));
        assert!(!process.send(&block, true, 0, -7.7) && !process.send(&block, true, 0, -7.7));
    }
}

#[test]
fn a_limited_soft_buffer_reduces_the_gain_of_incremental_redundancy() {
    let block = random_bits(&mut rng(3), 12300);
    for (limit, decodes) in [(None, true), (Some(16000), false)] {
        for mut process in Process::each(12300, 15004, limit) {
            assert!(!process.send(&block, false, 0, -2.4));
            assert_eq!(process.send(&block, false, 2, -2.4), decodes);
            assert!(process.send(&block, false, 3, -1.0));
        }
    }
}

#[test]
fn an_ndi_toggle_clears_the_soft_buffer_even_if_the_first_transmission_is_lost() {
    let [first, second] = [4, 5].map(|seed| random_bits(&mut rng(seed), 1000));
    for mut process in Process::each(1000, 2400, None) {
        assert!(process.send(&first, false, 0, 10.0));
        // Without an NDI toggle, the old block's LLRs swamp the new ones.
        let mut stale = process.buffer.clone();
        let soft = Signal::from_reals(
            process
                .format
                .encode(&second)
                .unwrap()
                .into_iter()
                .map(|bit| if bit { -2.0 } else { 2.0 }),
        );
        assert!(
            process
                .chain
                .run(DecodeTransport {
                    format: &process.format,
                    new_data: false,
                    soft: &soft,
                    buffer: &mut stale
                })
                .unwrap()
                .bits
                == first
        );
        assert!(process.send(&second, true, 2, 0.0));
    }
    for mut process in Process::each(1000, 200, None) {
        assert!(!process.send(&second, true, 2, 10.0), "parity alone leaves the all-zero word");
    }
}

#[test]
fn a_heavily_punctured_block_with_filler_decodes_after_enough_redundancy_versions() {
    let block = random_bits(&mut rng(6), 3);
    for mut process in Process::each(3, 20, None) {
        let results = [0, 2, 3, 1].map(|rv| process.send(&block, false, rv, 8.0));
        assert!(!results[0] && results[3]);
    }
    for (mut process, rv) in
        (0..4).flat_map(|rv| Process::each(12300, 4, None).map(|process| (process, rv)))
    {
        assert!(!process.send(&random_bits(&mut rng(7), 12300), false, rv, 8.0));
    }
}

/// At rate 0.9, a receiver that gave the larger E to the wrong code blocks would decode none after
/// the first.
#[test]
fn transmitter_and_receiver_agree_on_which_code_blocks_have_the_larger_e() {
    let block = random_bits(&mut rng(8), 24000);
    for mut process in (0..4).flat_map(|extra| Process::each(24000, 26800 + 4 * extra, None)) {
        assert!(process.send(&block, false, 0, 7.0));
    }
}
