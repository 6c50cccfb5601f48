"""networkx confirms that `mrcf generate one-in-three --planar` gives planar graphs."""

import networkx as nx
import pytest


def graph_of(ended):
    edges = [line.split()[1:3] for line in ended.stdout.splitlines() if line.startswith("e ")]
    graph = nx.Graph(edges)
    assert graph.number_of_edges() == len(edges) > 0
    return graph


@pytest.mark.parametrize("seed", range(3))
def test_a_formula_that_is_not_planar_is_made_so(shell, seed):
    line = f"mrcf generate one-in-three --variables 5 --clauses 4 --seed {seed}"
    assert not nx.is_planar(graph_of(shell(line)))
    assert nx.is_planar(graph_of(shell(f"{line} --planar")))


@pytest.mark.parametrize("r", [2, 3, 4, 5])
def test_every_lift_stays_planar(shell, r):
    formula = r"printf 'p cnf 2 1\n1 1 -2 0\n'"
    graph = graph_of(shell(f"{formula} | mrcf generate one-in-three - --planar -r {r}"))
    assert nx.is_planar(graph)
    assert max(degree for _, degree in graph.degree) == r + 4
