//! Vectors for the blocks of the PUSCH, all cut from one subframe.

use bittrue_golden::downlink::blocks::{Segmentation, Tap, TransportFormat, Wiener, gold};
use bittrue_golden::downlink::{Chain, Complex64, SoftBuffer, Stages};
use bittrue_golden::steps::{
    Adc, DecodeTransport, DemapPusch, Digitised, EqualisePusch, EstimatePusch, ModulatePusch,
    PuschGrid, ScFdmaDemodulate, ScFdmaModulate, Spread,
};
use bittrue_golden::uplink::Pusch;
use bittrue_golden::{Design, Error, RedundancyVersion};
use serde_json::json;

use super::chain::{ChainBlock, block};
use super::cut::{Cut, signals_of};
use super::scenario::noise_sample;
use crate::Folder;
use crate::dice::Dice;

/// What the estimator's filters are made for: delays in µs, and a Doppler frequency in Hz. That is EVA70.
const DELAYS_US: [f64; 2] = [-0.25, 2.26];
const DOPPLER_HZ: f64 = 70.0;

impl ChainBlock {
    /// The PUSCH's, in the order of the signal.
    pub const UPLINK: &[Self] = &[
        block("ulsch", "transport_block", "coded"),
        block("pusch_interleaver", "coded", "interleaved"),
        block("pusch_scrambler", "interleaved scrambling_sequence", "scrambled"),
        block("pusch_dft", "symbols", "spread"),
        block("pusch_grid", "spread", "grid"),
        block("sc_fdma", "grid", "samples"),
        block("pusch_fft", "adc", "received_grid"),
        block("pusch_estimator", "received_grid", "channel noise"),
        block("pusch_equaliser", "received_grid channel noise", "equalised weights"),
        block("pusch_demapper", "equalised weights", "soft_bits"),
        block("pusch_descrambler", "soft_bits scrambling_sequence", "descrambled"),
        block("pusch_deinterleaver", "descrambled", "deinterleaved"),
        block("pusch_harq", "deinterleaved", "soft_buffer"),
        block("ulsch_decoder", "deinterleaved", "decoded_blocks decoded"),
    ];
}

/// One user's subframe, through a path and an echo to each antenna.
#[derive(Clone, Debug)]
pub struct UplinkScenario {
    /// What it is granted.
    pub pusch: Pusch,
    /// The bits of its transport block.
    pub tbs: usize,
    /// The base station's antennas.
    pub antennas: usize,
    /// The energy of a resource element over the noise in it, in dB.
    pub snr_db: f64,
}

impl UplinkScenario {
    /// The vectors of `blocks`. One alone gets a testbench. `command` is recorded in the files.
    pub fn vectors(
        &self,
        blocks: &[ChainBlock],
        design: &Design,
        seed: u64,
        command: &str,
    ) -> Result<Folder, Error> {
        self.vectors_of_frames(blocks, design, (seed, 1), command)
    }

    /// `vectors` with the subframe once for each of so many frames, with new data and noise.
    pub fn vectors_of_frames(
        &self,
        blocks: &[ChainBlock],
        design: &Design,
        (seed, frames): (u64, usize),
        command: &str,
    ) -> Result<Folder, Error> {
        let (pusch, dice) = (&self.pusch, &mut Dice::new(seed, 0));
        let mut chain = Chain::new(design, Stages::ALL).with_taps().with_meters();
        let (cell, format) = (pusch.cell(), pusch.format(self.tbs, RedundancyVersion::new(0)?));
        let (mut subframes, mut crc_ok) = (Vec::new(), true);
        for _ in 0..frames {
            let bits = dice.bits(self.tbs);
            crc_ok &= self.play(&mut chain, (&format, &bits), dice)?;
            let own = [
                ("transport_block", bits),
                ("scrambling_sequence", gold(pusch.c_init(), format.coded_bits)),
            ];
            let own = own.map(|(name, bits)| (name.into(), Tap::Bits(bits)));
            subframes.push(signals_of(chain.take_taps().into_iter().chain(own), blocks));
        }

        let segmentation = Segmentation::new(self.tbs)?;
        let about = json!({
            "command": command,
            "seed": seed,
            "tbs": [self.tbs],
            "crc_ok": crc_ok,
            "constants": {
                "cell_id": cell.id.number(),
                "n_prb": cell.bandwidth.prbs(),
                "fft_size": cell.bandwidth.fft_size().points(),
                "first_subcarrier": pusch.band().start,
                "subcarriers": pusch.band().len(),
                "antennas": self.antennas,
                "c_init": pusch.c_init(),
                "qm": format.modulation.bits(),
                "tbs": self.tbs,
                "coded_bits": format.coded_bits,
                "code_blocks": segmentation.sizes().count(),
                "k": segmentation.larger.0.bits(),
                "filter_delays_us": DELAYS_US,
                "filter_doppler_hz": DOPPLER_HZ,
            },
        });
        Ok(Cut::new(blocks, subframes, about, &chain)?.folder(design))
    }

    /// Runs a transport block through every stage, and says whether it came out again.
    fn play(
        &self,
        chain: &mut Chain,
        (format, bits): (&TransportFormat, &[bool]),
        dice: &mut Dice,
    ) -> Result<bool, Error> {
        let (pusch, cell) = (&self.pusch, self.pusch.cell());
        let size = cell.bandwidth.fft_size();
        let symbols = chain.run(ModulatePusch { pusch, coded: &format.encode(bits)? })?;
        let spread = chain.run(Spread { pusch, symbols: &symbols })?;
        let grid = chain.run(PuschGrid { pusch, spread: &spread })?;
        let sent = chain.run(ScFdmaModulate { cell, size, grid: &grid })?.complex();

        let antennas: Vec<_> =
            (0..self.antennas).map(|antenna| self.arrival(&sent, antenna, dice)).collect();
        let Digitised { samples: digitised, .. } =
            chain.run(Adc { size, antennas: &antennas, level: pusch.adc_level(size) })?;
        let grids = chain.run(ScFdmaDemodulate { cell, size, samples: &digitised })?;
        let wiener = Wiener::new(
            1e-6 * DELAYS_US[0]..1e-6 * DELAYS_US[1],
            DOPPLER_HZ,
            cell.prefix.symbols(),
        );
        let estimate = chain.run(EstimatePusch { pusch, grids: &grids, wiener: &wiener })?;
        let equalised = chain.run(EqualisePusch { pusch, grids: &grids, estimate: &estimate })?;
        let soft = chain.run(DemapPusch { pusch, equalised: &equalised })?;
        let decoded = chain.run(DecodeTransport {
            format,
            new_data: false,
            soft: &soft,
            buffer: &mut SoftBuffer::default(),
        })?;
        Ok(decoded.crc_ok && decoded.bits == bits)
    }

    /// The echo is 0.52 µs late, and has a fifth of the power.
    fn arrival(&self, sent: &[Complex64], antenna: usize, dice: &mut Dice) -> Vec<Complex64> {
        let late = self.pusch.cell().bandwidth.fft_size().points() / 128;
        let [path, echo] = [(0.8f64, 0.7), (0.2, 2.9)]
            .map(|(power, turn)| Complex64::from_polar(power.sqrt(), turn * (antenna + 1) as f64));
        let echoes = sent.iter().cycle().skip(sent.len() - late);
        sent.iter()
            .zip(echoes)
            .map(|(now, before)| path * now + echo * before + noise_sample(self.snr_db, dice))
            .collect()
    }
}
