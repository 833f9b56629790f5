import networkx as nx
import numpy as np
import pytest

from dynconn.methods.edges import to_matrices
from dynconn.methods.graphs.metrics import modularity, node_metrics
from dynconn.methods.graphs.modules import best_modules


@pytest.fixture
def networks(rng):
    """From dense to disconnected."""
    edges = rng.random((6, 190)) ** 3
    return to_matrices(edges * (rng.random((6, 190)) < np.linspace(1, 0.08, 6)[:, None]))


def test_node_metrics_agree_with_networkx(networks, rng):
    signs = to_matrices(rng.choice([-1, 1], 190))
    found = node_metrics(networks * signs + np.eye(20))
    for index, graph in enumerate(map(nx.from_numpy_array, networks)):
        lengths = dict(
            nx.all_pairs_dijkstra_path_length(graph, weight=lambda a, b, e: 1 / e["weight"])
        )
        expected = {
            "strength": [value for _, value in graph.degree(weight="weight")],
            "clustering": list(nx.clustering(graph, weight="weight").values()),
            "efficiency": [sum(1 / d for d in lengths[node].values() if d) / 19 for node in graph],
        }
        for name, values in expected.items():
            assert found[name][index] == pytest.approx(values), name


def test_modularity_is_that_of_networkx_and_as_high_as_its_louvain_finds(networks):
    for graph, own, quality in zip(
        map(nx.from_numpy_array, networks), *best_modules(networks), strict=True
    ):
        parts = [set(np.flatnonzero(own == module)) for module in set(own)]
        assert quality == pytest.approx(nx.community.modularity(graph, parts))
        peer = nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=0))
        assert peer - 1e-9 <= quality < peer + 0.03


def test_a_networks_modularity_depends_on_no_other_and_an_empty_one_has_none(networks):
    assert modularity(networks) == pytest.approx([modularity(own[None])[0] for own in networks])
    assert modularity(np.zeros((1, 4, 4))) == [0]
