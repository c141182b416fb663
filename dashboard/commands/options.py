"""The options that commands share, and the scenario that they describe."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from dashboard.commands.output import warn
from solver.compute.cache import ResultCache, user_folder
from solver.compute.workers import Workers
from solver.errors import InputError
from solver.formats.files import read_file
from solver.network.geometry.surface import GeometryKind
from solver.network.traffic import DEFAULT_MEAN_GBPS
from solver.planning.builder import (
    Caller,
    Choices,
    Replacements,
    ScenarioBuilder,
    SrlgChoice,
    default_srlgs,
    open_network,
)
from solver.planning.planner import Planner
from solver.planning.scenario import (
    Engine,
    Settings,
    SrlgInstance,
    default_distances,
    parse_distances,
)

NetworkName = Annotated[
    str,
    Argument(metavar="NETWORK", help="A gallery name such as nobel-eu, a file, a folder or a zip."),
]
Distances = Annotated[
    str | None,
    Option(
        "--d",
        metavar="LIST",
        help="Distances in km, or max: 50,100,max. Default: to suit the network.",
    ),
]
Out = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="Write here, in the format of the extension. Default: CSV on standard output.",
    ),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]


def _file(help_text: str) -> Any:
    return Option(metavar="FILE", help=help_text)


@dataclass(frozen=True)
class Inputs:
    srlgs: Annotated[Path | None, _file("SRLGs from a table, in place of the network's own.")] = (
        None
    )
    srlg_seed: Annotated[
        int | None, Option(metavar="N", help="Generate an SRLG instance from this seed.")
    ] = None
    chi: Annotated[
        float | None, Option(metavar="KM", help="How far a generated SRLG reaches from its centre.")
    ] = None
    demands: Annotated[
        Path | None, _file("Demands from a table, in place of the network's own.")
    ] = None
    mean_gbps: Annotated[
        float, Option(metavar="GBPS", help="The mean of demands that have no unit.")
    ] = DEFAULT_MEAN_GBPS
    transponders: Annotated[
        Path | None, _file("A price list, in place of the built-in catalogue.")
    ] = None
    line: Annotated[Path | None, _file("Line parameters (TOML) for the built-in catalogue.")] = None
    geometry: Annotated[GeometryKind, Option(help="Great circles, or the paper's plane.")] = (
        GeometryKind.EARTH
    )
    end_radius: Annotated[
        float | None,
        Option(metavar="KM", help="Measure separation only outside this radius of the ends."),
    ] = None
    trench_m: Annotated[
        float | None,
        Option(
            metavar="M",
            help="Links this close for over 1 km form an SRLG; 0 for none. "
            "Default: drawn links, at 100.",
        ),
    ] = None
    snap_km: Annotated[
        float | None, Option(metavar="KM", help="Join drawn lines to the sites this near.")
    ] = None
    engine: Annotated[Engine, Option(help="The search, or the paper's models.")] = Engine.AUTO
    time_limit: Annotated[float, Option(metavar="S", help="Seconds for one demand.")] = 60.0
    tolerance: Annotated[
        float, Option(help="Lengths within this factor of the best count as ties.")
    ] = 1.001
    workers: Annotated[
        int | None, Option(metavar="N", help="Local processes. Default: one a core.")
    ] = None
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None

    @property
    def spread(self) -> Workers:
        return Workers(self.workers, self.scheduler)

    def planner(self, source: str, *, quiet: bool = False) -> Planner:
        return self.opened(source, Caller.OTHER, quiet=quiet)[0]

    def opened(
        self, source: str, caller: Caller, *, quiet: bool = False
    ) -> tuple[Planner, SrlgChoice]:
        if self.srlgs and self.srlg_seed is not None:
            raise InputError("Give --srlgs or --srlg-seed, not both.")
        if self.transponders and self.line:
            raise InputError("Give --transponders or --line, not both.")
        settings = Settings(
            geometry=self.geometry,
            end_radius_km=self.end_radius,
            engine=self.engine,
            time_limit_s=self.time_limit,
            tolerance=self.tolerance,
            trench_m=self.trench_m,
        )
        saved = open_network(
            source, user_folder("networks"), mean_gbps=self.mean_gbps, snap_km=self.snap_km
        )
        paths = {each.name: getattr(self, each.name) for each in fields(Replacements)}
        files = {name: read_file(path) for name, path in paths.items() if path}
        saved = Replacements(**files).applied_to(saved)
        for warning in () if quiet else saved.network.warnings:
            warn(warning)
        srlgs = default_srlgs(caller, source, saved.network)
        if self.srlg_seed is not None:
            srlgs = SrlgInstance(self.srlg_seed)
        if isinstance(srlgs, SrlgInstance):
            srlgs = replace(srlgs, chi_km=self.chi)
        choices = Choices(settings=settings, srlgs=srlgs)
        return ScenarioBuilder(saved).planner(choices, ResultCache(user_folder("cache"))), srlgs


def distances_for(planner: Planner, text: str | None) -> tuple[float, ...]:
    return default_distances(planner.geometry) if text is None else parse_distances(text)


def with_shared_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass parameter as options of the command itself."""
    groups: dict[str, Any] = {}
    shown: list[inspect.Parameter] = []
    shared: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        if is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            shared += inspect.signature(groups[name]).parameters.values()
        else:
            shown.append(parameter)
    shown = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in shown + shared]

    @wraps(command)
    def run(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        command(**values)

    run.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in shown}
    return run
