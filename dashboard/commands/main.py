"""The program: its commands, and how it ends."""

import gc
import os
import sys

import typer

from dashboard.commands import (
    housekeeping,
    improving,
    incidents,
    inspection,
    planning,
    serving,
    studies,
)
from solver.errors import InputError

BAD_INPUT = 2


def build() -> typer.Typer:
    program = typer.Typer(
        help="Plan an active and a backup path that share few risks and stay far apart. "
        "Without a command, the dashboard starts.",
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for command in (
        serving.serve,
        planning.plan,
        planning.frontier,
        inspection.inspect,
        studies.study,
        studies.budget,
        studies.report,
        incidents.disaster,
        incidents.audit,
        improving.improve,
        housekeeping.networks,
        housekeeping.cache,
    ):
        program.command()(command)
    return program


def main() -> None:
    # Studies keep millions of objects, which the default threshold would scan again and again.
    gc.set_threshold(50_000)
    arguments = sys.argv[1:]
    if not arguments or (arguments[0].startswith("--") and arguments[0] != "--help"):
        arguments = ["serve", *arguments]
    try:
        build()(arguments, prog_name="geodiverse")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
