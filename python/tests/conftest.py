import networkx as nx
import pytest


@pytest.fixture
def city():
    """The network of formats/examples/stops.csv."""
    lines = {
        "Tram 1": ["Harbour", 4, "Market", 3, "Town Hall", 6, "University", 4, "Hospital"],
        "Metro": ["Station", 2, "Market", 3, "Museum", 4, "Hospital", 9, "Airport"],
        "Bus 7": [
            "Harbour",
            5,
            "Station",
            6,
            "Town Hall",
            2,
            "Museum",
            5,
            "Stadium",
            12,
            "Airport",
        ],
        "Ferry": ["Harbour", 11, "Stadium"],
    }
    graph = nx.Graph()
    for line, stops in lines.items():
        for u, minutes, v in zip(stops[::2], stops[1::2], stops[2::2], strict=False):
            graph.add_edge(u, v, line=line, minutes=minutes)
    return graph
