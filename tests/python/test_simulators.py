import _thread
import re
import signal
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import bittrue

ENDLESS = {"cell": {"prbs": 6}, "run": {"subframes": 10**12}}


def assert_same(returned, printed):
    for row, point in zip(returned["points"], printed["points"], strict=True):
        np.testing.assert_equal(
            {name: row[name] for name in point}, {k: np.nan if v is None else v for k, v in point.items()}
        )
    assert {**returned, "points": None} == {**printed, "points": None}


def test_bler_matches_the_command(command):
    assert_same(bittrue.bler(40, np.arange(1, 5)), command.json("bler", "-k", 40, "--ebn0", "1:1:4"))
    returned = bittrue.bler(
        104,
        "2:1:3",
        design=bittrue.Design(llr_bits=4),
        decoders=["map", "fixed"],
        rate="3/4",
        iterations=3,
        early_stop=False,
        blocks=1e2,
        target_bler=0.3,
        seed=2**64 - 1,
        threads=1,
    )
    line = "-k 104 --ebn0 2,3 --set llr_bits=4 --decoder map,fixed --rate 0.75 --iterations 3 --no-early-stop"
    assert_same(
        returned, command.json("bler", *f"{line} --blocks 100 --target-bler 0.3 --seed {2**64 - 1}".split())
    )
    assert returned["points"]["blocks"].tolist() == [100] * 4


def test_sim_matches_the_command_from_a_name_a_file_or_a_dict(command):
    name = "link-level-basic"
    returned = bittrue.sim(name, {"run.subframes": 16}, seed=3, design="narrow")
    assert_same(
        returned, command.json("sim", name, "--set", "run.subframes=16", "--seed", 3, "--design", "narrow")
    )
    assert name in bittrue.scenario_names()

    Path("s.toml").write_text("snr_db = [2, 4]\ncell.prbs = 6\nrun.subframes = 48\nreceiver.detector = 'zf'")
    assert_same(bittrue.sim(Path("s.toml")), command.json("sim", "s.toml"))
    given = {"snr_db": 9, "cell": {"prbs": np.int8(6)}, "run.subframes": 48}
    points = bittrue.sim(given, {"snr_db": np.array([2, 4]), "detector": "zf"})["points"]
    assert points.tolist() == bittrue.sim("s.toml")["points"].tolist()


@pytest.mark.parametrize(
    "run",
    [lambda **more: bittrue.bler(40, 1, blocks=10**12, **more), lambda **more: bittrue.sim(ENDLESS, **more)],
)
def test_a_run_stops_on_ctrl_c_and_on_an_exception_in_its_progress_callback(run):
    """The timer's thread needs the GIL, so these runs end only if they release it."""
    # A job that a script has put in the background starts with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        run()
    with pytest.raises(ZeroDivisionError):
        run(progress=lambda done, activity: 1 / (not 0 < done < 1))


def test_a_block_releases_the_gil():
    """With a huge switch interval, the main thread runs only if the worker releases the GIL."""
    model, codes, events = bittrue.Model(arithmetic="fixed"), [1] * 6148, []

    def decode():
        model.turbo_decoder(d0=codes, d1=codes, d2=codes, iteration_limit=63)
        events.append("decoded")

    decode()
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker = threading.Thread(target=lambda: [decode() for _ in range(5)])
        worker.start()
        events.append("meanwhile")
        worker.join()
    finally:
        sys.setswitchinterval(usual)
    assert events[-1] == "decoded"


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: bittrue.bler(1000, 1), ValueError, "992 and 1008"),
        (lambda: bittrue.bler(40, []), ValueError, "ebn0_db"),
        (lambda: bittrue.bler(40, np.nan), ValueError, "no number"),
        (lambda: bittrue.bler(40, 1, blocks=-1), ValueError, "blocks"),
        (lambda: bittrue.bler(40, 1, decoders=[]), ValueError, "name a decoder"),
        (lambda: bittrue.bler(40, 1, decoders="fixd"), ValueError, "the decoders are fixed"),
        (lambda: bittrue.bler(40, 1, threads=-1), ValueError, "threads"),
        (lambda: bittrue.sim("link-level-basik"), ValueError, "did you mean link-level-basic"),
        (lambda: bittrue.sim({"snr": 1}), ValueError, "did you mean snr_db"),
        (lambda: bittrue.sim({"snr_db": {1}}), TypeError, "has a set"),
    ],
)
def test_bad_input_raises_an_ordinary_exception(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


def test_a_missing_tool_is_a_runtime_error(monkeypatch):
    monkeypatch.setenv("BITTRUE_VERILATOR", "absent")
    with pytest.raises(RuntimeError, match="absent is no program"):
        bittrue.bler(40, 1, decoders=["rtl"])


def test_the_manuals_examples_run():
    page = (Path(__file__).parents[2] / "docs/guides/python.md").read_text()
    examples, names = re.findall(r"```python\n(.*?)```", page, re.DOTALL), {}
    for example in examples:
        exec(example, names)
    assert len(examples) > 1
