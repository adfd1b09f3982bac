"""Runs scoreboard.py on a core that `bittrue rtl` wrote:  python run.py CORE [SIMULATOR]"""

import sys
import tempfile
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

TOP = "bt_turbo_decoder"


def passes(core: Path, simulator: str) -> bool:
    lines = (core / "files.f").read_text().splitlines()
    sources = [core / line for line in lines if line.endswith(".sv")]
    runner = get_runner(simulator)
    # Without this, Verilator 5.048 miscompiles chained shifts.
    flags = ["-fno-dfg-peephole"] if simulator == "verilator" else []
    with tempfile.TemporaryDirectory() as build:
        runner.build(
            sources=sources, hdl_toplevel=TOP, build_dir=build, build_args=flags, timescale=("1ns", "1ps")
        )
        design = {"DESIGN_FILE": str(core / "design.toml")}
        results = runner.test(test_module="scoreboard", hdl_toplevel=TOP, seed=1, extra_env=design)
        tests, failures = get_results(results)
    return tests > 0 and failures == 0


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        print(__doc__, file=sys.stderr)
        sys.exit(2)
    sys.exit(not passes(Path(sys.argv[1]).resolve(), sys.argv[2] if sys.argv[2:] else "icarus"))
