"""A cocotb test of bt_turbo_decoder, with the bit-exact model as its scoreboard."""

import os
from collections.abc import Iterator
from typing import Any, ClassVar

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource
from numpy.typing import NDArray

import bittrue

MODEL = bittrue.Model(os.environ["DESIGN_FILE"], arithmetic="fixed")
STREAMS = ("d0", "d1", "d2")
ITERATIONS = 4
CRC24B = 2
# K and Eb/N0 in dB: easy blocks, blocks that need several iterations, and one that fails.
BLOCKS = [(40, 6.0), (104, 2.0), (256, 1.5), (48, -4.0), (528, 1.5)]


class InputBus(AxiStreamBus):  # type: ignore[misc]
    _signals: ClassVar = {"tdata": "tdata_i"}
    _optional_signals: ClassVar = {
        "tvalid": "tvalid_i",
        "tready": "tready_o",
        "tlast": "tlast_i",
        "tuser": "tuser_i",
    }


class OutputBus(AxiStreamBus):  # type: ignore[misc]
    _signals: ClassVar = {"tdata": "tdata_o"}
    _optional_signals: ClassVar = {
        "tvalid": "tvalid_o",
        "tready": "tready_i",
        "tlast": "tlast_o",
        "tuser": "tuser_o",
    }


def noisy_block(k: int, ebn0_db: float, rng: np.random.Generator) -> dict[str, NDArray[np.int64]]:
    """The decoder's input for random bits and their CRC, sent as BPSK."""
    payload = rng.integers(0, 2, k - 24)
    coded = MODEL.turbo_encoder(c=np.concatenate([payload, MODEL.crc(type="24B", bits=payload)["crc"]]))
    sigma = np.sqrt(1.5 / 10 ** (ebn0_db / 10))
    received = {name: 1.0 - 2.0 * coded[name] + rng.normal(0, sigma, k + 4) for name in STREAMS}
    quantised = MODEL.quantiser(**received)
    return {name: quantised[name] for name in STREAMS}


def stalls(rng: np.random.Generator) -> Iterator[bool]:
    while True:
        yield bool(rng.random() < 0.3)


def check(frame: AxiStreamFrame, expected: dict[str, Any], row_bits: int) -> None:
    """Each row has the hard decision in its low byte, and the soft output above it."""
    k, sign = expected["K"], 1 << (row_bits - 1)
    rows = (np.array(frame.tdata, dtype=np.int64) ^ sign) - sign
    assert len(rows) == k + -k % MODEL.design.fields["output_width"], "the packet's length"
    np.testing.assert_array_equal(rows[:k] & 0xFF, expected["bits"], "the decisions")
    np.testing.assert_array_equal(rows[:k] >> 8, expected["soft"], "the soft outputs")
    assert frame.tuser == expected["iterations"] << 4 | expected["crc_ok"] << 3, "the status"


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def the_decoder_matches_the_model(dut: Any) -> None:
    rng, fields = np.random.default_rng(cocotb.RANDOM_SEED), MODEL.design.fields
    Clock(dut.clk_i, 10, "ns").start()
    timing = {"clock": dut.clk_i, "reset": dut.rst_ni, "reset_active_level": False}
    source = AxiStreamSource(InputBus(dut, "s_axis"), byte_lanes=3 * fields["input_width"], **timing)
    sink = AxiStreamSink(OutputBus(dut, "m_axis"), byte_lanes=fields["output_width"], **timing)
    for side in (source, sink):
        side.set_pause_generator(stalls(rng))
        side.log.setLevel("WARNING")
    dut.rst_ni.value = 0
    await ClockCycles(dut.clk_i, 4)
    dut.rst_ni.value = 1

    blocks = [noisy_block(k, ebn0_db, rng) for k, ebn0_db in BLOCKS]
    for block in blocks:
        codes = np.column_stack([block[name] for name in STREAMS]).ravel() % (1 << source.byte_size)
        k = len(block["d0"]) - 4
        await source.send(AxiStreamFrame(codes.tolist(), tuser=CRC24B << 19 | ITERATIONS << 13 | k))
    for block in blocks:
        expected = MODEL.turbo_decoder(
            d0=block["d0"], d1=block["d1"], d2=block["d2"], crc="24B", iteration_limit=ITERATIONS
        )
        check(await sink.recv(), expected, sink.byte_size)
        cocotb.log.info("K = %(K)d matches: %(iterations)d iterations, CRC good: %(crc_ok)s", expected)
    await ClockCycles(dut.clk_i, 200)
    assert sink.empty() and sink.idle(), "an extra beat follows the last expected one"
