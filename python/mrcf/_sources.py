"""Where a graph comes from: how it reaches the program, and what its numbers mean to the caller."""

import json
import os
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import combinations, permutations, repeat
from pathlib import Path
from typing import Any

from . import _amounts, _network, _process, _writing
from ._command import Command, in_keywords, plain_arguments
from ._errors import InputError, suggestion
from ._network import Edges, Network
from ._reply import Reply

#: The options that decide what the vertices, edges and colours of a file are.
READING = {"from_", "sheet", "header", "decimal_mark", "encoding", "join_stops", "directed"}
READING |= {"colour_column", "source_column", "target_column", "missing_colour", "merge_repeats"}
#: A scale takes the cost of a radian, and the width of a set of points, at least this far.
RADIAN, WIDTH = 100, 10**6
METRES_IN_A_DEGREE = 111_000


@dataclass
class Scaling:
    """The caller's `scale` and `round`."""

    scale: int | None
    rounds: bool

    def choose(self, command: Command, weights: list[float], least: int = 1) -> int:
        if self.scale:
            return self.scale
        if isinstance(per_radian := command.values.get("turn_cost"), int | float):
            least = max(least, _amounts.power_to_reach(per_radian, RADIAN))
        return _amounts.choose_scale(weights + [value for value, _ in command.amounts()], least)


class Source(ABC):
    is_walk = False

    @property
    @abstractmethod
    def network(self) -> Network:
        """The whole graph, for functions over it."""

    @abstractmethod
    def prepare(self, folder: Path, command: Command, scaling: Scaling) -> tuple[list[str], int]:
        """Writes the files, and returns the arguments that ask the question, and the scale."""

    @abstractmethod
    def chosen(self, reply: Reply) -> Edges:
        """The edges of an answer."""

    @property
    def sketch(self) -> Network:
        """What a picture shows."""
        return self.network

    @cached_property
    def labels(self) -> dict[Any, str]:
        nodes = self.sketch.nodes
        return dict(zip(nodes, map(str, range(1, len(nodes) + 1)), strict=True))

    def has(self, node: Any) -> bool:
        try:
            return node in self.labels
        except TypeError:
            return False

    def vertex(self, node: Any, what: str) -> str:
        """What the program calls a node. `what` names the option in an error."""
        if not self.has(node):
            raise InputError(f"{what}: there is no node {node!r}{suggestion(node, self.labels)}")
        return self.labels[node]

    def colour(self, colour: Any) -> str:
        """What the program calls a colour, or nothing if no edge has it."""
        return ""

    def nodes_by_number(self, reply: Reply) -> Callable[[int], Any]:
        return [None, *self.sketch.nodes].__getitem__


def open_source(graph: Any, options: dict[str, Any]) -> Source:
    """Takes the options that the source follows by itself."""
    is_walk = any(options.get(keyword) for keyword in ("walk", "cover"))
    is_walk |= "cover_column" in options
    source: Source
    if isinstance(graph, str | os.PathLike):
        source = File(graph, options)
    elif hasattr(graph, "is_multigraph"):
        source = Graph(_network.from_graph(graph, options), options, is_walk)
    elif hasattr(graph, "columns") and not _is_table_of_points(graph, options):
        source = Graph(_network.from_table(graph, options), options, is_walk)
    elif isinstance(graph, Iterable):
        source = Points(graph, options)
    else:
        raise TypeError(f"expected a graph, a table, points or a path, not {type(graph).__name__}")
    source.is_walk = is_walk
    return source


def _is_table_of_points(table: Any, options: dict[str, Any]) -> bool:
    has_ends = "source_column" in options or _network.named_pair(table, _network.END_NAMES)
    return not has_ends and bool(_network.named_pair(table, _network.AXES))


class Graph(Source):
    """A networkx graph or a table of edges. Its amounts are scaled before they are written."""

    def __init__(self, network: Network, options: dict[str, Any], is_walk: bool) -> None:
        self._network = network if is_walk else network.without_loops()
        self._merges = bool(options.get("merge_repeats"))
        self._is_map = bool(options.keys() & {"turn_cost", "u_turn_cost", "cover"})
        self._is_map &= bool(network.places) or "geometry" in network.edges.columns
        self._is_map |= "task" in network.edges.columns
        self._colours = _writing.numbering(self._network.colours)

    @property
    def network(self) -> Network:
        return self._network

    def colour(self, colour: Any) -> str:
        return self._colours.get(colour, "")

    def prepare(self, folder: Path, command: Command, scaling: Scaling) -> tuple[list[str], int]:
        edges = self.network.edges
        weights = edges.columns.get("weight", [])
        command.values.setdefault("change_cost", 1)
        scale = scaling.choose(command, weights)
        if scaling.scale and not scaling.rounds:
            self._refuse_fractions(command, scale)
        if isinstance(per_radian := command.values.get("turn_cost"), int | float):
            command.values["turn_cost"] = repr(per_radian * scale)
        write = _writing.node_link if self._is_map else _writing.instance
        whole = _amounts.scaled(weights, scale) if weights else repeat(0)
        arguments = write(folder / "graph", self.network, self.labels, self._colours, whole)
        return arguments + command.write(folder, lambda value: str(round(value * scale))), scale

    def _refuse_fractions(self, command: Command, scale: int) -> None:
        edges, suspects = self.network.edges, list(command.amounts())
        if not _amounts.are_whole(weights := edges.columns.get("weight", []), scale):
            suspects += [(weight, partial(edges.describe, at)) for at, weight in enumerate(weights)]
        for value, describe in suspects:
            if not _amounts.are_whole([value], scale) and describe() != "turn_cost":
                advice = "leave scale out, or give round=True"
                raise InputError(f"{describe()}: {value} times {scale} is not whole; {advice}")

    def chosen(self, reply: Reply) -> Edges:
        places = self._merged(reply) if self._merges else [number - 1 for number in reply.numbers]
        return self.network.edges.select(places, ("key", "row", "colour", "geometry"))

    def _merged(self, reply: Reply) -> list[int]:
        """Merging changes the numbers. Each edge is the lightest with its ends and colour."""
        edges, way = self.network.edges, tuple if self.network.is_directed else frozenset
        colours, weights = (edges.columns.get(name) for name in ("colour", "weight"))
        between = defaultdict(list)
        for at, ends in enumerate(zip(edges.tails, edges.heads, strict=True)):
            between[way(int(self.labels[end]) for end in ends)].append(at)

        def misfit(edge: dict[str, Any], at: int) -> tuple[bool, float]:
            is_other = colours is not None and self.colour(colours[at]) != str(edge["colour"])
            return is_other, weights[at] if weights else 0

        return [min(between[way((e["u"], e["v"]))], key=partial(misfit, e)) for e in reply.edges]


class Imported(Source):
    """A file that the program reads and scales by itself."""

    def arguments(
        self, path: str, folder: Path, command: Command, scaling: Scaling, least: int = 1
    ) -> tuple[list[str], int]:
        scale = scaling.choose(command, [], least)
        is_exact = _amounts.are_whole((value for value, _ in command.amounts()), scale)
        arguments = [path, *command.write(folder, _decimal)]
        arguments += ["--round"] * (scaling.rounds or not (scaling.scale or is_exact))
        return arguments + [f"--scale={scale}"] * (scale > 1), scale

    def chosen(self, reply: Reply) -> Edges:
        node = self.nodes_by_number(reply)
        tails, heads = ([node(edge[end]) for edge in reply.edges] for end in "uv")
        colours = [edge["colour_name"] or edge["colour"] for edge in reply.edges]
        return Edges(tails, heads, {"colour": colours})


def _decimal(value: float) -> str:
    """Without a float's noise."""
    return str(value) if isinstance(value, int) else f"{value:.14g}"


class Points(Imported):
    """Every two are joined. Nodes are an array's places, a dict's keys or a table's index."""

    def __init__(self, points: Any, options: dict[str, Any]) -> None:
        self._is_directed, crs = bool(options.get("directed")), None
        if unused := options.keys() & {"colour", "weight", "positions", "cover_column"}:
            raise InputError(f"{min(unused)} does not apply to points")
        if hasattr(points, "columns") and (axes := _network.named_pair(points, _network.AXES)):
            if not points.index.is_unique:
                raise InputError("the index of a table of points must tell them apart")
            crs = _network.DEGREES if _network.is_geographic(axes) else None
            points = dict(zip(points.index, points[list(axes)].values.tolist(), strict=True))
        given = points.items() if isinstance(points, Mapping) else enumerate(points)
        places = {node: _network.position(place, f"point {node!r}") for node, place in given}
        if not places:
            raise InputError("there are no points")
        self._sketch = Network(list(places), Edges([], []), self._is_directed, places, crs)

    @property
    def sketch(self) -> Network:
        return self._sketch

    @property
    def network(self) -> Network:
        pairs = list((permutations if self._is_directed else combinations)(self.sketch.nodes, 2))
        return replace(self.sketch, edges=Edges([u for u, _ in pairs], [v for _, v in pairs]))

    def prepare(self, folder: Path, command: Command, scaling: Scaling) -> tuple[list[str], int]:
        places, is_globe = self.sketch.places.values(), bool(self.sketch.crs)
        rows = (f"{number},{x!r},{y!r}\n" for number, (x, y) in enumerate(places, 1))
        (folder / "graph").write_text(
            ("name,lon,lat\n" if is_globe else "name,x,y\n") + "".join(rows)
        )
        width = max(max(axis) - min(axis) for axis in zip(*places, strict=True))
        least = _amounts.power_to_reach(width * (METRES_IN_A_DEGREE if is_globe else 1), WIDTH)
        arguments, scale = self.arguments(str(folder / "graph"), folder, command, scaling, least)
        return [*arguments, "--from=points", "--decimal-mark=point"], scale


class File(Imported):
    """Nodes and colours are the file's names, or numbers where it has none."""

    def __init__(self, path: str | os.PathLike[str], options: dict[str, Any]) -> None:
        self.path = os.fspath(path)
        os.stat(self.path)
        if self.path.startswith("-"):
            self.path = os.path.join(os.curdir, self.path)
        self._absolute = os.path.abspath(self.path)
        for keyword in ("colour", "weight", "cover_column"):
            if callable(options.get(keyword)):
                raise InputError(f"{keyword} must be a name if the graph is a file")
        options |= {f"{k}_column": options.pop(k) for k in ("colour", "weight") if k in options}
        self._places = options.get("positions")
        reading = {keyword: options[keyword] for keyword in READING & options.keys()}
        if isinstance(self._places, str | os.PathLike):
            reading["positions"] = os.path.abspath(self._places)
        self._reading = [word for item in reading.items() for word in plain_arguments(*item)]

    @cached_property
    def network(self) -> Network:
        arguments = ["convert", self._absolute, "--to=json", "--no-weights", "-q", *self._reading]
        run = _process.run("mrcf", arguments)
        if run.status:
            raise InputError(in_keywords(run.fault("mrcf")))
        document = json.loads(run.output)
        names = dict(document["graph"]["mrcf"]["colour_names"])
        nodes = [node.get("name", node["id"]) for node in document["nodes"]]
        links = document["edges"]
        tails, heads = ([nodes[link[end] - 1] for link in links] for end in ("source", "target"))
        colours = [names.get(link["colour"], link["colour"]) for link in links]
        placed = (node for node in document["nodes"] if "x" in node)
        places = {nodes[node["id"] - 1]: (node["x"], node["y"]) for node in placed}
        network = Network(
            nodes, Edges(tails, heads, {"colour": colours}), document["directed"], places
        )
        if isinstance(self._places, Mapping):
            network.move_to(self._places)
        return network

    def has(self, node: Any) -> bool:
        return isinstance(node, str | int)

    def vertex(self, node: Any, what: str) -> str:
        return str(node)

    def colour(self, colour: Any) -> str:
        return str(colour)

    def prepare(self, folder: Path, command: Command, scaling: Scaling) -> tuple[list[str], int]:
        return self.arguments(self.path, folder, command, scaling)

    def nodes_by_number(self, reply: Reply) -> Callable[[int], Any]:
        names = {
            edge[end]: edge[f"{end}_name"] or edge[end] for edge in reply.edges for end in "uv"
        }
        return lambda number: names[number] if names else self.network.nodes[number - 1]
