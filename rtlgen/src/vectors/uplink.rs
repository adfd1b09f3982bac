//! Vectors for the blocks of the PUSCH, all tapped from one subframe.

use bittrue_golden::downlink::blocks::{Segmentation, Tap, TransportFormat, gold};
use bittrue_golden::downlink::{Chain, Complex64, SoftBuffer, Stages};
use bittrue_golden::steps::{
    Adc, DecodeTransport, DemapPusch, Digitised, EqualisePusch, EstimatePusch, ModulatePusch,
    PuschGrid, ScFdmaDemodulate, ScFdmaModulate, Spread,
};
use bittrue_golden::uplink::Pusch;
use bittrue_golden::{Design, Error, RedundancyVersion};
use serde_json::json;

use super::scenario::noise_sample;
use super::taps::{BlockSignals, TapRecorder};
use crate::Folder;
use crate::catalogue::uplink::{DELAYS_US, DOPPLER_HZ, wiener};
use crate::entry::{Entry, Link};
use crate::rng::StimulusRng;

/// One UE's subframe, through a two-path channel to each antenna.
#[derive(Clone, Debug)]
pub struct UplinkScenario {
    /// Its uplink grant.
    pub pusch: Pusch,
    /// The bits of its transport block.
    pub tbs: usize,
    /// The eNodeB's receive antennas.
    pub antennas: usize,
    /// The SNR per RE, in dB.
    pub snr_db: f64,
}

impl UplinkScenario {
    /// The vectors of `block` with a testbench, or of all the PUSCH's blocks. The subframe is played
    /// once for each of so many frames, with new data and noise. `command` is recorded in the files.
    pub fn vectors_of_frames(
        &self,
        block: Option<&Entry>,
        design: &Design,
        (seed, frames): (u64, usize),
        command: &str,
    ) -> Result<Folder, Error> {
        self.recorder(&BlockSignals::of(block, Link::Uplink)?, design, (seed, frames), command)
    }

    pub(crate) fn recorder(
        &self,
        blocks: &[BlockSignals],
        design: &Design,
        (seed, frames): (u64, usize),
        command: &str,
    ) -> Result<Folder, Error> {
        let (pusch, rng) = (&self.pusch, &mut StimulusRng::new(seed, 0));
        let mut chain = Chain::new(design, Stages::ALL).with_taps().with_sqnr_probes();
        let (cell, format) = (pusch.cell(), pusch.format(self.tbs, RedundancyVersion::new(0)?));
        let (mut recorder, mut crc_ok) = (TapRecorder::new(blocks), true);
        for _ in 0..frames {
            let bits = rng.bits(self.tbs);
            crc_ok &= self.play(&mut chain, (&format, &bits), rng)?;
            let own = [
                ("transport_block", bits),
                ("scrambling_sequence", gold(pusch.c_init(), format.coded_bits)),
            ];
            let own = own.map(|(name, bits)| (name.into(), Tap::Bits(bits)));
            recorder.add_subframe(chain.take_taps().into_iter().chain(own));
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
        Ok(recorder.finish(about, &chain)?.folder(design))
    }

    /// Runs a transport block through every stage, and says whether it was decoded.
    fn play(
        &self,
        chain: &mut Chain,
        (format, bits): (&TransportFormat, &[bool]),
        rng: &mut StimulusRng,
    ) -> Result<bool, Error> {
        let (pusch, cell) = (&self.pusch, self.pusch.cell());
        let size = cell.bandwidth.fft_size();
        let symbols = chain.run(ModulatePusch { pusch, coded: &format.encode(bits)? })?;
        let spread = chain.run(Spread { pusch, symbols: &symbols })?;
        let grid = chain.run(PuschGrid { pusch, spread: &spread })?;
        let sent = chain.run(ScFdmaModulate { cell, size, grid: &grid })?.complex();

        let antennas: Vec<_> =
            (0..self.antennas).map(|antenna| self.arrival(&sent, antenna, rng)).collect();
        let Digitised { samples: digitised, .. } =
            chain.run(Adc { size, antennas: &antennas, level: pusch.adc_level(size) })?;
        let grids = chain.run(ScFdmaDemodulate { cell, size, samples: &digitised })?;
        let wiener = wiener(pusch);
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
    fn arrival(&self, sent: &[Complex64], antenna: usize, rng: &mut StimulusRng) -> Vec<Complex64> {
        let late = self.pusch.cell().bandwidth.fft_size().points() / 128;
        let [path, echo] = [(0.8f64, 0.7), (0.2, 2.9)]
            .map(|(power, turn)| Complex64::from_polar(power.sqrt(), turn * (antenna + 1) as f64));
        let echoes = sent.iter().cycle().skip(sent.len() - late);
        sent.iter()
            .zip(echoes)
            .map(|(now, before)| path * now + echo * before + noise_sample(self.snr_db, rng))
            .collect()
    }
}
