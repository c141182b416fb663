"""From a selection to a planner. What is slow to build is kept for the next request."""

from functools import lru_cache
from pathlib import Path

from dashboard.selection import Selection
from solver.errors import InputError, unknown
from solver.formats.gallery import gallery
from solver.formats.load import load_network
from solver.network.model import Demand
from solver.network.surface import GeometryKind
from solver.network.traffic import DEFAULT_MEAN_GBPS, demand_count, demands_of
from solver.network.zones import MOST_RADIUS_KM
from solver.planning.cache import ResultCache, user_folder
from solver.planning.exposure import LEAST_RADIUS_KM, default_radius_km
from solver.planning.planner import Planner
from solver.planning.scenario import (
    MOST_END_RADIUS_KM,
    Scenario,
    Settings,
    default_distances,
    parse_distances,
)

DEFAULT_NETWORK = "nobel-eu"
DEFAULT_TIME_LIMIT_S = 60.0
MOST_TIME_LIMIT_S = 600.0
MOST_SEED = 999_999
MOST_DEMANDS = 20_000


@lru_cache(maxsize=2)
def _cache_in(folder: Path) -> ResultCache:
    return ResultCache(folder)


def result_cache() -> ResultCache:
    return _cache_in(user_folder("cache"))


def planner_for(selection: Selection) -> Planner:
    network = selection.text("network", DEFAULT_NETWORK)
    if network not in gallery():
        raise InputError(f"In this address, {unknown('network', network, gallery())}")
    settings = Settings(
        geometry=GeometryKind(selection.choice("geometry", list(GeometryKind), GeometryKind.EARTH)),
        end_radius_km=selection.optional_number(
            "end_radius", "The end radius in km", 0, MOST_END_RADIUS_KM
        ),
        time_limit_s=selection.number(
            "time_limit",
            "The time limit in seconds",
            0.001,
            MOST_TIME_LIMIT_S,
            DEFAULT_TIME_LIMIT_S,
        ),
    )
    mean_gbps = selection.number(
        "mean_gbps", "The mean traffic in Gb/s", 0.1, 100_000, DEFAULT_MEAN_GBPS
    )
    base = _base_planner(network, settings, mean_gbps, result_cache())
    return _with_srlgs(base, srlg_choice(selection))


def srlg_choice(selection: Selection) -> str:
    """`own`, `none`, or the seed of an instance."""
    return selection.text("srlgs", "1")


def radius_of(selection: Selection, planner: Planner) -> float:
    default_km = default_radius_km(planner.geometry)
    return selection.number(
        "radius", "The disaster's radius in km", LEAST_RADIUS_KM, MOST_RADIUS_KM, default_km
    )


def distances_of(selection: Selection, planner: Planner) -> tuple[float, ...]:
    text = selection.text("distances")
    return parse_distances(text) if text else default_distances(planner.geometry)


@lru_cache(maxsize=4)
def _base_planner(
    network: str, settings: Settings, mean_gbps: float, cache: ResultCache
) -> Planner:
    return Planner(
        Scenario(load_network(network, mean_gbps=mean_gbps), settings=settings), cache=cache
    )


@lru_cache(maxsize=64)
def _with_srlgs(base: Planner, choice: str) -> Planner:
    if choice == "own":
        return base
    if choice == "none":
        return base.with_srlgs(())
    if not (choice.isascii() and choice.isdigit() and int(choice) <= MOST_SEED):
        raise InputError(
            f'SRLGs must be own, none, or an instance up to {MOST_SEED:,}, not "{choice}".'
        )
    return base.instance(int(choice))


def demands_within_limit(planner: Planner) -> tuple[Demand, ...]:
    if (count := demand_count(planner.network)) > MOST_DEMANDS:
        raise InputError(
            f"This network has {count:,} demands, and a page handles {MOST_DEMANDS:,}. "
            "Upload the demands that matter, or use the command line."
        )
    return demands_of(planner.network)
