"""Draws the manual's timing diagrams from simulations of the generated testbenches in Icarus Verilog.

Usage: timing.py BITTRUE FOLDER
"""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import pairwise
from json import dumps
from pathlib import Path
from xml.etree import ElementTree

import wavedrom
from vcdvcd import VCDVCD

Trace = dict[str, list[str]]
"""Each port's binary digits just before each rising clock edge."""

SVG = "http://www.w3.org/2000/svg"
RECORDER = """module recorder;
  initial begin
    $dumpfile("waves.vcd");
    $dumpvars(1, tb.dut);
    repeat ({cycles}) @(posedge tb.clk);
    $finish;
  end
endmodule
"""


@dataclass(frozen=True)
class Window:
    """The cycles around the `occurrence`-th one, from 0, in which all `trigger` ports are high."""

    trigger: str
    before: int
    after: int
    occurrence: int = 0

    def cycles(self, trace: Trace) -> range:
        levels = zip(*(trace[port] for port in self.trigger.split()), strict=True)
        cycle = [n for n, digits in enumerate(levels) if set(digits) == {"1"}][self.occurrence]
        return range(cycle - self.before, cycle + self.after + 1)


@dataclass(frozen=True)
class Diagram:
    """A row is `port`, or `port:radix` with b, x, u or s for a payload that is a bit, hex, unsigned or
    signed. `|` starts a new stream, whose first row is its valid. A payload is hatched while that is low."""

    name: str
    vectors: str
    rows: str
    windows: tuple[Window, ...]
    stalls: bool = False
    cycles: int = 200


INPUT = "s_axis_tvalid_i s_axis_tready_o"
OUTPUT = "m_axis_tvalid_o m_axis_tready_i"
DECODER = "turbo_decoder -k 40"
GENERATOR = "valid_i ready_o rows_i:u | valid_o row_o:u"
DIAGRAMS = (
    Diagram(
        "turbo_decoder-in",
        DECODER,
        f"{INPUT} s_axis_tdata_i:x s_axis_tuser_i:x s_axis_tlast_i:b",
        (Window(INPUT, 1, 4), Window(f"{INPUT} s_axis_tlast_i", 1, 5)),
        stalls=True,
    ),
    Diagram(
        "turbo_decoder-out",
        DECODER,
        f"{OUTPUT} m_axis_tdata_o:x m_axis_tuser_o:x m_axis_tlast_o:b",
        (Window("m_axis_tvalid_o", 1, 7), Window(f"{OUTPUT} m_axis_tlast_o", 2, 1)),
        stalls=True,
        cycles=2600,
    ),
    Diagram(
        "modulo",
        "modulo",
        "valid_i ready_o dividend_i:u divisor_i:u | valid_o remainder_o:u",
        (Window("valid_i ready_o", 1, 2, 190), Window("valid_o", 2, 2, 190)),
        cycles=4000,
    ),
    *(
        Diagram(
            block, f"{block} -k 40", GENERATOR, (Window("valid_i ready_o", 0, 6), Window("valid_o", 2, 3, 39))
        )
        for block in ("qpp_forward", "qpp_reverse")
    ),
    Diagram(
        "alpha",
        "alpha",
        "valid_i first_i:b systematic_i:s parity_i:s | valid_o systematic_o:s parity_o:s",
        (Window("valid_i first_i", 1, 9),),
        stalls=True,
    ),
    Diagram(
        "llr",
        "llr",
        "valid_i systematic_i:s parity_i:s | valid_o extrinsic_o:s soft_o:s",
        (Window("valid_i", 1, 11),),
        stalls=True,
    ),
    Diagram(
        "interleaver",
        "interleaver -k 40",
        "read_i read_row_i:u | valid_o data_o[7:0]:s",
        (Window("read_i", 2, 7),),
        cycles=400,
    ),
    Diagram(
        "soft_demapper",
        "soft_demapper",
        f"{INPUT} s_axis_tuser_i:u | {OUTPUT}",
        (Window("s_axis_tvalid_i", 1, 5), Window("m_axis_tvalid_o", 1, 6)),
    ),
)


def simulate(bittrue: str, diagram: Diagram) -> Trace:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "recorder.sv").write_text(RECORDER.format(cycles=diagram.cycles))
        compile_ = f"-g2012 -s tb -s recorder -Ptb.STALLS={diagram.stalls:d} -o tb.vvp -f files.f recorder.sv"
        for program, arguments in (
            (bittrue, f"vectors {diagram.vectors} --plain --out ."),
            ("iverilog", compile_),
            ("vvp", "-n tb.vvp"),
        ):
            subprocess.run([program, *arguments.split()], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        waves = VCDVCD(str(Path(folder, "waves.vcd")))
    reset = waves["tb.dut.rst_ni"]
    edges = [time for time, level in waves["tb.dut.clk_i"].tv if level == "1"]
    ends_of_reset = next(n for n, time in enumerate(edges) if reset[time - 1] == "1")
    trace = {}
    for path in waves.signals:
        signal, port = waves[path], path.rsplit(".", 1)[1].split("[")[0]
        trace[port] = [signal[time - 1].zfill(int(signal.size)) for time in edges[ends_of_reset - 1 :]]
    return trace


def label(digits: str, radix: str) -> str:
    value = int(digits, 2)
    if radix == "x":
        return f"{value:0{(len(digits) + 3) // 4}x}"
    return str(value - (1 << len(digits)) if radix == "s" and digits[0] == "1" else value)


def bus(name: str, values: list[str | None], gaps: set[int]) -> dict[str, object]:
    """WaveDrom's row of a bus. None is a value that does not matter."""
    wave, data = "", []
    for n, (last, value) in enumerate(pairwise(["", *values])):
        wave += "|" * (n in gaps)
        if value == last:
            wave += "."
        else:
            wave += "x" if value is None else "="
            data += [] if value is None else [value]
    return {"name": name, "wave": wave, "data": data}


def wire(name: str, levels: list[str], gaps: set[int]) -> dict[str, object]:
    changes = enumerate(pairwise(["", *levels]))
    wave = "".join("|" * (n in gaps) + ("." if level == last else level) for n, (last, level) in changes)
    return {"name": name, "wave": wave}


def without_unused_shapes(svg: str) -> str:
    """WaveDrom embeds its whole library of shapes, which is nine tenths of the file."""
    ElementTree.register_namespace("", SVG)
    ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")
    root = ElementTree.fromstring(svg)
    for library in root.iter(f"{{{SVG}}}defs"):
        library[:] = [it for it in library if "id" not in it.attrib or f'#{it.attrib["id"]}"' in svg]
    return ElementTree.tostring(root, encoding="unicode") + "\n"


def draw(diagram: Diagram, trace: Trace) -> str:
    cycles = sorted({cycle for window in diagram.windows for cycle in window.cycles(trace)})
    gaps = {n + 1 for n, (last, cycle) in enumerate(pairwise(cycles)) if cycle > last + 1}
    rows = [
        bus("cycle", [str(cycle - cycles[0]) for cycle in cycles], gaps),
        wire("clk_i", ["p"] * len(cycles), gaps),
    ]
    for stream in diagram.rows.split(" | "):
        valid = trace[stream.split()[0]]
        for row in stream.split():
            name, _, radix = row.rpartition(":")
            if not name:
                rows.append(wire(row, [trace[row][cycle] for cycle in cycles], gaps))
                continue
            port, _, top_bit = name.removesuffix(":0]").partition("[")
            lowest = slice(-int(top_bit) - 1 if top_bit else None, None)
            values = [label(trace[port][it][lowest], radix) if valid[it] == "1" else None for it in cycles]
            rows.append(
                wire(name, [it or "x" for it in values], gaps) if radix == "b" else bus(name, values, gaps)
            )
        rows.append({})
    has_long_labels = ":x" in diagram.rows or "dividend" in diagram.rows
    source = {"signal": rows[:-1], "config": {"hscale": 2 if has_long_labels else 1}}
    drawing = wavedrom.render(dumps(source))
    # A transparent picture is unreadable on a dark page.
    drawing.elements.insert(0, drawing.rect(size=("100%", "100%"), fill="white"))
    return without_unused_shapes(drawing.tostring())


def main() -> None:
    bittrue, folder = sys.argv[1:]
    for diagram in DIAGRAMS:
        Path(folder, f"timing-{diagram.name}.svg").write_text(draw(diagram, simulate(bittrue, diagram)))


if __name__ == "__main__":
    main()
