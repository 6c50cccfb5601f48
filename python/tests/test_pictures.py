"""Streets from OSMnx, pictures, and the examples in docs/python.md."""

import math
import re
from pathlib import Path

import matplotlib.pyplot as plt
import mrcf
import networkx as nx
import osmnx as ox
import pytest
from shapely import LineString

plt.switch_backend("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def town():
    """Blocks of 100 m at 60 degrees north, as OSMnx has them. One street bends."""
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for x, y in (grid := nx.grid_2d_graph(4, 4)):
        graph.add_node(10**10 + 10 * x + y, x=10 + x * 0.0018, y=60 + y * 0.0009)
    for osmid, ends in enumerate(grid.to_directed().edges):
        u, v = (10**10 + 10 * x + y for x, y in ends)
        graph.add_edge(u, v, osmid=osmid, oneway=False, length=100.001, name="High Street")
    bent = LineString([(10, 60), (10.0009, 59.99955), (10.0018, 60)])
    graph.edges[10**10, 10**10 + 10, 0].update(geometry=bent, name=["Bow", "Low Street"])
    return graph


def test_angles_follow_the_globe_and_the_geometry(town):
    first = 10**10
    corner = mrcf.solve(town, trip=(first + 11, first + 22), turn_cost=1000)
    assert corner.cost == pytest.approx(200 + 1000 * math.pi / 2, abs=1)
    for streets in (town, ox.project_graph(town), ox.graph_to_gdfs(town, nodes=False)):
        bend = mrcf.solve(streets, trip=(first, first + 20), turn_cost=100, colour="name")
        assert bend.edges == [(first, first + 10, 0), (first + 10, first + 20, 0)]
        assert bend.cost == pytest.approx(200 + 1 + 100 * math.pi / 4, abs=0.5)


def test_a_map_has_the_streets_the_route_and_its_stops_in_order(town):
    stops = [10**10 + 30, 10**10 + 10]
    answer = mrcf.solve(town, trip=(10**10, 10**10 + 33), visit=stops)
    axes = answer.plot(labels=False)
    streets, route = (collection.get_segments() for collection in axes.collections[:2])
    assert (len(streets), len(route), len(route[0])) == (48, 6, 3)
    marks = {text.get_text(): text.get_position() for text in axes.texts if text.get_text()}
    assert list(marks) == ["1", "2", "3", "4"] and marks["2"] == (10.0018, 60)
    assert axes.get_aspect() == pytest.approx(2, abs=0.01)


def test_any_answer_can_be_drawn(city, tmp_path):
    nx.relabel_nodes(city, {"Market": r"$\oops$"}, copy=False)
    nx.write_graphml(city, path := tmp_path / "city.graphml")
    trip = dict(weight="minutes", trip=("Harbour", "Airport"))
    for graph in (city, nx.to_pandas_edgelist(city), path):
        axes = mrcf.solve(graph, **trip).plot()
        assert {text.get_text() for text in axes.get_legend().get_texts()} == {"Tram 1", "Metro"}
        axes.figure.canvas.draw()
    for graph in ([(0, 0), (1, 0), (0, 1)], nx.path_graph(3), nx.cycle_graph(600), nx.Graph()):
        answer, (_, axes) = mrcf.solve(graph), plt.subplots()
        assert answer.plot(axes).get_title().startswith(answer.status)
        axes.figure.canvas.draw()


def test_the_examples_in_the_documentation_run(town, tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    monkeypatch.chdir(tmp_path)
    ox.save_graphml(town, "town.graphml")
    names = {}
    for example in examples:
        exec(example, names)
    assert len(examples) == 4 and names["drive"].verified and Path("drive.png").is_file()
