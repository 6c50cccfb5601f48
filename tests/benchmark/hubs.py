#!/usr/bin/env python3
"""Prints a seeded airline network as CSV: hubs.py AIRPORTS AIRLINES SEED.

Airports lie in a square of 4,000 km, and the k-th has a share 1/k of the traffic. Each airline
flies from a few hubs, to large and near airports most often, and has a few routes that touch no
hub. So some airports have hundreds of links of many colours, while most have a handful.
"""

import math
import random
import sys

SIDE = 4000
# An airport this many km away is half as attractive as one next door.
REACH = 800
ROUTES_PER_AIRPORT = 6
DIRECT_SHARE = 0.15

Route = tuple[int, int, int]


def network(airports: int, airlines: int, seed: int) -> str:
    rng = random.Random(seed)
    places = [(rng.uniform(0, SIDE), rng.uniform(0, SIDE)) for _ in range(airports)]
    sizes = [1 / rank for rank in range(1, airports + 1)]

    def destinations(origin: int, count: int) -> list[int]:
        away = (math.dist(places[origin], place) for place in places)
        pull = [
            math.sqrt(size) / (1 + (km / REACH) ** 2) for size, km in zip(sizes, away, strict=True)
        ]
        return rng.choices(range(airports), pull, k=count)

    routes: set[Route] = set()

    def fly(a: int, b: int, airline: int) -> None:
        if a != b:
            routes.add((min(a, b), max(a, b), airline))

    shares = [1 / math.sqrt(rank) for rank in range(1, airlines + 1)]
    bases: list[tuple[int, int]] = []
    for airline, share in enumerate(shares):
        count = ROUTES_PER_AIRPORT * airports * share / sum(shares)
        hubs = rng.choices(range(airports), sizes, k=rng.randint(1, 4))
        bases += [(hub, airline) for hub in hubs]
        served = [
            (hub, to) for hub in hubs for to in destinations(hub, math.ceil(count / len(hubs)))
        ]
        for hub, to in served:
            fly(hub, to, airline)
            if rng.random() < DIRECT_SHARE:
                fly(to, rng.choice(served)[1], airline)
    # Every airport gets a link to the nearest hub, and every hub one to the largest airport.
    for airport, place in enumerate(places):
        fly(airport, *min(bases, key=lambda base: math.dist(place, places[base[0]])))
    for hub, airline in bases:
        fly(hub, 0, airline)
    rows = (
        f"{a + 1},{b + 1},line {airline + 1},{round(math.dist(places[a], places[b]))}\n"
        for a, b, airline in sorted(routes)
    )
    return "source,target,airline,km\n" + "".join(rows)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(network(*map(int, sys.argv[1:])), end="")
