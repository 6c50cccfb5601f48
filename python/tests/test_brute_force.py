"""Seeded questions on all four graph types, priced here straight from the definitions."""

import heapq
import math
import random
from itertools import combinations, count, pairwise, product

import mrcf
import networkx as nx
import pytest

GRAPHS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
#: No two are equal, though several print alike.
NODES = [1, "1", (1,), 0, -2.5, "", " a,\n'\"b", frozenset({3}), "=A1", object(), b"x"]
COLOURS = ["red", "Red", 2, ("a", 1)]


class Question:
    def __init__(self, kind, seed, has_loops=False):
        self.random = draw = random.Random(seed)
        self.unit = draw.choice([1, 1, 0.25, 0.1])
        self.graph = graph = kind()
        self.nodes = draw.sample(NODES, draw.choice([3, 4, 4, 5]))
        graph.add_nodes_from(self.nodes)
        ring = list(pairwise(self.nodes + self.nodes[:1]))[draw.random() < 0.2 :]
        pick = draw.choices if has_loops else draw.sample
        for u, v in ring + [pick(self.nodes, k=2) for _ in range(draw.randint(2, 5))]:
            graph.add_edge(u, v, line=draw.choice(COLOURS), km=self.amount())
        self.edges = list(graph.edges(keys=True) if graph.is_multigraph() else graph.edges)
        self.costs = {pair: self.amount(0.05) for pair in product(COLOURS, repeat=2)}
        turns = [(u, v, w) for v in graph for u in graph if v in graph[u] for w in graph[v]]
        self.turns = {turn: self.amount(0.3) for turn in turns if draw.random() < 0.2}
        if not graph.is_directed():
            for table in (self.costs, self.turns):
                for key in list(table):
                    table[key[::-1]] = table[key]
        self.options = dict(colour="line", weight="km", verify=True, threads=1)
        as_functions = draw.random() < 0.5
        used = {line for *_, line in graph.edges(data="line")}
        listed = [(a, b, cost) for (a, b), cost in self.costs.items() if {a, b} <= used]
        self.options["costs"] = (lambda a, b: self.costs[a, b]) if as_functions else listed
        self.options["turns"] = (lambda *turn: self.turns.get(turn)) if as_functions else self.turns

    def amount(self, forbidden=0):
        return (
            math.inf if self.random.random() < forbidden else self.random.randint(0, 9) * self.unit
        )

    def turn(self, first, u, via, w, second):
        colours = tuple(self.graph.edges[edge]["line"] for edge in (first, second))
        return self.turns.get((u, via, w), self.costs[colours])

    def price(self, edges, rules, connected):
        cost = sum(self.graph.edges[edge]["km"] for edge in edges)
        for node in self.nodes:
            ins = [(edge, edge[0]) for edge in edges if edge[1] == node]
            outs = [(edge, edge[1]) for edge in edges if edge[0] == node]
            degree, pairs = len(ins + outs), combinations(ins + outs, 2)
            if self.graph.is_directed():
                degree = {(0, 0): 0, (1, 0): "in", (0, 1): "out", (1, 1): 2}.get(
                    (len(ins), len(outs))
                )
            cost += rules[node].get(degree, math.inf)
            cost += sum(self.turn(e, u, node, w, f) for (e, u), (f, w) in pairs)
        is_split = connected and edges and not nx.is_connected(nx.Graph(e[:2] for e in edges))
        return math.inf if is_split else cost

    def check(self, answer, optimum):
        assert answer.verified
        if optimum == math.inf:
            assert (answer.status, answer.cost, answer.edges) == (mrcf.Status.INFEASIBLE, None, [])
            return False
        assert answer.status is mrcf.Status.OPTIMAL
        assert answer.cost == answer.bound == pytest.approx(optimum)
        assert set(answer.edges) <= set(self.edges)
        for nodes, edges in zip(answer.routes, answer.route_edges, strict=True):
            way = tuple if self.graph.is_directed() else set
            assert list(map(way, pairwise(nodes))) == [way(edge[:2]) for edge in edges]
        return True


def degree_options(question, kind):
    """Options of this kind, and the rule that they give each node."""
    draw, nodes, is_directed = question.random, question.nodes, question.graph.is_directed()
    if kind == "factor":
        r = 2 if is_directed else draw.choice([1, 2, 2, 3])
        return dict(r=r), dict.fromkeys(nodes, {r: 0})
    if kind == "tour":
        return dict(connected=True), dict.fromkeys(nodes, {2: 0})
    if kind == "rules":
        degrees = [0, "in", "out", 2] if is_directed else range(4)
        rules = {node: {d: question.amount() for d in draw.sample(degrees, 3)} for node in nodes}
        return dict(degrees_at=draw.choice([rules, rules.get, list(rules.items())])), rules
    start, stop, end = draw.sample(nodes, 3)
    rules = dict.fromkeys(nodes, {0: 0, 2: 0})
    rules |= {start: {"out" if is_directed else 1: 0}, end: {"in" if is_directed else 1: 0}}
    if kind == "trip":
        return dict(trip=(start, end)), rules
    price = question.amount(0.5)
    return dict(trip=(start, end), visit={stop: price}), rules | {stop: {0: price, 2: 0}}


@pytest.mark.parametrize("graph_type", GRAPHS)
@pytest.mark.parametrize("kind", ["factor", "tour", "rules", "trip", "stops"])
def test_edge_sets_agree_with_brute_force(graph_type, kind):
    solved = 0
    for seed in range(20):
        question = Question(graph_type, f"{kind} {seed}")
        options, rules = degree_options(question, kind)
        answer = mrcf.solve(question.graph, **question.options, **options)
        connected, edges = kind in ("tour", "stops"), question.edges
        subsets = (s for size in range(len(edges) + 1) for s in combinations(edges, size))
        if question.check(answer, min(question.price(s, rules, connected) for s in subsets)):
            solved += 1
            assert question.price(answer.edges, rules, connected) == pytest.approx(answer.cost)
            if "trip" in options:
                assert (answer.routes[0][0], answer.routes[0][-1]) == options["trip"]
    assert solved >= 3


def cheapest_walk(question, trip, tasks):
    """Dijkstra's algorithm over the first move, the last move and the tasks that are served."""
    graph = question.graph
    moves = [(edge, *edge[:2]) for edge in question.edges]
    moves += [] if graph.is_directed() else [(edge, v, u) for edge, u, v in moves]

    def served(move):
        return frozenset(number for number, task in enumerate(tasks) if task(*move))

    def turn(before, after):
        return question.turn(before[0], *before[1:], after[2], after[0])

    tie, seen, best = count(), set(), math.inf
    firsts = [move for move in moves if not trip or move[1] == trip[0]]
    queue = sorted((graph.edges[m[0]]["km"], next(tie), m, m, served(m)) for m in firsts)
    while queue and queue[0][0] < best:
        cost, _, first, last, done = heapq.heappop(queue)
        if (first, last, done) in seen:
            continue
        seen.add((first, last, done))
        if len(done) == len(tasks) and last[2] == (trip[1] if trip else first[1]):
            best = min(best, cost + (0 if trip else turn(last, first)))
        for move in (move for move in moves if move[1] == last[2]):
            total = cost + turn(last, move) + graph.edges[move[0]]["km"]
            heapq.heappush(queue, (total, next(tie), first, move, done | served(move)))
    return best


@pytest.mark.parametrize("graph_type", GRAPHS)
@pytest.mark.parametrize("kind", ["trip", "stops", "edges", "groups"])
def test_walks_agree_with_brute_force(graph_type, kind):
    solved = 0
    for seed in range(12):
        question = Question(graph_type, f"{kind} {seed}", has_loops=True)
        graph, draw = question.graph, question.random
        trip = tuple(draw.sample(question.nodes, 2)) if kind == "trip" or seed % 2 else None
        options, tasks = dict(walk=True, trip=trip), []
        if kind == "stops":
            options["visit"] = draw.sample(question.nodes, 2)
            tasks = [lambda _, *ends, stop=stop: stop in ends for stop in options["visit"]]
        elif kind == "edges":
            options["cover"] = "edges"
            tasks = [lambda edge, *_, own=own: edge == own for own in question.edges]
        elif kind == "groups":
            options["cover_column"] = "line"
            lines = {line for *_, line in graph.edges(data="line")}
            tasks = [lambda e, *_, a=a, data=graph.edges: data[e]["line"] == a for a in lines]
        answer = mrcf.solve(graph, **question.options, **options)
        if question.check(answer, cheapest_walk(question, trip, tasks)):
            solved += 1
            (nodes,), (edges,) = answer.routes, answer.route_edges
            assert (nodes[0], nodes[-1]) == (trip or (nodes[0], nodes[0]))
            moves = list(zip(edges, nodes, nodes[1:], strict=False))
            assert all(any(task(*move) for move in moves) for task in tasks)
    assert solved >= 3
