"""Plans for one pair or for all demands."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from solver.api.inputs import Ruled, demands_under, planner_under
from solver.errors import InputError
from solver.network.model import Network
from solver.planning.output.rows import plan_row
from solver.planning.plan import Level, Plan
from solver.planning.planner import Planner
from solver.planning.scenario import Safety, checked_distances, default_distances
from solver.planning.tasks import PlanTask

if TYPE_CHECKING:
    import pandas as pd

Distances = Iterable[float] | float | None


def distances_on(planner: Planner, distances_km: Distances) -> tuple[float, ...]:
    if distances_km is None:
        return default_distances(planner.geometry)
    return checked_distances(distances_km)


def safety_on(
    planner: Planner, radius_km: float | None, at_least: str, max_stretch: float
) -> Safety:
    from solver.analysis.failures.exposure import default_radius_km

    if at_least not in (Level.LINK, Level.SRLG):
        raise InputError(f'at_least must be "link" or "srlg", not {at_least!r}.')
    radius_km = default_radius_km(planner.geometry) if radius_km is None else radius_km
    return Safety(radius_km, Level(at_least), max_stretch)


def if_safest(safest: bool, safety: Safety) -> Safety | None:
    if safest not in (True, False):
        raise InputError(f"safest must be True or False, not {safest!r}.")
    return safety if safest else None


def plan(
    network: Network,
    *,
    pair: tuple[str, str] | None = None,
    distances_km: Distances = None,
    safest: bool = False,
    radius_km: float | None = None,
    at_least: str = "srlg",
    max_stretch: float = 2.0,
    **conditions: Unpack[Ruled],
) -> list[Plan]:
    """Plans for one pair or every demand: at `link`, `srlg`, `geo` for each D, and maybe `safest`.

    `math.inf` asks for the widest separation that there is.
    """
    planner = planner_under(network, conditions)
    safety = if_safest(safest, safety_on(planner, radius_km, at_least, max_stretch))
    task = PlanTask(distances_on(planner, distances_km), safety)
    demands = demands_under(planner, conditions, pair)
    return [each for demand in demands for each in task.run(planner, demand)]


def plan_table(plans: Iterable[Plan] | Plan) -> "pd.DataFrame":
    """Plans as a table with the columns of the `plan` command."""
    import pandas as pd

    return pd.DataFrame(map(plan_row, [plans] if isinstance(plans, Plan) else plans))
