"""A `.mrcf` file as the peers see it. This shares no code with mrcf, and trusts the file."""

import math
import sys
from collections import defaultdict
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

FORBIDDEN = math.inf
FULL_TURN = 1 << 52


class Edge(NamedTuple):
    tail: int
    head: int
    colour: int
    weight: int = 0


def amount(word: str) -> float:
    return FORBIDDEN if word == "inf" else int(word)


class Problem:
    """Vertices and colours keep the file's numbers, and edges count from 0."""

    def __init__(self, path: Path) -> None:
        lines: dict[str, list[list[str]]] = defaultdict(list)
        for kind, *words in filter(None, map(str.split, path.read_text().splitlines())):
            lines[kind].append(words)
        if unknown := set(lines) - set("cpeatdqfglvxrh"):
            sys.exit(f"{path}: the peers do not cover `{unknown.pop()}` lines")
        [[_, vertices, _, _, r]] = lines["p"]
        [[same, different]] = lines["d"] or [["0", "1"]]
        self.vertices = range(1, int(vertices) + 1)
        self.directed, self.connected = bool(lines["a"]), bool(lines["g"])
        self.edges = [Edge(*map(int, words)) for words in lines["e"] + lines["a"]]
        self.same, self.different = amount(same), amount(different)
        self.listed = {self.key(int(a), int(b)): amount(cost) for a, b, cost in lines["t"]}
        self.turns: dict[int, dict[tuple[int, int], float]] = defaultdict(dict)
        for vertex, e, f, cost in lines["q"]:
            self.turns[int(vertex)][self.key(int(e) - 1, int(f) - 1)] = amount(cost)
        [[self.units, self.shift]] = [map(int, words) for words in lines["r"] or [["0", "0"]]]
        self.headings: dict[tuple[int, int], int] = {}
        for number, at_tail, *at_head in (map(int, words) for words in lines["h"]):
            edge = self.edges[number - 1]
            self.headings[number - 1, edge.tail] = at_tail
            self.headings[number - 1, edge.head] = [*at_head, at_tail + FULL_TURN // 2][0]
        self.rules = {"*": {r: 0}}
        for target, *choices in lines["f"]:
            parts = (choice.partition(":") for choice in choices)
            self.rules[target] = {degree: int(price or 0) for degree, _, price in parts}

    def key(self, a: int, b: int) -> tuple[int, int]:
        return (a, b) if self.directed or a < b else (b, a)

    def rule(self, vertex: int) -> dict[str, int]:
        """The price of each degree, by its spelling."""
        return self.rules.get(str(vertex), self.rules["*"])

    def degrees(self, vertex: int) -> list[int]:
        return sorted({int(word) if word.isdigit() else 1 for word in self.rule(vertex)})

    @cached_property
    def edges_at(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {vertex: [] for vertex in self.vertices}
        for number, edge in enumerate(self.edges):
            found[edge.tail].append(number)
            found[edge.head].append(number)
        return found

    def enters(self, edge: int, vertex: int) -> bool:
        return self.directed and self.edges[edge].head == vertex

    def pair(self, vertex: int, e: int, f: int) -> float:
        if self.directed and self.enters(e, vertex) == self.enters(f, vertex):
            return FORBIDDEN
        e, f = (f, e) if self.enters(f, vertex) else self.key(e, f)
        a, b = self.edges[e].colour, self.edges[f].colour
        by_colour = self.listed.get(self.key(a, b), self.same if a == b else self.different)
        return self.turns[vertex].get((e, f), by_colour + self.bend(vertex, e, f))

    def bend(self, vertex: int, e: int, f: int) -> int:
        if (e, vertex) not in self.headings or (f, vertex) not in self.headings:
            return 0
        apart = (self.headings[e, vertex] - self.headings[f, vertex]) % FULL_TURN
        return (abs(apart - FULL_TURN // 2) * self.units + (1 << self.shift >> 1)) >> self.shift

    def has_turns(self, vertex: int) -> bool:
        return bool(self.headings or self.turns[vertex])

    @cached_property
    def is_tour(self) -> bool:
        return self.connected and all(self.degrees(vertex) == [2] for vertex in self.vertices)

    @cached_property
    def has_free_pairs(self) -> bool:
        """Whether only weights cost anything, and only directions forbid a pair."""
        has_changes = len({edge.colour for edge in self.edges}) > 1 and self.different
        has_turns = any(map(self.has_turns, self.vertices))
        has_prices = any(any(rule.values()) for rule in self.rules.values())
        return not (self.same or has_changes or self.listed or has_turns or has_prices)

    def price(self, vertex: int, edges: list[int]) -> float:
        degree = str(len(edges))
        if self.directed and len(edges) == 1:
            degree = "in" if self.enters(edges[0], vertex) else "out"
        return self.rule(vertex).get(degree, FORBIDDEN)
