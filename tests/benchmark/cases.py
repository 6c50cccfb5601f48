"""The benchmark's instances, as arguments of `mrcf generate`."""

from typing import NamedTuple


class Case(NamedTuple):
    name: str
    kind: str
    arguments: str


PEERS = [
    Case("grid-8x100", "narrow", "grid 8 100"),
    Case("grid-8x1000", "narrow", "grid 8 1000"),
    Case("grid-12x100", "narrow", "grid 12 100"),
    Case("king-4x100-r3", "narrow", "king 4 100 -r 3"),
    Case("band-200-r4", "narrow", "band 200 4 -r 4"),
    Case("ktree-1000", "narrow", "ktree 1000 5 --keep 0.8"),
    Case("cubic-20000", "matching", "regular 20000 3"),
    Case("grid-16x64", "medium", "grid 16 64"),
    Case("king-6x50-r3", "medium", "king 6 50 -r 3"),
    Case("band-300", "medium", "band 300 8 --weights 0..9"),
    Case("ktree-300-r3", "medium", "ktree 300 8 --keep 0.7 -r 3"),
    Case("complete-14-r3", "wide", "complete 14 -r 3 --colours 12"),
    Case("complete-20", "wide", "complete 20 --colours 40"),
    Case("regular4-300", "wide", "regular 300 4"),
    Case("regular6-60-r3", "wide", "regular 60 6 -r 3"),
    Case("regular6-100", "wide", "regular 100 6 --colours 8"),
    Case("grid-24x24", "wide", "grid 24 24"),
    Case("grid-32x32", "wide", "grid 32 32"),
]

SCALING = [
    Case("grid-8x12500", "long", "grid 8 12500 --shuffle"),
    Case("grid-8x125000", "long", "grid 8 125000 --shuffle"),
    Case("wheel-10000", "hub", "wheel 10000 --colours 3"),
    Case("grid-8x100-q1000", "colours", "grid 8 100 --colours 1000"),
]
