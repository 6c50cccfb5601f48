"""Cases drawn from seeds, across shapes, degree rules and costs, so that no kind is left out."""

import random

from cases import Case

RULES = {
    "cycles": "",
    "tour": "--connected",
    "loops": "--degrees '0:40 2'",
    "one-loop": "--degrees '0:40 2' --connected",
    "paths": "--degrees '0:30 1:12 2'",
    "even": "--degrees '0:90 2:40 4'",
    "range": "--degrees '1:40 2:15 3'",
    "three": "--degrees 3",
    "four": "--degrees 4",
    "six": "--degrees 6",
}


def shape(chance: random.Random, vertices: int) -> str:
    """Arguments of `mrcf generate` for a graph whose vertices mostly have six edges or more."""
    width, few = chance.randint(5, 14), 2 * max(8, vertices // 16)
    return chance.choice(
        [
            f"king {width} {2 * max(3, vertices // width // 2)} --weights 0..9",
            f"band {vertices} {chance.randint(6, 8)} --weights 0..9",
            f"regular {vertices} {chance.choice((8, 12, 20))} --weights 0..20",
            f"ktree {vertices} {chance.randint(7, 10)}",
            f"points {vertices} --neighbours {chance.randint(7, 12)} --cost-range 2..20",
            f"points {few} --cost-range 10..60",
            f"complete {few} --weights 0..50",
        ]
    )


def draw(seed: int) -> Case:
    chance = random.Random(seed)
    graph = shape(chance, 2 * round(20 * 25 ** chance.random()))
    rule, colours = chance.choice(list(RULES)), chance.choice((2, 3, 5, 10))
    return Case(f"draw-{seed}", rule, f"{graph} --colours {colours}", RULES[rule])
