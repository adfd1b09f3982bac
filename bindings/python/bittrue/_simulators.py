"""`bler` and `sim`. Each returns what its command prints with --json, but `points` is a NumPy array."""

import json
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _bittrue
from ._bittrue import Design

Progress = Callable[[float, str], object]
"""Is called with the fraction done and the current step. An exception from it ends the run."""


def bler(
    k: int,
    ebn0_db: ArrayLike,
    *,
    design: Design | str | PathLike[str] = "default",
    decoders: Sequence[str] = ("fixed", "float"),
    rate: float | str | None = None,
    iterations: int | None = None,
    early_stop: bool = True,
    blocks: int | None = None,
    errors: int = 100,
    max_blocks: int = 100_000,
    target_bler: float = 0.01,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """The block error rates of `decoders` on the same noise, as `bittrue bler` measures them."""
    numbers = {
        "k": k,
        "rate": rate,
        "iterations": iterations,
        "blocks": blocks,
        "errors": errors,
        "max_blocks": max_blocks,
        "target_bler": target_bler,
        "seed": seed,
    }
    words = {name: None if value is None else _word(value) for name, value in numbers.items()}
    others = {
        "ebn0_db": ",".join(map(str, np.ravel(ebn0_db).tolist())),
        "decoders": decoders.split(",") if isinstance(decoders, str) else list(decoders),
        "early_stop": bool(early_stop),
    }
    return _result(_bittrue.bler(words | others, Design(design), _threads(threads), progress))


def sim(
    scenario: str | PathLike[str] | Mapping[str, Any],
    settings: Mapping[str, Any] | None = None,
    *,
    design: Design | str | PathLike[str] | None = None,
    quick: bool = False,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Runs a named scenario, a file, or a dict of a file's keys. `settings` are those of --set."""
    source = ("a dict", _json(scenario)) if isinstance(scenario, Mapping) else (scenario, None)
    changes = dict(settings or {}) | ({} if seed is None else {"seed": seed})
    words = [f"{key}={_json(value)}" for key, value in changes.items()]
    own_design = None if design is None else Design(design)
    return _result(_bittrue.sim(source, (words, own_design), quick, _threads(threads), progress))


def _word(number: float | str) -> str:
    """1e6 is a whole number too."""
    return str(number).removesuffix(".0")


def _threads(threads: int | None) -> int:
    if threads is not None and not 0 < threads < 1 << 16:
        raise ValueError(f"threads is {threads}, but must be 1 to 65535")
    return threads or 0


def _json(value: Any) -> str:
    def plain(other: Any) -> Any:
        if isinstance(other, np.ndarray | np.generic | range):
            return np.asarray(other).tolist()
        if isinstance(other, PathLike):
            return other.__fspath__()
        if isinstance(other, Mapping):
            return dict(other)
        raise TypeError(f"a setting has a {type(other).__name__}, which is no number, word or list")

    return json.dumps(value, default=plain, ensure_ascii=False, allow_nan=False)


def _result(document: str) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(document)
    rows = result["points"]
    names = dict.fromkeys(name for row in rows for name in row)
    columns = {name: _column([row.get(name) for row in rows]) for name in names}
    points = np.empty(len(rows), [(name, column.dtype) for name, column in columns.items()])
    for name, column in columns.items():
        points[name] = column
    return result | {"points": points}


def _column(values: list[Any]) -> NDArray[Any]:
    """A number that a point lacks is NaN."""
    kinds = {type(value) for value in values}
    if kinds in ({int}, {str}, {bool}):
        return np.array(values)
    return np.fromiter(values, float if kinds <= {int, float, type(None)} else object)
