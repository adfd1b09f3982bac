"""The model, with a method for each of its blocks. `_model.pyi` has their types."""

from collections.abc import Callable, Iterable
from inspect import Parameter, Signature
from os import PathLike
from typing import Any, Literal

from . import _bittrue
from ._bittrue import Design


class Model:
    """The blocks of a design. Each takes its inputs by name, and returns a dict of its outputs.

    The stages in `except_stages` use the other arithmetic. Calls to one model run one at a
    time, so give each thread its own.
    """

    def __init__(
        self,
        design: Design | str | PathLike[str] = "default",
        *,
        arithmetic: Literal["fixed", "float"],
        except_stages: Iterable[str] = (),
    ) -> None:
        if arithmetic not in ("fixed", "float"):
            raise ValueError(f"arithmetic is {arithmetic!r}, but must be 'fixed' or 'float'")
        stages = [except_stages] if isinstance(except_stages, str) else list(except_stages)
        self._design = Design(design)
        self._compiled = _bittrue.Model(self._design, arithmetic == "fixed", stages)

    @property
    def design(self) -> Design:
        return self._design


def _parameter(field: str) -> Parameter:
    default = None if field.startswith("[") else Parameter.empty
    return Parameter(field.strip("[]"), Parameter.KEYWORD_ONLY, default=default)


def _signature(inputs: str) -> Signature:
    itself = Parameter("self", Parameter.POSITIONAL_OR_KEYWORD)
    return Signature([itself, *map(_parameter, inputs.split())])


def _method(block: str, summary: str, forms: list[list[str]]) -> Callable[..., dict[str, Any]]:
    signatures = [_signature(inputs) for inputs, _ in forms]

    def method(self: Model, **fields: Any) -> dict[str, Any]:
        nearest = max(signatures, key=lambda it: len(fields.keys() & it.parameters.keys()))
        nearest.bind(self, **fields)
        return self._compiled.run(block, fields)

    lines = [
        f"Takes {', '.join(inputs.split())}. Returns {', '.join(outputs.split())}."
        for inputs, outputs in forms
    ]
    method.__name__, method.__qualname__ = block, f"Model.{block}"
    method.__doc__ = "\n".join([f"{summary}.", "", *lines])
    method.__dict__["__signature__"] = signatures[0]
    return method


for _block in _bittrue.blocks():
    setattr(Model, _block[0], _method(*_block))
