"""Adding, exporting and deleting networks, and what there is to know of one."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, State, ctx, html

from dashboard.pages.data.editing import reporting, show
from dashboard.selection import Selection
from dashboard.widgets.callbacks import Callbacks
from dashboard.widgets.controls import Component, selection_state, term
from dashboard.widgets.downloads import download, send
from dashboard.widgets.uploads import files_in, upload, uploaded
from dashboard.workspace import (
    mean_gbps_of,
    network_choice,
    planner_for,
    store,
    unreadable_networks,
)
from solver.formats.files import File
from solver.formats.load import MOST_SNAP_KM, read_network
from solver.formats.saved import IDENTIFIER, MOST_NAME_CHARACTERS, SavedNetwork
from solver.formats.writers.spreadsheets import xlsx_file
from solver.formats.writers.tables import network_tables, tables_zip, templates_zip
from solver.network.names import make_distinct
from solver.planning.planner import Planner

FORMATS = (
    "Tables (CSV, xlsx, zip), SNDlib, GraphML, GML, GNPy, Net2Plan, OFDS, GeoJSON, KML or KMZ."
)


def _button(text: str, identifier: Any, **options: Any) -> Component:
    return dmc.Button(
        text, id=identifier, **({"size": "compact-xs", "variant": "default"} | options)
    )


def controls(planner: Planner, selection: Selection) -> list[Component]:
    saved = store().names()
    current = network_choice(selection)
    removable = ([current] if IDENTIFIER.fullmatch(current) else []) + unreadable_networks()
    deletions = [
        dmc.Popover(
            [
                dmc.PopoverTarget(
                    dmc.Button(
                        "Delete this network…" if each == current else f"Delete {saved[each]}…",
                        size="compact-xs",
                        variant="default",
                        fullWidth=True,
                    )
                ),
                dmc.PopoverDropdown(
                    _button("Delete it for good", {"delete": each}, color="red.9", variant="filled")
                ),
            ],
            withinPortal=False,
        )
        for each in removable
    ]
    return [
        html.Div(
            [
                html.H2("Add a network"),
                upload("network", [html.Strong("Drop files here. "), FORMATS], multiple=True),
                dmc.TextInput(
                    id="network-name", label="Name", placeholder="As the file", size="xs"
                ),
                dmc.NumberInput(
                    id="snap",
                    label=term("Join lines within (km)", "Joining"),
                    placeholder="To suit the sites",
                    size="xs",
                    hideControls=True,
                ),
                _button("Download templates", "templates"),
            ],
            className="group",
        ),
        html.Div(
            [
                html.H2("This network"),
                _button("Export as CSV tables", "export-zip"),
                _button("Export as a workbook", "export-xlsx"),
                *deletions,
            ],
            className="group",
        ),
    ]


def _name_for(files: list[File]) -> str:
    stems = [
        file.stem
        for file in files
        if file.stem.casefold() not in ("nodes", "links", "demands", "srlgs")
    ]
    return stems[0] if stems else "My network"


callbacks = Callbacks()


@callbacks.on(
    data=uploaded("network"),
    name=State("network-name", "value"),
    snap=State("snap", "value"),
    values=selection_state("data"),
)
def add(data: Any, name: Any, snap: Any, values: Any) -> None:
    with reporting():
        selection, form, files = (
            Selection(values),
            Selection({"name": name, "snap": snap}),
            files_in(data),
        )
        snap_km = form.optional_number("snap", "The joining distance in km", 0.001, MOST_SNAP_KM)
        title = (form.text("name").strip() or _name_for(files))[:MOST_NAME_CHARACTERS]
        taken = list(store().names().values())
        network = read_network(
            files,
            make_distinct([*taken, title])[-1],
            mean_gbps=mean_gbps_of(selection),
            snap_km=snap_km,
        )
        identifier = store().save(SavedNetwork(network))
        show(
            Selection({}),
            f'Saved "{network.name}". It can now be used on every page.',
            network=identifier,
        )


@callbacks.on(clicks=Input({"delete": ALL}, "n_clicks"))
def delete(clicks: list[int | None]) -> None:
    if any(clicks) and ctx.triggered_id:
        with reporting():
            store().delete(str(ctx.triggered_id["delete"]))
            show(Selection({}), "Deleted.")


@callbacks.on(
    _templates=Input("templates", "n_clicks"),
    _zip=Input("export-zip", "n_clicks"),
    _xlsx=Input("export-xlsx", "n_clicks"),
    values=selection_state("data"),
)
def export(_templates: Any, _zip: Any, _xlsx: Any, values: Any) -> None:
    with reporting():
        network = planner_for(Selection(values)).network
        if ctx.triggered_id == "templates":
            file = download(templates_zip(), ".zip", "geodiverse-templates")
        elif ctx.triggered_id == "export-zip":
            file = download(tables_zip(network_tables(network)), ".zip", network.name)
        else:
            file = download(xlsx_file(network_tables(network)), ".xlsx", network.name)
        send(file)
