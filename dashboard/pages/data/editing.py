"""Changing a network. A gallery network is never changed: its first edit saves a copy."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

from dash import set_props

from dashboard.selection import Selection
from dashboard.widgets.controls import announce, reporting_in
from dashboard.workspace import network_choice, saved_network, store
from solver.formats.account import Harm
from solver.formats.choosing.rereading import noting_edits, with_doubts
from solver.formats.saved import IDENTIFIER, SavedNetwork

PATH = "/data"


def reporting() -> AbstractContextManager[None]:
    """Nothing is saved before all is known to be right."""
    return reporting_in("data-error", "\nNothing was changed.")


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
    before = saved_network(selection)
    edited = noting_edits(before, change(before))
    if IDENTIFIER.fullmatch(identifier):
        store().save(edited, identifier)
    else:
        # A copy has no files to read again.
        edited = with_network(replace(edited, reading=None), name=f"{edited.network.name} (edited)")
        identifier = store().save(edited)
        message += f' The gallery is unchanged: this is now "{edited.network.name}".'
    show(selection, message, network=identifier, **changes)


def with_network(
    saved: SavedNetwork, warnings: list[str] | None = None, **fields: Any
) -> SavedNetwork:
    """Warnings that come with new SRLGs are about protection; others, about figures."""
    saved = replace(saved, network=replace(saved.network, **fields))
    return with_doubts(
        saved, warnings or (), Harm.PROTECTION if "srlgs" in fields else Harm.FIGURES
    )
