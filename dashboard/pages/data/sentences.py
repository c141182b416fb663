"""What the Data page says of a network: the worst that is true, and what we made up."""

from collections import Counter
from collections.abc import Sequence

from solver.errors import counted, listing
from solver.network.geometry.embedding import Geometry
from solver.network.model import Basis, Demand, Srlg
from solver.network.splitting import SplittingSrlg
from solver.network.traffic import DEFAULT_GBPS
from solver.optics.catalogue import Catalogue

SRLG_KINDS = {
    Basis.STATED: "SRLG",
    Basis.GENERATED: "random SRLG",
    Basis.TRENCH: "found trench",
}


def split_sentence(split: SplittingSrlg) -> str:
    kind = SRLG_KINDS[split.srlg.basis]
    return f'The {kind} "{split.srlg.name}" cuts off {listing(split.cut_off, 3)}.'


def headline(
    geometry: Geometry, srlgs: Sequence[Srlg], splits: Sequence[SplittingSrlg]
) -> tuple[str, str]:
    """The finding and an aside. Where no link or node splits it, the SRLGs are the finding too."""
    name, blocks = geometry.network.name, geometry.blocks
    points = len(blocks.cut_nodes) + len(blocks.bridges)
    weakness = f"{counted(points, 'single point')} of failure"
    if blocks.part_count > 1:
        parts = f"{name} is in {blocks.part_count:,} parts with no route between them"
        lead = f"{parts}, and has {weakness}." if points else f"{parts}."
    elif points:
        lead = f"{name} has {weakness}."
    elif splits:
        lead = f"One failure can split {name}."
    else:
        lead = f"No one link or node splits {name}."
    is_sound = blocks.part_count == 1 and not points
    rest = " ".join(_of_srlgs(srlgs, splits, is_sound=is_sound))
    return (f"{lead} {rest}", "") if is_sound else (lead, rest)


def _of_srlgs(
    srlgs: Sequence[Srlg], splits: Sequence[SplittingSrlg], *, is_sound: bool
) -> list[str]:
    bases = {srlg.basis for srlg in srlgs}
    # A real risk outranks a larger one that we made up.
    worst = min(splits, key=lambda split: split.srlg.basis == Basis.GENERATED, default=None)
    sentences = [split_sentence(worst)] if worst else []
    if more := len(splits[1:]):
        sentences.append(f"{counted(more, 'other SRLG')} can cut sites off too.")
    if Basis.STATED in bases:
        return sentences or (["Nor does any SRLG given."] if is_sound else [])
    if Basis.GENERATED not in bases:
        return [*sentences, "No SRLGs given."]
    if worst and worst.srlg.basis == Basis.GENERATED:
        return sentences
    return [*sentences, "Its SRLGs are random, not real."]


def srlg_mix(srlgs: Sequence[Srlg]) -> str:
    counts = Counter(srlg.basis for srlg in srlgs)
    words = {Basis.STATED: "stated", Basis.GENERATED: "random", Basis.TRENCH: "found"}
    return ", ".join(f"{counts[basis]:,} {word}" for basis, word in words.items() if counts[basis])


def trench_sentence(link_count: int, searched_count: int, within_km: float, found: int) -> str:
    if not within_km:
        return "Not looked for: the search is turned off under Settings."
    if not searched_count:
        return "Not looked for: no link has a drawn route."
    result = counted(found, "trench", "trenches") if found else "None"
    sentence = f"{result} found within {1000 * within_km:g} m."
    if rest := link_count - searched_count:
        return f"{sentence} Not searched: {counted(rest, 'link')} without a drawn route."
    return sentence


def traffic_sentence(demands: Sequence[Demand]) -> str:
    if not demands:
        return f"No traffic is given, so {DEFAULT_GBPS:g} Gb/s is assumed for every pair of nodes."
    counts = Counter(demand.basis for demand in demands)
    verb = "carries" if len(demands) == 1 else "carry"
    total_gbps = sum(demand.gbps for demand in demands)
    sentences = [f"{counted(len(demands), 'demand')} {verb} {total_gbps:,.0f} Gb/s."]
    for basis, words in (
        (Basis.SCALED, "had no unit, and was scaled to an assumed mean"),
        (Basis.ASSUMED, "is assumed"),
    ):
        if counts[basis]:
            which = "" if counts[basis] == len(demands) else f" of {counts[basis]:,}"
            sentences.append(f"The traffic{which} {words}.")
    if ruled := sum(demand.has_rules for demand in demands):
        sentences.append(f"{ruled:,} {'has' if ruled == 1 else 'have'} rules.")
    return " ".join(sentences)


def price_sentence(catalogue: Catalogue) -> str:
    assumed = sum(mode.basis == Basis.ASSUMED for mode in catalogue)
    if not assumed:
        return "All prices are your own."
    if assumed == len(catalogue):
        return "All prices are built in: our assumptions, not a vendor's."
    return f"Built-in prices, which are our assumptions: {assumed:,} of {len(catalogue):,}."
