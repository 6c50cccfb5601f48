"""Errors, warnings and notes speak of the caller's own things."""

import math
import tempfile

import mrcf
import networkx as nx
import pandas as pd
import pytest


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            dict(trip=("Habour", "Airport")),
            "trip: there is no node 'Habour'; did you mean 'Harbour'",
        ),
        (dict(trip="Harbour"), "trip must be two nodes"),
        (dict(trip=("Market", "Market")), "trip: a trip needs two different vertices"),
        (dict(visit=[["Market"]]), "visit: there is no node ['Market']"),
        (dict(visit=[]), "visit names no node"),
        (dict(visit={"Market": -1}), "visit['Market'] is -1, which is negative"),
        (dict(weight="minute"), "weight: the edges have no 'minute'; did you mean 'minutes'"),
        (dict(weight="line"), "the weight of edge ('Harbour', 'Market') is 'Tram 1', which is not"),
        (dict(weight=lambda *edge: 2**61), "the total cost could pass 2^62"),
        (dict(colour=lambda *edge: {}), "edge ('Harbour', 'Market') has the unhashable {}"),
        (dict(change_cost=math.nan), "change_cost is nan, which is not a number"),
        (dict(budget=math.inf), "budget is inf, which is too large"),
        (dict(costs=3), "costs must be a dict, a list or a function"),
        (dict(costs={"Metro": 1}), "costs: expected 2 name(s) and a value, found ('Metro', 1)"),
        (dict(costs="costs.csv"), "costs can be a path only if the graph is one too"),
        (
            dict(costs={("Metro", "Ferry"): 0.5, ("Ferry", "Metro"): 2}),
            "costs[('Ferry', 'Metro')]: 'Ferry' and 'Metro' cost 2.0 here but 0.5 earlier",
        ),
        (
            dict(turns={("Harbour", "Market", "Airport"): 1}),
            "turns[('Harbour', 'Market', 'Airport')]: no edge leads from 'Market' to 'Airport'",
        ),
        (
            dict(degrees_at={"Market": "in"}),
            "degrees_at['Market']: the degrees `in` and `out` need",
        ),
        (dict(degrees=[2.5]), "degrees: 2.5 is not a degree"),
        (dict(degrees={2: math.inf}), "degrees allows no degree"),
        (dict(turn_cost=1), "turn_cost: node 'Harbour' has no position; positions gives them"),
        (dict(positions={"Market": (1,)}), "node 'Market' is at (1,), which is not two finite"),
        (dict(method="fast"), "invalid value 'fast' for 'method"),
        (dict(scale=0.5), "scale must be a whole number"),
        (dict(sheet=2), "sheet applies only if the graph is a path"),
        (dict(certificate="x.cert"), "a certificate needs save_instance"),
        (dict(start=[("Harbour", "Market")]), "start must be an answer or a path, not list"),
        (dict(td=[1]), "td must be a networkx tree"),
    ],
)
def test_bad_options_are_named(city, options, words):
    with pytest.raises(mrcf.InputError) as raised:
        mrcf.solve(city, **options)
    assert words in str(raised.value)
    assert tempfile.gettempdir() not in str(raised.value) and "--" not in str(raised.value)


@pytest.mark.parametrize("weight", [-1, math.nan, math.inf, None, "4", 10**400])
def test_a_bad_weight_names_its_edge(weight):
    graph = nx.MultiDiGraph([(0, 1, {"weight": 1.5})])
    graph.add_edge(1, (2, "b"), key="k", weight=weight)
    with pytest.raises(ValueError, match=r"the weight of edge \(1, \(2, 'b'\), 'k'\) is"):
        mrcf.solve(graph)


def test_gaps_in_a_table_name_their_row():
    table = pd.DataFrame({"from": ["a", "b"], "to": ["b", "a"], "line": ["x", None]}, ["p", "q"])
    with pytest.raises(mrcf.InputError, match=r"edge \('b', 'a'\) in row 'q' has no colour"):
        mrcf.solve(table)
    assert mrcf.solve(table, missing_colour="y").cost == 2
    with pytest.raises(mrcf.InputError, match="in row 'q' has nothing in 'line'"):
        mrcf.solve(table, target_column="line")


def test_wrong_kinds_of_argument(city):
    with pytest.raises(TypeError, match="'time_limt'; did you mean 'time_limit'"):
        mrcf.solve(city, time_limt=1)
    with pytest.raises(TypeError, match="'colour' twice"):
        mrcf.solve(city, colour="line", color="line")
    with pytest.raises(TypeError, match="expected a graph, a table, points or a path, not int"):
        mrcf.solve(7)
    with pytest.raises(mrcf.InputError, match=r"point 1 is at \(1, 2, 3\)"):
        mrcf.solve([(0, 0), (1, 2, 3)])


def test_warnings_point_at_the_call_unless_it_is_quiet(city):
    city.add_edge("Market", "Market", line="Metro")
    with pytest.warns(mrcf.MrcfWarning) as heard:
        mrcf.solve(city, costs={("Metro", "Rocket"): 1})
    assert [str(warning.message) for warning in heard] == [
        "1 loop(s) are dropped, such as edge ('Market', 'Market'); only a walk uses one",
        "costs: no edge has the colour(s) 'Rocket'",
    ]
    assert {warning.filename for warning in heard} == {__file__}
    mrcf.solve(city, quiet=True)


def test_the_programs_warnings_are_python_warnings():
    with pytest.warns(mrcf.MrcfWarning, match="^every distance rounds to 0; scale "):
        mrcf.solve([(0, 0), (0, 0.1), (0.1, 0)], scale=1)


def test_notes_say_why_there_is_no_solution():
    answer = mrcf.solve(nx.Graph([(5, 1), (1, 2), (2, 5), (2, "end")]))
    assert answer.status is mrcf.Status.INFEASIBLE
    assert answer.notes[0] == "node 'end' has 1 edge(s), but needs 2"


def test_an_answer_shows_itself_and_names_stay_text():
    answer = mrcf.solve(nx.cycle_graph(["<b>", *range(99)]), verify=True)
    assert repr(answer) == "<mrcf.Answer: OPTIMAL, cost 0, verified, 100 edge(s)>"
    assert str(answer).startswith("OPTIMAL, cost 0, verified\n<b> - 0 - 1")
    assert "<li>&lt;b&gt; - 0" in answer._repr_html_() and "(77 more)" in answer._repr_html_()
