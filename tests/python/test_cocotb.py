import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples/cocotb/run.py"


def run_example(monkeypatch):
    # The runner would otherwise act as part of this test.
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    return subprocess.run([sys.executable, EXAMPLE, "the core"], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    "design",
    [["default"], ["narrow", "--set", "input_width=8", "--set", "output_width=4", "--set", "lanes=2"]],
)
def test_the_built_in_decoder_passes(command, monkeypatch, design):
    command.json("rtl", "--out", "the core", "--design", *design)
    ran = run_example(monkeypatch)
    assert ran.returncode == 0 and ran.stdout.count(" matches: ") == 5, ran.stdout + ran.stderr
    assert "CRC good: True" in ran.stdout and "CRC good: False" in ran.stdout


def test_a_decoder_with_other_arithmetic_fails(command, monkeypatch):
    command.json("rtl", "--out", "the core", "--design", "small", "--set", "extrinsic_scale=0.6875")
    design = Path("the core/design.toml")
    design.write_text(design.read_text().replace("0.6875", "0.75"))
    ran = run_example(monkeypatch)
    assert ran.returncode == 1 and "the soft outputs" in ran.stdout, ran.stdout + ran.stderr
