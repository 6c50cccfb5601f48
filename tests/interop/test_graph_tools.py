"""Graphs exchanged with networkx, and pictures drawn by Graphviz. Awkward names stay text."""

import itertools
import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import openpyxl
import pytest

ROOT = Path(__file__).parents[2]
NAMES = ['say "hi"', "a, b; c", "<b>&amp;</b>", "=1+2", "Москва 東京", r"\N \n \\", "it's ]]> --"]
COLOURS = ["<red>", 'bl"ue\\']
EDGES = [(NAMES[i - 1], NAMES[i], COLOURS[i % 2], i) for i in range(len(NAMES))]
EDGES.append((NAMES[1], NAMES[0], COLOURS[1], 9))


def unordered(edges):
    return sorted((*sorted((u, v)), colour, weight) for u, v, colour, weight in edges)


@pytest.fixture
def net(tmp_path):
    lines = [f"p mrcf {len(NAMES)} {len(EDGES)} 2 2", "t 1 2 4", "f 3 0:7 2"]
    lines += [f"v {number} {name}" for number, name in enumerate(NAMES, 1)]
    lines += [f"x {number} {name}" for number, name in enumerate(COLOURS, 1)]
    for u, v, colour, weight in EDGES:
        ends = f"{NAMES.index(u) + 1} {NAMES.index(v) + 1}"
        lines.append(f"e {ends} {COLOURS.index(colour) + 1} {weight}")
    (tmp_path / "net.mrcf").write_text("\n".join(lines), encoding="utf-8")


def edges_in_our_json(text):
    graph = nx.node_link_graph(json.loads(text))
    name, colour = graph.nodes(data="name"), dict(graph.graph["mrcf"]["colour_names"])
    edges = graph.edges(data=True)
    return unordered((name[u], name[v], colour[d["colour"]], d["weight"]) for u, v, d in edges)


def test_networkx_reads_our_graphml(shell, net):
    graph = nx.parse_graphml(shell("mrcf convert net.mrcf --to graphml").stdout)
    name = graph.nodes(data="name")
    edges = [(name[u], name[v], d["colour"], d["weight"]) for u, v, d in graph.edges(data=True)]
    assert unordered(edges) == unordered(EDGES)


def test_networkx_reads_our_json_and_hands_the_problem_back(shell, net, tmp_path):
    text = shell("mrcf convert net.mrcf --to json").stdout
    assert edges_in_our_json(text) == unordered(EDGES)
    again = nx.node_link_data(nx.node_link_graph(json.loads(text)))
    (tmp_path / "again.json").write_text(json.dumps(again))
    facts = "mrcf convert {} --to mrcf | grep -v '^e '; mrcf solve {} | head -2"
    before, after = (shell(facts.replace("{}", name)).stdout for name in ("net.mrcf", "again.json"))
    assert before == after and "s OPTIMAL" in before


@pytest.mark.parametrize("style", ["graphml", "edges", "links"])
def test_we_read_what_networkx_writes(shell, tmp_path, style):
    graph = nx.MultiGraph()
    for u, v, colour, weight in EDGES:
        # Whole and decimal weights together give GraphML two keys of one name.
        graph.add_edge(u, v, color=colour, weight=weight / 10 if weight else 0)
    if style == "graphml":
        nx.write_graphml(graph, tmp_path / "theirs")
    else:
        (tmp_path / "theirs").write_text(json.dumps(nx.node_link_data(graph, edges=style)))
    converted = shell("mrcf convert theirs --scale 10 --to json")
    assert edges_in_our_json(converted.stdout) == unordered(EDGES)
    assert "colour `color`, weight `weight`; 7 vertices, 8 edges" in converted.stderr


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_edgelist, nx.write_graphml])
def test_we_read_the_directed_graphs_of_networkx(shell, tmp_path, write):
    graph = nx.gnm_random_graph(9, 30, seed=1, directed=True)
    for number, (*_, data) in enumerate(graph.edges(data=True)):
        data.update(line=["it's, red", "Köln: {blue}"][number % 2], weight=number)
    write(graph, tmp_path / "theirs")
    text = shell("mrcf convert theirs --directed --to graphml").stdout
    ours = nx.parse_graphml(text)
    name = ours.nodes(data="name")
    found = {(name[u], name[v], d["colour"], d["weight"]) for u, v, d in ours.edges(data=True)}
    expected = {(str(u), str(v), d["line"], d["weight"]) for u, v, d in graph.edges(data=True)}
    assert ours.is_directed() and found == expected


def test_turns_survive_networkx(shell, tmp_path):
    made = shell("mrcf generate arcs 7 --turns 0..9 --forbid 0.2 --shuffle | grep -v ^c").stdout
    text = shell("mrcf convert - --to json", input=made).stdout
    again = json.dumps(nx.node_link_data(nx.node_link_graph(json.loads(text))))
    assert shell("mrcf convert - --to mrcf", input=again).stdout == made


def test_we_read_what_openpyxl_writes(shell, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the network"])
    sheet = book.create_sheet("Links")
    for row in [("From", "To", "Line", "Weight"), *EDGES]:
        sheet.append(row)
    for cell in itertools.chain(*sheet.iter_cols(max_col=3)):
        cell.data_type = "s"
    book.save(tmp_path / "net.xlsx")
    assert edges_in_our_json(shell("mrcf convert net.xlsx --to json").stdout) == unordered(EDGES)


def test_graphviz_puts_vertices_at_their_positions_and_draws_arrows(shell):
    drawn = shell(f"mrcf draw {ROOT}/formats/examples/streets.mrcf --to svg")
    svg = ElementTree.fromstring(drawn.stdout)
    at = {t.text: (float(t.get("x")), -float(t.get("y"))) for t in svg.iterfind(".//{*}text")}
    (left, low), (middle, _), (right, _) = at["School"], at["Cross"], at["Bridge"]
    assert middle - left == pytest.approx(right - middle, abs=12)
    assert 1.5 * (at["Mill"][1] - low) == pytest.approx(middle - left, abs=12)
    assert len(svg.findall(".//{*}g[@class='edge']/{*}polygon")) >= 11 and drawn.stderr == ""


def test_graphviz_shows_every_name_and_cost_as_text(shell, net, tmp_path):
    drawn = shell("mrcf solve net.mrcf | tee answer | mrcf draw net.mrcf - -o net.svg")
    svg = ElementTree.parse(tmp_path / "net.svg")
    texts = [text.text for text in svg.iterfind(".//{*}text")]
    assert drawn.stderr == "" and set(NAMES + COLOURS) <= set(texts)
    at_vertices = [int(text[5:]) for text in texts if text.startswith("cost ")]
    weights = [int(text) for text in texts if text.strip().isdigit()]
    assert len(at_vertices) == len(NAMES)
    assert f"o {sum(at_vertices + weights)}\n" in (tmp_path / "answer").read_text()


@pytest.mark.parametrize("graph", ["grid 20 20", "complete 1", "complete 12 --colours 60"])
def test_graphviz_draws_large_empty_and_colourful_graphs(shell, graph):
    drawn = shell(f"mrcf generate {graph} | mrcf draw - --to svg")
    assert drawn.stderr == "" and ElementTree.fromstring(drawn.stdout).tag.endswith("svg")


def test_the_worked_example_prints_what_its_page_shows(shell, tmp_path):
    shutil.copytree(ROOT / "formats" / "examples", tmp_path, dirs_exist_ok=True)
    page = (ROOT / "docs" / "worked-example.md").read_text()
    commands, shown = (re.findall(f"```{kind}\n(.*?)```", page, re.S) for kind in ("sh", "text"))
    ended = shell("set -e\n" + "".join(commands))
    assert ended.stdout == "".join(shown) and "warning" not in ended.stderr
    assert all(f"    {line}\n" in page for line in ended.stderr.splitlines()[:1])
    for picture in ("trip.svg", "tour.svg"):
        total = re.search(r"total cost \d+", (ROOT / "docs" / picture).read_text())[0]
        assert total in (tmp_path / picture).read_text()
