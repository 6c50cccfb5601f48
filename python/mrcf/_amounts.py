"""Costs, prices and weights. The programs count in whole numbers, so floats are scaled."""

import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, cast

from ._errors import InputError, warn

#: The programs' limit on any amount.
LARGEST = 2**62
#: A scale keeps any sum of the amounts this many times below that, as pairs of edges pay too.
ROOM = 100
#: A scale that makes amounts whole is looked for until their median reaches this.
EXACT = 10**10
#: Amounts that must be rounded get a scale that takes their median to this.
TYPICAL = 10**7
#: A relative error up to this is a float's noise, as in 0.1 + 0.2.
NOISE = 1e-13
SAMPLE = 1000


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real | Decimal)


def amount(value: Any, what: str, *, may_be_inf: bool = False) -> float:
    """The value as a plain int or float. `what` names it in an error."""
    if not is_number(value) or math.isnan(min(value, LARGEST)):
        raise InputError(f"{what} is {value!r}, which is not a number")
    if value < 0:
        raise InputError(f"{what} is {value}, which is negative")
    if value > LARGEST and not (may_be_inf and value == math.inf):
        raise InputError(f"{what} is {value}, which is too large")
    return int(value) if isinstance(value, numbers.Integral) else float(value)


def amounts(values: list[Any], what: Callable[[int], str]) -> list[float]:
    """As `amount` for each value, but quick for a million plain ones."""
    try:
        if set(map(type, values)) <= {int, float} and sum(values) < LARGEST and min(values) >= 0:
            return values
    except (OverflowError, ValueError):
        pass
    checked = []
    for place, value in enumerate(values):
        try:
            checked.append(amount(value, ""))
        except InputError as fault:
            raise InputError(f"{what(place)}{fault}") from None
    return checked


def are_whole(values: Iterable[float], scale: int) -> bool:
    products = (value * scale for value in set(values))
    return all(abs(math.remainder(product, 1)) <= NOISE * product for product in products)


def choose_scale(values: Sequence[float], least: int) -> int:
    """The least power of ten that makes all values whole, or else one that keeps enough digits."""
    if float not in set(map(type, values)):
        return least
    sample = sorted(filter(None, values[:: len(values) // SAMPLE + 1])) or [max(values) or 1]
    median, scales = sample[len(sample) // 2], [least]
    most = LARGEST / ROOM / len(values) / (max(values) or 1)
    while median * scales[-1] < EXACT and scales[-1] * 10 <= min(most, 1e99):
        scales.append(scales[-1] * 10)
    exact = (scale for scale in scales if are_whole(sample, scale) and are_whole(values, scale))
    enough = (scale for scale in scales if median * scale >= TYPICAL)
    if scale := next(exact, None) or next(enough, None):
        return scale
    warn(f"amounts are rounded to {1 / scales[-1]:g}, as {max(values):g} leaves no room for more")
    return scales[-1]


def power_to_reach(value: float, goal: float) -> int:
    """The least power of ten that takes a positive value to the goal, within 64 bits."""
    return next((10**k for k in range(18) if value * 10**k >= goal or not value), 10**18)


def scaled(values: Sequence[float], scale: int) -> Iterable[int]:
    if scale == 1 and float not in set(map(type, values)):
        return cast(Sequence[int], values)
    return [round(value * scale) for value in values]


def unscaled(whole: int, scale: int) -> float:
    return whole if scale == 1 else whole / scale
