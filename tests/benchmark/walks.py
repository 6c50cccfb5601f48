#!/usr/bin/env python3
"""Benchmark walks in generated towns, beside HiGHS and CP-SAT, each on one thread.

    python3 tests/benchmark/walks.py --limit 30

HiGHS gets a circulation on the turns, and is run again with cuts while that falls into pieces.
CP-SAT gets a circuit through one arc of each stop, joined by cheapest ways, and so only the stops.
Our time is that of the whole process. Exits with 1 if two solvers contradict each other.
"""

import argparse
import heapq
import json
import math
import random
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

Arc = tuple[int, int]
# A lower bound, the cost of the best walk, and the seconds.
Result = tuple[float, float, float]

# The side of the town, and the number of its stops or what is to be covered.
CASES = ["30 10", "30 25", "30 60", "15 edges", "40 edges", "15 streets", "30 streets"]


class Town:
    """A grid with gaps and one-way streets, where going right, left and back cost ever more."""

    def __init__(self, case: str) -> None:
        size, what = case.split()
        side, draw = int(size), random.Random(case)
        self.length: dict[Arc, int] = {}
        for u in range(side * side):
            for v, line in ((u + 1, u // side), (u + side, u % side)):
                is_there = v < side * side and (v == u + side or v % side > 0)
                # Every second line is whole and two-way, so that no street is cut off.
                is_main = line % 2 == 0 or line == side - 1
                if is_there and (is_main or draw.random() < 0.7):
                    self.length[u, v] = self.length[v, u] = draw.randint(40, 200)
                    if is_main and 0 < line < side - 1 and line % 4 == 2:
                        del self.length[(u, v) if line % 8 == 2 else (v, u)]
        leaving = defaultdict(list)
        for arc in self.length:
            leaving[arc[0]].append(arc)
        compass = {1: 0, side: 1, -1: 2, -side: 3}
        self.turns = {
            (a, b): (0, 15, 200, 60)[(compass[b[1] - b[0]] - compass[a[1] - a[0]]) % 4]
            for a in self.length
            for b in leaving[a[1]]
        }
        self.has_stops = what.isdigit()
        if self.has_stops:
            stops = draw.sample(sorted(leaving), int(what))
            self.tasks = [{arc for arc in self.length if arc[1] == stop} for stop in stops]
        else:
            ways = [{a} if what == "edges" else {a, a[::-1]} for a in self.length]
            self.tasks = list({min(way): way & self.length.keys() for way in ways}.values())

    def text(self) -> str:
        number = {arc: index for index, arc in enumerate(self.length, 1)}
        lines = [f"p mrcf {max(map(max, number)) + 1} {len(number)} 1 2", "g walk"]
        lines += [f"a {u + 1} {v + 1} 1 {length}" for (u, v), length in self.length.items()]
        lines += [f"q {a[1] + 1} {number[a]} {number[b]} {c}" for (a, b), c in self.turns.items()]
        lines += ["s inf " + " ".join(f"e{number[arc]}" for arc in task) for task in self.tasks]
        return "\n".join(lines) + "\n"


def highs(town: Town, limit: float) -> Result:
    import highspy

    model = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        model.setOptionValue(name, value)
    taken = {
        turn: model.addIntegral(obj=cost + town.length[turn[1]])
        for turn, cost in town.turns.items()
    }
    before, after = defaultdict(list), defaultdict(list)
    for (a, b), times in taken.items():
        after[a].append(times)
        before[b].append(times)
    for arc in town.length:
        model.addConstr(model.qsum(before[arc]) == model.qsum(after[arc]))
    for task in town.tasks:
        model.addConstr(model.qsum(times for arc in task for times in before[arc]) >= 1)
    bound = seconds = 0.0
    while seconds < limit:
        model.setOptionValue("time_limit", limit - seconds)
        start = time.perf_counter()
        model.run()
        seconds += time.perf_counter() - start
        info = model.getInfo()
        bound = max(bound, info.mip_dual_bound)
        if math.isinf(info.objective_function_value):
            break
        values = zip(taken, model.getSolution().col_value, strict=True)
        found = pieces([turn for turn, value in values if value > 0.5])
        if any(all(task & piece for task in town.tasks) for piece in found):
            return bound, round(info.objective_function_value), seconds
        used = set().union(*found)
        for piece in found:
            # A walk that has an arc in the set must leave it, to serve a task that lies outside.
            held = [task for task in town.tasks if task & used <= piece]
            inside = piece.union(*held)
            if held and any(not task & inside for task in town.tasks):
                exits = [
                    times for (a, b), times in taken.items() if a in inside and b not in inside
                ]
                model.addConstr(model.qsum(exits) >= 1)
    return bound, math.inf, seconds


def pieces(turns: list[tuple[Arc, Arc]]) -> list[set[Arc]]:
    onward, found, seen = defaultdict(list), [], set()
    for a, b in turns:
        onward[a].append(b)
    for first in onward:
        piece, waiting = set(), [first]
        while waiting:
            if (arc := waiting.pop()) not in seen:
                seen.add(arc)
                piece.add(arc)
                waiting += onward[arc]
        found += [piece] if piece else []
    return found


def cpsat(town: Town, limit: float) -> Result:
    from ortools.sat.python import cp_model

    onward = defaultdict(list)
    for (a, b), cost in town.turns.items():
        onward[a].append((cost + town.length[b], b))
    model, circuit, objective = cp_model.CpModel(), [], []
    nodes = [(stop, arc) for stop, task in enumerate(town.tasks) for arc in sorted(task)]
    visits = defaultdict(list)
    for i, (stop, first) in enumerate(nodes):
        least, queue = {}, sorted(onward[first])
        while queue:
            cost, arc = heapq.heappop(queue)
            if arc not in least:
                least[arc] = cost
                for more, following in onward[arc]:
                    heapq.heappush(queue, (cost + more, following))
        circuit.append((i, i, model.new_bool_var("")))
        visits[stop].append(~circuit[-1][2])
        for j, (other, last) in enumerate(nodes):
            if other != stop and last in least:
                circuit.append((i, j, model.new_bool_var("")))
                objective.append(least[last] * circuit[-1][2])
    model.add_circuit(circuit)
    for choices in visits.values():
        model.add_exactly_one(choices)
    model.minimize(sum(objective))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    has_walk = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    best = solver.objective_value if has_walk else math.inf
    return solver.best_objective_bound, best, solver.wall_time


def ours(town: Town, limit: float, programs: Path) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        instance, proof = Path(folder, "town.mrcf"), Path(folder, "town.cert")
        instance.write_text(town.text())
        command = [
            f"{programs}/mrcf",
            "solve",
            str(instance),
            "--certificate",
            str(proof),
            "--threads",
            "1",
        ]
        start = time.perf_counter()
        subprocess.run([*command, "--time-limit", str(limit)], capture_output=True, check=False)
        seconds = time.perf_counter() - start
        words = subprocess.check_output([programs / "mrcf-verify", instance, proof]).split()
    return float(words[3]), math.inf if words[2] == b"BOUND" else float(words[-1]), seconds


def shown(result: Result | None) -> str:
    if result is None:
        return ""
    bound, cost, seconds = result
    if cost - bound < 1:
        return f"{seconds:.2f} s"
    return "no walk" if math.isinf(cost) else f"gap {100 * (cost - bound) / cost:.2f}%"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", default=CASES, help="such as '30 25' or '15 edges'")
    parser.add_argument("--limit", type=float, default=30, help="seconds for each run (30)")
    parser.add_argument("--bin", type=Path, default=Path("target/release"), help="has mrcf")
    # The two libraries cannot be loaded into one process.
    parser.add_argument("--peer", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.peer:
        solve = {"highs": highs, "cpsat": cpsat}[args.peer]
        print(json.dumps(solve(Town(args.cases[0]), args.limit)))
        return
    print("| Side, tasks | Arcs | Best cost | mrcf | HiGHS | CP-SAT |\n|---|--:|--:|--:|--:|--:|")
    for case in args.cases:
        town = Town(case)
        results: list[Result | None] = [ours(town, args.limit, args.bin.resolve()), None, None]
        for column, peer in enumerate(["highs", "cpsat"][: 1 + town.has_stops], 1):
            command = [sys.executable, __file__, case, "--peer", peer, "--limit", str(args.limit)]
            results[column] = tuple(json.loads(subprocess.check_output(command)))
        best = min(result[1] for result in results if result)
        if any(result[0] > best + 0.5 for result in results if result):
            sys.exit(f"{case}: a bound is above a cost: {results}")
        print(f"| {case} | {len(town.length)} | {best:.0f} | {' | '.join(map(shown, results))} |")


if __name__ == "__main__":
    main()
