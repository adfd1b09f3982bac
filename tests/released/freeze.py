"""Prints Rust that uses every documented public item of some crates, given rustdoc's JSON of them.

A function is called with its types, a struct's fields are read, an enum is matched, and a trait
is implemented. So that code stops compiling when a user's would.
"""

import json
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from rustdoc import Crate, Json, Unnameable, Writer

# Those of the compiler's own traits that a program can depend on.
AUTO_TRAITS = {"Send", "Sync"}
NUMBERS = count()


def is_exhaustive(item: Json) -> bool:
    return "non_exhaustive" not in item["attrs"]


def call(writer: Writer, callee: str, function: Json, outer: Json | None = None) -> str:
    """A function that passes its arguments on. `outer` has the generics of its `impl` block."""
    generics = function["generics"]
    names = writer.arguments(generics, lifetimes=False)
    inputs, output, lifetime = writer.signature(function)
    declared, where = writer.generics([it for it in (outer, generics) if it], lifetime)
    arguments = ", ".join(f"a{n}" for n in range(len(inputs)))
    typed = ", ".join(f"a{n}: {kind}" for n, kind in enumerate(inputs))
    head = "const fn" if function["header"]["is_const"] else "fn"
    body = f"{callee}{'::' if names else ''}{names}({arguments})"
    return f"{head} f{next(NUMBERS)}{declared}({typed}){output}{where} {{ {body} }}"


def pattern(writer: Writer, path: str, item: Json, shape: Any) -> str:
    """A match arm for a struct or a variant."""
    if shape in ("unit", "plain"):
        return f"{path} {{ {'' if is_exhaustive(item) else '..'} }} => {{}}"
    [(kind, content)] = shape.items()
    ids = content if kind == "tuple" else content["fields"]
    fields = writer.crate.documented([it for it in ids if it is not None])
    is_whole = len(fields) == len(ids) and (kind == "tuple" or not content["has_stripped_fields"])
    bound = [f"{it['name']}: v{n}" for n, it in enumerate(fields)]
    bound += [] if is_whole and is_exhaustive(item) else [".."]
    kinds = [writer.type_or_any(it["inner"]["struct_field"]) for it in fields]
    checks = "".join(f"let _: &{kind} = v{n}; " for n, kind in enumerate(kinds))
    return f"{path} {{ {', '.join(bound)} }} => {{ {checks}}}"


def data_type(crate: Crate, path: str, item: Json, kind: str, inner: Json) -> Iterator[str]:
    own = path + Writer(crate).arguments(inner["generics"])
    writer = Writer(crate, own)
    if kind == "struct":
        arms = [pattern(writer, path, item, inner["kind"])]
    else:
        variants = map(crate.item, inner["variants"])
        arms = [
            pattern(writer, f"{path}::{it['name']}", it, it["inner"]["variant"]["kind"]) for it in variants
        ]
        arms += [] if is_exhaustive(item) and not inner["has_stripped_variants"] else ["_ => {}"]
    declared, where = writer.generics([inner["generics"]])
    yield f"fn f{next(NUMBERS)}{declared}(it: &{own}){where} {{ match it {{ {' '.join(arms)} }} }}"

    traits = []
    for block in (it["inner"]["impl"] for it in crate.documented(inner["impls"])):
        if not block["trait"]:
            yield from members(Writer(crate, Writer(crate).type(block["for"])), block)
        elif not (block["blanket_impl"] or block["is_negative"] or inner["generics"]["params"]):
            is_own = block["for"].get("resolved_path", {}).get("id") == item["id"]
            is_plain = is_own and all("lifetime" in it["kind"] for it in block["generics"]["params"])
            if is_plain and (not block["is_synthetic"] or block["trait"]["path"] in AUTO_TRAITS):
                traits += writer.bound_if_nameable(block)
    if traits:
        yield f"fn f{next(NUMBERS)}() {{ fn has<T: {' + '.join(traits)}>() {{}} has::<{own}>() }}"


def members(writer: Writer, block: Json) -> Iterator[str]:
    for member in writer.crate.documented(block["items"]):
        [(kind, inner)] = member["inner"].items()
        path = f"<{writer.own}>::{member['name']}"
        try:
            if kind == "function":
                yield call(writer, path, inner, block["generics"])
            elif kind == "assoc_const":
                declared, known = writer.generics([block["generics"]])[0], writer.type_or_any(inner["type"])
                yield f"fn f{next(NUMBERS)}{declared}() {{ let _: {known} = {path}; }}"
        except Unnameable as cause:
            yield f"// {path} has the type {cause}, which no program can name."


def trait(crate: Crate, path: str, inner: Json) -> Iterator[str]:
    own = {"name": "S", "kind": {"type": {"bounds": [{"text": path}], "is_synthetic": False}}}
    yield from members(Writer(crate, "S"), inner | {"generics": {"params": [own], "where_predicates": []}})
    items = list(map(crate.item, inner["items"]))
    if all("function" in it["inner"] for it in items):
        writer, name, required = Writer(crate, "Self"), f"S{next(NUMBERS)}", ""
        for it in items:
            if not (function := it["inner"]["function"])["has_body"]:
                required += f"fn {it['name']}{writer.declaration(function)} {{ loop {{}} }} "
        supertraits = writer.bounds(inner["bounds"])
        yield f"struct {name}<T>(T); impl<T> {path} for {name}<T> where Self: {supertraits} {{ {required}}}"


def uses(crate: Crate) -> Iterator[str]:
    seen = set()
    for path, number in crate.exports():
        yield f"use {path} as _;"
        if number in seen or not crate.has(number):
            continue
        seen.add(number)
        item, writer = crate.item(number), Writer(crate)
        [(kind, inner)] = item["inner"].items()
        try:
            if kind == "function":
                yield call(writer, path, inner)
            elif kind in ("struct", "enum"):
                yield from data_type(crate, path, item, kind, inner)
            elif kind == "trait":
                yield from trait(crate, path, inner)
            elif kind == "constant":
                yield f"const _: {writer.type(inner['type'])} = {path};"
            elif kind == "type_alias" and not inner["generics"]["params"]:
                yield f"fn f{next(NUMBERS)}(it: {path}) -> {writer.type(inner['type'])} {{ it }}"
        except Unnameable as cause:
            yield f"// {path} has the type {cause}, which no program can name."


def main() -> None:
    public: dict[str, str] = {}
    crates = [Crate(json.loads(Path(name).read_text()), public) for name in sys.argv[1:]]
    for crate in crates:
        print("", *uses(crate), sep="\n")


if __name__ == "__main__":
    main()
