"""The integer program that the general solvers get, without connectivity.

It has a binary variable for each edge and for each way to meet a vertex, so its relaxation is exact
at each vertex alone. Where those ways are many, interchangeable edges are taken together and only
their number is chosen. Where all changes cost the same, a vertex of degree 2 takes linear size.
Up to degree 2, both are as tight as listing every way.
"""

import math
from collections import Counter, defaultdict
from itertools import combinations, combinations_with_replacement

from problem import FORBIDDEN, Problem

MOST_SUBSETS = 100

# Variables, each with its coefficient.
Terms = list[tuple[int, int]]


class Model:
    """Minimise over binary variables, edges first. A row is terms, least sum, greatest sum."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.objective = [edge.weight for edge in problem.edges]
        self.rows: list[tuple[Terms, int, int]] = []
        for vertex, edges in problem.edges_at.items():
            degrees = problem.degrees(vertex)
            if problem.is_tour and problem.has_free_pairs and not problem.directed:
                self.rows.append(([(edge, 1) for edge in edges], 2, 2))
            elif sum(math.comb(len(edges), degree) for degree in degrees) <= MOST_SUBSETS:
                self.add_counts(vertex, [[edge] for edge in edges])
            elif degrees in ([2], [0, 2]) and self.has_one_change_cost(vertex):
                self.add_changes(vertex, self.groups(vertex))
            else:
                self.add_counts(vertex, self.groups(vertex))

    def has_one_change_cost(self, vertex: int) -> bool:
        problem = self.problem
        is_plain = not (problem.directed or problem.listed or problem.has_turns(vertex))
        return is_plain and FORBIDDEN not in (problem.same, problem.different)

    def groups(self, vertex: int) -> list[list[int]]:
        """Edges of one colour and direction, except that one with a turn cost stands alone."""
        problem = self.problem
        in_turns = {edge for pair in problem.turns[vertex] for edge in pair}
        groups: dict[tuple[int, bool, int], list[int]] = defaultdict(list)
        for edge in problem.edges_at[vertex]:
            own = edge if edge in in_turns or (edge, vertex) in problem.headings else -1
            groups[problem.edges[edge].colour, problem.enters(edge, vertex), own].append(edge)
        return list(groups.values())

    def variable(self, cost: float) -> int:
        self.objective.append(int(cost))
        return len(self.objective) - 1

    def tie(self, group: list[int], takers: Terms) -> None:
        """The group has as many chosen edges as the picked taker takes, and they are different."""
        self.rows.append((takers + [(edge, -1) for edge in group], 0, 0))
        if any(count > 1 for _, count in takers):
            any_taker = self.variable(0)
            self.rows.append(([(taker, 1) for taker, _ in takers] + [(any_taker, -1)], 0, 0))
            self.rows += [([(any_taker, 1), (edge, -1)], 0, 1) for edge in group]

    def add_counts(self, vertex: int, groups: list[list[int]]) -> None:
        problem, first = self.problem, len(self.objective)
        takers: list[Terms] = [[] for _ in groups]
        are_single = all(len(group) == 1 for group in groups)
        choose = combinations if are_single else combinations_with_replacement
        for degree in problem.degrees(vertex):
            for counts in map(Counter, choose(range(len(groups)), degree)):
                edges = [edge for group, count in counts.items() for edge in groups[group][:count]]
                pairs = sum(problem.pair(vertex, e, f) for e, f in combinations(edges, 2))
                cost = problem.price(vertex, edges) + pairs
                if len(edges) == degree and cost != FORBIDDEN:
                    way = self.variable(cost)
                    for group, count in counts.items():
                        takers[group].append((way, count))
        self.rows.append(([(way, 1) for way in range(first, len(self.objective))], 1, 1))
        for edges, ways in zip(groups, takers, strict=True):
            self.tie(edges, ways)

    def add_changes(self, vertex: int, colours: list[list[int]]) -> None:
        """A change takes one edge from each of two colours, and a stay two edges of one."""
        problem, rule = self.problem, self.problem.rule(vertex)
        change = self.variable(rule["2"] + problem.different)
        picks = [change, self.variable(rule["0"])] if "0" in rule else [change]
        sides = [self.variable(0) for _ in colours]
        for edges, side in zip(colours, sides, strict=True):
            takers = [(side, 1)]
            if len(edges) > 1:
                picks.append(self.variable(rule["2"] + problem.same))
                takers.append((picks[-1], 2))
            self.tie(edges, takers)
            self.rows.append(([(change, 1), (side, -1)], 0, 1))
        self.rows.append(([(side, 1) for side in sides] + [(change, -2)], 0, 0))
        self.rows.append(([(pick, 1) for pick in picks], 1, 1))
