"""The sentences of a study. Each must be safe to read alone."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from dashboard.reports.caveats import lacks_srlgs
from dashboard.wording import percent
from solver.analysis.budget import Allocation
from solver.analysis.disaster import Toll
from solver.analysis.protection import Findings, count_findings
from solver.errors import counted
from solver.network.model import Network
from solver.planning.finding import Finding
from solver.planning.plan import Policy


class Step(NamedTuple):
    """Against link-disjoint routes: the exposure that is left, and the extra cost."""

    exposure_pct: float
    cost_pct: float

    @classmethod
    def of(cls, figures: Mapping[str, float]) -> "Step":
        return cls(figures["exposure_pct"], figures["cost_pct"])


def share(value_pct: float) -> str:
    """Never rounded to all or to none, unless it is."""
    if math.isnan(value_pct):
        return "–"
    if 0 < value_pct < 1:
        return "under 1%"
    return "over 99%" if 99 < value_pct < 100 - 1e-9 else f"{value_pct:.0f}%"


def _size(value: float) -> str:
    return percent(abs(value))[1:-1].removesuffix(".0")


def _cut_points(exposure_pct: float) -> int:
    """A network without exposure has none to cut."""
    return 0 if math.isnan(exposure_pct) else round(100 - exposure_pct)


def _hanging(findings: Findings) -> Toll:
    links, nodes = findings[Finding.SHARED_LINK], findings[Finding.SHARED_NODE]
    return Toll(links.demands + nodes.demands, links.gbps + nodes.gbps)


def _joined(clauses: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(clauses[:-1]), *clauses[-1:]]))


def unprotected_sentence(findings: Findings, left_out: int) -> str:
    """Empty if every demand has two separate paths and a cost."""
    unrouted = findings[Finding.NO_ROUTE]
    groups = (
        (unrouted, "has no route", "have no route"),
        (
            _hanging(findings),
            "still hangs on a single link or site",
            "still hang on a single link or site",
        ),
        (findings[Finding.SHARED_TRENCH], "still shares a trench", "still share a trench"),
    )
    clauses = [
        f"{toll.demands:,} ({toll.gbps:,.0f} Gb/s) {one if toll.demands == 1 else many}"
        for toll, one, many in groups
        if toll.demands
    ]
    total = sum(toll.demands for toll in findings.values())
    sentences = [f"Of {counted(total, 'demand')}, {_joined(clauses)}."] if clauses else []
    if left_out > unrouted.demands:
        unpriced = counted(left_out - unrouted.demands, "demand")
        sentences.append(f"The totals leave out {unpriced} that no transponder can serve.")
    return " ".join(sentences)


def srlg_level_name(network: Network) -> str:
    """What the SRLG level really adds on this network."""
    if not lacks_srlgs(network):
        return "SRLG-disjoint routes"
    avoided = "sites and trenches" if network.srlgs else "sites"
    return f"With no SRLGs given, routes that avoid shared {avoided}"


def gain_sentence(level_name: str, srlg: Step, geo: Step, distance_km: float) -> str:
    """Credits each level with its own gain. The points are differences of the rounded cuts."""
    cut = _cut_points(srlg.exposure_pct)
    change = f"{'cut' if cut > 0 else 'raise'} exposure by {abs(cut)}%"
    price = f"for {_size(srlg.cost_pct)}% {'more' if srlg.cost_pct > 0 else 'less'}"
    first = (
        f"{level_name} {change if cut else 'leave exposure as it is'} "
        f"{'at no extra cost' if _size(srlg.cost_pct) == '0' else price}"
    )
    added, dearer = _cut_points(geo.exposure_pct) - cut, geo.cost_pct - srlg.cost_pct
    if added > 0:
        gain = f"{'adds' if cut > 0 else 'lowers it by'} {counted(added, 'point')}"
    else:
        gain = f"raises exposure by {counted(-added, 'point')}" if added else "gains nothing"
    price = f"for {_size(dearer)}% more" if dearer > 0 else f"and saves {_size(dearer)}%"
    aim = "the widest separation" if distance_km == math.inf else f"{distance_km:g} km"
    return f"{first}; {aim} {gain}{'' if _size(dearer) == '0' else f' {price}'}."


def reach_words(distance_km: float) -> str:
    return "have paths that never meet" if distance_km == math.inf else f"reach {distance_km:g} km"


def reach_sentence(apart_pct: float, sharing_pct: float, distance_km: float) -> str:
    reach = f"{share(apart_pct)} of demands {reach_words(distance_km)}"
    sharing = f", and {share(sharing_pct)} still share a risk" if sharing_pct else ""
    return f"{reach[0].upper()}{reach[1:]}{sharing}."


def worst_comparison(routes: str, own: float, baseline: float) -> str:
    change = round(own) - round(baseline)
    verdict = "gets worse" if change > 0 else "gets smaller" if change else "stays the same"
    return (
        f"The worst disaster {verdict}: {routes} lose {own:,.0f} Gb/s at their worst place, "
        f"against {baseline:,.0f} Gb/s for link-disjoint routes at theirs. Traffic of sites inside "
        "the disaster is lost on top of that."
    )


def budget_sentence(extra_pct: float, allocation: Allocation) -> str:
    best = "The best use of" if allocation.optimal else "The best use found (not proven) of"
    cut = _cut_points(allocation.exposure_pct) if allocation.upgrades else 0
    change = f"{'cuts' if cut > 0 else 'raises'} exposure by {abs(cut)}%"
    return (
        f"{best} {extra_pct:g}% more, among the shortest pairs of each level and D, "
        f"{change if cut else 'leaves exposure as it is'} with "
        f"{counted(len(allocation.upgrades), 'upgrade')}. {budget_remainder(allocation)}"
    ).strip()


def budget_remainder(allocation: Allocation) -> str:
    """What a budget leaves unprotected; empty if nothing."""
    sentences = [unprotected_sentence(count_findings(allocation.plans), allocation.left_out)]
    if allocation.sharing:
        has_trenches = any(plan.shared_trenches for plan in allocation.plans)
        sentences.append(
            f"{counted(allocation.sharing, 'demand')} would still share an SRLG"
            f"{', trenches included' if has_trenches else ''}."
        )
    return " ".join(filter(None, sentences))


def protection_label(policy: Policy, finding: Finding) -> str:
    """A level's name promises too much for a pair that cannot keep it."""
    return policy.label if finding == Finding.DIVERSE else f"{policy.label} where possible"
