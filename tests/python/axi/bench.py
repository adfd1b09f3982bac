"""What the cocotb tests of the AXI blocks share. The bus models are cocotbext-axi's, not ours."""

import csv
import json
import os
import random
import re
from pathlib import Path

from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

FOLDER = Path(os.environ["FOLDER"])


class WithoutSuffixes:
    """A module whose ports have the standard's bare names."""

    def __init__(self, dut):
        self._name, self._log = dut._name, dut._log
        for name in dir(dut):
            if name.endswith(("_i", "_o")):
                setattr(self, name[:-2], getattr(dut, name))


def timing(dut):
    return {"clock": dut.clk_i, "reset": dut.rst_ni, "reset_active_level": False}


def stall(*channels):
    for channel in channels:
        channel.set_pause_generator(iter(lambda: random.random() < 0.3, None))


async def start(dut):
    """Resets for one cycle of a 100 MHz clock, and returns the ends of the two streams."""
    dut.rst_ni.value, dut.s_axis_tvalid_i.value = 0, 0
    Clock(dut.clk_i, 10, "ns").start(start_high=False)
    await ClockCycles(dut.clk_i, 1)
    dut.rst_ni.value = 1
    await ClockCycles(dut.clk_i, 1)
    ports = WithoutSuffixes(dut)
    source = AxiStreamSource(AxiStreamBus(ports, "s_axis"), byte_lanes=1, **timing(dut))
    sink = AxiStreamSink(AxiStreamBus(ports, "m_axis"), byte_lanes=1, **timing(dut))
    for side in (source, sink):
        side.log.setLevel("WARNING")
    return source, sink


def constants(file, pattern):
    return {name: int(value, 0) for name, value in re.findall(pattern, (FOLDER / "core" / file).read_text())}


def cases(stream):
    """Each case of the vectors: its label, and its packets, which have each beat's fields as `beats`."""
    manifest = json.loads((FOLDER / "vectors/manifest.json").read_text())

    def port(beat, name):
        fields = [it for it in manifest["streams"][stream]["fields"] if name in it["port"]]
        return sum(beat[it["name"]] % (1 << it["bits"]) << it["lsb"] - fields[0]["lsb"] for it in fields)

    found, beats = {}, []
    for row in csv.DictReader((FOLDER / f"vectors/{stream}.csv").read_text().splitlines()):
        beats.append({name: int(value) for name, value in row.items()})
        if beats[-1]["last"]:
            packet = AxiStreamFrame([port(it, "tdata") for it in beats], tuser=port(beats[0], "tuser"))
            packet.beats = beats
            found.setdefault(beats[0]["case"], []).append(packet)
            beats = []
    return [(manifest["cases"][number]["label"], packets) for number, packets in found.items()]


async def expect(sink, packet):
    given = await sink.recv()
    assert (list(given.tdata), given.tuser) == (list(packet.tdata), packet.tuser)
