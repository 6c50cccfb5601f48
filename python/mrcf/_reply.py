"""The program's JSON answer, as `formats/answer.md` describes it."""

import json
import re
from functools import cached_property
from itertools import chain
from typing import Any


class Reply:
    """Each part is parsed on demand, as a large answer has a hundred bytes for each edge."""

    def __init__(self, printed: bytes) -> None:
        self.printed = printed
        # A quote inside a name is escaped, so a key is never found there.
        head = json.loads(printed[: printed.index(b',"edges":')] + b"}")
        self.status: str = head["status"]
        self.cost: int | None = head["cost"]
        self.bound: int | None = self.cost if self.status == "OPTIMAL" else head["bound"]

    @cached_property
    def edges(self) -> list[dict[str, Any]]:
        return json.loads(self.printed)["edges"] or []

    @cached_property
    def routes(self) -> list[dict[str, Any]]:
        return json.loads(b"{" + self.printed[self.printed.rindex(b'"routes":') :])["routes"] or []

    @cached_property
    def numbers(self) -> list[int]:
        """Of the chosen edges, ascending."""
        if self.routes:
            return sorted(set(chain.from_iterable(route["edges"] for route in self.routes)))
        return list(map(int, re.findall(rb'\{"number":(\d+)', self.printed)))
