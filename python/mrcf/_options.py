"""The keywords of `solve`: the long options of `mrcf solve`, with Python values."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypedDict

from ._answer import Answer, Progress

Path: TypeAlias = str | os.PathLike[str]
Cost: TypeAlias = float | Decimal | Fraction
#: The name of an attribute or column, or a function of an edge's ends and attributes.
Attribute: TypeAlias = str | int | Callable[[Any, Any, Any], Any]
#: A degree, some degrees, their prices, or text such as "0:15 2".
Rule: TypeAlias = int | str | Iterable[int | str] | Mapping[Any, Cost]
Rows: TypeAlias = Mapping[Any, Any] | Iterable[Sequence[Any]]


class FileOptions(TypedDict, total=False):
    """How a file is read. They are not for graphs and tables."""

    from_: str | None
    sheet: str | int | None
    header: Literal["yes", "no"] | bool | None
    decimal_mark: Literal["point", "comma"] | None
    encoding: str | None
    join_stops: float | None
    degrees_file: Path | None
    visit_file: Path | None


class Options(FileOptions, total=False):
    """Every keyword of `solve`. None is the same as leaving one out."""

    colour: Attribute | None
    color: Attribute | None
    weight: Attribute | None
    colour_column: Attribute | None
    weight_column: Attribute | None
    source_column: Hashable
    target_column: Hashable
    missing_colour: Hashable
    no_weights: bool | None
    directed: bool | None
    merge_repeats: bool | None
    random_colours: int | None
    colour_seed: int | None
    positions: Mapping[Any, Iterable[float]] | Path | None

    r: int | None
    degrees: Rule | Callable[[Any], Rule | None] | None
    degrees_at: Rows | Callable[[Any], Rule | None] | None
    connected: bool | None
    trip: Sequence[Any] | None
    visit: Hashable | Iterable[Any] | Callable[[Any], bool | Cost | None]
    visit_all: bool | None
    walk: bool | None
    cover: Literal["edges", "streets"] | None
    cover_column: Attribute | None
    skip_unreachable: bool | None
    budget: Cost | None

    change_cost: Cost | Rows | Callable[[Any, Any], Cost | None] | None
    same_cost: Cost | None
    costs: Rows | Callable[[Any, Any], Cost | None] | Path | None
    turns: Rows | Callable[[Any, Any, Any], Cost | None] | Path | None
    turn_cost: Cost | None
    u_turn_cost: Cost | None
    scale: int | None
    round: bool | None

    td: Any
    decomposer: str | None
    decomposer_time: float | None
    no_refine: bool | None
    method: Literal["auto", "dp", "search", "matching"] | None
    tables: Literal["auto", "dense", "sparse"] | None
    start: Answer | Path | None
    disable: str | Iterable[str] | None
    stats: bool | None
    time_limit: float | None
    work_limit: float | None
    memory_limit: int | str | None
    threads: int | None
    seed: int | None

    verify: bool | None
    save_instance: Path | None
    certificate: Path | None
    veripb: Path | None
    progress: bool | Callable[[Progress], object] | None
    verbose: bool | None
    quiet: bool | None
