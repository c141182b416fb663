"""Whether a new link crosses the sea, as far as the base map can show. Lakes count as land."""

from functools import cache

import numpy as np
import shapely

from dashboard.map.land import land_parts
from solver.analysis.improve.candidates import Candidate, line_of
from solver.network.geometry.embedding import Geometry
from solver.network.geometry.surface import EARTH

# The coastline is coarse, and a line between two harbour towns may cut a bay that a road goes round.
OFFSHORE_KM = 10.0
STEP_KM = 2.0
DEGREE_KM = 111.2
# The base map has no Antarctica.
SOUTHERNMOST_LATITUDE = -60


@cache
def _land() -> shapely.STRtree:
    return shapely.STRtree(land_parts())


def crosses_sea(geometry: Geometry, candidate: Candidate) -> bool:
    """Some point of it is over `OFFSHORE_KM` from all land, and from its own sites."""
    line = EARTH.densify(line_of(geometry, candidate), STEP_KM)
    from_ends_km = EARTH.distance_km(line[:, None], line[[0, -1]]).min(axis=1)
    positions = EARTH.positions(line[from_ends_km > OFFSHORE_KM])
    positions = positions[positions[:, 1] > SOUTHERNMOST_LATITUDE]
    degrees = OFFSHORE_KM / DEGREE_KM / np.cos(np.radians(positions[:, 1]))
    ashore, _ = _land().query(shapely.points(positions), "dwithin", degrees)
    return len(np.unique(ashore)) < len(positions)
