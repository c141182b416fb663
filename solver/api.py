"""The few calls that notebooks need. Their arguments come from people, so all are checked."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from solver.errors import InputError
from solver.formats.saved import SavedNetwork
from solver.network.model import Network
from solver.network.traffic import demands_of
from solver.optics.catalogue import Transponder
from solver.planning.builder import Choices, ScenarioBuilder
from solver.planning.plan import Plan
from solver.planning.rows import plan_row
from solver.planning.scenario import Settings, SrlgInstance, checked_distances

if TYPE_CHECKING:
    import pandas as pd


def with_generated_srlgs(network: Network, seed: int, *, chi_km: float | None = None) -> Network:
    """The network with a seeded SRLG instance in place of its own SRLGs."""
    choices = Choices(settings=Settings(trench_m=0), srlgs=SrlgInstance(seed, chi_km))
    return ScenarioBuilder(SavedNetwork(network)).scenario(choices).network


def plan(
    network: Network,
    *,
    pair: tuple[str, str] | None = None,
    distances_km: Iterable[float] | float | None = None,
    transponders: Iterable[Transponder] | Transponder | None = None,
    settings: Settings | None = None,
) -> list[Plan]:
    """Plans for one pair or every demand: at `link`, at `srlg`, and at `geo` for each D.

    `math.inf` asks for the widest separation that there is.
    """
    catalogue = None
    if transponders is not None:
        catalogue = tuple(transponders) if isinstance(transponders, Iterable) else (transponders,)
        if not all(isinstance(mode, Transponder) for mode in catalogue):
            raise InputError("Each of the transponders must be a Transponder.")
    builder = ScenarioBuilder(SavedNetwork(network, catalogue))
    planner = builder.planner(Choices(settings=settings or Settings()))
    distances_km = None if distances_km is None else checked_distances(distances_km)
    demands = [planner.demand(*_two_names(pair))] if pair else demands_of(network)
    return [each for demand in demands for each in planner.plan(demand, distances_km)]


def _two_names(pair: object) -> tuple[str, str]:
    match list(pair) if isinstance(pair, Iterable) and not isinstance(pair, str) else None:
        case [str(source), str(target)]:
            return source, target
    raise InputError(f'The pair must be two names, such as ("A", "B"), not {pair!r}.')


def plan_table(plans: Iterable[Plan] | Plan) -> "pd.DataFrame":
    """Plans as a table with the columns of the `plan` command."""
    import pandas as pd

    return pd.DataFrame(map(plan_row, [plans] if isinstance(plans, Plan) else plans))
