"""Puts the program's messages into the caller's terms: own nodes, keywords and units."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from ._amounts import unscaled
from ._command import Command, in_keywords
from ._errors import warn
from ._sources import File, Source

#: Warnings of slips that only a file invites.
_FOR_FILES = ("--merge-repeats makes them one", "take the default costs")
_PLACE = re.compile(r"(\w+)(?::(\d+))?(?::\d+)?: ")
_NUMBERED = re.compile(
    r"(?:vertex )?`(\d+)`|vertex (\d+)|vertices (\d+) and (\d+)|edge (\d+)(?! \d)"
)


@dataclass
class Translator:
    source: Source
    command: Command
    #: The temporary folder, in which each file has the name of its keyword.
    folder: Path
    scale: int

    def __call__(self, message: str) -> str:
        prefix, file, where = f"{self.folder}{os.sep}", "", ""
        if message.startswith(prefix) and (place := _PLACE.match(message, len(prefix))):
            (file, line), message = place.groups(), message[place.end() :]
            if table := self.command.tables.get(file):
                is_row = line and 2 <= int(line) < len(table.rows) + 2
                where = f"{table.describe(int(line) - 2) if is_row else table.keyword}: "
            elif file != "graph":
                where = f"{file}: "
        message = in_keywords(message.replace(prefix, ""))
        message = re.sub(r"(costs? (?:only )?|but (?=\d+ earlier))(\d+)\b", self._amount, message)
        if not isinstance(self.source, File):
            message = _NUMBERED.sub(self._colour if file == "costs" else self._node, message)
        return where + message

    def warn(self, message: str) -> None:
        costs = self.command.tables.get("costs")
        if costs and costs.is_computed and message.startswith(str(self.folder / "costs")):
            return
        if isinstance(self.source, File) or not any(words in message for words in _FOR_FILES):
            warn(self(message))

    def _amount(self, found: re.Match[str]) -> str:
        return f"{found[1]}{unscaled(int(found[2]), self.scale)}"

    def _colour(self, found: re.Match[str]) -> str:
        colours = self.source.sketch.colours
        is_known = found[1] and 0 < int(found[1]) <= len(colours)
        return repr(colours[int(found[1]) - 1]) if is_known else found[0]

    def _node(self, found: re.Match[str]) -> str:
        network = self.source.sketch
        places = [int(number) - 1 for number in found.groups() if number]
        if found[5]:
            is_known = 0 <= places[0] < len(network.edges.tails)
            return network.edges.describe(places[0]) if is_known else found[0]
        if not all(0 <= place < len(network.nodes) for place in places):
            return found[0]
        kind = "nodes " if found[3] else "node " if found[0].startswith("vertex") else ""
        return kind + " and ".join(repr(network.nodes[place]) for place in places)
