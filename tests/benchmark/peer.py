"""Solves a generated instance with another method: peer.py CP-SAT|HiGHS|Dijkstra|LKH FILE SECONDS.

Prints [cost, bound, seconds] as JSON, or null if the method cannot state the instance. For one
route, CP-SAT gets its circuit constraint, and HiGHS is run again with a row against each short
cycle. Dijkstra is for trips. LKH is for tours that pay only for their edges, and proves no bound.
"""

import heapq
import itertools
import json
import math
import sys
import time
from collections import defaultdict
from pathlib import Path

from formulation import Model
from problem import FORBIDDEN, Problem

# The best cost, the bound and the seconds.
Outcome = tuple[float, float, float]


def path_ends(problem: Problem) -> list[int]:
    """The vertices that must have degree 1, with the start first."""
    ends = [vertex for vertex in problem.vertices if problem.degrees(vertex) == [1]]
    return sorted(ends, key=lambda vertex: "in" in problem.rule(vertex))


def is_route(problem: Problem) -> bool:
    """One cycle, or one path between given ends."""
    shapes = ([1], [2], [0, 2])
    is_shaped = all(problem.degrees(vertex) in shapes for vertex in problem.vertices)
    return is_shaped and len(path_ends(problem)) in (0, 2)


# Each solver is imported on use: OR-Tools carries its own HiGHS, which clashes with highspy's.
def cp_sat(problem: Problem, limit: float) -> Outcome:
    from ortools.sat.python import cp_model

    model, program = Model(problem), cp_model.CpModel()
    variables = [program.new_bool_var("") for _ in model.objective]
    for terms, least, most in model.rows:
        total = cp_model.LinearExpr.weighted_sum(
            [variables[column] for column, _ in terms], [factor for _, factor in terms]
        )
        program.add_linear_constraint(total, least, most)
    if problem.connected:
        arcs = []
        for (tail, head, _, _), chosen in zip(problem.edges, variables, strict=False):
            along = chosen
            if not problem.directed:
                along, against = program.new_bool_var(""), program.new_bool_var("")
                program.add(along + against == chosen)
                arcs.append((head - 1, tail - 1, against))
            arcs.append((tail - 1, head - 1, along))
        for vertex, edges in problem.edges_at.items():
            if 0 in problem.degrees(vertex):
                skipped = program.new_bool_var("")
                program.add(sum(variables[edge] for edge in edges) + 2 * skipped == 2)
                arcs.append((vertex - 1, vertex - 1, skipped))
        if ends := path_ends(problem):
            arcs.append((ends[1] - 1, ends[0] - 1, program.new_constant(1)))
        program.add_circuit(arcs)
    program.minimize(cp_model.LinearExpr.weighted_sum(variables, model.objective))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    # A single worker otherwise leaves the Boolean rows out of its relaxation.
    solver.parameters.linearization_level = 2
    start = time.perf_counter()
    status = solver.solve(program)
    seconds = time.perf_counter() - start
    if status == cp_model.INFEASIBLE:
        return math.inf, math.inf, seconds
    if status == cp_model.MODEL_INVALID:
        sys.exit(program.validate())
    cost = math.inf if status == cp_model.UNKNOWN else solver.objective_value
    return cost, max(0.0, solver.best_objective_bound), seconds


def short_cycles(problem: Problem, values: list[float]) -> list[set[int]]:
    """The vertices of each cycle, unless there is only one."""
    cycle_of = {vertex: {vertex} for vertex in problem.vertices}
    for edge, value in zip(problem.edges, values, strict=False):
        if value > 0.5:
            joined = cycle_of[edge.tail] | cycle_of[edge.head]
            cycle_of.update(dict.fromkeys(joined, joined))
    cycles = [cycle for vertex, cycle in cycle_of.items() if vertex == min(cycle)]
    return cycles if len(cycles) > 1 else []


def highs(problem: Problem, limit: float) -> Outcome:
    import highspy

    model, solver = Model(problem), highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    for cost in model.objective:
        solver.addBinary(obj=cost)
    for terms, least, most in model.rows:
        solver.addRow(least, most, len(terms), [t[0] for t in terms], [t[1] for t in terms])
    start, seconds, bound = time.perf_counter(), 0.0, 0.0
    while seconds < limit:
        solver.setOptionValue("time_limit", limit - seconds)
        solver.run()
        seconds = time.perf_counter() - start
        status, info = solver.getModelStatus(), solver.getInfo()
        if status == highspy.HighsModelStatus.kInfeasible:
            return math.inf, math.inf, seconds
        is_optimal = status == highspy.HighsModelStatus.kOptimal
        if not is_optimal and status != highspy.HighsModelStatus.kTimeLimit:
            sys.exit(solver.modelStatusToString(status))
        best = info.objective_function_value
        bound = max(bound, round(best) if is_optimal else info.mip_dual_bound)
        is_checked = problem.connected and best < math.inf
        cycles = short_cycles(problem, solver.getSolution().col_value) if is_checked else []
        if not cycles:
            return best, bound, seconds
        for cycle in cycles:
            inside = [n for n, edge in enumerate(problem.edges) if {edge.tail, edge.head} <= cycle]
            solver.addRow(0, len(cycle) - 1, len(inside), inside, [1] * len(inside))
    return math.inf, bound, seconds


def dijkstra(problem: Problem, limit: float) -> Outcome:
    """The cheapest walk, on pairs of a vertex and the colour that it is reached on.

    That is a bound, and a solution too if it repeats no vertex.
    """
    source, target = (vertex for vertex in problem.vertices if "0" not in problem.rule(vertex))
    has_turns = any(map(problem.has_turns, problem.vertices))
    if has_turns or any(any(rule.values()) for rule in problem.rules.values()):
        sys.exit("Dijkstra is for trips without turn costs or prices")
    if "in" in problem.rule(source):
        source, target = target, source
    steps: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for tail, head, colour, weight in problem.edges:
        steps[tail].append((head, colour, weight))
        if not problem.directed:
            steps[head].append((tail, colour, weight))
    start = time.perf_counter()
    before: dict[tuple[int, int], tuple[int, int]] = {}
    queue: list[tuple[float, tuple[int, int], tuple[int, int]]] = [(0, (source, 0), (0, 0))]
    while queue:
        cost, state, previous = heapq.heappop(queue)
        if state in before:
            continue
        before[state] = previous
        vertex, last = state
        if (seconds := time.perf_counter() - start) > limit:
            return math.inf, cost, seconds
        if vertex == target:
            walk = [state]
            while walk[-1] in before:
                walk.append(before[walk[-1]])
            is_path = len({vertex for vertex, _ in walk}) == len(walk)
            return cost if is_path else math.inf, cost, seconds
        for head, colour, weight in steps[vertex]:
            usual = problem.same if colour == last else problem.different
            change = problem.listed.get(problem.key(last, colour), usual) if last else 0
            if change != FORBIDDEN and (head, colour) not in before:
                heapq.heappush(queue, (cost + change + weight, (head, colour), state))
    return math.inf, math.inf, time.perf_counter() - start


def lkh(problem: Problem, _limit: float) -> Outcome:
    """One run with LKH's own settings, which takes as long as it takes."""
    import elkai  # type: ignore[import-untyped]

    weights = [[0] * len(problem.vertices) for _ in problem.vertices]
    for tail, head, _, weight in problem.edges:
        weights[tail - 1][head - 1] = weights[head - 1][tail - 1] = weight
    start = time.perf_counter()
    tour = elkai.DistanceMatrix(weights).solve_tsp(runs=1)
    seconds = time.perf_counter() - start
    return sum(weights[u][v] for u, v in itertools.pairwise(tour)), -math.inf, seconds


def can_state(name: str, problem: Problem) -> bool:
    if name == "LKH":
        pairs = {frozenset(edge[:2]) for edge in problem.edges}
        is_complete = len(problem.edges) == len(pairs) == math.comb(len(problem.vertices), 2)
        return is_complete and problem.is_tour and problem.has_free_pairs and not problem.directed
    return not problem.connected or problem.is_tour or (name == "CP-SAT" and is_route(problem))


def main() -> None:
    name, path, limit = sys.argv[1:]
    problem = Problem(Path(path))
    if not can_state(name, problem):
        print(json.dumps(None))
        return
    solve = {"CP-SAT": cp_sat, "HiGHS": highs, "Dijkstra": dijkstra, "LKH": lkh}[name]
    cost, bound, seconds = solve(problem, float(limit))
    # Costs are integers and never negative; the margin allows for floating point.
    bound = bound if math.isinf(bound) else math.ceil(max(0.0, bound - 1e-3))
    print(json.dumps([cost if cost == math.inf else round(cost), bound, seconds]))


if __name__ == "__main__":
    main()
