"""The way in: a gallery name, a path or uploaded files, to a network."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from solver.errors import InputError, require_range, unknown
from solver.formats.draft import Draft
from solver.formats.files import File, read_file, read_folder, unzip
from solver.formats.gallery import gallery, read_gallery
from solver.formats.our_tables import read_tables
from solver.formats.repairs import finish
from solver.formats.sheets import is_workbook, read_sheets
from solver.network.model import Network
from solver.network.names import Names
from solver.network.traffic import DEFAULT_MEAN_GBPS


def load_network(source: str | Path, *, mean_gbps: float = DEFAULT_MEAN_GBPS) -> Network:
    """Read a gallery network by name, or a file, a folder or a zip by path.

    Demands without a unit are scaled to `mean_gbps`.
    """
    require_range("The mean traffic in Gb/s", mean_gbps, 0.1, 100_000)
    path, names = Path(source), Names("network", gallery())
    if (
        isinstance(source, str)
        and source in names
        and not (path.exists() and source not in gallery())
    ):
        name = names.resolve(source)
        return finish(read_gallery(name), name, mean_gbps)
    if path.is_dir():
        return read_network(read_folder(path), path.resolve().name, mean_gbps=mean_gbps)
    if not path.exists():
        raise InputError(
            f"{source}: there is no such file, and "
            f"{unknown('gallery network', str(source), gallery())}"
        )
    return read_network([read_file(path)], path.stem, mean_gbps=mean_gbps)


def read_network(
    files: Sequence[File], name: str, *, mean_gbps: float = DEFAULT_MEAN_GBPS
) -> Network:
    draft = Draft(files[0].name if len(files) == 1 else name)
    members = []
    for file in files:
        if file.is_zip and not is_workbook(file):
            members += [replace(each, name=PurePosixPath(each.name).name) for each in unzip(file)]
        else:
            members.append(file)
    read_tables(
        [sheet for file in members for sheet in read_sheets(file, draft.findings.warnings)], draft
    )
    return finish(draft, name, mean_gbps)
