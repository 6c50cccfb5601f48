"""Each kind of graph, and each way to state an option."""

import math
import pickle
import re
import subprocess
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, permutations

import mrcf
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from mrcf._command import flag
from mrcf._process import locate
from networkx.algorithms.approximation import treewidth_min_degree

TRIP = dict(weight="minutes", trip=("Harbour", "Airport"))
QUICKEST = ["Harbour", "Market", "Museum", "Hospital", "Airport"]


def ring(*weights):
    graph = nx.cycle_graph(len(weights))
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph


def test_a_trip_comes_back_in_the_callers_terms(city):
    answer = mrcf.solve(city, colour="line", change_cost=5, verify=True, **TRIP)
    assert (answer.status, answer.cost, answer.bound) == (mrcf.Status.OPTIMAL, 25, 25)
    assert (answer.scale, answer.gap, answer.verified, answer.stopped) == (1, 0, True, None)
    assert isinstance(answer.cost, int) and answer.routes == [QUICKEST]
    assert sorted(map(sorted, answer.edges)) == sorted(map(sorted, pairwise(QUICKEST)))
    back = mrcf.solve(city, weight="minutes", change_cost=5, trip=["Airport", "Harbour"])
    assert back.routes == [QUICKEST[::-1]] and not back.verified
    assert back.route_edges == [answer.route_edges[0][::-1]]
    assert pickle.loads(pickle.dumps(answer)).routes == [QUICKEST]


def test_the_keywords_are_the_long_options():
    text = subprocess.run([locate("mrcf"), "solve", "-h"], capture_output=True, text=True).stdout
    options = set(re.findall(r"^ +(?:-\w, )?(--?[a-z-]+)", text, re.MULTILINE))
    own = {"colour", "color", "weight", "verify", "progress"}
    assert set(map(flag, mrcf.Options.__optional_keys__ - own)) == options - {"--json", "--help"}


@pytest.mark.parametrize(
    ("weights", "scale", "cost"),
    [
        ((1.0, 2.0, 3.0), 1, 6),
        ((0.1 + 0.2, 2.25, 1), 100, 3.55),
        ((1e-9, 2e-9, 3e-9), 10**9, 6e-9),
        ((1e9 + 0.25, 1, 1), 100, 1e9 + 2.25),
        ((math.pi, math.e, 1), 10**7, 6.8598745),
        ((Decimal("0.5"), Fraction(1, 4), np.float32(1)), 100, 1.75),
        ((2**60 + 1, np.int8(1), True), 1, 2**60 + 3),
    ],
)
def test_amounts_are_scaled_by_a_power_of_ten(weights, scale, cost):
    answer = mrcf.solve(ring(*weights))
    assert (answer.scale, answer.cost) == (scale, cost)


def test_a_huge_price_leaves_room_for_decimals_or_warns():
    assert mrcf.solve(ring(0.5, 0.25, 1), degrees={0: 1e12, 2: 0}).cost == 1.75
    with pytest.warns(mrcf.MrcfWarning, match="rounded to 1, as 1e.17 leaves no room"):
        assert mrcf.solve(ring(0.4, 0.25, 1), degrees={0: 1e17, 2: 0}).cost == 1


def test_a_stated_scale_rounds_only_if_asked_to():
    with pytest.raises(mrcf.InputError, match=r"edge \(0, 2\): 1.26 times 10 is not whole"):
        mrcf.solve(ring(1, 1.26, 1), scale=10)
    assert mrcf.solve(ring(1, 1.26, 1), scale=10, round=True).cost == 3.3


def test_the_default_change_cost_and_the_budget_are_scaled_too():
    graph = ring(0.5, 1, 1)
    options = dict(colour=lambda u, v, data: data["weight"], verify=True)
    assert mrcf.solve(graph, **options).cost == 4.5
    assert mrcf.solve(graph, budget=4.5, **options).status is mrcf.Status.YES
    assert mrcf.solve(graph, budget=4.49, **options).status is mrcf.Status.NO


@pytest.mark.filterwarnings("ignore:costs")
@pytest.mark.parametrize(
    "costs",
    [
        {("Tram 1", "Metro"): 0.5},
        {"Metro": {"Tram 1": 0.5}},
        [("Tram 1", "Metro", 0.5)],
        lambda a, b: 0.5 if {a, b} == {"Tram 1", "Metro"} else None,
        pd.DataFrame([[0, 0.5], [0.5, 0]], ["Metro", "Tram 1"], ["Metro", "Tram 1"]),
        pd.DataFrame([("Tram 1", "Metro", 0.5)], columns=["from", "to", "cost"]),
    ],
)
def test_change_costs_in_any_shape(city, costs):
    assert mrcf.solve(city, costs=costs, change_cost=9, **TRIP).cost == 20.5
    assert mrcf.solve(city, change_cost=costs, **TRIP).cost == 20.5


def test_rules_stops_and_bans_in_any_shape(city):
    for rule in ("0:1.5 2", {0: 1.5, 2: 0}, lambda node: {0: 1.5, 2: 0}):
        assert mrcf.solve(city, weight="minutes", degrees=rule).cost == 13.5
    assert mrcf.solve(city, degrees=[0, 2], time_limit=math.inf).cost == 0
    assert mrcf.solve(nx.path_graph("abc"), degrees=dict(a=1, c=1)).routes == [list("abc")]
    with pytest.warns(mrcf.MrcfWarning, match="degrees_at takes"):
        mrcf.solve(nx.path_graph(3), degrees={0: 1, 1: 2, 2: 1})
    for stops in ("University", {"University"}, iter(["University"]), "University".__eq__):
        assert mrcf.solve(city, visit=stops, **TRIP).cost == 27
    assert mrcf.solve(city, visit={"University": 2.5}, **TRIP).cost == 23.5
    assert mrcf.solve(city, turns=[("Harbour", "Market", "Museum")], **TRIP).cost == 24
    grid = nx.grid_2d_graph(2, 2)
    assert len(mrcf.solve(grid, visit=(0, 1)).edges) == 4


def test_directions_can_be_added_and_dropped():
    assert mrcf.solve(nx.path_graph(2), directed=True).routes == [[0, 1, 0]]
    arcs = nx.DiGraph([(0, 1), (2, 1), (2, 0)])
    assert mrcf.solve(arcs).status is mrcf.Status.INFEASIBLE
    assert mrcf.solve(arcs, directed=False).edges == list(arcs.edges)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_graphs_without_edges(kind):
    assert mrcf.solve(kind(), verify=True).cost == 0
    assert mrcf.solve(nx.empty_graph(2, kind), trip=(0, 1)).status is mrcf.Status.INFEASIBLE


def test_merged_repeats_keep_their_keys():
    graph = nx.MultiGraph()
    for key, line, weight in [("slow", "a", 5), ("fast", "a", 2), ("other", "b", 3)]:
        graph.add_edge("x", "y", key, line=line, weight=weight)
    answer = mrcf.solve(graph, merge_repeats=True, quiet=True)
    assert (answer.cost, answer.edges) == (7, [("x", "y", "fast"), ("x", "y", "other")])


def test_a_table_of_edges(city):
    table = nx.to_pandas_edgelist(city).set_axis(range(100, 114))
    answer = mrcf.solve(table, change_cost=5, **TRIP)
    assert (answer.cost, answer.routes) == (25, [QUICKEST])
    assert list(table.loc[answer.rows, ["source", "target"]].itertuples(False)) == answer.edges
    table = table.rename(columns={"source": "a", "target": "b"})
    answer = mrcf.solve(table, source_column="a", target_column="b", directed=True, **TRIP)
    assert answer.status is mrcf.Status.OPTIMAL
    with pytest.warns(mrcf.MrcfWarning, match="the ends are taken from 'a' and 'b'"):
        assert mrcf.solve(table, change_cost=5, **TRIP).cost == 25


def test_points_in_any_shape():
    points = np.random.default_rng(1).random((7, 2))
    tours = ([0, *order, 0] for order in permutations(range(1, 7)))
    best = min(sum(math.dist(points[u], points[v]) for u, v in pairwise(t)) for t in tours)
    table = pd.DataFrame(points, list("abcdefg"), ["x", "y"])
    for given, first in [
        (points, 0),
        (points.tolist(), 0),
        (table, "a"),
        (dict(enumerate(points, 5)), 5),
    ]:
        answer = mrcf.solve(given, connected=True, verify=True)
        assert answer.cost == pytest.approx(best, abs=1e-5) and answer.routes[0][0] == first
    square = [(0, 0), (3, 0), (3, 4), (0, 4)]
    assert mrcf.solve(square, turn_cost=1).cost == pytest.approx(14 + math.tau)
    assert (
        mrcf.solve(square, turns=lambda u, v, w: 9 * ({u, v, w} == {0, 1, 2} and v == 1)).cost == 16
    )
    equator = pd.DataFrame({"lon": [0, 1], "lat": [0, 0]})
    assert mrcf.solve(equator, r=1).cost == pytest.approx(111_195, abs=1)


def test_angles_come_from_the_nodes_or_from_positions():
    grid = nx.grid_2d_graph(2, 3)
    options = dict(turn_cost=100, connected=True)
    assert mrcf.solve(grid, positions={node: node for node in grid}, **options).cost == 4 * 157
    nx.set_node_attributes(grid, {node: node for node in grid}, "pos")
    assert mrcf.solve(grid, **options).cost == 4 * 157


def test_a_path_with_decimals_functions_and_names(city, tmp_path):
    path = tmp_path / "city.csv"
    table = nx.to_pandas_edgelist(city)
    table.assign(minutes=table.minutes / 8).to_csv(path, index=False)
    back = dict(weight="minutes", trip=("Airport", "Harbour"), verify=True)
    answer = mrcf.solve(path, costs=lambda a, b: 0.5 * (a != b), **back)
    assert (answer.cost, answer.scale, answer.routes) == (3, 1000, [QUICKEST[::-1]])
    assert ("Harbour", "Market") in answer.edges and answer.verified
    with pytest.raises(mrcf.InputError, match="trip: there is no vertex `Habour`; did you mean"):
        mrcf.solve(str(path), no_weights=True, trip=("Habour", "Airport"))
    with pytest.raises(FileNotFoundError):
        mrcf.solve(tmp_path / "absent.csv")


def test_decompositions_from_networkx_or_a_program(city):
    width, tree = treewidth_min_degree(city)
    options = dict(method="dp", tables="dense", no_refine=True, **TRIP)
    assert mrcf.solve(city, td=tree, **options).cost == 21
    assert mrcf.solve(city, td=(width, tree), **options).cost == 21
    assert mrcf.solve(city, decomposer=f'"{locate("mrcf")}" decompose -', **options).cost == 21
    city.add_edge("Harbour", "Moon", line="Ferry", minutes=1)
    with pytest.raises(mrcf.InputError, match="td: .*node 'Moon' is in no bag"):
        mrcf.solve(city, td=tree, **options)


def test_a_start_statistics_and_switches(city):
    first = mrcf.solve(city, **TRIP)
    again = mrcf.solve(city, start=first, stats=True, disable=["annealing"], **TRIP)
    assert again.cost == 21 and first.stats is None and again.notes == first.notes
    assert re.search(r"annealing.* off", again.stats)


def test_the_options_of_a_walk():
    path = nx.path_graph("abc")
    nx.set_edge_attributes(path, 1.5, "weight")
    answer = mrcf.solve(path, cover="edges", u_turn_cost=0.25)
    assert (answer.cost, len(answer.edges), len(answer.route_edges[0])) == (6.5, 2, 4)
    assert mrcf.solve(path, cover="edges", u_turn_cost=0.25, start=answer).cost == 6.5
    assert mrcf.solve(path, cover="streets", directed=True, trip=["c", "a"]).routes == [list("cba")]
    path.add_node("island")
    stops = dict(walk=True, visit=["a", "c", "island"])
    assert "the stop 'island'" in mrcf.solve(path, **stops).notes[0]
    with pytest.warns(mrcf.MrcfWarning, match="left out: the stop 'island'"):
        assert mrcf.solve(path, skip_unreachable=True, **stops).cost == 6
