"""bt_turbo_decoder_axi, driven as a driver would: with the numbers of the generated C header alone."""

import cocotb
from bench import WithoutSuffixes, cases, constants, expect, stall, start, timing
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, gather
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiStreamFrame

H = constants("bt_turbo_registers.h", r"#define BT_TURBO_(\w+) (0x[0-9a-f]+|\d+)")
COUNTERS = ["BLOCKS_IN", "BLOCKS_OUT", "BLOCKS_GOOD", "BLOCKS_REFUSED", "ITERATIONS"]
EVENTS = ["DONE", "NOT_GOOD", "REFUSED", "RESULT_LOST"]
# Icarus is slow, so the blocks are short and take few iterations.
BLOCKS = [
    (sent, answer)
    for (_, [sent]), (_, [answer]) in zip(cases("stimulus"), cases("expected"), strict=True)
    if len(sent.beats) < 100 and answer.beats[0]["iterations"] <= 3
]
GOOD = next(it for it in BLOCKS if it[1].beats[0]["crc_ok"])
BAD = next(it for it in BLOCKS if not it[1].beats[0]["crc_ok"] and not it[1].beats[0]["error"])
REFUSED = next(it for it in BLOCKS if it[1].beats[0]["error"] == H["ERROR_SHORT"])


class Driver:
    async def start(self, dut, core_period_ns=7.3):
        dut.s_axil_awvalid_i.value, dut.s_axil_arvalid_i.value = 0, 0
        self.dut, self.core_clock = dut, Clock(dut.core_clk_i, core_period_ns, "ns")
        self.core_clock.start()
        self.source, self.sink = await start(dut)
        self.bus = AxiLiteMaster(AxiLiteBus.from_prefix(WithoutSuffixes(dut), "s_axil"), **timing(dut))
        writes, reads = self.bus.write_if, self.bus.read_if
        stall(writes.aw_channel, writes.w_channel, writes.b_channel, reads.ar_channel, reads.r_channel)
        for side in (writes, reads):
            side.log.setLevel("WARNING")
        return self

    async def write(self, register, **fields):
        value = sum(value << H[f"{register}_{name.upper()}_SHIFT"] for name, value in fields.items())
        await self.bus.write_dword(H[f"{register}_OFFSET"], value)

    async def read(self, register, *fields):
        value = await self.bus.read_dword(H[f"{register}_OFFSET"])
        parts = [(value & H[f"{register}_{it}_MASK"]) >> H[f"{register}_{it}_SHIFT"] for it in fields]
        return parts or value

    async def decode(self, *blocks):
        for sent, _ in blocks:
            await self.source.send(sent)
        for _, answer in blocks:
            await expect(self.sink, answer)
        await ClockCycles(self.dut.clk_i, 4)

    async def counters(self):
        return list(await gather(*map(self.read, COUNTERS)))


@cocotb.test(timeout_time=5, timeout_unit="ms")
@cocotb.parametrize(core_period_ns=[1.7, 9.9, 43.1])
async def blocks_cross_between_unrelated_clocks_and_are_counted(dut, core_period_ns):
    driver = await Driver().start(dut, core_period_ns)
    stall(driver.source, driver.sink)
    blocks = [*BLOCKS[-9:], GOOD, BAD, REFUSED]
    await driver.decode(*blocks)
    results = [[answer.beats[0][it] for it in ("crc_ok", "error", "iterations")] for _, answer in blocks]
    good, errors, iterations = zip(*results, strict=True)
    assert await driver.counters() == [12, 12, sum(good), sum(map(bool, errors)), sum(iterations)]
    for result in results:
        assert await driver.read("RESULT", "CRC_OK", "ERROR", "ITERATIONS", "VALID") == [*result, 1]
    assert await driver.read("RESULT") == 0
    await driver.write("COMMAND", clear_counters=1)
    assert await driver.counters() == [0] * 5


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def registers_have_their_reset_values_and_take_single_bytes(dut):
    driver = await Driver().start(dut)
    usual = [H["ID_VALUE"], H["CONFIG_VALUE"], H["CONTROL_ENABLE_MASK"]] + [0] * 61
    assert await driver.bus.read_dwords(0, 64) == usual
    assert usual[0].to_bytes(4, "big") == b"TURB"
    fields = ["MAX_BLOCK_SIZE", "LANES_LOG2", "LLR_BITS", "SOFT_BITS", "INPUT_WIDTH_LOG2"]
    assert await driver.read("CONFIG", *fields) == [1024, 0, 6, 8, 1]

    await driver.bus.write_dwords(0, [0xFFFF_FFFF] * 64)
    for register in ["CONTROL", "SETTINGS", "IRQ_ENABLE"]:
        masks = [value for name, value in H.items() if name.startswith(register) and name.endswith("_MASK")]
        usual[H[f"{register}_OFFSET"] // 4] = sum(masks)
        await driver.bus.write_byte(H[f"{register}_OFFSET"] + 3, 0)
    assert await driver.bus.read_dwords(0, 64) == usual
    await driver.bus.write_byte(H["SETTINGS_OFFSET"] + 1, 0x12)
    assert await driver.read("SETTINGS") == 0x3F_12FF


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def the_settings_register_stands_in_for_tuser(dut):
    driver = await Driver().start(dut)
    sent, answer = GOOD
    await driver.write("SETTINGS", **{it: sent.beats[0][it] for it in ("size", "iterations", "crc")})
    await driver.write("CONTROL", enable=1, override=1)
    await driver.decode((AxiStreamFrame(sent.tdata, tuser=0), answer))


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def each_event_raises_the_interrupt_only_while_it_is_enabled_and_not_cleared(dut):
    driver = await Driver().start(dut)
    every = dict.fromkeys(EVENTS, 1)
    # The queue holds 17 results.
    for event, blocks, status in [
        ("DONE", [GOOD], [1, 0, 0, 0]),
        ("NOT_GOOD", [BAD], [1, 1, 0, 0]),
        ("REFUSED", [REFUSED] * 15, [1, 0, 1, 0]),
        ("RESULT_LOST", [GOOD], [1, 0, 0, 1]),
    ]:
        await driver.write("IRQ_ENABLE")
        await driver.decode(*blocks)
        assert await driver.read("IRQ_STATUS", *EVENTS) == status and not dut.irq_o.value
        await driver.write("IRQ_ENABLE", **{event: 1})
        await driver.write("IRQ_STATUS", **(every | {event: 0}))
        assert await driver.read("IRQ_STATUS") == H[f"IRQ_STATUS_{event}_MASK"] and dut.irq_o.value
        await driver.write("IRQ_STATUS", **{event: 1})
        assert await driver.read("IRQ_STATUS") == 0 and not dut.irq_o.value


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def disabling_the_input_takes_effect_between_blocks(dut):
    driver = await Driver().start(dut, 43.1)
    await driver.source.send(GOOD[0])
    await driver.source.send(BAD[0])
    while not await driver.read("BLOCKS_IN"):
        pass
    await driver.write("CONTROL", enable=0)
    assert dut.s_axis_tvalid_i.value and await driver.read("STATUS", "BLOCKS_IN_FLIGHT") == [1]
    await expect(driver.sink, GOOD[1])
    assert await driver.read("BLOCKS_IN") == 1 and await driver.read("STATUS") == 0
    await driver.write("CONTROL", enable=1)
    await expect(driver.sink, BAD[1])


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def a_reset_by_command_drops_the_blocks_and_waits_for_a_stopped_clock(dut):
    driver = await Driver().start(dut)
    await driver.decode(REFUSED)
    driver.sink.pause = True
    await driver.source.send(BAD[0])
    while not dut.m_axis_tvalid_o.value:
        await ClockCycles(dut.clk_i, 20)
    driver.core_clock.stop()
    await driver.write("COMMAND", reset=1)
    await driver.source.send(GOOD[0])
    driver.sink.pause = False
    await ClockCycles(dut.clk_i, 50)
    assert await driver.read("STATUS", "BLOCKS_IN_FLIGHT", "RESETTING") == [0, 1]
    assert await driver.read("RESULT") == 0 and await driver.counters() == [2, 1, 0, 1, 0]
    driver.core_clock.start()
    await expect(driver.sink, GOOD[1])
