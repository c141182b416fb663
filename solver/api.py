"""The few calls that notebooks need."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from solver.network.consistency import check_consistency
from solver.network.geometry.embedding import Geometry
from solver.network.model import Network
from solver.network.srlg_generator import generate_srlgs
from solver.network.traffic import demands_of
from solver.optics.catalogue import Transponder, build_catalogue, check_catalogue
from solver.planning.plan import Plan
from solver.planning.planner import Planner
from solver.planning.rows import plan_row
from solver.planning.scenario import Scenario, Settings

if TYPE_CHECKING:
    import pandas as pd


def with_generated_srlgs(network: Network, seed: int, *, chi_km: float | None = None) -> Network:
    """The network with a seeded SRLG instance in place of its own SRLGs."""
    check_consistency(network)
    return replace(network, srlgs=generate_srlgs(Geometry(network), seed, chi_km))


def plan(
    network: Network,
    *,
    pair: tuple[str, str] | None = None,
    distances_km: Iterable[float] | None = None,
    transponders: Iterable[Transponder] | None = None,
    settings: Settings | None = None,
) -> list[Plan]:
    """Plans for one pair or every demand: at `link`, at `srlg`, and at `geo` for each D.

    `math.inf` asks for the widest separation that there is.
    """
    check_consistency(network)
    catalogue = build_catalogue() if transponders is None else tuple(transponders)
    check_catalogue(catalogue)
    planner = Planner(Scenario(network, catalogue, settings or Settings()))
    distances_km = None if distances_km is None else tuple(distances_km)
    demands = [planner.demand(*pair)] if pair else demands_of(network)
    return [each for demand in demands for each in planner.plan(demand, distances_km)]


def plan_table(plans: Iterable[Plan]) -> "pd.DataFrame":
    """Plans as a table with the columns of the `plan` command."""
    import pandas as pd

    return pd.DataFrame(map(plan_row, plans))
