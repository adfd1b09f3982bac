"""From the types in rustdoc's JSON back to Rust, with the paths that another crate can use."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]
OURS = "bittrue"
UNSTABLE_TRAITS = ("StructuralPartialEq", "TrivialClone")
# Other crates' types that are not at the root of the crate that we depend on.
RE_EXPORTED = {"serde_spanned::Spanned": "toml::Spanned", "toml::DeTable": "toml::de::DeTable"}


class Unnameable(Exception):
    """A type is public, but has no public path."""


def is_documented(item: Json) -> bool:
    return {"other": "#[doc(hidden)]"} not in item["attrs"]


class Crate:
    """One crate's items. It adds their public paths to `public`, by the paths that define them."""

    def __init__(self, document: Json, public: dict[str, str]) -> None:
        self.document, self.public = document, public
        for path, number in [*self.exports(), *self.exports(with_hidden=True)]:
            if self.has(number) and str(number) in document["paths"]:
                public.setdefault("::".join(document["paths"][str(number)]["path"]), path)

    def has(self, number: int) -> bool:
        return str(number) in self.document["index"]

    def item(self, number: int) -> Json:
        item: Json = self.document["index"][str(number)]
        return item

    def documented(self, numbers: list[int]) -> list[Json]:
        return list(filter(is_documented, map(self.item, numbers)))

    def exports(
        self, module: int = -1, prefix: str = "", with_hidden: bool = False
    ) -> Iterator[tuple[str, int]]:
        own = self.item(self.document["root"] if module < 0 else module)
        prefix = prefix or own["name"]
        for item in map(self.item, own["inner"]["module"]["items"]):
            use = item["inner"].get("use", item)
            target = self.item(use["id"]) if self.has(use["id"]) else item
            if "impl" in item["inner"] or not (
                with_hidden or (is_documented(item) and is_documented(target))
            ):
                continue
            path = prefix if use.get("is_glob") else f"{prefix}::{use['name']}"
            if path != prefix:
                yield path, use["id"]
            if "module" in target["inner"]:
                yield from self.exports(use["id"], path, with_hidden)

    def path(self, number: int) -> str:
        parts = self.document["paths"].get(str(number), {"path": [OURS]})["path"]
        if parts[0].startswith(OURS):
            if "::".join(parts) not in self.public:
                raise Unnameable(parts[-1])
            return self.public["::".join(parts)]
        if parts[0] in ("core", "alloc", "std"):
            return f"std::{parts[1]}::{parts[-1]}"
        usual = f"{parts[0].removesuffix('_core').removesuffix('_builder')}::{parts[-1]}"
        return RE_EXPORTED.get(usual, usual)


@dataclass
class Writer:
    crate: Crate
    # What `Self` stands for.
    own: str = ""
    # What an elided lifetime stands for.
    elided: str = "'_"

    def lifetime(self, name: str | None) -> str:
        return self.elided if name in (None, "'_") else str(name)

    def type(self, kind: Json) -> str:
        [(form, it)] = kind.items()
        match form:
            case "primitive":
                return str(it)
            case "generic":
                return self.own if it == "Self" else str(it)
            case "resolved_path":
                return self.path(it)
            case "tuple":
                return f"({''.join(self.type(part) + ',' for part in it)})"
            case "slice":
                return f"[{self.type(it)}]"
            case "array":
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "borrowed_ref":
                lifetime = self.lifetime(it["lifetime"]).removeprefix("'_")
                return f"&{lifetime}{' ' * bool(lifetime)}{'mut ' * it['is_mutable']}{self.type(it['type'])}"
            case "impl_trait":
                return f"(impl {self.bounds(it)})"
            case "dyn_trait":
                parts = [self.path(part["trait"]) for part in it["traits"]]
                return f"(dyn {' + '.join(parts + [it['lifetime']] * bool(it['lifetime']))})"
            case "function_pointer":
                return "fn" + self.parentheses([part for _, part in it["sig"]["inputs"]], it["sig"]["output"])
            case "qualified_path":
                return f"<{self.type(it['self_type'])} as {self.crate.path(it['trait']['id'])}>::{it['name']}"
        raise NotImplementedError(form)

    def type_or_any(self, kind: Json) -> str:
        try:
            return self.type(kind)
        except Unnameable:
            return "_"

    def parentheses(self, inputs: list[Json], output: Json | None) -> str:
        inner = Writer(self.crate, self.own)
        return f"({', '.join(map(inner.type, inputs))}){f' -> {inner.type(output)}' if output else ''}"

    def path(self, it: Json) -> str:
        name, given = self.crate.path(it["id"]), it["args"] or {}
        if "parenthesized" in given:
            return name + self.parentheses(**given["parenthesized"])
        given = given.get("angle_bracketed", {"args": [], "constraints": []})
        parts = [self.argument(*next(iter(part.items()))) for part in given["args"]]
        for constraint in given["constraints"]:
            parts.append(f"{constraint['name']} = {self.type(constraint['binding']['equality']['type'])}")
        return f"{name}<{', '.join(parts)}>" if parts else name

    def argument(self, form: str, it: Any) -> str:
        return (
            self.type(it) if form == "type" else self.lifetime(it) if form == "lifetime" else str(it["expr"])
        )

    def bounds(self, bounds: list[Json]) -> str:
        parts = [it["text"] for it in bounds if "text" in it]
        for it in (it["trait_bound"] for it in bounds if "trait_bound" in it):
            parts.append("?" * (it["modifier"] == "maybe") + self.path(it["trait"]))
        return " + ".join(parts + [self.lifetime(it["outlives"]) for it in bounds if "outlives" in it])

    def bound_if_nameable(self, block: Json) -> list[str]:
        """The trait of an `impl` block."""
        try:
            bound = re.sub(r"'\w+", "'static", self.path(block["trait"]))
        except Unnameable:
            return []
        return [] if bound.endswith(UNSTABLE_TRAITS) else [re.sub(r"&(?!')", "&'static ", bound)]

    def arguments(self, generics: Json, lifetimes: bool = True) -> str:
        """The names of its parameters, as in `<'a, T>`."""
        named = [it for it in generics["params"] if not it["kind"].get("type", {}).get("is_synthetic")]
        names = [it["name"] for it in named if lifetimes or "lifetime" not in it["kind"]]
        return f"<{', '.join(names)}>" if names else ""

    def generics(self, groups: list[Json], lifetime: str = "") -> tuple[str, str]:
        """Their declaration, and their `where` clause."""
        lifetimes, others, clauses = [lifetime] * bool(lifetime), [], []
        for it in (it for group in groups for it in group["params"]):
            [(form, content)] = it["kind"].items()
            if form == "lifetime":
                lifetimes.append(it["name"])
            elif form == "const":
                others.append(f"const {it['name']}: {self.type(content['type'])}")
            elif not content["is_synthetic"]:
                others.append(f"{it['name']}: {self.bounds(content['bounds'])}")
        for it in (it["bound_predicate"] for group in groups for it in group["where_predicates"]):
            clauses.append(f"{self.type(it['type'])}: {self.bounds(it['bounds'])}")
        declared = ", ".join(lifetimes + others)
        return f"<{declared}>" * bool(declared), f" where {', '.join(clauses)}" * bool(clauses)

    def signature(self, function: Json) -> tuple[list[str], str, str]:
        """The inputs and the output of a free function like it, and the lifetime that `&self` gets."""
        inputs, output = function["sig"]["inputs"], function["sig"]["output"]
        is_borrowed = inputs and inputs[0][0] == "self" and "borrowed_ref" in inputs[0][1]
        of_self = Writer(self.crate, self.own, "'own") if is_borrowed else self
        kinds = [(of_self if name == "self" else self).type(kind) for name, kind in inputs]
        return kinds, f" -> {of_self.type(output)}" if output else "", "'own" if is_borrowed else ""

    def declaration(self, function: Json) -> str:
        """What follows a method's name."""
        declared, where = self.generics([function["generics"]])
        inputs, output = function["sig"]["inputs"], function["sig"]["output"]
        typed = ", ".join(f"{name if name == 'self' else '_'}: {self.type(kind)}" for name, kind in inputs)
        return f"{declared}({typed}){f' -> {self.type(output)}' if output else ''}{where}"
