"""Lists and data frames, as the files that the commands read."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from math import isnan
from numbers import Integral, Real
from typing import Any

from .errors import InputError


def cell(value: object) -> str:
    """A value as text that the readers take in one way only."""
    if type(value).__name__ in ("bool", "bool_"):
        return "yes" if value else "no"
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    number = float(value)
    # Beyond 15 digits lies what binary arithmetic added, as in 0.1 + 0.2.
    digits = 7 if getattr(value, "itemsize", 8) == 4 else 15
    if number.is_integer() and abs(number) < 2**63:
        return str(int(number))
    return "" if isnan(number) else f"{number:.{digits}g}"


def is_scalar(value: object) -> bool:
    return isinstance(value, str) or not isinstance(value, Iterable)


def rows_of(table: Any, headings: Sequence[str]) -> list[list[Any]]:
    """The header and the rows. `headings` name the cells of rows that come without any."""
    if hasattr(table, "to_frame"):
        table = table.to_frame()
    if hasattr(table, "itertuples"):
        index = table.index
        is_labelled = any(index.names) or index.dtype.kind not in "iu"
        header = [name or "" for name in index.names] * is_labelled + list(table.columns)
        labels = [list(it) if index.nlevels > 1 else [it] for it in index]
        cells = zip(*(table.iloc[:, place].array for place in range(table.shape[1])), strict=True)
        pairs = zip(labels, cells, strict=True)
        return [header, *(label * is_labelled + list(row) for label, row in pairs)]
    if hasattr(table, "iter_rows"):
        return [list(table.columns), *map(list, table.iter_rows())]
    if isinstance(table, Mapping):
        if len({len(column) for column in table.values()}) > 1:
            raise InputError("the columns of a table differ in length")
        return [list(table), *map(list, zip(*table.values(), strict=True))]
    if is_scalar(table):
        raise TypeError(f"expected a file's name, a data frame or a list of rows, found {table!r}")
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in table]
    if not rows:
        raise InputError("a table is empty")
    if all(isinstance(row, Mapping) for row in rows):
        header = list(dict.fromkeys(name for row in rows for name in row))
        return [header, *([row.get(name) for name in header] for row in rows)]
    rows = [[row] if is_scalar(row) else list(row) for row in rows]
    if all(isinstance(it, str) and not it[:1].isdigit() for it in rows[0]):
        return rows
    width = max(map(len, rows))
    if width > len(headings):
        raise InputError("these rows need headings: give them as a first row, or use dictionaries")
    return [list(headings[:width]), *rows]


def is_table(value: object) -> bool:
    """Whether a value of a dictionary is a table, and not a column."""
    if hasattr(value, "columns") or isinstance(value, Mapping):
        return True
    return isinstance(value, list | tuple) and bool(value) and not is_scalar(value[0])


def gather(
    inputs: Iterable[Any], headings: Sequence[str]
) -> tuple[list[str], list[tuple[str, bytes]]]:
    """The name of each input, and the content of those that are not on disk."""
    names: list[str] = []
    files: list[tuple[str, bytes]] = []
    settings: list[list[Any]] = []
    tables: list[tuple[str, Any]] = []
    for place, given in enumerate(inputs, 1):
        if isinstance(given, str | os.PathLike):
            names.append(os.fspath(given))
        elif isinstance(given, bytes) or hasattr(given, "read"):
            content = given if isinstance(given, bytes) else given.read()
            names.append(f"input {place}")
            files.append((names[-1], content.encode() if isinstance(content, str) else content))
        elif isinstance(given, Mapping) and all(
            is_scalar(it) or is_table(it) for it in given.values()
        ):
            settings += [[name, it] for name, it in given.items() if is_scalar(it)]
            tables += [(str(name), it) for name, it in given.items() if not is_scalar(it)]
        else:
            tables.append((f"input {place}", given))
    if settings and not tables:
        raise InputError("settings need a table beside them; with files, use the options")
    for name, table in tables:
        if name in names:
            raise InputError(f"two inputs are called `{name}`")
        text = io.StringIO()
        rows = [*settings, *[[]] * bool(settings), *rows_of(table, headings)]
        writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
        writer.writerows([cell(value) for value in row] for row in rows)
        names.append(name)
        files.append((name, text.getvalue().encode()))
        settings = []
    return names, files
