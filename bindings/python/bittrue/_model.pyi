from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias, overload

from numpy.typing import ArrayLike

from ._bittrue import Design

_Outputs: TypeAlias = dict[str, Any]
_Records: TypeAlias = Sequence[dict[str, Any]]

class Model:
    """The blocks of a design. Each takes its inputs by name, and returns a dict of its outputs."""

    def __init__(
        self,
        design: Design | str | PathLike[str] = "default",
        *,
        arithmetic: Literal["fixed", "float"],
        except_stages: Iterable[str] = (),
    ) -> None: ...
    @property
    def design(self) -> Design: ...

    # The methods below are written from the block catalogue by scripts/generate.

    @overload
    def modulo(self, *, dividend: int, divisor: int) -> _Outputs:
        """Returns remainder."""

    @overload
    def modulo(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def qpp_setup(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    @overload
    def qpp_forward(self, *, K: int, lanes: int | None = None) -> _Outputs:
        """Returns lanes, row, bank."""

    @overload
    def qpp_forward(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    @overload
    def qpp_reverse(self, *, K: int, lanes: int | None = None) -> _Outputs:
        """Returns lanes, row, bank."""

    @overload
    def qpp_reverse(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def interleaver(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def deinterleaver(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def extract(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def alpha(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def beta(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def llr(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    @overload
    def turbo_decoder(
        self,
        *,
        d0: ArrayLike,
        d1: ArrayLike,
        d2: ArrayLike,
        crc: str | None = None,
        iteration_limit: int | None = None,
        early_stop: bool | None = None,
        trace: bool | None = None,
    ) -> _Outputs:
        """Returns K, bits, soft, iterations, crc_ok, extrinsics."""

    @overload
    def turbo_decoder(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def turbo_decoder_axi(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def tbs_table(self, *, i_tbs: int, layers: int | None = None) -> _Outputs:
        """Returns tbs."""

    def mcs(
        self,
        *,
        mcs: int,
        n_prb: int,
        mcs_table: str | None = None,
        layers: int | None = None,
    ) -> _Outputs:
        """Returns Qm, i_tbs, tbs."""

    def crc(self, *, type: str, n: int | None = None, bits: ArrayLike) -> _Outputs:
        """Returns L, crc."""

    def segmentation(self, *, tbs: int, transport_block: ArrayLike | None = None) -> _Outputs:
        """Returns C, K_plus, K_minus, C_plus, C_minus, F, [code_blocks]."""

    def qpp(self, *, K: int) -> _Outputs:
        """Returns f1, f2, pi."""

    @overload
    def turbo_encoder(self, *, K: int | None = None, c: ArrayLike) -> _Outputs:
        """Returns d0, d1, d2."""

    @overload
    def turbo_encoder(self, *, tbs: int, code_blocks: ArrayLike) -> _Outputs:
        """Returns turbo_coded."""

    @overload
    def rate_match(
        self,
        *,
        K: int,
        d0: ArrayLike,
        d1: ArrayLike,
        d2: ArrayLike,
        E: int,
        rv: int | None = None,
        F: int | None = None,
        Ncb: int | None = None,
    ) -> _Outputs:
        """Returns e."""

    @overload
    def rate_match(
        self,
        *,
        tbs: int,
        Qm: int,
        G: int,
        turbo_coded: ArrayLike,
        NL: int | None = None,
        rv: int | None = None,
        N_IR: int | None = None,
    ) -> _Outputs:
        """Returns coded."""

    def dlsch(
        self,
        *,
        tbs: int,
        tb: ArrayLike,
        Qm: int,
        G: int,
        NL: int | None = None,
        rv: int | None = None,
        N_IR: int | None = None,
    ) -> _Outputs:
        """Returns C, coded."""

    def crc_attacher(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def block_encoder(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def rate_matcher(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def demapper(self, *, Qm: int, equalised: ArrayLike, weights: ArrayLike) -> _Outputs:
        """Returns soft."""

    def soft_demapper(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def descrambler(self, *, c_init: int, soft: ArrayLike) -> _Outputs:
        """Returns descrambled."""

    def soft_descrambler(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    @overload
    def harq(
        self,
        *,
        tbs: int,
        Qm: int,
        transmissions: _Records,
        NL: int | None = None,
        N_IR: int | None = None,
    ) -> _Outputs:
        """Returns soft_buffer."""

    @overload
    def harq(
        self,
        *,
        tbs: int,
        Qm: int,
        descrambled: ArrayLike,
        NL: int | None = None,
        rv: int | None = None,
        N_IR: int | None = None,
        process: int | None = None,
        new_data: bool | None = None,
    ) -> _Outputs:
        """Returns soft_buffer."""

    @overload
    def rate_dematch(
        self,
        *,
        K: int,
        e: ArrayLike,
        rv: int | None = None,
        F: int | None = None,
        Ncb: int | None = None,
    ) -> _Outputs:
        """Returns d0, d1, d2."""

    @overload
    def rate_dematch(
        self,
        *,
        tbs: int,
        Qm: int,
        descrambled: ArrayLike,
        NL: int | None = None,
        rv: int | None = None,
        N_IR: int | None = None,
        process: int | None = None,
        new_data: bool | None = None,
    ) -> _Outputs:
        """Returns soft_buffer."""

    @overload
    def dlsch_decoder(
        self,
        *,
        tbs: int,
        Qm: int,
        transmissions: _Records,
        NL: int | None = None,
        N_IR: int | None = None,
    ) -> _Outputs:
        """Returns tb, crc_ok, iterations."""

    @overload
    def dlsch_decoder(
        self,
        *,
        tbs: int,
        Qm: int,
        descrambled: ArrayLike,
        NL: int | None = None,
        rv: int | None = None,
        N_IR: int | None = None,
        process: int | None = None,
        new_data: bool | None = None,
    ) -> _Outputs:
        """Returns tb, crc_ok, iterations."""

    def harq_combiner(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    @overload
    def quantiser(self, *, d0: ArrayLike, d1: ArrayLike, d2: ArrayLike) -> _Outputs:
        """Returns d0, d1, d2, gain, clipped."""

    @overload
    def quantiser(self, *, tbs: int, soft_buffer: ArrayLike) -> _Outputs:
        """Returns quantised."""

    def scaler(self, *, soft_buffer: ArrayLike, F: int | None = None) -> _Outputs:
        """Returns decoder_input."""

    def soft_scaler(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def assembler(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def dlsch_receiver(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def harq_combiner_axi(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def dlsch_receiver_axi(self, *, stimulus: ArrayLike) -> _Outputs:
        """Returns expected."""

    def pss(self, *, n_id_2: int) -> _Outputs:
        """Returns d."""

    def sss(self, *, cell_id: int) -> _Outputs:
        """Returns n, sf0, sf5."""

    def crs(
        self,
        *,
        cell_id: int,
        n_prb: int,
        subframe: int,
        port: int,
        ports: int | None = None,
        cp: str | None = None,
    ) -> _Outputs:
        """Returns pos, values."""

    def dmrs(
        self,
        *,
        cell_id: int,
        n_prb: int,
        subframe: int,
        port: int,
        prbs: ArrayLike,
        n_scid: int | None = None,
        cp: str | None = None,
    ) -> _Outputs:
        """Returns pos, values."""

    def csi_rs(
        self,
        *,
        cell_id: int,
        n_prb: int,
        subframe: int,
        port: int,
        csi_config: int,
        csi_ports: int,
        cp: str | None = None,
    ) -> _Outputs:
        """Returns pos, values."""

    def pusch_dmrs(
        self,
        *,
        cell_id: int,
        subframe: int,
        L_prb: int,
        cp: str | None = None,
        delta_ss: int | None = None,
        group_hopping: bool | None = None,
        sequence_hopping: bool | None = None,
        cyclic_shift: int | None = None,
        dci_cyclic_shift: int | None = None,
    ) -> _Outputs:
        """Returns slot0, slot1."""

    def pbch(
        self,
        *,
        cell_id: int,
        n_prb: int,
        ports: int,
        sfn: int,
        cp: str | None = None,
        phich_extended: bool | None = None,
        phich_resource: int | None = None,
    ) -> _Outputs:
        """Returns n, scrambled, pos."""

    def pcfich(self, *, cell_id: int, n_prb: int, subframe: int, cfi: int, cp: str | None = None) -> _Outputs:
        """Returns scrambled, pos."""

    def pdcch(
        self,
        *,
        cell_id: int,
        n_prb: int,
        ports: int,
        subframe: int,
        cfi: int,
        rnti: int,
        dci_bits: int | None = None,
        dci: ArrayLike,
        aggregation: int,
        first_cce: int,
        cp: str | None = None,
        phich_extended: bool | None = None,
        phich_resource: int | None = None,
    ) -> _Outputs:
        """Returns scrambled, pos."""

    def viterbi(self, *, n: int, soft: ArrayLike) -> _Outputs:
        """Returns bits."""

    def gold(self, *, c_init: int, n: int) -> _Outputs:
        """Returns c."""

    def scrambler(self, *, c_init: int, n: int | None = None, bits: ArrayLike) -> _Outputs:
        """Returns scrambled."""

    def qam(self, *, Qm: int, n: int | None = None, bits: ArrayLike) -> _Outputs:
        """Returns symbols."""

    def precoder(
        self,
        *,
        ports: int,
        scheme: str,
        symbols: ArrayLike,
        layers: int | None = None,
        codebook: int | None = None,
    ) -> _Outputs:
        """Returns precoded."""

    def grid(
        self,
        *,
        cell_id: int,
        n_prb: int,
        ports: int,
        subframe: int,
        cfi: int,
        rnti: int,
        scheme: str,
        prbs: ArrayLike,
        codewords: _Records,
        cp: str | None = None,
        layers: int | None = None,
        codebook: int | None = None,
        n_scid: int | None = None,
        csi_config: int | None = None,
        csi_ports: int | None = None,
        sfn: int | None = None,
        phich_extended: bool | None = None,
        phich_resource: int | None = None,
    ) -> _Outputs:
        """Returns ctrl_symbols, n_re, grid."""

    def pdsch_grid(
        self,
        *,
        cell_id: int,
        n_prb: int,
        ports: int,
        subframe: int,
        cfi: int,
        rnti: int,
        scheme: str,
        prbs: ArrayLike,
        codewords: _Records,
        cp: str | None = None,
        layers: int | None = None,
        codebook: int | None = None,
        n_scid: int | None = None,
        csi_config: int | None = None,
        csi_ports: int | None = None,
    ) -> _Outputs:
        """Returns ctrl_symbols, n_re, grid."""

    def ofdm(
        self,
        *,
        n_prb: int,
        grid: ArrayLike,
        cp: str | None = None,
        n_fft: int | None = None,
        cell_id: int | None = None,
        subframe: int | None = None,
    ) -> _Outputs:
        """Returns samples."""

    def adc(self, *, n_fft: int, samples: ArrayLike) -> _Outputs:
        """Returns adc."""

    def agc(
        self,
        *,
        n_fft: int,
        radio: ArrayLike,
        antennas: int | None = None,
        n_prb: int | None = None,
    ) -> _Outputs:
        """Returns adc."""

    def decimator(self, *, n_fft: int, samples: ArrayLike) -> _Outputs:
        """Returns narrowband."""

    def cell_search(self, *, samples: ArrayLike) -> _Outputs:
        """Returns cell_id, cp, subframe, start, frequency_offset."""

    def nco(self, *, n_fft: int, samples: ArrayLike, frequency_offset: float) -> _Outputs:
        """Returns derotated."""

    def fft(
        self,
        *,
        n_prb: int,
        samples: ArrayLike,
        cp: str | None = None,
        n_fft: int | None = None,
        window: int | None = None,
        window_rotated: bool | None = None,
    ) -> _Outputs:
        """Returns grid."""

    def estimator(
        self,
        *,
        cell_id: int,
        n_prb: int,
        ports: int,
        subframe: int,
        grid: ArrayLike,
        cp: str | None = None,
    ) -> _Outputs:
        """Returns channel, noise."""

    def cfo_estimator(
        self,
        *,
        cell_id: int,
        n_prb: int,
        subframe: int,
        grid: ArrayLike,
        cp: str | None = None,
    ) -> _Outputs:
        """Returns frequency_offset."""

    def detector(
        self,
        *,
        ports: int,
        antennas: int,
        scheme: str,
        elements: ArrayLike,
        channel: ArrayLike,
        noise: float,
        layers: int | None = None,
        codebook: int | None = None,
        detector: str | None = None,
    ) -> _Outputs:
        """Returns equalised, weights."""

    def ml_detector(
        self,
        *,
        antennas: int,
        Qm: int,
        elements: ArrayLike,
        layer_channel: ArrayLike,
        noise: float,
    ) -> _Outputs:
        """Returns ml_llrs."""

    def crs_canceller(
        self,
        *,
        cell_id: int,
        n_prb: int,
        ports: int,
        antennas: int,
        samples: ArrayLike,
        subframe: int | None = None,
        cp: str | None = None,
        n_fft: int | None = None,
        average_subframes: int | None = None,
        average_pilots: int | None = None,
    ) -> _Outputs:
        """Returns cancelled, delay, frequency_offset."""

    def offset_estimator(
        self,
        *,
        cell_id: int,
        n_prb: int,
        subframe: int,
        grid: ArrayLike,
        cp: str | None = None,
        spacing: int | None = None,
        bundle_prbs: int | None = None,
    ) -> _Outputs:
        """Returns delay, level_grid."""

    def irc(
        self,
        *,
        cell_id: int,
        n_prb: int,
        ports: int,
        subframe: int,
        scheme: str,
        grid: ArrayLike,
        channel: ArrayLike,
        cp: str | None = None,
        layers: int | None = None,
        codebook: int | None = None,
        loading_bits: int | None = None,
    ) -> _Outputs:
        """Returns white_grid, white_channel, white_noise."""

    def ulsch(self, *, tbs: int, tb: ArrayLike, Qm: int, G: int, rv: int | None = None) -> _Outputs:
        """Returns C, coded."""

    def pusch_interleaver(
        self,
        *,
        n_prb: int,
        Qm: int,
        coded: ArrayLike,
        L_prb: int | None = None,
        cp: str | None = None,
    ) -> _Outputs:
        """Returns interleaved."""

    def pusch_scrambler(self, *, c_init: int, n: int | None = None, interleaved: ArrayLike) -> _Outputs:
        """Returns scrambled."""

    def pusch_dft(
        self,
        *,
        n_prb: int,
        symbols: ArrayLike,
        L_prb: int | None = None,
        cp: str | None = None,
    ) -> _Outputs:
        """Returns spread."""

    def pusch_grid(
        self,
        *,
        cell_id: int,
        n_prb: int,
        subframe: int,
        spread: ArrayLike,
        L_prb: int | None = None,
        first_prb: int | None = None,
        cp: str | None = None,
        dci_cyclic_shift: int | None = None,
    ) -> _Outputs:
        """Returns grid."""

    def sc_fdma(
        self,
        *,
        n_prb: int,
        grid: ArrayLike,
        cp: str | None = None,
        n_fft: int | None = None,
    ) -> _Outputs:
        """Returns samples."""

    def pusch_fft(
        self,
        *,
        n_prb: int,
        adc: ArrayLike,
        cp: str | None = None,
        n_fft: int | None = None,
    ) -> _Outputs:
        """Returns received_grid."""

    def pusch_estimator(
        self,
        *,
        cell_id: int,
        n_prb: int,
        subframe: int,
        received_grid: ArrayLike,
        L_prb: int | None = None,
        first_prb: int | None = None,
        cp: str | None = None,
        dci_cyclic_shift: int | None = None,
    ) -> _Outputs:
        """Returns channel, noise."""

    def pusch_equaliser(
        self,
        *,
        n_prb: int,
        received_grid: ArrayLike,
        channel: ArrayLike,
        noise: float,
        L_prb: int | None = None,
        first_prb: int | None = None,
        cp: str | None = None,
    ) -> _Outputs:
        """Returns equalised, weights."""

    def pusch_demapper(self, *, Qm: int, equalised: ArrayLike, weights: ArrayLike) -> _Outputs:
        """Returns soft."""

    def pusch_descrambler(self, *, c_init: int, soft: ArrayLike) -> _Outputs:
        """Returns descrambled."""

    def pusch_deinterleaver(
        self,
        *,
        n_prb: int,
        Qm: int,
        descrambled: ArrayLike,
        L_prb: int | None = None,
        cp: str | None = None,
    ) -> _Outputs:
        """Returns deinterleaved."""

    def pusch_harq(
        self,
        *,
        tbs: int,
        Qm: int,
        deinterleaved: ArrayLike,
        rv: int | None = None,
        process: int | None = None,
        new_data: bool | None = None,
    ) -> _Outputs:
        """Returns soft_buffer."""

    def ulsch_decoder(
        self,
        *,
        tbs: int,
        Qm: int,
        deinterleaved: ArrayLike,
        rv: int | None = None,
        process: int | None = None,
        new_data: bool | None = None,
    ) -> _Outputs:
        """Returns tb, crc_ok, iterations."""

    def dft(
        self,
        *,
        samples: ArrayLike,
        points: int | None = None,
        inverse: bool | None = None,
        order: str | None = None,
        input_order: str | None = None,
        scaling: str | None = None,
        input_bits: int | None = None,
        output_bits: int | None = None,
    ) -> _Outputs:
        """Returns bins."""

    def fir(
        self,
        *,
        samples: ArrayLike,
        taps: ArrayLike | None = None,
        shift: int | None = None,
        rounding: str | None = None,
        overflow: str | None = None,
        decimation: int | None = None,
        complex: bool | None = None,
        input_bits: int | None = None,
        output_bits: int | None = None,
    ) -> _Outputs:
        """Returns filtered."""

    def pss_correlator(
        self,
        *,
        samples: ArrayLike,
        n_id_2: int | None = None,
        output: str | None = None,
        input_bits: int | None = None,
        output_bits: int | None = None,
    ) -> _Outputs:
        """Returns correlation."""

    def viterbi_decoder(
        self,
        *,
        llrs: ArrayLike,
        length: int | None = None,
        input_bits: int | None = None,
    ) -> _Outputs:
        """Returns decoded."""
