import random
from dataclasses import replace

import networkx as nx

from solver import Srlg
from solver.network.geometry.embedding import Geometry
from solver.network.splitting import splits
from tests.builders import random_network


def parts_without(network, failed):
    graph = nx.empty_graph(node.name for node in network.nodes)
    graph.add_edges_from(
        (link.source, link.target) for link in network.links if link.name not in failed
    )
    return list(nx.connected_components(graph))


def test_splits_are_those_of_a_search_after_each_failure():
    seen = set()
    for seed in range(150):
        draw, network = random.Random(seed), random_network(seed, most_nodes=12)
        links = draw.sample(network.links, max(1, len(network.links) - draw.randrange(4)))
        network = replace(network, links=tuple(links), srlgs=())
        names = [link.name for link in links]
        srlgs = [Srlg(str(n), tuple(draw.choices(names, k=n))) for n in range(8)]
        found = {split.srlg: set(split.cut_off) for split in splits(Geometry(network), srlgs)}
        before = parts_without(network, ())
        for srlg in srlgs:
            after = parts_without(network, srlg.links)
            assert (srlg in found) == (len(after) > len(before))
            seen.add((srlg in found, len(before) > 1))
            for part in before:
                kept = part - found.get(srlg, set())
                assert kept in after
                assert len(kept) == max(len(piece) for piece in after if piece <= part)
    assert len(seen) == 4
