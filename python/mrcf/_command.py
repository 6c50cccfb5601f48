"""A command line and its tables, kept as parts until the scale of their amounts is known."""

import csv
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

#: Text, an amount in the caller's unit, or some of both to be joined.
Cell: TypeAlias = str | float | list[str | float]


def flag(keyword: str) -> str:
    return "-r" if keyword == "r" else "--" + keyword.rstrip("_").replace("_", "-")


def in_keywords(message: str) -> str:
    """A program's message with keywords in place of options."""

    def keyword(found: re.Match[str]) -> str:
        name = {"k": "budget", "from": "from_"}.get(found[1], found[1]).replace("-", "_")
        return name.removesuffix("_column") if name in ("colour_column", "weight_column") else name

    return re.sub(r"(?<![\w`/-])(?:--|-(?=[rk]\b))([a-z]+(?:-[a-z]+)*)(?: FILE)?", keyword, message)


def is_flag(value: object) -> bool:
    """Whether it is a truth value of Python or of numpy."""
    return type(value).__name__ in ("bool", "bool_")


def plain_arguments(keyword: str, value: Any) -> list[str]:
    """An option that names no node, colour or amount."""
    if keyword == "header" and isinstance(value, bool):
        value = "yes" if value else "no"
    if is_flag(value):
        return [flag(keyword)] if value else []
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    elif isinstance(value, Iterable) and not isinstance(value, str):
        return [argument for item in value for argument in plain_arguments(keyword, item)]
    return [f"{flag(keyword)}={value}"]


@dataclass
class Table:
    """A CSV file for an option."""

    #: The keyword that the caller used.
    keyword: str
    header: Sequence[str]
    rows: list[Sequence[Cell]] = field(default_factory=list)
    #: The caller's key for each row.
    keys: list[Any] = field(default_factory=list)
    #: Whether a function gave the rows, so that none can have been forgotten.
    is_computed: bool = False

    def add(self, key: Any, *cells: Cell) -> None:
        self.keys.append(key)
        self.rows.append(cells)

    def describe(self, row: int) -> str:
        return f"{self.keyword}[{self.keys[row]!r}]"


@dataclass
class Command:
    #: The arguments that need no scale.
    arguments: list[str] = field(default_factory=list)
    #: By keyword, as are the tables.
    values: dict[str, Cell] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    #: Other files that options name, by keyword.
    files: dict[str, bytes] = field(default_factory=dict)

    def amounts(self) -> Iterator[tuple[float, Callable[[], str]]]:
        """Each finite amount, with a function that says where the caller gave it."""
        for keyword, cell in self.values.items():
            yield from ((part, keyword.__str__) for part in _finite(cell))
        for table in self.tables.values():
            for row, cells in enumerate(table.rows):
                for part in _finite(cells[-1]):
                    yield part, partial(table.describe, row)

    def write(self, folder: Path, spell: Callable[[float], str]) -> list[str]:
        """Writes the files into the folder, each under its keyword, and returns all arguments."""

        def text(cell: Cell) -> str:
            if isinstance(cell, list):
                return "".join(map(text, cell))
            return cell if isinstance(cell, str) else "inf" if cell == math.inf else spell(cell)

        arguments = [f"{flag(keyword)}={text(cell)}" for keyword, cell in self.values.items()]
        tables = {keyword: table for keyword, table in self.tables.items() if table.rows}
        for keyword, table in tables.items():
            with open(folder / keyword, "w", encoding="utf-8", newline="") as file:
                rows = csv.writer(file, quoting=csv.QUOTE_ALL)
                rows.writerow(table.header)
                rows.writerows(map(text, row) for row in table.rows)
        for keyword, content in self.files.items():
            (folder / keyword).write_bytes(content)
        named = [f"{flag(keyword)}={folder / keyword}" for keyword in [*tables, *self.files]]
        return self.arguments + arguments + named


def _finite(cell: Cell) -> list[float]:
    parts = cell if isinstance(cell, list) else [cell]
    return [part for part in parts if not isinstance(part, str) and part != math.inf]
