"""The charts of a study."""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from shapely import LineString, Polygon, box

from dashboard.charts.theme import (
    ACTIVE,
    BACKUP,
    COST,
    EXPOSURE,
    INK,
    MUTED,
    PAIR,
    Figure,
    axis,
    figure,
    vertical_line,
)
from dashboard.reports.study_sentences import share
from solver.analysis.budget import Allocation, Budget
from solver.analysis.study import Study
from solver.planning.plan import Level, Policy

FONT_SIZE = 13
LEGEND_BELOW = {"orientation": "h", "x": 0, "yref": "container", "y": 0, "yanchor": "bottom"}
# About how large a plot and a label are, and where a label may stand from its point.
PLOT_PX = 440, 250
LABEL_PX = 95, 16
LABEL_OFFSETS_PX = (16, 0), (-16, -14), (14, -22), (-14, -34), (14, -42), (-14, 26), (14, 26)


def _line(name: str, x: Any, y: Any, colour: str, **line: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": np.round(x, 3).tolist(),
        "y": [None if math.isnan(value) else value for value in np.round(y, 3).tolist()],
        "line": {"color": colour, "width": 2.5, **line},
        "hovertemplate": "%{x:,.0f}: %{y:.1f}%",
    }


def _column(study: Study, name: str, policies: list[Policy]) -> list[float]:
    return [round(float(np.nan_to_num(study.summary[policy][name])), 3) for policy in policies]


def _spread(study: Study, name: str, policies: list[Policy]) -> dict[str, Any]:
    deviations = _column(study, name, policies)
    return {
        "type": "data",
        "array": deviations,
        "visible": any(deviations),
        "color": INK,
        "thickness": 1,
        "width": 3,
    }


def _on_two_lines(label: str) -> str:
    """Broken before its last word, to fit under a bar."""
    return re.sub(r"(?: |(?<=-))(\w+)$", r"<br>\1", label)


def _bars(study: Study, figure_name: str, name: str, colour: str) -> dict[str, Any]:
    policies = study.policies[1:]
    return {
        "type": "bar",
        "name": name,
        "x": [_on_two_lines(policy.label) for policy in policies],
        "y": _column(study, f"{figure_name}_pct", policies),
        "error_y": _spread(study, f"{figure_name}_sd", policies),
        "marker": {"color": colour},
        "hovertemplate": "%{y:+.1f}%",
    }


def _percent_axis(title: str, **options: Any) -> dict[str, Any]:
    return axis(title, ticksuffix="%", rangemode="tozero", **options)


def _chart(
    title: str, traces: list[dict[str, Any]], x: dict[str, Any], y: dict[str, Any], **layout: Any
) -> Figure:
    return figure(title, traces, x, y, font_size=FONT_SIZE, legend=LEGEND_BELOW, **layout)


def length_increase(study: Study) -> Figure:
    traces = [
        _bars(study, "active", "Active", ACTIVE),
        _bars(study, "backup", "Backup", BACKUP),
        _bars(study, "total", "Both", PAIR),
    ]
    return _chart(
        "Longer paths", traces, axis("", showgrid=False), _percent_axis("Length over link-disjoint")
    )


def cost_increase(study: Study) -> Figure:
    traces = [_bars(study, "cost", "Cost", COST)]
    return _chart(
        "Dearer transponders",
        traces,
        axis("", showgrid=False),
        _percent_axis("Cost over link-disjoint"),
        bargap=0.45,
    )


def cost_against_distance(study: Study, focus: Policy) -> Figure:
    curves, grid_km = study.cost_curves(), study.grid_km
    traces = [_line("Mean", grid_km, curves.mean(axis=0), COST)]
    if len(curves) > 1:
        low, high = (
            _line("Range of instances", grid_km, edge, COST, width=0)
            for edge in (curves.min(axis=0), curves.max(axis=0))
        )
        traces = [
            low | {"showlegend": False},
            high | {"fill": "tonexty", "fillcolor": f"{COST}26"},
            *traces,
        ]
    return _chart(
        "Cost against D",
        traces,
        axis("D asked of every demand (km)"),
        _percent_axis("Extra cost"),
        shapes=_focus(study, focus),
    )


def _focus(study: Study, focus: Policy) -> list[dict[str, Any]]:
    return [vertical_line(focus.d_km)] if focus.d_km and focus.d_km <= study.grid_km[-1] else []


def demands_apart(study: Study, focus: Policy) -> Figure:
    lines = (
        ("Can be that far apart", Policy(Level.GEO, math.inf), INK, "solid"),
        ("SRLG-disjoint already is", Policy(Level.SRLG), PAIR, "dash"),
        ("Link-disjoint already is", Policy(Level.LINK), MUTED, "dot"),
    )
    traces = [
        _line(name, study.grid_km, study.share_apart(policy), colour, dash=dash)
        for name, policy, colour, dash in lines
    ]
    return _chart(
        "Demands that reach D",
        traces,
        axis("D (km)"),
        _percent_axis("Share of demands"),
        shapes=_focus(study, focus),
    )


def cost_against_exposure(
    title: str,
    study: Study,
    budgets: list[Budget],
    focus: Policy,
    allocation: Allocation | None = None,
) -> Figure:
    """The policies of one D for all, against their best mix for each budget (the mean of those given)."""
    policies = study.policies
    costs, exposures = (
        _column(study, "cost_pct", policies),
        _column(study, "exposure_pct", policies),
    )
    start = max(budget.least_pct for budget in budgets)
    end = max(
        *costs,
        *(float(budget.curve[0][-1]) for budget in budgets),
        allocation.extra_cost_pct if allocation else 0,
        1,
    )
    grid = np.linspace(start, end, 200)
    best = np.mean([np.interp(grid, *budget.curve) for budget in budgets], axis=0)
    names = [policy.label for policy in policies]
    points = {
        "type": "scatter",
        "mode": "markers",
        "name": "One rule asked of all",
        "x": costs,
        "y": exposures,
        "text": [
            f"{policy.label} ({share(study.apart_pct(policy))} of demands are)"
            if policy.d_km and policy.d_km < math.inf
            else policy.label
            for policy in policies
        ],
        "marker": {
            "color": INK,
            "size": [14 if policy == focus else 9 for policy in policies],
            "line": {"color": "#fff", "width": 1},
        },
        "hovertemplate": "%{text}: %{x:+.1f}% cost, %{y:.1f}% exposure<extra></extra>",
    }
    traces = [_line("Best mix of these rules", grid, best, EXPOSURE), points]
    if allocation:
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": "This budget",
                "showlegend": False,
                "x": [allocation.extra_cost_pct],
                "y": [allocation.exposure_pct],
                "marker": {
                    "color": EXPOSURE,
                    "size": 17,
                    "symbol": "diamond",
                    "line": {"color": "#fff", "width": 2},
                },
                "hovertemplate": "%{x:+.1f}% cost, %{y:.1f}% exposure<extra></extra>",
            }
        )
    left, top = min(0, start, *costs), 1.12 * max(100, *exposures)

    def in_pixels(xs: Iterable[float], ys: Iterable[float]) -> list[tuple[float, float]]:
        return [
            (PLOT_PX[0] * (x - left) / (end - left), PLOT_PX[1] * (1 - y / top))
            for x, y in zip(xs, ys, strict=True)
        ]

    spots, curve = in_pixels(costs, exposures), LineString(in_pixels(grid, best)).buffer(4)
    # The policy in focus is named first, then the two extremes; the rest where there is room.
    order = dict.fromkeys([policies.index(focus), 0, len(policies) - 1, *range(len(policies))])
    labels = [
        {
            "x": costs[index],
            "y": exposures[index],
            "text": f"<b>{names[index]}</b>" if policies[index] == focus else names[index],
            "ax": offset[0],
            "ay": offset[1],
            "xanchor": "left" if offset[0] > 0 else "right",
            "arrowcolor": MUTED,
            "arrowwidth": 1,
            "arrowhead": 0,
            "standoff": 5,
            "font": {"size": 12},
        }
        for index, offset in _label_offsets(spots, list(order), curve).items()
    ]
    margin = 0.03 * (end - left)
    return _chart(
        title,
        traces,
        axis("Extra cost over link-disjoint", ticksuffix="%", range=[left - margin, end + margin]),
        _percent_axis("Exposure", range=[0, top]),
        annotations=labels,
    )


def _label_offsets(
    spots: list[tuple[float, float]], order: list[int], curve: Polygon
) -> dict[int, tuple[int, int]]:
    """For each point that has room, an offset at which its label covers nothing else."""
    taken = [curve, *(box(x - 5, y - 5, x + 5, y + 5) for x, y in spots)]
    offsets = {}
    for index in order:
        for offset in LABEL_OFFSETS_PX:
            x, y = spots[index][0] + offset[0], spots[index][1] + offset[1]
            left = x if offset[0] > 0 else x - LABEL_PX[0]
            label = box(left, y - LABEL_PX[1] / 2, left + LABEL_PX[0], y + LABEL_PX[1] / 2)
            is_inside = 0 <= left <= PLOT_PX[0] - LABEL_PX[0] and y >= 0
            if is_inside and not any(map(label.intersects, taken)):
                taken.append(label)
                offsets[index] = offset
                break
    return offsets
