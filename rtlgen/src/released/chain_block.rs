//! The chain's blocks, as lists of signals' names.

use bittrue_golden::{Design, Error};

use crate::Folder;
use crate::catalogue;
use crate::entry::Link;
use crate::vectors::{BlockSignals, Scenario, Setup, UplinkScenario};

/// A block of the chain, by the signals that it takes and gives. An [`Entry`](crate::Entry) supersedes it.
#[derive(Debug)]
pub struct ChainBlock {
    /// Its name.
    pub name: &'static str,
    /// Its stimulus, separated by spaces. A signal that the subframe lacks is left out.
    pub inputs: &'static str,
    /// Its expected outputs.
    pub outputs: &'static str,
}

const fn block(name: &'static str, inputs: &'static str, outputs: &'static str) -> ChainBlock {
    ChainBlock { name, inputs, outputs }
}

impl ChainBlock {
    /// In the order of the signal.
    pub const ALL: &[Self] = &[
        block("tbs_table", "", "tbs_table"),
        block("mcs", "", "mcs_table"),
        block("crc", "transport_block", "transport_crc"),
        block("segmentation", "transport_block", "code_blocks"),
        block("qpp", "", "qpp"),
        block("turbo_encoder", "code_blocks", "turbo_coded"),
        block("rate_match", "turbo_coded", "coded"),
        block("dlsch", "transport_block", "coded"),
        block("gold", "", "scrambling_sequence"),
        block("scrambler", "coded scrambling_sequence", "scrambled"),
        block("qam", "scrambled", "symbols"),
        block("precoder", "symbols", "precoded"),
        block("pss", "", "pss"),
        block("sss", "", "sss"),
        block("crs", "", "crs"),
        block("dmrs", "", "dmrs"),
        block("csi_rs", "", "csi_rs"),
        block("pusch_dmrs", "", "pusch_dmrs"),
        block("pbch", "mib", "pbch_scrambled"),
        block("pcfich", "", "pcfich_scrambled"),
        block("pdcch", "dci", "pdcch_scrambled"),
        block(
            "grid",
            "precoded pbch_precoded pcfich_precoded pdcch_precoded pss sss crs dmrs csi_rs",
            "grid",
        ),
        block("pdsch_grid", "transport_block", "pdsch_grid"),
        block("ofdm", "grid", "samples"),
        block("adc", "", "adc"),
        block("crs_canceller", "adc", "cell_offsets cancelled"),
        block("decimator", "adc", "narrowband"),
        block("cell_search", "narrowband", "pss_correlation"),
        block("nco", "adc", "derotated"),
        block("fft", "derotated", "received_grid"),
        block("offset_estimator", "received_grid", "slope level_grid"),
        block("estimator", "received_grid", "channel noise dmrs_channel"),
        block("irc", "received_grid channel dmrs_channel", "white_grid white_channel white_noise"),
        block("detector", "elements element_channel noise", "equalised weights"),
        block("demapper", "equalised weights", "soft_bits"),
        block("descrambler", "soft_bits scrambling_sequence", "descrambled"),
        block("harq", "descrambled", "soft_buffer"),
        block("rate_dematch", "descrambled", "soft_buffer"),
        block("scaler", "soft_buffer", "decoder_input"),
        block("dlsch_decoder", "descrambled", "decoded_blocks decoded"),
        block("viterbi", "pbch_descrambled", "pbch_decoded"),
    ];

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

    /// Whether its signals differ from frame to frame. Without an input, they would only repeat.
    pub fn follows_frames(&self) -> bool {
        !self.inputs.is_empty()
    }

    fn sides(&self) -> BlockSignals {
        let names = |list: &'static str| list.split_whitespace().collect();
        let tapped = catalogue::lookup(self.name).and_then(|entry| entry.tapped().copied());
        BlockSignals {
            block: self.name,
            inputs: names(self.inputs),
            outputs: names(self.outputs),
            tapped,
        }
    }
}

/// See [`Scenario::vectors`].
pub fn chain_vectors(
    block: Option<&ChainBlock>,
    design: &Design,
    scenario: &Scenario,
    seed: u64,
    command: &str,
) -> Result<Folder, Error> {
    let blocks =
        block.map_or_else(|| BlockSignals::of_chain(Link::Downlink), |block| vec![block.sides()]);
    Ok(Setup::downlink(*scenario, command.into()).vectors_of(&blocks, design, seed)?.folder(design))
}

impl UplinkScenario {
    /// The vectors of `blocks` in one frame. See [`vectors_of_frames`](Self::vectors_of_frames).
    pub fn vectors(
        &self,
        blocks: &[ChainBlock],
        design: &Design,
        seed: u64,
        command: &str,
    ) -> Result<Folder, Error> {
        let blocks = Vec::from_iter(blocks.iter().map(ChainBlock::sides));
        let setup = Setup::uplink(self.clone(), 1, command.into());
        Ok(setup.vectors_of(&blocks, design, seed)?.folder(design))
    }
}
