"""The benchmark's instances, and the solvers that each set of them is for."""

from typing import NamedTuple


class Case(NamedTuple):
    name: str
    kind: str
    # For `mrcf generate`, or after the word `hubs` or `clusters` for the script of that name.
    arguments: str
    # For `mrcf convert`, which the generated file then goes through.
    options: str = ""


LOOPS = "--no-weights --degrees '0:3 2' --change-cost 2"
KM_LOOPS = "--weight-column km --degrees '0:1500 2' --change-cost 500"
ANGLES = "--turn-cost 1000 --no-weights"
FLIGHT = "--weight-column km --change-cost 500 --trip"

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
    Case("loops-150", "hubs", "hubs 150 12", LOOPS),
    Case("loops-400", "hubs", "hubs 400 30", LOOPS),
    Case("km-loops-150", "hubs", "hubs 150 12", KM_LOOPS),
    Case("km-loops-400", "hubs", "hubs 400 30", KM_LOOPS),
    Case("complete-100", "dense", "complete 100 --colours 20"),
    Case("complete-200", "dense", "complete 200 --colours 20"),
    Case("points-50", "dense", "points 50 --colours 6 --cost-range 20..200"),
    Case("regular20-100-r6", "dense", "regular 100 20 -r 6"),
    Case("arcs-30", "turns", "arcs 30 --density 0.3 --turns 0..100"),
    Case("arcs-22-dense", "turns", "arcs 22 --density 0.7 --turns 0..100"),
    Case("arcs-40-banned", "turns", "arcs 40 --density 0.2 --turns 0..100 --forbid 0.3"),
    Case("reload-arcs-20", "turns", "arcs 20 --density 1 --colours 20"),
    Case("angle-cover-30", "turns", "points 30 --colours 1", ANGLES),
    Case("angle-20", "tours", "points 20 --colours 1 --connected", ANGLES),
    Case("angle-30", "tours", "points 30 --colours 1 --connected", ANGLES),
    Case("angle-distance-40", "tours", "points 40 --colours 1 --connected", "--turn-cost 100"),
    Case("tour-arcs-20", "tours", "arcs 20 --density 0.5 --turns 0..100 --connected"),
    Case("tour-regular4-100", "tours", "regular 100 4 --connected"),
    Case("tour-grid-6x40", "tours", "grid 6 40 --connected"),
]

TRIPS = [
    Case("trip-400", "trips", "hubs 400 30", f"{FLIGHT} 399 400"),
    Case("trip-3000", "trips", "hubs 3000 300", f"{FLIGHT} 2999 3000"),
    Case("trip-grid-300", "trips", "grid 300 300 --weights 1..9", "--trip 1 90000"),
    Case("trip-streets-100", "trips", "grid 100 100 --directed --weights 1..9", "--trip 1 10000"),
]


def stops(first: int, last: int, step: int) -> str:
    return " ".join(f"--visit {vertex}" for vertex in range(first, last + 1, step))


STREETS = "--weights 1..9 --cost-range 1..5"

ROUTES = [
    Case("clusters-100", "clusters", "clusters 100 5", "--connected"),
    Case("clusters-200", "clusters", "clusters 200 10", "--connected"),
    Case("clusters-1000", "clusters", "clusters 1000 20", "--connected"),
    Case("uniform-1000", "points", "points 1000 --colours 1 --connected"),
    Case("drill-60", "drills", "clusters 60 4", "--connected --turn-cost 100"),
    Case("stops-grid-5", "stops", f"grid 15 15 {STREETS}", stops(17, 209, 48)),
    Case("stops-grid-12", "stops", f"grid 30 30 {STREETS}", stops(33, 869, 76)),
    Case("stops-flight-4", "stops", "hubs 400 30", f"{FLIGHT} 399 400 {stops(20, 80, 20)}"),
]

LARGE = [
    Case("grid-60x60", "large", "grid 60 60"),
    Case("grid-100x100", "large", "grid 100 100"),
    Case("regular4-1000", "large", "regular 1000 4"),
    Case("points-1000", "large", "points 1000 --neighbours 8 --cost-range 5..50"),
    Case("km-loops-3000", "large", "hubs 3000 300", KM_LOOPS),
]

SCALING = [
    Case("grid-8x12500", "long", "grid 8 12500 --shuffle"),
    Case("grid-8x125000", "long", "grid 8 125000 --shuffle"),
    Case("wheel-10000", "hub", "wheel 10000 --colours 3"),
    Case("grid-8x100-q1000", "colours", "grid 8 100 --colours 1000"),
    Case("trip-grid-316", "trips", "grid 316 316 --weights 1..9", "--trip 1 99856"),
    Case("trip-grid-1000", "trips", "grid 1000 1000 --weights 1..9", "--trip 1 1000000"),
    Case("tour-grid-6x1000", "tours", "grid 6 1000 --connected"),
    Case("tour-grid-6x10000", "tours", "grid 6 10000 --connected"),
]

MODES: dict[str, tuple[list[Case], list[str]]] = {
    "peers": (PEERS, ["CP-SAT", "HiGHS"]),
    "trips": (TRIPS, ["Dijkstra", "HiGHS"]),
    "routes": (ROUTES, ["CP-SAT", "LKH"]),
    "large": (LARGE, ["CP-SAT", "HiGHS"]),
    "scaling": (SCALING, []),
    "sweep": ([], ["CP-SAT", "HiGHS"]),
}
