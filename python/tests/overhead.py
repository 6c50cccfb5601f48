"""Prints the time that the package takes on a small graph and on a million edges."""

import statistics
import time
from functools import partial

import mrcf
import networkx as nx
from mrcf import _process


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def one_pass(graph):
    return [f"e {u} {v} {d['colour']} {d['weight']}\n" for u, v, d in graph.edges(data=True)]


def ladder(rungs, unit):
    graph = nx.ladder_graph(rungs)
    for number, (_, _, data) in enumerate(graph.edges(data=True)):
        data.update(colour=f"line {number % 5}", weight=number * 7919 % 100 * unit)
    return graph


def main():
    small = ladder(10, 1)
    for verify in (False, True):
        times = [seconds(lambda v=verify: mrcf.solve(small, verify=v)) for _ in range(50)]
        print(f"28 edges, verify={verify}: {statistics.median(times) * 1000:.1f} ms a call")

    run, inside = _process.run, []

    def timed_run(*arguments):
        start = time.perf_counter()
        result = run(*arguments)
        inside.append(time.perf_counter() - start)
        return result

    _process.run = timed_run
    for unit in (1, 0.01):
        large = ladder(333_334, unit)
        base = min(seconds(lambda g=large: one_pass(g)) for _ in range(2))
        start = time.perf_counter()
        answer = mrcf.solve(large)
        added = time.perf_counter() - start - inside[-1]
        edges, routes = (seconds(partial(getattr, answer, name)) for name in ("edges", "routes"))
        print(
            f"10^6 edges, {type(unit).__name__} weights: a pass takes {base:.2f} s, the program "
            f"{inside[-1]:.2f} s. In passes, the call adds {added / base:.2f}, and reading its "
            f"{len(answer.edges)} edges {edges / base:.2f} and then its routes {routes / base:.2f}"
        )


if __name__ == "__main__":
    main()
