"""Solves a generated instance with a general solver: peer.py CP-SAT|HiGHS FILE SECONDS.

Prints [cost, bound, seconds] as JSON. The model shares no code with mrcf. It has a binary variable
for each edge, and for each way to meet a vertex, so its relaxation is exact at each vertex alone.
Where those ways are many, edges of one colour are taken together, and only their number is chosen.
"""

import json
import math
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations, combinations_with_replacement
from pathlib import Path

MOST_SUBSETS = 100

Terms = list[tuple[int, int]]
Cost = Callable[[int, int], int]


@dataclass
class Model:
    """Minimise over binary variables, edges first. A row is terms, least sum, greatest sum."""

    objective: list[int]
    rows: list[tuple[Terms, int, int]] = field(default_factory=list)

    def add_vertex(self, groups: list[tuple[int, list[int]]], r: int, cost: Cost) -> None:
        """Chooses how many edges to take from each group, which is a colour and its edges."""
        first = len(self.objective)
        users: list[Terms] = [[] for _ in groups]
        for choice in combinations_with_replacement(range(len(groups)), r):
            counts = Counter(choice)
            if all(count <= len(groups[group][1]) for group, count in counts.items()):
                for group, count in counts.items():
                    users[group].append((len(self.objective), count))
                pairs = combinations((groups[group][0] for group in choice), 2)
                self.objective.append(sum(cost(a, b) for a, b in pairs))
        self.rows.append(([(way, 1) for way in range(first, len(self.objective))], 1, 1))
        for (_, edges), ways in zip(groups, users, strict=True):
            self.rows.append((ways + [(edge, -1) for edge in edges], 0, 0))
            if len(edges) > 1:
                self.rows += [([(way, 1) for way, _ in ways] + [(e, -1)], 0, 1) for e in edges]


def read_model(path: Path) -> Model:
    lines: dict[str, list[list[int]]] = defaultdict(list)
    for kind, *words in (line.split() for line in path.read_text().splitlines() if line):
        if kind not in "cpedt":
            sys.exit(f"{path}: the model does not cover `{kind}` lines")
        if kind != "c":
            lines[kind].append([int(word) for word in words if word != "mrcf"])
    [[vertices, _, _, r]] = lines["p"]
    [[same, different]] = lines["d"] or [[0, 1]]
    listed = {(min(a, b), max(a, b)): value for a, b, value in lines["t"]}

    def cost(a: int, b: int) -> int:
        return listed.get((min(a, b), max(a, b)), same if a == b else different)

    model = Model([sum(weight) for _, _, _, *weight in lines["e"]])
    edges_at: list[dict[int, list[int]]] = [defaultdict(list) for _ in range(vertices)]
    for edge, (u, v, colour, *_) in enumerate(lines["e"]):
        edges_at[u - 1][colour].append(edge)
        edges_at[v - 1][colour].append(edge)
    for by_colour in edges_at:
        singles = [(colour, [edge]) for colour, edges in by_colour.items() for edge in edges]
        few = math.comb(len(singles), r) <= MOST_SUBSETS
        model.add_vertex(singles if few else list(by_colour.items()), r, cost)
    return model


# Each solver is imported on use: OR-Tools carries its own HiGHS, which clashes with highspy's.
def cp_sat(model: Model, limit: float) -> tuple[float, float, float]:
    from ortools.sat.python import cp_model

    problem = cp_model.CpModel()
    variables = [problem.new_bool_var("") for _ in model.objective]
    for terms, least, most in model.rows:
        total = cp_model.LinearExpr.weighted_sum(
            [variables[column] for column, _ in terms], [factor for _, factor in terms]
        )
        problem.add_linear_constraint(total, least, most)
    problem.minimize(cp_model.LinearExpr.weighted_sum(variables, model.objective))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    # A single worker otherwise leaves the Boolean rows out of its relaxation.
    solver.parameters.linearization_level = 2
    start = time.perf_counter()
    status = solver.solve(problem)
    seconds = time.perf_counter() - start
    if status == cp_model.INFEASIBLE:
        return math.inf, math.inf, seconds
    if status == cp_model.MODEL_INVALID:
        sys.exit(problem.validate())
    cost = math.inf if status == cp_model.UNKNOWN else solver.objective_value
    return cost, solver.best_objective_bound, seconds


def highs(model: Model, limit: float) -> tuple[float, float, float]:
    import highspy

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("time_limit", limit)
    solver.setOptionValue("mip_rel_gap", 0.0)
    for cost in model.objective:
        solver.addBinary(obj=cost)
    for terms, least, most in model.rows:
        solver.addRow(least, most, len(terms), [t[0] for t in terms], [t[1] for t in terms])
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    status, info = solver.getModelStatus(), solver.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return math.inf, math.inf, seconds
    if status == highspy.HighsModelStatus.kOptimal:
        return info.objective_function_value, round(info.objective_function_value), seconds
    if status != highspy.HighsModelStatus.kTimeLimit:
        sys.exit(solver.modelStatusToString(status))
    return info.objective_function_value, info.mip_dual_bound, seconds


def main() -> None:
    name, path, limit = sys.argv[1:]
    solve = {"CP-SAT": cp_sat, "HiGHS": highs}[name]
    cost, bound, seconds = solve(read_model(Path(path)), float(limit))
    # Costs are integers and never negative; the margin allows for floating point.
    bound = bound if bound == math.inf else math.ceil(max(0.0, bound - 1e-3))
    print(json.dumps([cost if cost == math.inf else round(cost), bound, seconds]))


if __name__ == "__main__":
    main()
