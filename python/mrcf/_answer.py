"""What `solve` returns."""

import contextlib
import enum
import gc
import html
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ._network import Edge, Edges
from ._reply import Reply
from ._sources import Source

#: An answer shows so many routes, and so many nodes of each.
SHOWN_ROUTES, SHOWN_NODES = 10, 24


class Status(enum.StrEnum):
    """How far the question is settled."""

    OPTIMAL = "OPTIMAL"
    INFEASIBLE = "INFEASIBLE"
    #: Some solution is within the budget.
    YES = "YES"
    NO = "NO"
    #: The run was stopped, with a solution.
    FEASIBLE = "FEASIBLE"
    UNKNOWN = "UNKNOWN"


def _gap(cost: float | None, bound: float | None) -> float | None:
    return None if cost is None or bound is None else (cost - bound) / cost if cost else 0.0


@dataclass(frozen=True)
class Progress:
    """A better solution or bound, so many seconds into the run."""

    seconds: float
    cost: float | None
    bound: float

    @property
    def gap(self) -> float | None:
        """The share of the cost that is not proven."""
        return _gap(self.cost, self.bound)

    def __str__(self) -> str:
        if self.gap is None:
            return f"{self.seconds:.1f} s: bound {self.bound}"
        return f"{self.seconds:.1f} s: cost {self.cost}, bound {self.bound}, gap {self.gap:.2%}"


@dataclass(eq=False, repr=False, kw_only=True)
class Answer:
    """A solution if there is one, and what is proven of it, in the caller's own terms."""

    status: Status
    cost: float | None
    #: No solution costs less.
    bound: float | None
    #: The programs' whole numbers are the caller's amounts times this.
    scale: int
    #: Whether `mrcf-verify` has checked the status, the cost and the bound.
    verified: bool = False
    #: Why the run ended early, if it did.
    stopped: str | None = None
    #: What else the program had to say, such as why there is no solution.
    notes: list[str] = field(default_factory=list)
    #: The table of techniques, after `stats=True`.
    stats: str | None = None

    _source: Source
    _reply: Reply
    _trip: list[Any]
    _stops: list[Any]

    @cached_property
    def edges(self) -> list[Edge]:
        """Each chosen edge once, as `(u, v)` or `(u, v, key)`."""
        with _collector_paused():
            return self._chosen.tuples()

    @cached_property
    def routes(self) -> list[list[Any]]:
        """The nodes of each path, cycle or walk. One that is closed ends with its first node."""
        with _collector_paused():
            node = self._source.nodes_by_number(self._reply)
            return [list(map(node, vertices)) for vertices in self._along("vertices")]

    @property
    def gap(self) -> float | None:
        """The share of the cost that is not proven."""
        return _gap(self.cost, self.bound)

    @cached_property
    def route_edges(self) -> list[list[Edge]]:
        """The edges along each route, repeats included."""
        return [[self.edges[at] for at in route] for route in self._route_places()]

    @property
    def rows(self) -> list[Any]:
        """For a table, the index label of each of `edges`."""
        return self._chosen.columns.get("row", [])

    def plot(self, ax: Any = None, *, positions: Any = None, labels: bool | None = None) -> Any:
        """Draws the graph with the chosen edges in bold, and returns matplotlib's axes.

        `positions` is a dict from nodes to (x, y). By default they are the graph's own, or else a
        layout. `labels` shows the nodes' names, which by default only a small graph does.
        """
        from ._plot import plot

        return plot(self, ax, positions, labels)

    @cached_property
    def _chosen(self) -> Edges:
        return self._source.chosen(self._reply)

    def _along(self, key: str) -> list[list[int]]:
        """The numbers on each route. The program may print an undirected trip from its end."""
        routes = self._reply.routes
        if not self._trip:
            return [route[key] for route in routes]
        node, name = self._source.nodes_by_number(self._reply), self._source.vertex

        def is_start(vertex: int) -> bool:
            return name(node(vertex), "trip").casefold() == name(self._trip[0], "trip").casefold()

        ends = ((route["vertices"][0], route["vertices"][-1]) for route in routes)
        steps = (-1 if is_start(last) and not is_start(first) else 1 for first, last in ends)
        return [route[key][::step] for route, step in zip(routes, steps, strict=True)]

    def _route_places(self) -> list[list[int]]:
        place = {number: at for at, number in enumerate(self._reply.numbers)}
        return [[place[number] for number in route] for route in self._along("edges")]

    def _summary(self) -> str:
        facts = [self.status.value]
        facts += [f"cost {self.cost}"] * (self.cost is not None)
        facts += [f"bound {self.bound}"] * (self.bound not in (None, self.cost))
        facts += [f"gap {self.gap:.2%}"] if self.gap else []
        return ", ".join(facts + ["verified"] * self.verified)

    def _details(self) -> list[str]:
        lines = [_shortened(route, " - ") for route in self.routes[:SHOWN_ROUTES]]
        if len(self.routes) > SHOWN_ROUTES:
            lines.append(f"and {len(self.routes) - SHOWN_ROUTES} more routes")
        if self.edges and not self.routes:
            lines.append(f"{len(self.edges)} edges: {_shortened(self.edges, ', ')}")
        return lines + self.notes + [f"stopped: {self.stopped}"] * bool(self.stopped)

    def __repr__(self) -> str:
        return f"<mrcf.Answer: {self._summary()}, {len(self.edges)} edge(s)>"

    def __str__(self) -> str:
        return "\n".join([self._summary(), *self._details()])

    def _repr_html_(self) -> str:
        items = "".join(f"<li>{html.escape(line)}</li>" for line in self._details())
        return f"<div><strong>{html.escape(self._summary())}</strong><ul>{items}</ul></div>"


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """A large answer's many lists would have it search the caller's graph again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _shortened(items: list[Any], between: str) -> str:
    if len(items) > SHOWN_NODES:
        half = SHOWN_NODES // 2
        items = [*items[:half], f"({len(items) - 2 * half} more)", *items[-half:]]
    return between.join(map(str, items))
