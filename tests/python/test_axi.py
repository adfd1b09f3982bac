"""Runs the cocotb tests of the folder axi in Icarus Verilog."""

from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

DESIGN = ["--design", "tiny", "--set", "max_block_size=1024", "--set", "window=16", "--set"]


@pytest.mark.parametrize(
    ("module", "tests", "block", "setting", "parameters"),
    [
        ("registers", 8, "turbo_decoder", "input_width=2", {}),
        ("soft_buffers", 2, "harq_combiner", "input_width=4", {"ADDRESS_BITS": 32, "DATA_BITS": 32}),
    ],
)
def test_with_independent_bus_models(command, monkeypatch, module, tests, block, setting, parameters):
    command.json("rtl", "--out", "core", *DESIGN, setting)
    command.json("vectors", block, "-k", "40", "--out", "vectors", *DESIGN, setting)
    # The runner would otherwise act as part of this test.
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    monkeypatch.syspath_prepend(Path(__file__).parent / "axi")
    sources = [Path("core", it).resolve() for it in Path("core/transport.f").read_text().split()]
    runner, top = get_runner("icarus"), f"bt_{block}_axi"
    runner.build(sources=sources, hdl_toplevel=top, parameters=parameters, timescale=("1ns", "1ps"))
    results = runner.test(test_module=module, hdl_toplevel=top, seed=1, extra_env={"FOLDER": str(Path.cwd())})
    assert get_results(results) == (tests, 0)
