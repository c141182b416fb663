"""The search against the paper's models, and the search as networks grow."""

import math

from benchmarks.measuring import MEMORY_LIMIT_MB, in_fresh_process, target, time_demands
from solver.planning.scenario import Engine

PAPER_DISTANCES_KM = 50, 100, 150, math.inf
ILP_SAMPLE = 3
LARGE = "backbone-north_america_nosc", "backbone-europe_nosc"
GROWING = {
    "germany50": 200,
    "backbone-africa_nosc": 100,
    **dict.fromkeys(LARGE, 200),
    "backbone-eastern_nosc": 40,
    "backbone-eurasia": 40,
    "backbone-world": 20,
}


def engines() -> None:
    every = in_fresh_process(time_demands, "cost266", 666, PAPER_DISTANCES_KM)
    ilp = in_fresh_process(time_demands, "cost266", ILP_SAMPLE, PAPER_DISTANCES_KM, Engine.ILP, 600)
    print(
        f"cost266, auto: mean {1000 * every.mean_s:.1f} ms over all 666 demands, {every.proven} "
        "proven"
    )
    print(f"cost266, ilp: mean {ilp.mean_s:.1f} s over {ILP_SAMPLE} demands, {ilp.proven} proven")
    same = ilp.mean_s * ILP_SAMPLE / sum(every.seconds[:ILP_SAMPLE])
    ratio = ilp.mean_s / every.mean_s
    target(
        "ilp / auto",
        f"{ratio:,.0f}× ({same:,.0f}× on the same demands)",
        "500×",
        met=min(ratio, same) >= 500,
    )


def scale() -> None:
    yardstick_s = in_fresh_process(
        time_demands, "polska", 11, PAPER_DISTANCES_KM, Engine.ILP
    ).median_s
    print(f"polska, ilp: median {yardstick_s:.2f} s")
    print(
        "| Network | Nodes | Proven | Median (ms) | Slowest (s) | Peak memory (MB) | Overrun (s) |"
    )
    results = {}
    for name, count in GROWING.items():
        results[name] = found = in_fresh_process(time_demands, name, count, (50, math.inf))
        print(
            f"| {name} | {found.nodes:,} | {found.proven} of {count} | "
            f"{1000 * found.median_s:,.0f} "
            f"| {max(found.seconds):.1f} | {found.peak_mb:.0f} | {found.overrun_s:.1f} |",
            flush=True,
        )
    overrun_s = max(found.overrun_s for found in results.values())
    target("worst overrun of the time limit", f"{overrun_s:.1f} s", "1 s", met=overrun_s <= 1)
    for name in LARGE:
        found = results[name]
        share = found.median_s / yardstick_s
        target(
            f"{name}, proven",
            f"{found.proven} of {GROWING[name]}",
            "all",
            met=found.proven == GROWING[name],
        )
        target(f"{name} / polska by ilp", f"{share:.3f}", "below 1", met=share < 1)
        target(
            f"{name}, memory",
            f"{found.peak_mb:.0f} MB",
            "below 1 GB",
            met=found.peak_mb < MEMORY_LIMIT_MB,
        )
