"""KML: placemarks with points and lines, in any folders."""

import re
from xml.etree.ElementTree import Element

from solver.errors import counted
from solver.formats.draft import Draft
from solver.formats.drawn.drawing import Drawing, Mark
from solver.network.model import Position


def read_kml(name: str, root: Element, drawing: Drawing, draft: Draft) -> None:
    skipped = 0
    for number, placemark in enumerate(root.iter("Placemark"), 1):
        title = placemark.findtext("name", "").strip()
        where = f"{name}, placemark {number}"
        if title:
            where += f' ("{title}")'
        attributes = {"name": title}
        attributes |= {
            data.get("name", ""): data.findtext("value", "") for data in placemark.iter("Data")
        }
        attributes |= {
            data.get("name", ""): data.text or "" for data in placemark.iter("SimpleData")
        }
        attributes["name"] = title or attributes["name"]
        try:
            points = [
                each
                for point in placemark.iter("Point")
                for each in _positions(point.findtext("coordinates", ""))[:1]
            ]
            lines = [
                _positions(line.findtext("coordinates", ""))
                for line in placemark.iter("LineString")
            ]
            for track in placemark.iter("Track"):
                lines.append(
                    _positions(
                        " ".join(
                            ",".join((each.text or "").split()) for each in track.iter("coord")
                        )
                    )
                )
        except ValueError:
            draft.fault(
                where, "the coordinates are not longitude,latitude pairs with spaces between them."
            )
            continue
        if lines := [line for line in lines if len(line) > 1]:
            # A point beside a line only says where its label goes.
            drawing.lines.append(Mark(where, attributes, lines))
        else:
            drawing.points += [Mark(where, attributes, [[point]]) for point in points]
            skipped += not points
    if skipped:
        draft.warn(f"{name}: left out {counted(skipped, 'placemark')} with no point or line.")
    if root.find(".//NetworkLink") is not None:
        draft.warn(f"{name}: its links to other files are not followed.")


def _positions(text: str) -> list[Position]:
    positions = []
    for triple in re.sub(r" ?, ?", ",", " ".join(text.split())).split():
        longitude, latitude, *rest = triple.split(",")
        if len(rest) > 1:
            raise ValueError(triple)
        positions.append((float(longitude), float(latitude)))
    return positions
