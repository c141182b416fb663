"""Geodiverse as a library. The names below are its public API; all else is internal.

docs/api.md has an example.
"""

from solver.api import plan, plan_table, with_generated_srlgs
from solver.errors import InputError
from solver.formats.load import load_network
from solver.network.model import Basis, Demand, Link, Network, Node, Srlg
from solver.optics.catalogue import Transponder
from solver.planning.finding import Finding
from solver.planning.plan import Plan
from solver.planning.scenario import Settings

__all__ = [
    "Basis",
    "Demand",
    "Finding",
    "InputError",
    "Link",
    "Network",
    "Node",
    "Plan",
    "Settings",
    "Srlg",
    "Transponder",
    "load_network",
    "plan",
    "plan_table",
    "with_generated_srlgs",
]
