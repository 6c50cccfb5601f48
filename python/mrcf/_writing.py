"""A network as a file for the program. Vertices and colours go by number, whatever they are."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterable
from itertools import repeat
from pathlib import Path
from typing import Any

from ._network import Network


def numbering(values: Iterable[Any]) -> dict[Any, str]:
    return {value: str(number) for number, value in enumerate(values, 1)}


def instance(
    path: Path, network: Network, nodes: dict[Any, str], colours: dict[Any, str], weights: Any
) -> list[str]:
    """Writes `.mrcf`, which is quickest on both sides, and returns the arguments that read it."""
    edges, kind = network.edges, "a" if network.is_directed else "e"
    rows = zip(edges.tails, edges.heads, _colours(network, colours), weights, strict=False)
    with open(path, "w", encoding="ascii") as file:
        file.write(f"p mrcf {len(nodes)} {len(edges.tails)} {len(colours) or 1} 2\n")
        if network.is_directed and not edges.tails:
            # Only such a degree makes a file without edges directed. No arc can meet it.
            file.write("f * 2 in\n")
        if network.has_loops:
            file.write("g walk\n")
        file.write("".join([f"{kind} {nodes[u]} {nodes[v]} {c} {w}\n" for u, v, c, w in rows]))
        file.writelines(f"l {nodes[node]} {x!r} {y!r}\n" for node, (x, y) in network.places.items())
    return [str(path)]


def node_link(
    path: Path, network: Network, nodes: dict[Any, str], colours: dict[Any, str], weights: Any
) -> list[str]:
    """Writes node-link JSON, from which the program also takes a `crs`, geometry and tasks."""
    edges = network.edges
    rows = zip(edges.tails, edges.heads, _colours(network, colours), weights, strict=False)
    links = [dict(source=nodes[u], target=nodes[v], colour=c, weight=w) for u, v, c, w in rows]
    arguments = [str(path), "--from=json", *["--directed"] * network.is_directed]
    for link, line in zip(links, edges.columns.get("geometry", ()), strict=False):
        link["geometry"] = line if line is None else str(line)
    if tasks := edges.columns.get("task"):
        numbers = numbering(dict.fromkeys(task for task in tasks if task not in (None, "")))
        for link, task in zip(links, tasks, strict=True):
            link["task"] = numbers.get(task)
        arguments.append("--cover-column=task")
    places = network.places
    document = {
        "directed": network.is_directed,
        "graph": {"crs": network.crs} if network.crs else {},
        "nodes": [dict(zip("xy", places.get(n, ()), strict=False), id=nodes[n]) for n in nodes],
        "edges": links,
    }
    path.write_text(json.dumps(document), encoding="ascii")
    return arguments


def _colours(network: Network, colours: dict[Any, str]) -> Iterable[str]:
    return map(colours.__getitem__, network.edges.columns["colour"]) if colours else repeat("1")


def add_names(path: Path, network: Network, has_own_colours: bool) -> None:
    """Names the vertices and colours of a saved instance, which leaves its question as it is."""
    lines = [line for line in path.read_bytes().splitlines() if not line.startswith((b"v ", b"x "))]
    for kind, values in (("v", network.nodes), ("x", network.colours * has_own_colours)):
        names = (" ".join(str(value).split()) or repr(value) for value in values)
        lines += (f"{kind} {i} {name}".encode(errors="replace") for i, name in enumerate(names, 1))
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".mrcf-") as folder:
        Path(folder, "named").write_bytes(b"\n".join([*lines, b""]))
        shutil.copymode(path, Path(folder, "named"))
        os.replace(Path(folder, "named"), path)
