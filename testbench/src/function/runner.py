"""Runs a user's model for bittrue: runner.py MODEL.py FUNCTION FOLDER TIMEOUT.

For each line on standard input it reads FOLDER/request, writes FOLDER/answer, and prints the call's
wait status. A line of a request is a kind, a name, the values of a beat, their total, and the values.
A line of an answer is a name and values; the last is "end".
"""

import inspect
import os
import reprlib
import runpy
import signal
import sys
import traceback
from collections.abc import Callable, Mapping
from numbers import Complex, Real
from pathlib import Path
from typing import Any


def argument(kind: str, columns: int, words: list[str]) -> Any:
    if kind == "complex":
        return [complex(float(re), float(im)) for re, im in zip(words[::2], words[1::2], strict=True)]
    values = [float(word) if kind == "reals" else int(word) for word in words]
    if kind == "setting":
        return values[0]
    return (
        values if columns == 1 else [tuple(values[n : n + columns]) for n in range(0, len(values), columns)]
    )


def is_complex(value: Any) -> bool:
    return isinstance(value, Complex) and not isinstance(value, Real)


def flattened(name: str, beats: Any, columns: int) -> list[float]:
    if not hasattr(beats, "__iter__"):
        beats = [] if beats is None else [beats]
    values: list[float] = []
    for number, beat in enumerate(beats):
        row = (
            list(beat) if hasattr(beat, "__len__") else [beat.real, beat.imag] if is_complex(beat) else [beat]
        )
        if len(row) != columns or any(map(is_complex, row)):
            sys.exit(
                f"beat {number} of {name} is {reprlib.repr(beat)}, but a beat has {columns} real values; "
                "several outputs go in a dict, by their names"
            )
        values.extend(float(value) for value in row)
    return values


def call(model: Callable[..., Any], folder: Path) -> None:
    given, inputs, outputs = {}, [], {}
    for line in (folder / "request").read_text().splitlines():
        kind, name, columns, _, *words = line.split()
        if kind == "output":
            outputs[name] = int(columns)
        else:
            given[name] = argument(kind, int(columns), words)
            inputs += [name] if kind not in ("setting", "list") else []
    parameters = inspect.signature(model).parameters
    takes_all = any(it.kind == it.VAR_KEYWORD for it in parameters.values())
    arguments = {name: value for name, value in given.items() if takes_all or name in parameters}
    # A parameter with a name of its own takes the next input.
    others = [name for name, it in parameters.items() if name not in given and it.default is it.empty]
    others = [name for name in others if parameters[name].kind != inspect.Parameter.VAR_KEYWORD]
    arguments.update(zip(others, (given[name] for name in inputs if name not in parameters), strict=False))
    result = model(**arguments)
    if not isinstance(result, Mapping):
        result = {next(iter(outputs)): result}
    lines = [
        " ".join([name, *map(repr, flattened(name, it, outputs.get(name, 1)))]) + " "
        for name, it in result.items()
    ]
    (folder / "answer").write_text("\n".join([*lines, "end\n"]))


def main(path: str, function: str, folder: str, timeout: str) -> None:
    # What the model prints goes to the log, and it reads no requests.
    requests, statuses = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.path[0] = str(Path(path).parent)
    signal.alarm(int(timeout))
    model = runpy.run_path(path).get(function) or sys.exit(f"it has no function {function}")
    signal.alarm(0)
    sys.stdout.flush()
    while requests.readline():
        if (child := os.fork()) == 0:
            signal.alarm(int(timeout))
            try:
                call(model, Path(folder))
            except SystemExit as reason:
                print(reason)
            except Exception as error:
                frames = [it for it in traceback.extract_tb(error.__traceback__) if it.filename != __file__]
                print(
                    "".join(
                        [*traceback.format_list(frames), *traceback.format_exception_only(type(error), error)]
                    )
                )
            sys.stdout.flush()
            os._exit(0)
        print(os.waitpid(child, 0)[1], file=statuses, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
