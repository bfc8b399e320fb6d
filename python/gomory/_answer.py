"""The answer of a command."""

from __future__ import annotations

import html
import json
import os
import sys
from functools import cached_property
from typing import Any

from . import _native
from .errors import InputError

# Exit codes for bad input and bad usage.
FAILURES = (1, 2)


class Log:
    """What a command writes to standard error. Notes and errors are kept, and the rest is shown."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.errors: list[str] = []

    def write(self, text: str) -> int:
        if text.startswith("note: "):
            self.notes.append(text.removeprefix("note: ").strip())
        elif text.startswith("error: ") or self.errors:
            self.errors.append(text.removeprefix("error: "))
        else:
            sys.stderr.write(text)
        return len(text)

    def check(self, code: int) -> None:
        if code in FAILURES:
            message = "".join(self.errors).split("\n\nUsage:")[0].split("\n\nFor more")[0]
            raise InputError(message.strip())


class Answer:
    """What a command found. It prints as the command does, and draws itself in a notebook.

    `status`, `objective`, `bound` and `stopped_by` are as in `Result`. `notes` say what was passed
    over or assumed in reading.
    """

    def __init__(self, solved: _native.Solved, notes: list[str]) -> None:
        self._solved = solved
        self.status, self.objective, self.bound, self.stopped_by, self.seconds = solved.headline()
        self.notes = notes

    @cached_property
    def records(self) -> dict[str, list[dict[str, Any]]]:
        """Each table under its title, as a list of rows. The first is the plan."""
        tables = self._sheets.items()
        return {
            title: [dict(zip(headings, row, strict=True)) for row in rows]
            for title, (headings, rows) in tables
        }

    @cached_property
    def tables(self) -> dict[str, Any]:
        """Each table under its title, as a data frame of pandas. The first is the plan."""
        import pandas as pd

        tables = self._sheets.items()
        return {title: pd.DataFrame(rows, columns=headings) for title, (headings, rows) in tables}

    @property
    def plan(self) -> Any:
        """The first of the `tables`."""
        return next(iter(self.tables.values()))

    @cached_property
    def _sheets(self) -> dict[str, tuple[list[str], list[list[Any]]]]:
        sheets: dict[str, tuple[list[str], list[list[Any]]]] = {}
        for title, headings, rows in self._solved.tables():
            names: list[str] = []
            for heading in headings:
                names.append(unused(heading, names))
            sheets[unused(title, list(sheets))] = names, [list(map(plain, row)) for row in rows]
        return sheets

    @cached_property
    def data(self) -> dict[str, Any]:
        """The JSON answer, as dictionaries and lists."""
        return dict(json.loads(self.to_json()))

    def to_json(self) -> str:
        """What `--json` prints."""
        return self._solved.text("json")

    def to_csv(self) -> str:
        """The plan as CSV."""
        return self._solved.text("csv")

    def to_html(self) -> str:
        """A page with the tables and the pictures."""
        return self._solved.text("html")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Saves it in the form that the ending names, as `-o` does: .json, .csv, .xlsx, .html, ..."""
        log = Log()
        log.check(self._solved.save(path, log))

    def __str__(self) -> str:
        return self._solved.text("text")

    def __repr__(self) -> str:
        return f"Answer(status={self.status!r}, objective={self.objective}, bound={self.bound})"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles out of the notebook.
        style = "width:100%;height:40em;border:0;resize:vertical;background:white"
        return f'<iframe sandbox style="{style}" srcdoc="{html.escape(self.to_html())}"></iframe>'


def unused(name: str, used: list[str]) -> str:
    names = [name, *(f"{name} {number}" for number in range(2, len(used) + 2))]
    return next(it for it in names if it not in used)


def plain(cell: float | str) -> float | str | None:
    if isinstance(cell, str):
        return cell or None
    return int(cell) if cell.is_integer() and abs(cell) < 2**53 else cell
