// Times LEMON's maximum-weight perfect matching, for matching.rs.
//
// Reads "VERTICES EDGES" and then "U V WEIGHT" for each edge, with vertices from 0.
// Prints the weight of the matching and the seconds that it took, without reading.

#include <chrono>
#include <iostream>

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

int main() {
    using Graph = lemon::SmartGraph;
    using Weights = Graph::EdgeMap<long long>;

    std::ios::sync_with_stdio(false);
    Graph graph;
    Weights weights(graph);
    int vertices = 0, edges = 0;
    std::cin >> vertices >> edges;
    for (int vertex = 0; vertex < vertices; ++vertex) graph.addNode();
    for (int edge = 0; edge < edges; ++edge) {
        int u, v;
        long long weight;
        if (!(std::cin >> u >> v >> weight)) return 2;
        weights[graph.addEdge(graph.nodeFromId(u), graph.nodeFromId(v))] = weight;
    }

    const auto start = std::chrono::steady_clock::now();
    lemon::MaxWeightedPerfectMatching<Graph, Weights> matching(graph, weights);
    if (!matching.run()) return 1;
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    std::cout << matching.matchingWeight() << ' ' << taken.count() << '\n';
}
