"""The default hazard: a disk of one radius, with its centre anywhere.

The outlines of the zones around all links and nodes cut the map into faces. Invariant: every centre
in one face cuts the same links and hits the same nodes, so a face is an event, weighed by its area.
"""

import numpy as np
import shapely

from solver.errors import require_range
from solver.network.geometry.embedding import Geometry
from solver.network.geometry.zones import MOST_RADIUS_KM, Zones
from solver.network.hazards.events import Event, Events, alike
from solver.network.model import Basis

# Rounding leaves faces below this share of the radius squared, where outlines should coincide.
SLIVER = 1e-9
LEAST_RADIUS_KM = 0.01


def check_radius(radius_km: float) -> None:
    require_range("The disaster's radius in km", radius_km, LEAST_RADIUS_KM, MOST_RADIUS_KM)


def events_anywhere(geometry: Geometry, radius_km: float) -> Events:
    zones = Zones(geometry, radius_km)
    disks = np.array([zones.around_node(node) for node in range(len(geometry.points))])
    # With its nodes' own disks as its caps, a link's outline does not weave through theirs.
    bands = np.array(
        [
            shapely.union_all([zones.around_links([link]), *disks[list(ends)]])
            for link, ends in enumerate(geometry.ends)
        ]
    )
    outlines = shapely.union_all(shapely.boundary(np.concatenate([bands, disks])))
    faces = shapely.get_parts(shapely.polygonize([outlines]))
    faces = faces[shapely.area(faces) > SLIVER * radius_km**2]
    areas_km2, inside = shapely.area(faces), shapely.point_on_surface(faces)
    tree = shapely.STRtree(inside)
    link_of, cut = tree.query(bands, predicate="contains")
    node_of, hit = tree.query(disks, predicate="contains")
    groups = alike((cut, link_of), (hit, node_of))
    largest = [max(each, key=areas_km2.__getitem__) for each in groups.values()]
    places = zones.positions(shapely.get_coordinates(inside[largest])).tolist()
    items = tuple(
        Event(links, nodes, float(f"{areas_km2[each].sum():.10g}"), place=(longitude, latitude))
        for ((links, nodes), each), (longitude, latitude) in zip(
            groups.items(), places, strict=True
        )
    )
    return Events(items, radius_km=radius_km, basis=Basis.ASSUMED)
