"""The caller's graph or table, as plain columns with an entry for each edge."""

import dataclasses
import math
import operator
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, TypeAlias

from ._amounts import amounts
from ._errors import InputError, suggestion, warn

Edge: TypeAlias = tuple[Any, ...]
Place: TypeAlias = tuple[float, float]

COLOUR_NAMES = ("colour", "color", "line", "route", "mode", "airline", "carrier", "operator")
END_NAMES = [("source", "target"), ("from", "to"), ("u", "v"), ("origin", "destination")]
#: Names of coordinates, and whether they are degrees on the globe.
AXES = {("x", "y"): False, ("lon", "lat"): True, ("lng", "lat"): True}
AXES["longitude", "latitude"] = True
DEGREES = "epsg:4326"


@dataclass
class Edges:
    """Some edges in the caller's terms. `columns` has what is known beside their ends."""

    tails: list[Any]
    heads: list[Any]
    columns: dict[str, list[Any]] = field(default_factory=dict)

    def tuples(self) -> list[Edge]:
        keys = [self.columns["key"]] if "key" in self.columns else []
        return list(zip(self.tails, self.heads, *keys, strict=True))

    def select(self, places: Sequence[int], names: Collection[str] | None = None) -> "Edges":
        def pick(column: list[Any]) -> list[Any]:
            return list(map(column.__getitem__, places))

        wanted = (name for name in self.columns if names is None or name in names)
        columns = {name: pick(self.columns[name]) for name in wanted}
        return Edges(pick(self.tails), pick(self.heads), columns)

    def describe(self, place: int) -> str:
        edge = self.select([place])
        row = f" in row {edge.columns['row'][0]!r}" if "row" in edge.columns else ""
        return f"edge {edge.tuples()[0]!r}{row}"


@dataclass
class Network:
    """Its edges' columns are some of `key`, `row`, `colour`, `weight`, `task` and `geometry`."""

    nodes: list[Any]
    edges: Edges
    is_directed: bool
    places: dict[Any, Place] = field(default_factory=dict)
    #: The places' coordinate reference system, if it is known.
    crs: str | None = None

    @cached_property
    def colours(self) -> list[Any]:
        return list(dict.fromkeys(self.edges.columns.get("colour", ())))

    def move_to(self, places: Any) -> None:
        """Gives the nodes these places in a plane, where the edges are straight."""
        if not isinstance(places, Mapping):
            raise InputError("positions must be a dict from nodes to (x, y)")
        placed = filter(places.__contains__, self.nodes)
        self.places = {node: position(places[node], f"node {node!r}") for node in placed}
        self.edges.columns.pop("geometry", None)
        self.crs = None

    @cached_property
    def has_loops(self) -> bool:
        return any(map(operator.eq, self.edges.tails, self.edges.heads))

    def without_loops(self) -> "Network":
        if not self.has_loops:
            return self
        tails, heads = self.edges.tails, self.edges.heads
        kept = [place for place, tail in enumerate(tails) if tail != heads[place]]
        first = self.edges.describe(list(map(operator.eq, tails, heads)).index(True))
        warn(f"{len(tails) - len(kept)} loop(s) are dropped, such as {first}; only a walk uses one")
        return dataclasses.replace(self, edges=self.edges.select(kept))


@dataclass
class Attributes:
    """The attributes of a graph's edges, or the columns of a table."""

    names: Collection[Any]
    column: Callable[[Any], list[Any]]
    records: Callable[[], Iterable[Mapping[Any, Any]]]

    def read(self, asked: Any, option: str, edges: Edges) -> list[Any]:
        if callable(asked):
            return list(map(asked, edges.tails, edges.heads, self.records()))
        if not isinstance(asked, Hashable):
            raise InputError(f"{option} must be a name or a function, not {type(asked).__name__}")
        if asked not in self.names and edges.tails:
            hint = suggestion(asked, self.names) or f"; they have {sorted(map(str, self.names))}"
            raise InputError(f"{option}: the edges have no {asked!r}{hint}")
        return self.column(asked) if edges.tails else []


def from_graph(graph: Any, options: dict[str, Any]) -> Network:
    """Reads any of networkx's graphs, and takes the options that say how."""
    is_directed = options.pop("directed", graph.is_directed())
    if is_directed and not graph.is_directed():
        graph = graph.to_directed(as_view=True)
    edges, data = _edges_of(graph)
    names = set().union(*data)
    attributes = Attributes(names, lambda name: [one.get(name) for one in data], lambda: data)
    crs = graph.graph.get("crs")
    # OSMnx calls the weight `length`.
    _read_columns(edges, attributes, options, ["weight", "length"] if crs else ["weight"])
    network = Network(list(graph), edges, bool(is_directed), crs=crs and str(crs))
    asked = options.pop("positions", None)
    if isinstance(asked, str):
        places = {node: place for node, place in graph.nodes(data=asked) if place is not None}
        if not places:
            raise InputError(f"positions: no node has the attribute {asked!r}")
        asked = places
    if asked is None:
        network.places = _usual_places(graph, network)
    else:
        network.move_to(asked)
    return network


def _edges_of(graph: Any) -> tuple[Edges, list[Any]]:
    """What `graph.edges` lists, in half of its time and without a tuple for each edge."""
    tails, heads, data = [], [], []
    done, is_directed = set(), graph.is_directed()
    for tail, neighbours in graph.adjacency():
        for head, attributes in neighbours.items():
            if head not in done:
                tails.append(tail)
                heads.append(head)
                data.append(attributes)
        if not is_directed:
            done.add(tail)
    if not graph.is_multigraph():
        return Edges(tails, heads), data
    # So far each entry is a bundle of parallel edges, by their keys.
    keys = list(chain.from_iterable(data))
    edges = Edges(tails, heads)
    if len(keys) > len(data):
        edges = edges.select([at for at, bundle in enumerate(data) for _ in bundle])
    edges.columns["key"] = keys
    return edges, [attributes for bundle in data for attributes in bundle.values()]


def from_table(table: Any, options: dict[str, Any]) -> Network:
    """Reads a pandas table with a row for each edge, and takes the options that say how."""
    columns = {"row": table.index.tolist()}
    # OSMnx keeps an edge's ends and key in the index.
    if list(table.index.names) == ["u", "v", "key"]:
        table = table.reset_index()
        columns["key"] = table["key"].tolist()
    if not table.columns.is_unique:
        raise InputError(f"two columns are called {table.columns[table.columns.duplicated()][0]!r}")
    ends = _end_columns(list(table.columns), options)
    names = [name for name in table.columns if name not in ends]
    tails, heads = (table[name].tolist() for name in ends)
    edges = Edges(tails, heads, columns)
    for name in ends:
        if (gaps := table[name].isna()).any():
            raise InputError(f"{edges.describe(int(gaps.argmax()))} has nothing in {name!r}")

    def column(name: Any) -> list[Any]:
        return list(table[name].astype(object).where(table[name].notna(), None).tolist())

    crs = getattr(table, "crs", None) if "geometry" in names else None
    attributes = Attributes(names, column, lambda: table.to_dict("records"))
    _read_columns(edges, attributes, options, ["weight", "length"] if crs else ["weight"])
    nodes = list(dict.fromkeys(chain.from_iterable(zip(tails, heads, strict=True))))
    is_directed = bool(options.pop("directed", "key" in columns))
    network = Network(nodes, edges, is_directed, crs=crs and str(crs))
    if "positions" in options:
        network.move_to(options.pop("positions"))
    return network


def named_pair(names: Iterable[Any], pairs: Iterable[tuple[str, str]]) -> tuple[Any, Any] | None:
    """The first pair that is among the names, in any case."""
    known = {str(name).lower(): name for name in names}
    return next(((known[a], known[b]) for a, b in pairs if a in known and b in known), None)


def is_geographic(axes: tuple[Any, Any]) -> bool:
    return AXES[axes[0].lower(), axes[1].lower()]


def position(value: Any, what: str) -> Place:
    try:
        x, y = map(float, value)
    except (TypeError, ValueError):
        x = y = math.nan
    if not (math.isfinite(x) and math.isfinite(y)) or isinstance(value, str):
        raise InputError(f"{what} is at {value!r}, which is not two finite numbers")
    return x, y


def _end_columns(names: list[Any], options: dict[str, Any]) -> list[Any]:
    usual = named_pair(names, END_NAMES)
    keywords = ["source_column", "target_column"]
    if len(names) < 2:
        raise InputError("a table of edges needs two columns for their ends")
    if usual is None and not all(keyword in options for keyword in keywords):
        if any(keyword in options for keyword in keywords):
            raise InputError("give both source_column and target_column")
        warn(f"the ends are taken from {names[0]!r} and {names[1]!r}; see source_column")
    ends = [options.pop(key, name) for key, name in zip(keywords, usual or names, strict=False)]
    for keyword, name in zip(keywords, ends, strict=True):
        if name not in names:
            raise InputError(f"{keyword}: the table has no {name!r}{suggestion(name, names)}")
    return ends


def _read_columns(
    edges: Edges, attributes: Attributes, options: dict[str, Any], weight_names: list[str]
) -> None:
    def choose(option: str, usual: Sequence[str]) -> Any:
        known = {str(name).lower(): name for name in attributes.names}
        return options.pop(option, next((known[name] for name in usual if name in known), None))

    stand_in = options.pop("missing_colour", None)
    if (colour := choose("colour", COLOUR_NAMES)) is not None:
        colours = _labels(attributes.read(colour, "colour", edges), stand_in, edges)
        if stand_in is None and None in colours:
            edge = edges.describe(colours.index(None))
            raise InputError(f"{edge} has no colour; missing_colour gives such edges one")
        edges.columns["colour"] = colours
    elif options.keys() & {"costs", "change_cost"} and "random_colours" not in options:
        warn("the edges have no colours, so nothing ever changes; colour names their attribute")
    weight = choose("weight", weight_names)
    if not options.pop("no_weights", False) and weight is not None:
        weights = attributes.read(weight, "weight", edges)
        edges.columns["weight"] = amounts(weights, lambda at: f"the weight of {edges.describe(at)}")
    if (task := options.pop("cover_column", None)) is not None:
        edges.columns["task"] = _labels(attributes.read(task, "cover_column", edges), None, edges)
    if "geometry" in attributes.names:
        edges.columns["geometry"] = attributes.column("geometry")


def _labels(values: list[Any], stand_in: Hashable, edges: Edges) -> list[Any]:
    """Hashable values, with the stand-in for those that are missing."""
    try:
        distinct = set(values)
    except TypeError:
        # OSMnx gives a list to a street that it has made of several.
        values = [tuple(value) if isinstance(value, list) else value for value in values]
        for at, value in enumerate(values):
            if not isinstance(value, Hashable):
                raise InputError(f"{edges.describe(at)} has the unhashable {value!r}") from None
        distinct = set(values)
    missing = {value for value in distinct if _is_missing(value)}
    return [stand_in if value in missing else value for value in values] if missing else values


def _is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def _usual_places(graph: Any, network: Network) -> dict[Any, Any]:
    """From the attributes that the first node has. What is no place there is passed over."""
    first = graph.nodes[network.nodes[0]] if network.nodes else {}
    if axes := named_pair(first, AXES):
        network.crs = DEGREES if is_geographic(axes) else network.crs
        found = {node: [data.get(axis) for axis in axes] for node, data in graph.nodes(data=True)}
    else:
        found = dict(graph.nodes(data="pos")) if "pos" in first else {}
    places = {}
    for node, value in found.items():
        try:
            places[node] = position(value, "")
        except InputError:
            continue
    return places
