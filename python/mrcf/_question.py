"""Turns the options that speak of the caller's nodes, colours and amounts into a command."""

import math
import os
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import product, repeat
from typing import Any

from ._amounts import amount, is_number
from ._answer import Answer
from ._command import Cell, Command, Table, is_flag, plain_arguments
from ._errors import InputError, warn
from ._network import Network, position
from ._sources import File, Source

DEGREE = re.compile(r"\d+|in|out")
#: The options that are one amount, and whether it may be infinite.
AMOUNTS = dict(budget=False, turn_cost=False, change_cost=True, same_cost=True, u_turn_cost=True)


def build(source: Source, options: dict[str, Any]) -> Command:
    command = Command()
    for keyword, value in options.items():
        if keyword in ("costs", "turns", "positions") and isinstance(value, str | os.PathLike):
            if not isinstance(source, File):
                raise InputError(f"{keyword} can be a path only if the graph is one too")
            command.arguments += plain_arguments(keyword, value)
        elif keyword == "costs" or keyword == "change_cost" and _is_collection(value):
            _add(command, "costs", _costs(source, keyword, value))
        elif keyword in AMOUNTS:
            command.values[keyword] = amount(value, keyword, may_be_inf=AMOUNTS[keyword])
        elif keyword == "turns":
            command.tables["turns"] = _turns(source, value)
        elif keyword == "degrees_at" or keyword == "degrees" and _is_by_node(source, value):
            _add(command, "degrees_file", _rules(source, keyword, value))
        elif keyword == "degrees":
            command.values["degrees"] = _rule(value, "degrees")
        elif keyword == "visit":
            command.tables["visit_file"] = stops = _stops(source, value)
            if not stops.rows and not options.keys() & {"trip", "cover", "visit_all"}:
                raise InputError("visit names no node")
        elif keyword == "trip":
            if isinstance(value, str) or not isinstance(value, Iterable) or len([*value]) != 2:
                raise InputError(f"trip must be two nodes, not {value!r}")
            command.arguments += ["--trip", *(source.vertex(end, "trip") for end in value)]
        elif keyword == "positions":
            command.tables["positions"] = _positions(source, value)
        elif keyword == "td" and not isinstance(value, str | os.PathLike):
            command.files["td"] = _decomposition(source.network, value).encode()
        elif keyword == "start" and not isinstance(value, str | os.PathLike):
            if not isinstance(value, Answer):
                raise InputError(f"start must be an answer or a path, not {type(value).__name__}")
            command.files["start"] = value._reply.printed
        elif keyword.endswith("_limit") and value == math.inf:
            continue
        else:
            command.arguments += plain_arguments(keyword, value)
    return command


def _is_collection(value: Any) -> bool:
    return callable(value) or isinstance(value, Iterable) and not isinstance(value, str)


def _is_by_node(source: Source, degrees: Any) -> bool:
    """Whether `degrees` gives each node a rule, and not each degree a price."""
    if not isinstance(degrees, Mapping):
        return callable(degrees)
    if not all(DEGREE.fullmatch(str(key)) and is_number(degrees[key]) for key in degrees):
        return all(map(source.has, degrees))
    if not isinstance(source, File) and len(degrees) > 2 and degrees.keys() == source.labels.keys():
        warn("degrees is read as {degree: price}; degrees_at takes {node: degree}")
    return False


def _add(command: Command, option: str, table: Table) -> None:
    if option in command.tables:
        raise InputError(f"{command.tables[option].keyword} and {table.keyword} are both tables")
    command.tables[option] = table


def _entries(keyword: str, given: Any, width: int) -> Iterator[tuple[tuple[Any, ...], Any]]:
    """The keys of `width` parts and the values, from a dict or from rows."""
    if not _is_collection(given):
        raise InputError(f"{keyword} must be a dict, a list or a function, not {given!r}")
    if hasattr(given, "itertuples"):
        given = given.itertuples(index=False, name=None)
    is_keyed = hasattr(given, "items")
    for entry in given.items() if is_keyed else given:
        row = entry[0] if is_keyed and width > 1 else entry
        parts = tuple(row) if _is_collection(row) else ()
        parts += (entry[1],) if is_keyed and width > 1 else ()
        # A turn without a cost is a ban.
        parts += (math.inf,) if keyword == "turns" and len(parts) == width and not is_keyed else ()
        if len(parts) != width + 1:
            raise InputError(f"{keyword}: expected {width} name(s) and a value, found {entry!r}")
        yield parts[:-1], parts[-1]


def _meetings(network: Network, name: str | None) -> Iterator[tuple[Any, Any, Any]]:
    """For each node, each edge in with each edge out: their values of a column, or other ends."""
    edges = network.edges
    entering: defaultdict[Any, dict[Any, None]] = defaultdict(dict)
    leaving: defaultdict[Any, dict[Any, None]] = defaultdict(dict)
    ways = [(edges.tails, edges.heads), (edges.heads, edges.tails)]
    for tails, heads in ways[: 1 if network.is_directed else 2]:
        for at, (tail, head) in enumerate(zip(tails, heads, strict=True)):
            entering[head][edges.columns[name][at] if name else tail] = None
            leaving[tail][edges.columns[name][at] if name else head] = None
    for node in network.nodes:
        yield from product(entering[node], [node], leaving[node])


def _costs(source: Source, keyword: str, given: Any) -> Table:
    table = Table(keyword, ["from", "to", "cost"], is_computed=callable(given))
    entries: Iterable[tuple[tuple[Any, ...], Any]]
    if hasattr(given, "columns") and set(given.columns) == set(given.index):
        given = given.to_dict("index")
    if callable(given):
        meetings = _meetings(source.network, "colour") if source.network.colours else ()
        entries = ((pair, given(*pair)) for pair in dict.fromkeys((a, b) for a, _, b in meetings))
    elif isinstance(given, Mapping) and all(isinstance(row, Mapping) for row in given.values()):
        entries = (((a, b), cost) for a, row in given.items() for b, cost in row.items())
    else:
        entries = _entries(keyword, given, 2)
    unused: dict[Any, None] = {}
    for pair, cost in entries:
        labels = [source.colour(colour) for colour in pair]
        unused |= {colour: None for colour, label in zip(pair, labels, strict=True) if not label}
        if cost is not None and all(labels):
            table.add(pair, *labels, amount(cost, f"{keyword}[{pair!r}]", may_be_inf=True))
    if unused:
        warn(f"{keyword}: no edge has the colour(s) {', '.join(map(repr, list(unused)[:5]))}")
    return table


def _turns(source: Source, given: Any) -> Table:
    table = Table("turns", ["from", "via", "to", "cost"])
    entries: Iterable[tuple[tuple[Any, ...], Any]]
    if callable(given):
        network = source.network
        may_go_back = source.is_walk or network.is_directed
        links = Counter(map(frozenset, zip(network.edges.tails, network.edges.heads, strict=True)))
        turns = _meetings(network, None)
        made = (t for t in turns if may_go_back or t[0] != t[2] or links[frozenset(t)] > 1)
        entries = ((turn, given(*turn)) for turn in made)
    else:
        entries = _entries("turns", given, 3)
    for turn, cost in entries:
        if cost is not None:
            what = f"turns[{turn!r}]"
            labels = [source.vertex(node, what) for node in turn]
            table.add(turn, *labels, amount(cost, what, may_be_inf=True))
    return table


def _rule(rule: Any, what: str) -> Cell:
    choices: list[tuple[Any, Any]]
    if isinstance(rule, str):
        words = (word.partition(":") for word in rule.split())
        choices = [(degree, _number(price or "0")) for degree, _, price in words]
    elif isinstance(rule, Mapping):
        choices = list(rule.items())
    else:
        choices = [(degree, 0) for degree in (rule if isinstance(rule, Iterable) else [rule])]
    parts: list[str | float] = []
    for degree, price in choices:
        if not DEGREE.fullmatch(str(degree)):
            raise InputError(f"{what}: {degree!r} is not a degree")
        price = amount(price, f"{what}: the price of degree {degree}", may_be_inf=True)
        parts += [f"{degree}:", price, " "] if price != math.inf else []
    if not parts:
        raise InputError(f"{what} allows no degree")
    return parts


def _number(text: str) -> float | str:
    try:
        return int(text) if text.isdigit() else float(text)
    except ValueError:
        return text


def _rules(source: Source, keyword: str, given: Any) -> Table:
    table = Table(keyword, ["vertex", "rule"])
    if callable(given):
        given = [(node, given(node)) for node in source.network.nodes]
    for (node,), rule in _entries(keyword, given, 1):
        if rule is not None:
            table.add(node, source.vertex(node, keyword), _rule(rule, f"{keyword}[{node!r}]"))
    return table


def _stops(source: Source, given: Any) -> Table:
    """Each stop has the price of leaving it out, which is infinite unless one is given."""
    table = Table("visit", ["name", "price"])
    if not _is_collection(given) or isinstance(given, Hashable) and source.has(given):
        given = [given]
    elif callable(given) and not isinstance(given, Iterable):
        prices = ((node, given(node)) for node in source.network.nodes)
        given = {node: price for node, price in prices if price is not None}
    for node, price in given.items() if isinstance(given, Mapping) else zip(given, repeat(None)):
        if is_flag(price) and not price:
            continue
        price = math.inf if price is None or is_flag(price) else price
        price = amount(price, f"visit[{node!r}]", may_be_inf=True)
        table.add(node, source.vertex(node, "visit"), price)
    return table


def _positions(source: Source, given: Any) -> Table:
    table = Table("positions", ["name", "x", "y"])
    for (node,), place in _entries("positions", given, 1):
        x, y = position(place, f"node {node!r}")
        table.add(node, source.vertex(node, "positions"), repr(x), repr(y))
    return table


def _decomposition(network: Network, given: Any) -> str:
    """A `.td` file from a tree of bags, alone or after its width as networkx returns it."""
    tree = given[1] if isinstance(given, tuple) and len(given) == 2 else given
    if not hasattr(tree, "edges") or not all(isinstance(bag, Iterable) for bag in tree):
        raise InputError("td must be a networkx tree whose nodes are sets of the graph's nodes")
    numbers = {node: number for number, node in enumerate(network.nodes, 1)}
    bags = {bag: number for number, bag in enumerate(tree, 1)}
    if strangers := [node for bag in bags for node in bag if node not in numbers]:
        raise InputError(f"td: there is no node {strangers[0]!r}")
    lines = [f"s td {len(bags)} {max(map(len, bags), default=0)} {len(numbers)}"]
    lines += [f"b {bags[bag]} {' '.join(str(numbers[node]) for node in bag)}" for bag in bags]
    lines += [f"{bags[a]} {bags[b]}" for a, b in tree.edges()]
    return "\n".join(lines) + "\n"
