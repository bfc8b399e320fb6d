"""Each command as a function.

An input is the name of a file, an open file, a data frame, a list of rows or a dictionary of
columns. A dictionary of tables gives them titles, and may hold settings too. Each keyword is a flag
of the command, as `gomory COMMAND --help` lists them, with `_` for `-`.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._answer import Answer, Log
from ._tables import cell, gather, is_scalar
from .errors import InputError

# The headings of rows that come without any.
BARE = {
    "cutstock": ("length", "quantity", "label"),
    "sheets": ("length", "width", "quantity", "label"),
    "knapsack": ("value", "weight", "copies"),
    "maxflow": ("from", "to", "capacity"),
    "cuttree": ("from", "to", "capacity"),
}


def is_switch(value: Any) -> bool:
    return value is None or type(value).__name__ in ("bool", "bool_")


def refuse_unknown(command: str, options: Mapping[str, Any]) -> None:
    """A keyword that is off gives no flag, so the command itself cannot refuse it."""
    if off := {name for name, value in options.items() if is_switch(value) and not value}:
        _, usage, _ = _native.call([command, "--help"], [], Log())
        known = {name.replace("-", "_") for name in re.findall(r"--([a-z][a-z-]*)", usage)}
        for name in sorted(off - known):
            advice = f": write `no_{name}=True`" if f"no_{name}" in known else ""
            raise InputError(f"`{command}` has no keyword `{name}`{advice}")


def flags(name: str, value: Any, files: list[tuple[str, bytes]]) -> list[str]:
    """A keyword as flags. A list repeats the flag, and a tuple is one value with `:` between its parts."""
    flag = "--" + name.replace("_", "-")
    if is_switch(value):
        return [flag] if value else []
    if isinstance(value, Answer):
        files.append((f"the answer for {name}", value.to_json().encode()))
        return [f"{flag}={files[-1][0]}"]
    if isinstance(value, os.PathLike):
        return [f"{flag}={os.fspath(value)}"]
    if isinstance(value, Mapping):
        return [f"{flag}={key}={cell(part)}" for key, part in value.items()]
    if name == "between" and not is_scalar(value):
        return [flag, *map(cell, value)]
    if isinstance(value, tuple):
        return [f"{flag}={':'.join(map(cell, value))}"]
    if is_scalar(value):
        return [f"{flag}={cell(value)}"]
    parts = [it if is_scalar(it) or isinstance(it, Mapping) else tuple(it) for it in value]
    return [it for part in parts for it in flags(name, part, files)]


def run(command: str, inputs: Iterable[Any], options: Mapping[str, Any]) -> Answer:
    refuse_unknown(command, options)
    names, files = gather(inputs, BARE.get(command, ()))
    given = [it for name, value in options.items() for it in flags(name, value, files)]
    log = Log()
    code, printed, solved = _native.call([command, *given, "--", *names], files, log)
    log.check(code)
    if solved is None:
        raise InputError(printed)
    return Answer(solved, log.notes)


def cutstock(*inputs: Any, **options: Any) -> Answer:
    """Cuts lengths from the least stock. Bare rows are `(length, quantity, label)`."""
    return run("cutstock", inputs, options)


def sheets(*inputs: Any, **options: Any) -> Answer:
    """Cuts rectangles from the fewest sheets. Bare rows are `(length, width, quantity, label)`."""
    return run("sheets", inputs, options)


def knapsack(*inputs: Any, **options: Any) -> Answer:
    """Packs the most value within a capacity. Bare rows are `(value, weight, copies)`."""
    return run("knapsack", inputs, options)


def maxflow(*inputs: Any, **options: Any) -> Answer:
    """Finds a maximum flow and its cut. Bare rows are `(from, to, capacity)`."""
    return run("maxflow", inputs, options)


def cuttree(*inputs: Any, **options: Any) -> Answer:
    """Builds a Gomory-Hu tree. Bare rows are `(from, to, capacity)`."""
    return run("cuttree", inputs, options)


def network(*inputs: Any, **options: Any) -> Answer:
    """Finds the cheapest capacities for required flows."""
    return run("network", inputs, options)


def locate(*inputs: Any, **options: Any) -> Answer:
    """Chooses which plants to open, and which customers each serves."""
    return run("locate", inputs, options)


def lotsize(*inputs: Any, **options: Any) -> Answer:
    """Plans the production of many products."""
    return run("lotsize", inputs, options)


def route(*inputs: Any, **options: Any) -> Answer:
    """Plans the routes of vehicles."""
    return run("route", inputs, options)


def solve(*inputs: Any, **options: Any) -> Answer:
    """Solves an MPS, LP or SMPS file. `Model.read` gives a model to work on."""
    return run("solve", inputs, options)


def verify(*inputs: Any, answer: Answer | str | os.PathLike[str]) -> dict[str, Any]:
    """Checks an answer against its inputs in exact arithmetic, and raises `InputError` if it is wrong."""
    command = answer.data["problem"] if isinstance(answer, Answer) else ""
    names, files = gather(inputs, BARE.get(command, ()))
    if isinstance(answer, Answer):
        files.append(("the answer", answer.to_json().encode()))
        answer = files[-1][0]
    log = Log()
    code, printed, _ = _native.call(
        ["verify", "--json", "--", *names, os.fspath(answer)], files, log
    )
    log.check(code)
    return dict(json.loads(printed))
