import ast
import inspect
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import bittrue

ROOT = Path(__file__).parents[2]
BLOCKS = [name for name, value in vars(bittrue.Model).items() if callable(value) and name[0] != "_"]
FIXED = bittrue.Model(arithmetic="fixed")


def as_array(field, kind):
    if kind == "complex":
        return np.array(field) @ [1, 1j]
    return np.array(field) if kind in ("integers", "reals") else field


def assert_same(returned, printed):
    if isinstance(returned, dict):
        for name in returned:
            assert_same(returned[name], printed[name])
    elif isinstance(returned, list):
        for pair in zip(returned, printed, strict=True):
            assert_same(*pair)
    elif not isinstance(returned, np.ndarray):
        assert returned == printed
    elif returned.dtype == np.uint8:
        assert np.packbits(returned).tobytes().hex() == printed
    elif returned.dtype == complex:
        np.testing.assert_array_equal(returned, np.array(printed) @ [1, 1j], strict=True)
    else:
        np.testing.assert_array_equal(returned, np.array(printed, returned.dtype), strict=True)


@pytest.mark.parametrize("arithmetic", ["fixed", "float"])
@pytest.mark.parametrize("block", BLOCKS)
def test_a_block_gives_on_arrays_what_the_command_gives_on_json(command, block, arithmetic):
    example = command.run("blocks", block, "--example").stdout
    Path("in.jsonl").write_text(example)
    [printed] = command.json("model", block, "in.jsonl", "--arithmetic", arithmetic)["records"]
    form = command.json("blocks", block)["blocks"][0]["model"][0]
    kinds = {it["name"]: it["kind"] for it in form["inputs"]}
    method = getattr(bittrue.Model(arithmetic=arithmetic), block)
    returned = method(**{name: as_array(field, kinds[name]) for name, field in json.loads(example).items()})
    assert {it["name"] for it in form["outputs"] if it["required"]} <= returned.keys()
    assert_same(returned, printed)


def test_each_block_of_the_catalogue_has_a_method_and_a_stub(command):
    assert [it["name"] for it in command.json("blocks")["blocks"]] == BLOCKS
    stub = ast.parse((Path(bittrue.__file__).parent / "_model.pyi").read_text())
    # Reversed, so that the first of several overloads is kept.
    methods = {it.name: it for it in reversed(stub.body[-1].body) if isinstance(it, ast.FunctionDef)}
    assert methods.keys() == {*BLOCKS, "__init__", "design"}
    for block in BLOCKS:
        method, arguments = getattr(bittrue.Model, block), methods[block].args
        own = [(it.name, it.default is None) for it in inspect.signature(method).parameters.values()]
        pairs = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
        assert [(it.arg, default is not None) for it, default in pairs] == own[1:]


def test_a_block_with_rtl_also_takes_the_beats_of_its_ports():
    assert FIXED.modulo(dividend=1234, divisor=7) == {"remainder": 1234 % 7}
    assert FIXED.modulo(stimulus=[[1234, 7], [99, 10]])["expected"].tolist() == [[1234 % 7], [9]]


def test_the_fft_is_numpys_and_the_crc_has_its_check_value():
    samples = np.random.default_rng(1).normal(size=(1920, 2)) @ [1, 1j]
    samples[:10] = samples[128:138]
    grid = bittrue.Model(arithmetic="float").fft(n_prb=6, samples=samples)["grid"]
    expected = np.fft.fft(samples[10:138], norm="ortho")[np.r_[-36:0, 1:37]]
    np.testing.assert_allclose(grid[:72], expected, atol=1e-5)
    digits = np.unpackbits(np.frombuffer(b"123456789", np.uint8))
    assert np.packbits(FIXED.crc(type="24A", bits=digits)["crc"]).tobytes().hex() == "cde703"


def test_arrays_of_any_dtype_and_stride_are_accepted():
    bits = np.random.default_rng(1).integers(0, 2, 80)
    expected = FIXED.turbo_encoder(c=bits[::2].tolist())["d1"]
    for kind in [bool, np.uint8, ">i4", np.float16, float]:
        np.testing.assert_array_equal(
            FIXED.turbo_encoder(c=bits.astype(kind)[::2], K=np.int16(40))["d1"], expected
        )
    certain = FIXED.quantiser(d0=np.full(44, np.inf), d1=np.full(44, -np.inf), d2=np.ones(44))
    assert (certain["d0"][0], certain["d1"][0]) == (31, -31)


def test_a_design_is_a_name_a_file_or_fields(tmp_path):
    design = bittrue.Design("small", llr_bits=np.int64(5), schedule="latency", llr_mean=0.5)
    (tmp_path / "a design.toml").write_text(design.to_toml(), encoding="utf-16")
    assert design == bittrue.Design(tmp_path / "a design.toml") == pickle.loads(pickle.dumps(design))
    assert design == eval(repr(design), vars(bittrue)) != bittrue.Design("small")
    assert (design.fields["lanes"], design.fields["llr_bits"]) == (1, 5)
    assert (
        bittrue.Model(design, arithmetic="fixed").quantiser(d0=[np.inf] * 44, d1=[1] * 44, d2=[1] * 44)["d0"][
            0
        ]
        == 15
    )
    assert "thesis" in bittrue.design_names()


def test_a_float_model_can_run_one_stage_in_fixed_point():
    inputs = {"Qm": 2, "equalised": [0.123 + 0.456j], "weights": [1.7]}
    models = [
        FIXED,
        bittrue.Model(arithmetic="float", except_stages=["demapper"]),
        bittrue.Model(arithmetic="float"),
    ]
    fixed, mixed, real = (model.demapper(**inputs)["soft"].tolist() for model in models)
    assert fixed == mixed != real


def self_containing_list():
    itself = []
    itself.append(itself)
    return itself


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: FIXED.turbo_encoder(c=np.zeros(1000)), ValueError, "992 and 1008"),
        (lambda: FIXED.turbo_encoder(c=np.full(40, 2)), ValueError, r"c\[0\] is 2, not a bit"),
        (lambda: FIXED.turbo_encoder(c=np.zeros(48), K=40), ValueError, "has 48 bits"),
        (lambda: FIXED.turbo_encoder(c=np.zeros((40, 2))), ValueError, "not a bit"),
        (lambda: FIXED.turbo_encoder(c=self_containing_list()), ValueError, "nests"),
        (lambda: FIXED.turbo_encoder(c=object()), TypeError, "c has a object"),
        (lambda: FIXED.turbo_encoder(), TypeError, "'c'"),
        (lambda: FIXED.qpp(K=40, lanez=2), TypeError, "lanez"),
        (lambda: FIXED.qpp(K=10**30), ValueError, "K is"),
        (lambda: FIXED.descrambler(c_init=1, soft=[1, np.nan]), ValueError, r"soft\[1\]"),
        (lambda: FIXED.turbo_decoder(d0=[0.5] * 44, d1=[0] * 44, d2=[0] * 44), ValueError, "no 6-bit code"),
        (lambda: bittrue.Design("defualt"), ValueError, "did you mean default"),
        (lambda: bittrue.Design(lane=4), ValueError, "did you mean lanes"),
        (lambda: bittrue.Design(ROOT), OSError, "cannot read"),
        (lambda: bittrue.Design(4), TypeError, "int"),
        (lambda: bittrue.Model(arithmetic="double"), ValueError, "'fixed' or 'float'"),
        (lambda: bittrue.Model(arithmetic="fixed", except_stages="ftt"), ValueError, "no such stage"),
    ],
)
def test_bad_input_raises_an_ordinary_exception(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()
