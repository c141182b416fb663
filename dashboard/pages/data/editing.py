"""Changing a network. A gallery network is never changed: its first edit saves a copy."""

from base64 import b64decode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, dcc, html, set_props

from dashboard.controls import Component, announce
from dashboard.selection import Selection
from dashboard.workspace import network_choice, saved_network, store
from solver.errors import InputError
from solver.formats.files import File
from solver.formats.limits import MOST_FILES, check_count
from solver.formats.repairs import tidy_name
from solver.formats.saved import IDENTIFIER, SavedNetwork

PATH = "/data"


def upload(kind: str, text: Component, *, multiple: bool = False) -> Component:
    """assets/data.js checks a file's size, and only then passes it on to the store."""
    button = dmc.Button(
        "Choose files" if multiple else "Choose a file", size="compact-xs", variant="default"
    )
    zone = dcc.Upload(
        [html.P(text), button],
        id={"upload": kind},
        multiple=multiple,
        className="drop",
        className_active="drop over",
    )
    return html.Div([zone, dcc.Store(id={"uploaded": kind})], id=f"upload-{kind}")


def uploaded(kind: str) -> Input:
    return Input({"uploaded": kind}, "data")


def files_in(data: Any) -> list[File]:
    try:
        files = [
            File(tidy_name(name), b64decode(content.partition(",")[2])) for name, content in data
        ]
    except (TypeError, ValueError, AttributeError):
        files = []
    if not files:
        raise InputError("The upload did not arrive whole. Try again.")
    check_count("The upload", len(files), MOST_FILES, "files")
    return files


@contextmanager
def reporting() -> Iterator[None]:
    """Show what is wrong in the page. Nothing is saved before all is known to be right."""
    try:
        yield
    except InputError as error:
        set_props("data-error", {"children": f"{error}\nNothing was changed."})


def show(selection: Selection, message: str, **changes: object) -> None:
    announce(message)
    set_props("go", {"data": selection.address(PATH, **changes)})


def edit(
    selection: Selection,
    change: Callable[[SavedNetwork], SavedNetwork],
    message: str,
    **changes: object,
) -> None:
    identifier = network_choice(selection)
    edited = change(saved_network(selection))
    if IDENTIFIER.fullmatch(identifier):
        store().save(edited, identifier)
    else:
        edited = with_network(edited, name=f"{edited.network.name} (edited)")
        identifier = store().save(edited)
        message += f' The gallery is unchanged: this is now "{edited.network.name}".'
    show(selection, message, network=identifier, **changes)


def with_network(
    saved: SavedNetwork, warnings: list[str] | None = None, **fields: Any
) -> SavedNetwork:
    every = tuple(dict.fromkeys((*saved.network.warnings, *(warnings or ()))))
    return replace(saved, network=replace(saved.network, warnings=every, **fields))
