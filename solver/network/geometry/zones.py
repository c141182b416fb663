"""Areas around links, true to scale, on one equal-area chart of the network."""

from collections.abc import Iterable

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from solver.network.geometry.embedding import Geometry
from solver.network.geometry.outlines import DECIMALS, Shape
from solver.network.geometry.surface import Floats, wrap_longitude

# Within this distance of its centre, a chart that keeps distances is true to 0.1%.
LONGEST_PIECE_KM = 600.0
LONGEST_EDGE_KM = 100.0
SEGMENTS_PER_QUARTER_CIRCLE = 16
# A drawn route may be straightened by this share of the radius before it is widened.
SIMPLIFICATION = 0.002
ENCLOSING = 1.0015
MOST_RADIUS_KM = 3000.0


class Zones:
    """Everything within one radius of links and points. Areas are in km²."""

    def __init__(self, geometry: Geometry, radius_km: float) -> None:
        self._geometry = geometry
        self._surface = geometry.surface
        self._radius_km = radius_km
        self._centre = self._surface.settle(geometry.points.mean(axis=0))
        self._links: dict[int, BaseGeometry] = {}

    def around_links(self, links: Iterable[int]) -> BaseGeometry:
        zones = []
        for link in links:
            if link not in self._links:
                self._links[link] = self._around_line(self._geometry.lines[link])
            zones.append(self._links[link])
        return shapely.union_all(zones)

    def around_point(self, point: Floats) -> BaseGeometry:
        """The polygon encloses the disk, so taking it from a link's zone leaves no slivers."""
        return self._widened(shapely.Point(0, 0), point, ENCLOSING)

    def _around_line(self, line: Floats) -> BaseGeometry:
        surface = self._surface
        line = surface.densify(line, LONGEST_PIECE_KM / 4)
        along_km = np.cumsum(surface.distance_km(line[:-1], line[1:]))
        breaks = np.flatnonzero(np.diff(along_km // LONGEST_PIECE_KM)) + 1
        zones = []
        for first, last in zip([0, *breaks], [*breaks, len(line) - 1], strict=True):
            centre = surface.settle((line[first] + line[last]) / 2)
            flat = shapely.LineString(surface.flatten(line[first : last + 1], centre))
            zones.append(self._widened(flat.simplify(SIMPLIFICATION * self._radius_km), centre))
        return shapely.union_all(zones)

    def _widened(self, flat: BaseGeometry, centre: Floats, scale: float = 1.0) -> BaseGeometry:
        def to_chart(local: Floats) -> Floats:
            points = self._surface.unflatten(local, centre)
            return self._surface.flatten(points, self._centre, equal_area=True)

        zone = flat.buffer(scale * self._radius_km, quad_segs=SEGMENTS_PER_QUARTER_CIRCLE)
        zone = shapely.transform(zone.segmentize(LONGEST_EDGE_KM), to_chart)
        return zone if zone.is_valid else zone.buffer(0)

    def shape(self, zone: BaseGeometry) -> Shape:
        """A zone in longitude and latitude, for the network's map."""
        middle = self._geometry.central_longitude

        def to_degrees(flat: Floats) -> Floats:
            points = self._surface.unflatten(flat, self._centre, equal_area=True)
            positions = self._surface.positions(points)
            positions[:, 0] = np.unwrap(wrap_longitude(positions[:, 0], middle), period=360)
            return positions.round(DECIMALS)

        window = shapely.box(middle - 180, -90, middle + 180, 90)
        parts = []
        for part in shapely.get_parts(zone):
            if part.area > 0:
                drawn = shapely.transform(part, to_degrees)
                if window.contains(drawn.envelope):
                    parts.append(drawn)
                    continue
                for turn in (-360, 0, 360):
                    parts += list(shapely.get_parts(translate(drawn.buffer(0), turn) & window))
        return dict(mapping(shapely.MultiPolygon([part for part in parts if part.area > 0])))
