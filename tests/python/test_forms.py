"""Each input, as other programs' own libraries write it, gives the clean file's result or names the cause."""

import csv
import json
import pickle
import wave
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.io.wavfile

SAMPLE = Path(__file__).parents[2] / "fixtures/samples/k104_crc24a.csv"
# Small whole numbers, which every type holds exactly.
SOFT = np.round(4 * np.loadtxt(SAMPLE, delimiter=",", skiprows=1))
BLOCKS = np.stack([SOFT, 2 * SOFT])


def npy(array, version=None):
    with open("file", "wb") as file:
        np.lib.format.write_array(file, np.asanyarray(array), version)


def npz(**arrays):
    with open("file", "wb") as file:
        np.savez_compressed(file, **arrays)


def mat(variables, **options):
    scipy.io.savemat("file", variables, appendmat=False, **options)


def text(content, encoding="utf-8"):
    Path("file").write_bytes(content.replace("\n", "\r\n").encode(encoding))


def savetxt(array, name="file", **options):
    np.savetxt(name, array, **options)
    Path(name).rename("file")


def workbook(rows, corner=(1, 1), other_rows=()):
    book = openpyxl.Workbook()
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            book.active.cell(corner[0] + down, corner[1] + across, value)
    other = book.create_sheet("notes")
    for row in other_rows:
        other.append(row)
    book.save("file")


def table(rows, encoding="utf-8-sig", **dialect):
    with open("file", "w", newline="", encoding=encoding) as file:
        csv.writer(file, **dialect).writerows(rows)


def zipped(files):
    with zipfile.ZipFile("file", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)


def cut(write):
    write()
    Path("file").write_bytes(Path("file").read_bytes()[:-30])


def cases(forms):
    return pytest.mark.parametrize("form", forms.values(), ids=forms)


@cases(
    {
        **{
            f"npy {kind}": lambda kind=kind: npy(SOFT.astype(kind))
            for kind in ["<f8", ">f4", "i1", ">i2", "<i4", "<i8"]
        },
        "npy by columns": lambda: npy(np.asfortranarray(SOFT)),
        "npy streams": lambda: npy(SOFT.T.copy()),
        "npy vector, version 3": lambda: npy(SOFT.ravel(), (3, 0)),
        "npy one block of several": lambda: npy(SOFT[None]),
        "npz": lambda: npz(llr=SOFT),
        "savetxt": lambda: savetxt(SOFT, header="d0 d1 d2"),
        "savetxt gz": lambda: savetxt(SOFT, "file.gz"),
        "mat": lambda: mat({"llr": SOFT}),
        "mat compressed, among others": lambda: mat(
            {"K": 104, "note": "x", "s": {"a": [1, 2]}, "llr": SOFT.astype("i1")}, do_compression=True
        ),
        "mat column": lambda: mat({"l": SOFT.ravel().astype("f4")}, oned_as="column"),
        "mat streams": lambda: mat({"llr": SOFT.T.astype("i2")}),
        "xlsx": lambda: workbook(SOFT),
        "xlsx with a title, set in": lambda: workbook(
            [["Run 3"], [], ["D2", "d0", "d1"], *SOFT[:, [2, 0, 1]]], (3, 2)
        ),
        "unicode text": lambda: table(SOFT, "utf-16", dialect="excel-tab"),
        "zip": lambda: zipped({"llr.csv": "\n".join(map(str, SOFT.ravel()))}),
    }
)
def test_soft_bits(command, form):
    np.savetxt("clean.csv", SOFT, "%d", ",")
    form()
    assert command.json("decode", "file", "--crc", "24a") == command.json(
        "decode", "clean.csv", "--crc", "24a"
    )


@pytest.mark.parametrize(
    ("raw", "kind"), {"f32": "<f4", "f64": "<f8", "i8": "i1", "i16": "<i2", "i32": "<i4"}.items()
)
def test_raw_soft_bits(command, raw, kind):
    np.savetxt("clean.csv", SOFT, "%d", ",")
    SOFT.astype(kind).tofile("file")
    assert command.json("decode", "file", "--raw", raw) == command.json("decode", "clean.csv")


@cases(
    {
        "npy": lambda: npy(BLOCKS),
        "npy by columns": lambda: npy(np.asfortranarray(BLOCKS)),
        "npy streams": lambda: npy(BLOCKS.transpose(0, 2, 1)),
        "npy rows": lambda: npy(BLOCKS.reshape(2, -1)),
        "mat pages": lambda: mat({"llr": BLOCKS.transpose(1, 2, 0)}),
        "mat columns": lambda: mat({"llr": BLOCKS.reshape(2, -1).T}),
    }
)
def test_several_blocks(command, form):
    np.savetxt("clean.csv", BLOCKS.reshape(-1, 3), "%d", ",")
    form()
    assert command.json("decode", "file", "-k", 104) == command.json("decode", "clean.csv", "-k", 104)


@cases(
    {
        "complex": (lambda: npy(SOFT * 1j), "is complex"),
        "hard bits": (lambda: npy(SOFT < 0), "no sign"),
        "nan": (lambda: npy(np.where(np.arange(324) == 7, np.nan, 1.0)), "value 7"),
        "half": (lambda: npy(SOFT.astype("f2")), "single or double"),
        "objects": (lambda: npy(SOFT.astype(object)), "fields, text or objects"),
        "fields": (lambda: npy(np.zeros(108, "f4,f4,f4")), "fields, text or objects"),
        "empty": (lambda: npy(np.zeros((0, 3))), "is empty"),
        "shape": (lambda: npy(np.ones((108, 5))), "108 \N{MULTIPLICATION SIGN} 5"),
        "either axis counts blocks": (lambda: npy(np.ones((44, 3, 108))), "leaves open"),
        "npy cut": (lambda: cut(lambda: npy(SOFT)), "cut short"),
        "npz of two": (lambda: npz(a=SOFT, b=SOFT), "a.npy, b.npy"),
        "pickle": (lambda: Path("file").write_bytes(pickle.dumps(SOFT, 4)), "pickle"),
        "mat of two": (lambda: mat({"a": SOFT, "b": SOFT}), '"a" and "b"'),
        "mat structure": (lambda: mat({"s": {"llr": SOFT}}), "out of its structure"),
        "mat cut": (lambda: cut(lambda: mat({"a": SOFT}, do_compression=True)), "cut short"),
        "mat 7.3": (lambda: text("MATLAB 7.3 MAT-file, Platform: PCWIN64"), "-v7"),
        "two sheets": (lambda: workbook(SOFT, other_rows=[[1]]), '"Sheet" and "notes"'),
        "xlsx with an error": (
            lambda: workbook([*SOFT[:4], [1, "#DIV/0!", 1], *SOFT[5:]]),
            "line 5, column 2",
        ),
        "xlsx cut": (lambda: cut(lambda: workbook(SOFT)), "cut short"),
        "ods": (lambda: zipped({"mimetype": "", "content.xml": ""}), "save it as .xlsx or CSV"),
    }
)
def test_soft_bits_that_are_refused(command, form):
    form[0]()
    command.refuses(form[1], "decode", "file")


def pairs(samples):
    return np.column_stack([samples.real, samples.imag])


def pcm(samples):
    with wave.open("file", "wb") as file:
        file.setparams((2, 2, 1_920_000, 0, "NONE", ""))
        file.writeframes(pairs(samples).astype("<i2").tobytes())


@cases(
    {
        "npy": npy,
        "npy single": lambda it: npy(it.astype(">c8")[:, None]),
        "npy columns": lambda it: npy(pairs(it).astype("i2")),
        "npy rows": lambda it: npy(pairs(it).T.copy()),
        "savetxt": savetxt,
        "savetxt columns": lambda it: savetxt(pairs(it)),
        "mat": lambda it: mat({"fs": 1.92e6, "rx": it}, do_compression=True),
        "writematrix": lambda it: text("".join(f"{z.real:g}{z.imag:+g}i\n" for z in it)),
        "writematrix row": lambda it: text(",".join(f"{z.real:g}{z.imag:+g}i" for z in it)),
        "xlsx": lambda it: workbook([["n", "Q", "I"], *([n, z.imag, z.real] for n, z in enumerate(it))]),
        "decimal commas": lambda it: text(
            "Real;Imag\n" + "".join(f"{z.real:.1f};{z.imag:.1f}\n" for z in it).replace(".", ","), "utf-16"
        ),
        "wav": pcm,
        "wav of floats": lambda it: scipy.io.wavfile.write("file", 1_920_000, pairs(it).astype("f4")),
        "file sink": lambda it: it.astype("c8").tofile("file"),
    }
)
def test_samples(command, form):
    command.json("vectors", "chain", "--n-prb", 6, "--mcs", 4, "--out", "v")
    samples = np.round(1000 * np.fromfile("v/waveform.sigmf-data", "c8")).astype(complex)
    samples.tofile("clean.cf64")
    form(samples)
    clean = command.json("receive", "clean.cf64", "--sample-rate", "1.92M")
    found = command.json("receive", "file")
    # A level is relative to the format's full scale.
    full_scale_db = 20 * np.log10(32768) if found.pop("sample_format") == "ci16" else 0
    clean_level, level = (it["cells"][0].pop("level_db") for it in (clean, found))
    assert abs(clean_level - level - full_scale_db) < 0.11
    assert found | {"sample_format": "cf64"} == clean and clean["pdsch"][0]["crc_ok"]


@cases(
    {
        "real": (lambda: npy(np.ones(100)), "and real"),
        "antennas": (lambda: mat({"rx": np.ones((100, 2)) * 1j}), "one antenna's"),
        "antennas as text": (lambda: savetxt(np.ones((100, 2)) * 1j), "one antenna's"),
        "one column": (lambda: savetxt(np.ones(100)), "two columns"),
        "mono": (lambda: scipy.io.wavfile.write("file", 1_920_000, np.ones(100, "i2")), "two channels"),
        "file meta sink": (
            lambda: Path("file").write_bytes(b"\x09\x07\x02\x00\x04strt\x0b" + bytes(99)),
            "File Meta Sink",
        ),
    }
)
def test_samples_that_are_refused(command, form):
    form[0]()
    command.refuses(form[1], "receive", "file")


DESIGN = {"lanes": 4, "schedule": "latency", "llr_mean": 0.5}


@cases(
    {
        "json": lambda: text(json.dumps(DESIGN | {"lanes": 4.0, "metric_bits": None}, indent=2), "utf-16"),
        "matlab script": lambda: text(
            "% mine\nd.lanes = 4;  % 50 % fewer\nd.schedule = 'latency';\nd.llr_mean = .5;\n"
        ),
        "word processor": lambda: text(
            "Lanes = 4\nschedule = \u201cLatency\u201d\nllr_mean = 5.000e-01", "cp1252"
        ),
        "xlsx": lambda: workbook(
            [["My design"], ["Key", "Value", "Why"], *([*row, "a, b"] for row in DESIGN.items())], (2, 2)
        ),
        "csv": lambda: table(DESIGN.items(), quoting=csv.QUOTE_ALL),
        "columns exchanged": lambda: table([["value", "key"], *(row[::-1] for row in DESIGN.items())]),
        "decimal comma": lambda: text("lanes;4\nschedule;latency\nllr_mean;0,5\n;\n"),
        "writetable": lambda: table([DESIGN.keys(), DESIGN.values()]),
        "toml through a spreadsheet": lambda: table(
            [["lanes = 4"], ['schedule = "latency"'], ["llr_mean = 0.5"]]
        ),
    }
)
def test_designs(command, form):
    form()
    settings = [word for key, value in DESIGN.items() for word in ("--set", f"{key}={value}")]
    assert command.json("rtl", "--design", "file", "--out", "a") == command.json(
        "rtl", *settings, "--out", "b"
    )


SCENARIO = {
    "title": "Größe: 1, 2",
    "snr_db": [2, 4.5],
    "cell.prbs": 6,
    "run.subframes": 16,
    "feedback.cqi": False,
}
ROWS = [[key, *(value if isinstance(value, list) else [value])] for key, value in SCENARIO.items()]


@cases(
    {
        "json": lambda: text(json.dumps(SCENARIO)),
        "matlab script": lambda: text(
            "title = 'Größe: 1, 2';\nsnr_db = [2 4.5];\ncell.prbs = 6;\n"
            "run.subframes = 16;\nfeedback.cqi = false;"
        ),
        "matlab range": lambda: text(
            'title = "Größe: 1, 2"\nsnr_db = 2:2.5:4.5\ncell.prbs = 6\nrun.subframes = 16'
        ),
        "python": lambda: text(
            "".join(f"{key} = {value!r}\n" for key, value in SCENARIO.items()), "utf-8-sig"
        ),
        "xlsx": lambda: workbook(ROWS),
        "csv": lambda: table(ROWS),
    }
)
def test_scenarios(command, form):
    form()
    Path("clean.toml").write_text("snr_db = [2, 4.5]\ncell.prbs = 6\nrun.subframes = 16")
    result = command.json("sim", "file")
    assert (
        result["points"] == command.json("sim", "clean.toml")["points"]
        and result["title"] == SCENARIO["title"]
    )


@pytest.mark.parametrize("words", [["rtl", "--out", "a", "--design"], ["sim"]])
@cases(
    {
        "npy": (lambda: npy(DESIGN), "settings with json.dump"),
        "mat": (lambda: mat({"d": DESIGN}), "settings with jsonencode"),
        "gnu radio": (lambda: np.ones(9, "f4").tofile("file"), "binary data"),
        "decimal comma": (lambda: text("format = 1\nllr_mean = 0,5"), "line 2"),
        "fraction or list": (
            lambda: table([["format", 1], ["lanes", "4,8"]]),
            "line 2: 4,8 may be a fraction or a list",
        ),
        "misspelt first row": (
            lambda: table([["llr bits", 4], ["format", 1]]),
            'line 1: "llr bits" is no key',
        ),
        "no value": (lambda: table([["format", 1], ["lanes", ""]]), "line 2: lanes has no value"),
        "json with a wrong key": (
            lambda: text('\n{"format": 1,\n\n "colour": 2}'),
            "line 4: there is no key",
        ),
        "json cut": (lambda: text('{"format": 1,\n "lanes'), "as JSON"),
        "rich text": (lambda: text(r"{\rtf1 lanes = 4}"), "plain text"),
        "bomb": (lambda: zipped({"a": "#" * 10**7}), "at most 256 kB"),
    }
)
def test_settings_that_are_refused(command, words, form):
    form[0]()
    command.refuses(form[1], *words, "file")


def test_a_scenarios_table_in_a_workbook_behind_a_windows_path(command):
    rows = [["gain_db", "phase_deg"], [0, 0], [-1.5, 20], [2, -35], [0.5, 90]]
    table(rows)
    Path("file").rename("clean.csv")
    workbook(rows)
    Path("data").mkdir()
    Path("file").rename("data/gains.xlsx")
    text('study = "beamforming"\nrun.subframes = 3\narray.gains_file = "data\\gains.xlsx"')
    assert (
        command.json("sim", "file")["points"]
        == command.json("sim", "file", "--set", "gains_file=clean.csv")["points"]
    )
    text('study = "beamforming"\narray.gains_file = "data\\new.xlsx"')
    command.refuses("write the path with /", "sim", "file")
