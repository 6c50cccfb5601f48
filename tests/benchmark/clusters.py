#!/usr/bin/env python3
"""Prints seeded points in clusters as TSPLIB: clusters.py POINTS CLUSTERS SEED.

The clusters' centres lie in a square, and each point is normally distributed around one of them.
So every point's nearest neighbours are in its own cluster, and a cycle cover is far from a tour.
"""

import random
import sys

SIDE = 10_000
SPREAD = 250


def board(points: int, clusters: int, seed: int) -> str:
    rng = random.Random(seed)
    centres = [(rng.uniform(0, SIDE), rng.uniform(0, SIDE)) for _ in range(clusters)]
    rows = (
        f"{number} {rng.gauss(x, SPREAD):.0f} {rng.gauss(y, SPREAD):.0f}\n"
        for number, (x, y) in enumerate(rng.choices(centres, k=points), 1)
    )
    head = f"TYPE: TSP\nDIMENSION: {points}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    return head + "".join(rows) + "EOF\n"


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(board(*map(int, sys.argv[1:])), end="")
