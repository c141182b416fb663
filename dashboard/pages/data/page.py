"""The Data page: users' own networks, risks, traffic and prices."""

from dash import html

from dashboard.map.layers import single_point_features
from dashboard.map.view import layer, map_view
from dashboard.pages.data import catalogue, findings, networks, risks
from dashboard.pages.data.editing import PATH
from dashboard.selection import SCENARIO_CHOICES, Selection
from dashboard.shell import Page
from dashboard.widgets.callbacks import Callbacks
from dashboard.widgets.controls import Component, alert, attributes, choice, switches, tabs, term
from solver.analysis.overview import overview
from solver.network.geometry.outlines import collection
from solver.network.splitting import splits
from solver.planning.planner import Planner

LEGEND = {
    "single": "Single point of failure",
    "srlg": "SRLG",
    "picked": "Link of the SRLG being edited",
}


def layout(planner: Planner, selection: Selection) -> Component:
    layers = {"single": term("Single points", "Single points of failure"), "srlg": term("SRLGs")}
    splitting = splits(planner.geometry, planner.network.srlgs)
    found = overview(planner.network, planner.geometry, splitting)
    panels = {
        "findings": ("Findings", findings.remarks(planner, found, splitting)),
        "srlgs": ("SRLGs", risks.srlg_panel(planner, selection)),
        "traffic": ("Traffic", risks.traffic_panel(planner)),
        "transponders": ("Transponders", catalogue.panel(planner, selection)),
    }
    single_points = layer("data-layer", collection(single_point_features(planner.geometry)))
    return [
        html.Aside(
            [*networks.controls(planner, selection), switches(selection, layers, ["single"])],
            className="side",
            **attributes(aria_label="Networks"),
        ),
        map_view(planner, LEGEND, single_points, overlay=alert("data-error")),
        html.Section(
            [
                *findings.facts(planner, found, splitting),
                tabs(choice("tab"), panels, selection.text("tab")),
            ],
            className="results",
            **attributes(aria_label="Contents"),
        ),
    ]


callbacks = Callbacks(networks.callbacks, risks.callbacks, catalogue.callbacks)
PAGE = Page("data", "Data", PATH, layout, callbacks.register, rebuilt_by=SCENARIO_CHOICES)
