"""The Audit page for two drawn routes, with no network."""

from functools import lru_cache
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, ctx, html, set_props

from dashboard.map.layers import Feature, bounds
from dashboard.pages.audit.state import EXAMPLE_NAME
from dashboard.pair_wording import titled
from dashboard.selection import Selection
from dashboard.widgets.callbacks import Callbacks, Updates
from dashboard.widgets.controls import (
    Component,
    number_choice,
    reporting_in,
    selection_input,
    selection_state,
    switches,
    table,
    term,
    tile,
)
from dashboard.widgets.downloads import download, send
from dashboard.widgets.uploads import files_in, keep_file, kept_file, upload, uploaded
from dashboard.wording import km, km_down
from solver.analysis.route_audit import RouteAudit
from solver.errors import InputError, counted
from solver.formats.files import read_file
from solver.formats.tables.circuits import DrawnRoute, read_route
from solver.network.geometry.outlines import collection, feature, line_shape, point_shape
from solver.network.geometry.surface import EARTH, central_longitude
from solver.network.trenches import (
    DEFAULT_END_RADIUS_KM,
    DEFAULT_TRENCH_M,
    LEAST_TRENCH_M,
    MOST_TRENCH_M,
)
from solver.optics.line import DATA_FOLDER
from solver.planning.export import Export
from solver.planning.finding import Finding
from solver.planning.scenario import MOST_END_RADIUS_KM

LEGEND = {
    "active": "First route",
    "backup": "Second route",
    "overlap": "Runs together",
    "crossing": "Crossing",
}
SIDES = "first", "second"
FORMATS = {"csv": "CSV", "geojson": "GeoJSON", "kml": "KML"}
LISTED_STRETCHES = 100


@lru_cache(maxsize=4)
def _route(side: str, key: str) -> DrawnRoute:
    return read_route(
        kept_file(key) if key else read_file(DATA_FOLDER / "routes" / f"example-{side}.geojson")
    )


_audit = lru_cache(maxsize=4)(RouteAudit.of)


def audit_of(selection: Selection) -> RouteAudit:
    trench_m = selection.optional_number(
        "within", "The distance in metres", LEAST_TRENCH_M, MOST_TRENCH_M
    )
    radius_km = selection.optional_number("ends", "The end radius in km", 0, MOST_END_RADIUS_KM)
    return _audit(*(_route(side, selection.text(side)) for side in SIDES), trench_m, radius_km)


def _centre(routes: tuple[DrawnRoute, ...]) -> float:
    return central_longitude([x for route in routes for piece in route.pieces for x, _ in piece])


def view(selection: Selection) -> list[list[float]] | None:
    try:
        routes = tuple(_route(side, selection.text(side)) for side in SIDES)
    except InputError:
        return None
    return bounds(
        [position for route in routes for piece in route.pieces for position in piece],
        _centre(routes),
    )


def controls(selection: Selection) -> list[Component]:
    buttons = [
        dmc.Button(label, id={"export-routes": extension}, size="compact-xs", variant="default")
        for extension, label in FORMATS.items()
    ]
    return [
        *(
            upload(
                side,
                [
                    html.Strong(f"The {side} route. "),
                    "KML, KMZ or GeoJSON, in any number of pieces.",
                ],
            )
            for side in SIDES
        ),
        number_choice(
            selection, "within", term("Together within (m)", "Together"), DEFAULT_TRENCH_M
        ),
        number_choice(
            selection,
            "ends",
            term("Ignore near the ends (km)", "Route ends"),
            DEFAULT_END_RADIUS_KM,
        ),
        switches(selection, {}, []),
        html.Div([html.H2("Export"), html.Div(buttons, className="row")], className="group"),
    ]


def _features(audit: RouteAudit) -> list[Feature]:
    centre, found = _centre(audit.routes), audit.comparison
    features = [
        feature(each["geometry"], kind=each["properties"]["role"], label=each["properties"]["name"])
        for each in audit.features(centre)
    ]
    if found.closest is not None:
        features += [
            feature(line_shape(EARTH, found.closest, centre), kind="approach"),
            feature(
                point_shape(EARTH.positions(found.closest[0]).tolist(), centre),
                kind="approach",
                text=km_down(found.separation_km),
            ),
        ]
    return features


def _length(length_km: float) -> str:
    """What is shared never rounds to nothing."""
    return km(max(length_km, 0.001)) if 0 < length_km < 1 else f"{length_km:,.1f} km"


def headline(audit: RouteAudit) -> str:
    found, finding = audit.comparison, audit.finding
    together = f"run together for {_length(found.overlap_km)}"
    meet = f"cross at {counted(len(found.crossings), 'place')}" if found.crossings else "touch"
    if finding == Finding.SHARED_TRENCH:
        return f"The routes {together}{f' and {meet}' if found.crossings else ''}."
    sentence = f"Away from the ends, the routes stay at least {km_down(found.separation_km)} apart."
    if finding == Finding.TOO_CLOSE:
        sentence = f"The routes {meet}."
    elif found.separation_km is None:
        sentence = "A route lies wholly near the ends, so no separation can be measured."
    elif found.overlap_outside_ends_km > 0:
        sentence = f"The routes come within {km(max(found.separation_km, 0.001))} of each other."
    return f"{sentence} They {together}." if found.overlap_km > 0 else sentence


def _summary(audit: RouteAudit, selection: Selection) -> list[Component]:
    found, sentence = audit.comparison, headline(audit)
    if not all(map(selection.text, SIDES)):
        sentence = titled(EXAMPLE_NAME, sentence)
    scope = (
        f"{audit.routes[0].name} and {audit.routes[1].name} · together means within "
        f"{audit.trench_m:g} m · measured outside {audit.end_radius_km:g} km of the ends"
    )
    examples = [
        html.P(
            f"The {side} route is a made-up example. Drop your own on the left.", className="remark"
        )
        for side in SIDES
        if not selection.text(side)
    ]
    figures = [
        ("Together", _length(found.overlap_km)),
        ("Of that, away from the ends", _length(found.overlap_outside_ends_km)),
        ("Crossings", len(found.crossings)),
        ("Least separation", km_down(found.separation_km)),
    ]
    lengths = [
        tile(km(length_km), f"{side.capitalize()} route", role)
        for length_km, side, role in zip(audit.lengths_km, SIDES, ("active", "backup"), strict=True)
    ]
    return [
        html.P(sentence, id="headline", className="headline"),
        html.P(scope, className="quiet"),
        *examples,
        html.Div(lengths, className="tiles"),
        table(["Figure", "Found"], figures, numeric=[1]),
    ]


def _places(audit: RouteAudit) -> Component:
    def at(point: Any) -> str:
        longitude, latitude = EARTH.positions(point)
        return f"{latitude:.5f}, {longitude:.5f}"

    longest = sorted(audit.comparison.stretches, key=EARTH.length_km, reverse=True)[
        :LISTED_STRETCHES
    ]
    rows = [
        ("Together", at(line[0]), at(line[-1]), f"{max(EARTH.length_km(line), 0.01):,.2f}")
        for line in longest
    ]
    rows += [
        ("Crossing", at(point), "", "") for point in audit.comparison.crossings[:LISTED_STRETCHES]
    ]
    return table(["What", "From (latitude, longitude)", "To", "Length (km)"], rows, numeric=[3])


callbacks = Callbacks()


@callbacks.on(
    values=selection_input("audit"),
    outputs={
        "layer": Output("drawn-layer", "data"),
        "summary": Output("drawn-summary", "children"),
        "places": Output("drawn-places", "children"),
        "error": Output("drawn-error", "children"),
    },
)
def show(values: Any) -> Updates:
    selection = Selection(values)
    try:
        audit = audit_of(selection)
    except InputError as error:
        return {"error": str(error)}
    return {
        "layer": collection(_features(audit)),
        "summary": _summary(audit, selection),
        "places": _places(audit),
        "error": "",
    }


@callbacks.on(uploads={side: uploaded(side) for side in SIDES}, values=selection_state("audit"))
def take_route(uploads: dict[str, Any], values: Any) -> None:
    side = "first" if ctx.triggered_id == {"uploaded": "first"} else "second"
    with reporting_in("drawn-error"):
        file = files_in(uploads[side])[0]
        read_route(file)
        set_props("go", {"data": Selection(values).address("/audit", **{side: keep_file(file)})})


@callbacks.on(clicks=Input({"export-routes": ALL}, "n_clicks"), values=selection_state("audit"))
def export(clicks: list[int | None], values: Any) -> None:
    if any(clicks) and ctx.triggered_id:
        extension = f".{ctx.triggered_id['export-routes']}"
        with reporting_in("drawn-error"):
            audit = audit_of(Selection(values))
            content = Export("Audit", {"audit": [audit.row()]}, audit.features).file(extension)
            send(download(content, extension, "route-audit"))
