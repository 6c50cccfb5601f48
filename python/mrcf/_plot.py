"""Draws an answer with matplotlib."""

import importlib.util
import math
from collections.abc import Mapping
from itertools import chain, pairwise
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.collections import LineCollection

from ._answer import Answer
from ._network import Edges, Network, Place, position

#: Okabe and Ito's colours, which the colour-blind can tell apart too.
PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#f0e442"]
MOST_LABELS, MOST_ARROWS, MOST_LAID_OUT = 40, 40, 499
#: With more edges for each node, those that are not chosen would hide the answer.
DENSE = 5


def plot(answer: Answer, ax: Any, positions: Mapping[Any, Any] | None, labels: bool | None) -> Any:
    network = answer._source.sketch
    if positions is not None:
        places = {node: position(place, f"node {node!r}") for node, place in positions.items()}
    else:
        places = network.places or _ends_of_lines(network.edges) or _layout(network, answer)
    is_map = positions is None
    if ax is None:
        _, ax = plt.subplots(figsize=(8, 8), layout="constrained")
    if len(network.edges.tails) <= DENSE * len(network.nodes) or not answer.edges:
        backdrop = _lines(network.edges, places, is_map)
        ax.add_collection(LineCollection(backdrop, colors="0.82", linewidths=0.8, zorder=1))
    lines = _lines(answer._chosen, places, is_map)
    colours = answer._chosen.columns.get("colour") or [None] * len(lines)
    groups: dict[Any, list[list[Place]]] = {}
    for colour, line in zip(colours, lines, strict=True):
        groups.setdefault(colour, []).append(line)
    for number, (colour, group) in enumerate(groups.items()):
        style: dict[str, Any] = dict(colors=PALETTE[number % len(PALETTE)], capstyle="round")
        ax.add_collection(LineCollection(group, linewidths=2.6, label=_text(colour), **style))
    if 1 < len(groups) <= len(PALETTE):
        ax.legend(ax.collections[-len(groups) :], map(_text, groups), fontsize="small")
    if network.is_directed or answer._source.is_walk:
        _arrows(ax, answer, lines, places)
    _nodes(ax, answer, places, len(places) <= MOST_LABELS if labels is None else labels)
    ax.autoscale_view()
    ax.set_aspect(_aspect(network, places) if is_map else 1)
    ax.set_axis_off()
    ax.set_title(answer._summary(), pad=16)
    return ax


def _text(value: Any) -> str:
    """Dollar signs would start a formula."""
    return str(value).replace("$", r"\$")


def _lines(edges: Edges, places: Mapping[Any, Place], is_map: bool) -> list[Any]:
    shapes = edges.columns.get("geometry") if is_map else None
    lines = []
    for at, ends in enumerate(zip(edges.tails, edges.heads, strict=True)):
        line = _coordinates(shapes[at]) if shapes else []
        lines.append(line or [places.get(end, (math.nan, math.nan)) for end in ends])
    return lines


def _coordinates(shape: Any) -> list[Place]:
    is_line = getattr(shape, "geom_type", None) == "LineString"
    return [point[:2] for point in shape.coords] if is_line else []


def _ends_of_lines(edges: Edges) -> dict[Any, Place]:
    places = {}
    for at, shape in enumerate(edges.columns.get("geometry", ())):
        if line := _coordinates(shape):
            places[edges.tails[at]], places[edges.heads[at]] = line[0], line[-1]
    return places


def _layout(network: Network, answer: Answer) -> dict[Any, Place]:
    """By springs if networkx is there and the graph is small, else on a circle along the routes."""
    if 0 < len(network.nodes) <= MOST_LAID_OUT and importlib.util.find_spec("networkx"):
        networkx = importlib.import_module("networkx")
        graph = networkx.empty_graph(network.nodes)
        graph.add_edges_from(zip(network.edges.tails, network.edges.heads, strict=True))
        return {node: (x, y) for node, (x, y) in networkx.spring_layout(graph, seed=1).items()}
    order = dict.fromkeys(chain(*answer.routes, network.nodes))
    angles = {node: math.tau * number / len(order) for number, node in enumerate(order)}
    return {node: (math.cos(angle), math.sin(angle)) for node, angle in angles.items()}


def _arrows(ax: Any, answer: Answer, lines: list[Any], places: Mapping[Any, Place]) -> None:
    moves = [
        (lines[at], places.get(start))
        for nodes, route in zip(answer.routes, answer._route_places(), strict=True)
        for start, at in zip(nodes, route, strict=False)
    ]
    for line, start in moves[:: len(moves) // MOST_ARROWS + 1]:
        if start is None:
            continue
        if math.dist(line[-1], start) < math.dist(line[0], start):
            line = line[::-1]
        a, b = max(pairwise(line), key=lambda segment: math.dist(*segment))
        tail, tip = (
            [p + share * (q - p) for p, q in zip(a, b, strict=True)] for share in (0.55, 0.6)
        )
        head = dict(arrowstyle="-|>", color="0.15", shrinkA=0, shrinkB=0, lw=0, mutation_scale=14)
        ax.annotate("", tip, tail, arrowprops=head)


def _nodes(ax: Any, answer: Answer, places: Mapping[Any, Place], has_labels: bool) -> None:
    """Stops are numbered in the order in which the route first passes them."""
    if places and (has_labels or not answer._source.sketch.edges.tails):
        ax.scatter(*zip(*places.values(), strict=True), s=14, color="0.25", zorder=3)
    for node, place in places.items() if has_labels else ():
        ax.annotate(_text(node), place, (7, 7), textcoords="offset points", fontsize="small")
    stops = set(answer._trip + answer._stops) & places.keys()
    passed = list(dict.fromkeys(node for node in chain(*answer.routes) if node in stops))
    for node in stops.difference(passed):
        ax.scatter(*places[node], marker="x", color=PALETTE[1], zorder=4)
    for number, node in enumerate(passed, 1):
        if len(passed) > MOST_LABELS:
            ax.scatter(*places[node], s=14, color=PALETTE[1], zorder=4)
            continue
        ring = dict(boxstyle="circle,pad=0.25", facecolor="white", edgecolor="0.15")
        ax.text(*places[node], number, ha="center", va="center", fontsize=8, bbox=ring, zorder=5)


def _aspect(network: Network, places: Mapping[Any, Place]) -> float:
    """A degree of longitude shrinks towards the poles."""
    is_globe = network.crs and all(abs(x) <= 360 and abs(y) < 89 for x, y in places.values())
    if not (is_globe and places):
        return 1
    return 1 / math.cos(math.radians(sum(y for _, y in places.values()) / len(places)))
