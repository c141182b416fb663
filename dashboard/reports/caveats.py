"""What we made up, in the small print of a result. The labels decide, not the controls."""

from collections import Counter

from solver.errors import counted
from solver.network.model import Basis, Network
from solver.planning.scenario import Scenario


def lacks_srlgs(network: Network) -> bool:
    """Trenches that we found are no survey of risks."""
    return all(srlg.basis == Basis.TRENCH for srlg in network.srlgs)


def has_generated_srlgs(network: Network) -> bool:
    return any(srlg.basis == Basis.GENERATED for srlg in network.srlgs)


def srlg_caveat(network: Network) -> str:
    counts = Counter(srlg.basis for srlg in network.srlgs)
    parts = [counted(counts[Basis.STATED], "stated SRLG")] if counts[Basis.STATED] else []
    if counts[Basis.GENERATED]:
        parts.append("SRLGs generated at random, not surveyed")
    parts = parts or ["no SRLGs given"]
    if counts[Basis.TRENCH]:
        parts.append(f"{counted(counts[Basis.TRENCH], 'trench', 'trenches')} found")
    return ", ".join(parts)


def traffic_caveats(network: Network) -> list[str]:
    bases = {demand.basis for demand in network.demands} or {Basis.ASSUMED}
    words = {Basis.ASSUMED: "assumed traffic", Basis.SCALED: "traffic scaled to an assumed mean"}
    partly = "partly " if Basis.STATED in bases else ""
    return [partly + text for basis, text in words.items() if basis in bases]


def price_caveats(scenario: Scenario) -> list[str]:
    is_assumed = any(mode.basis == Basis.ASSUMED for mode in scenario.catalogue)
    return ["assumed prices"] if is_assumed else []


def position_caveats(network: Network) -> list[str]:
    is_estimated = any(node.estimated for node in network.nodes)
    return ["some node positions are estimates"] if is_estimated else []
