"""Lines with no topology: joined to, and split at, the sites that they pass."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from solver.errors import counted, listing, raise_all
from solver.formats import limits
from solver.formats.draft import Draft, DraftLink, DraftNode
from solver.formats.repair.positions import check_route, check_sites
from solver.formats.repair.repairs import dissolve
from solver.network.geometry.stretches import cut
from solver.network.geometry.strips import StripTree, point_tree
from solver.network.geometry.surface import EARTH, Floats

MOST_DEFAULT_SNAP_KM = 5.0
# The default distance, as a share of the usual distance from one site to the next.
SNAP_SHARE = 0.1


def _default_snap_km(sites: Floats, lines: Sequence[Floats]) -> float:
    spacings_km = [EARTH.length_km(line) / 10 for line in lines]
    if len(sites) > 1:
        spacings_km = [float(np.partition(EARTH.distance_km(sites, site), 1)[1]) for site in sites]
    return float(
        f"{min(max(SNAP_SHARE * float(np.median(spacings_km)), 0.01), MOST_DEFAULT_SNAP_KM):.1g}"
    )


def join_lines(loose: Sequence[DraftLink], draft: Draft, snap_km: float | None) -> None:
    check_sites(draft)
    for link in loose:
        check_route(draft, link)
    raise_all(draft.log.problems)
    sites = [node for node in draft.nodes if node.position]
    points = EARTH.points(np.reshape([node.position for node in sites], (-1, 2)))
    lines = [EARTH.points(link.route) for link in loose]
    snap_km = snap_km or _default_snap_km(points, lines)

    # Where a line ends away from every site, it may be meeting another line.
    junctions: list[DraftNode] = []
    for link, line in zip(loose, lines, strict=True):
        for tip in (0, -1):
            if not (EARTH.distance_km(points, line[tip]) <= snap_km).any():
                junctions.append(DraftNode(f"\0{len(junctions)}", "", link.route[tip], link.where))
                points = np.vstack([points, line[tip]])
        limits.check_count(draft.origin, len(points), 2 * limits.MOST_LINKS, "sites and line ends")
    sites += junctions
    draft.nodes += junctions

    tree = StripTree(EARTH, lines)
    repeats = Counter(link.name for link in loose)
    unused = []
    for link, stops in zip(loose, _stops(tree, points, snap_km), strict=True):
        hops = [(one, two) for one, two in pairwise(stops) if one[1] != two[1]]
        if not hops:
            unused.append(link.name or link.where)
        whole = len(hops) == 1
        for (start, source), (end, target) in hops:
            route = EARTH.positions(cut(tree, (start, end))).round(7).tolist()
            draft.links.append(
                replace(
                    link,
                    source=sites[source].key,
                    target=sites[target].key,
                    name=link.name if whole and repeats[link.name] == 1 else "",
                    length_km=link.length_km if whole else None,
                    route=tuple((x, y) for x, y in route),
                    srlgs=list(link.srlgs),
                    further=dict(link.further),
                )
            )
    linked = {end for link in draft.links for end in (link.source, link.target)}
    draft.nodes = [
        node for node in draft.nodes if node.key in linked or not node.key.startswith("\0")
    ]
    dissolve(draft, [node.key for node in junctions])
    added = [node for node in draft.nodes if node.key.startswith("\0")]
    for number, node in enumerate(added, 1):
        node.name = f"Junction {number}"
    message = (
        f"Joined {counted(len(loose), 'line')} to the sites within {snap_km:g} km, and split them "
        "there."
    )
    if added:
        message += f" Added {counted(len(added), 'junction')} where lines end away from any site."
    draft.warn(message)
    if unused:
        draft.warn(
            f"Left out {counted(len(unused), 'line')} that reached no second site: "
            f"{listing(unused)}."
        )
    if any(link.length_km is not None for link in loose) and len(draft.links) != len(loose):
        draft.warn(
            "Lines that were split or joined are measured on the map, whatever length they state."
        )


def _stops(tree: StripTree, points: Floats, snap_km: float) -> list[list[tuple[float, int]]]:
    """For each line, (place along the tree, site) wherever it passes a site, in order."""
    sites = point_tree(EARTH, points)
    line_of, site_of = tree.near_pairs(sites, snap_km)
    legs = tree.legs_within(line_of, sites, site_of, snap_km)
    along = legs.leg + EARTH.nearest_fraction(
        legs.here, tree.vertices[legs.leg], tree.vertices[legs.leg + 1]
    )
    # A line leaves a site's surroundings between two legs if the vertex between them is outside.
    entered = EARTH.distance_km(tree.vertices[legs.leg], legs.there) > snap_km
    stops: list[list[tuple[float, int]]] = [[] for _ in range(tree.line_count)]
    order = np.lexsort((legs.leg, legs.query))
    visits = np.cumsum(entered[order])
    for (query, _), found in groupby(
        zip(legs.query[order], visits, order, strict=True), lambda each: each[:2]
    ):
        nearest = min((index for _, _, index in found), key=lambda index: legs.km[index])
        stops[line_of[query]].append((float(along[nearest]), int(site_of[query])))
    return [sorted(each) for each in stops]
