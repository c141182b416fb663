"""Results as files, in the format that an extension asks for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from solver.errors import InputError
from solver.formats.writers.kml import kml_file
from solver.formats.writers.spreadsheets import Record, csv_file, rounded, to_json, xlsx_file
from solver.network.geometry.outlines import collection
from solver.planning.plan import Plan
from solver.planning.planner import Planner
from solver.planning.rows import plan_features, plan_row

TABLE_FORMATS = ".csv", ".xlsx", ".json"
MAP_FORMATS = ".geojson", ".kml"


def check_format(extension: str, allowed: Sequence[str]) -> None:
    if extension.lower() not in allowed:
        raise InputError(
            f'This result cannot be written as "{extension}". End the name in {", ".join(allowed)}.'
        )


@dataclass(frozen=True, slots=True)
class Export:
    """A workbook holds every table; CSV and JSON hold the first."""

    title: str
    tables: Mapping[str, Sequence[Record]]
    features: Callable[[], list[dict[str, Any]]] | None = None

    @property
    def rows(self) -> Sequence[Record]:
        return next(iter(self.tables.values()))

    def file(self, extension: str) -> bytes:
        check_format(extension, TABLE_FORMATS + (MAP_FORMATS if self.features else ()))
        match extension.lower():
            case ".xlsx":
                return xlsx_file(self.tables)
            case ".json":
                return to_json([rounded(row) for row in self.rows]).encode("utf-8")
            case ".geojson" if self.features:
                return to_json(collection(self.features())).encode("utf-8")
            case ".kml" if self.features:
                return kml_file(self.title, self.features())
        return csv_file(self.rows)


def export_plans(
    planner: Planner, plans: Sequence[Plan], rows: Sequence[Record] | None = None
) -> Export:
    return Export(
        planner.network.name,
        {"plans": rows or [plan_row(plan) for plan in plans]},
        lambda: [feature for plan in plans for feature in plan_features(planner, plan)],
    )
