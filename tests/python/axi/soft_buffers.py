"""bt_harq_combiner_axi on a narrow bus, against the vectors of the combiner with on-chip buffers."""

import cocotb
from bench import WithoutSuffixes, cases, constants, expect, stall, start, timing
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AddressSpace, AxiBus, AxiSlave, MemoryRegion

P = constants("bt_transport_pkg.sv", r"localparam int (\w+) = (\d+);")
# Most processes lie beyond a carry into bit 31.
BASE = 0x7FFF_F000
CASES = [
    (label, sent, answers)
    for (label, sent), (_, answers) in zip(cases("stimulus"), cases("expected"), strict=True)
    if sum(len(it.beats) for it in sent) < 1000
]


async def connect(dut, base):
    """The memory has exactly the bytes that the package asks for, and any other access gets SLVERR."""
    memory, space = MemoryRegion(P["MEMORY_BYTES"]), AddressSpace(1 << 32)
    space.register_region(memory, BASE)
    dut.base_address_i.value, dut.m_axi_rvalid_i.value, dut.m_axi_bvalid_i.value = base, 0, 0
    source, sink = await start(dut)
    slave = AxiSlave(AxiBus.from_prefix(WithoutSuffixes(dut), "m_axi"), target=space, **timing(dut))
    writes, reads = slave.write_if, slave.read_if
    stall(sink, writes.aw_channel, writes.w_channel, writes.b_channel, reads.ar_channel, reads.r_channel)
    for side in (writes, reads):
        side.log.setLevel("ERROR")
    pulses = []

    async def count_errors():
        while True:
            pulses.append(await RisingEdge(dut.memory_error_o))

    cocotb.start_soon(count_errors())
    return source, sink, memory, pulses


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def the_buffers_lie_in_memory_as_the_manual_says(dut):
    source, sink, memory, pulses = await connect(dut, BASE)
    assert len(CASES) > 10
    for _, sent, answers in CASES:
        for packet in sent:
            await source.send(packet)
        for packet in answers:
            await expect(sink, packet)
        await ClockCycles(dut.clk_i, 200)
        for number, beat in enumerate(answers[-1].beats):
            offset = beat["process"] * P["PROCESS_BYTES"] + number * P["MEMORY_WORD_BITS"] // 8
            values = [beat[f"d{n % 3}_{n // 3}"] % 1024 << 10 * n for n in range(12)]
            assert int.from_bytes(await memory.read(offset, 16), "little") == sum(values)
    assert not pulses


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def a_failed_write_is_signalled_and_the_next_transmission_starts_afresh(dut):
    source, sink, _, pulses = await connect(dut, 0)
    _, (first, *_), (answer, *_) = next(it for it in CASES if "sent twice" in it[0])
    without_flush = type(first)(first.tdata, tuser=first.tuser & ~(1 << P["TRANSMISSION_BITS"] - 1))
    for packet in (first, without_flush):
        await source.send(packet)
        await expect(sink, answer)
    await ClockCycles(dut.clk_i, 200)
    assert len(pulses) == 2 * -(-4 * len(answer.beats) // 16), "a pulse for each burst"
