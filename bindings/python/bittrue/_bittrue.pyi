from collections.abc import Callable
from os import PathLike
from typing import Any, final

from typing_extensions import Self

__all__ = ["VERSION", "Design", "Model", "bler", "blocks", "design_names", "scenario_names", "sim"]

VERSION: str

@final
class Design:
    """Word lengths and an architecture: a named design, a file or another design, with `fields` changed."""

    def __new__(
        cls, base: Design | str | PathLike[str] | None = None, /, **fields: float | str | None
    ) -> Self: ...
    @property
    def fields(self) -> dict[str, Any]:
        """Each key of a design file, and its value."""

    def to_toml(self) -> str:
        """A design file."""

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]: ...

@final
class Model:
    def __new__(cls, design: Design, is_fixed: bool, exceptions: list[str]) -> Self: ...
    def run(self, block: str, inputs: dict[str, Any]) -> dict[str, Any]: ...

def blocks() -> list[tuple[str, str, list[list[str]]]]: ...
def design_names() -> list[str]:
    """The names of the designs that are built in."""

def scenario_names() -> list[str]:
    """The names of the scenarios that are built in."""

def bler(
    words: dict[str, Any], design: Design, threads: int, progress: Callable[[float, str], object] | None
) -> str: ...
def sim(
    scenario: tuple[str | PathLike[str], str | None],
    changes: tuple[list[str], Design | None],
    is_quick: bool,
    threads: int,
    progress: Callable[[float, str], object] | None,
) -> str: ...
