"""The installed program, in a fresh environment outside the checkout."""

import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from benchmarks.harness import Server
from tests.builders import ROOT

UV = sys.executable, "-m", "uv", "--quiet"
SOURCES = "solver", "dashboard", "assets", "data", "pyproject.toml", "README.md", "LICENSE"


def call(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


# Windows can only spawn, so one of the two runs its jobs that way.
@pytest.mark.parametrize(("source", "start_method"), [("wheel", ""), ("git", "spawn")])
def test_it_plans_and_serves(page, tmp_path, source, start_method):
    project, environment = tmp_path / "project", tmp_path / "an environment"
    project.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, project / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, project)
    if source == "wheel":
        call(*UV, "build", "--wheel", cwd=project)
        (wanted,) = (project / "dist").glob("*.whl")
    else:
        for words in (
            "init -q",
            "add .",
            "-c user.name=test -c user.email=test@example.org commit -qm test",
        ):
            call("git", *words.split(), cwd=project)
        wanted = f"git+{project.as_uri()}"
    call(*UV, "venv", "--python", sys.executable, environment, cwd=tmp_path)
    shutil.copy(ROOT / "requirements.txt", tmp_path)
    call(
        *UV,
        "pip",
        "install",
        "--python",
        environment,
        "-c",
        "requirements.txt",
        wanted,
        cwd=tmp_path,
    )
    shutil.rmtree(project)

    program = str(environment / "bin/geodiverse")
    assert (
        call(program, "plan", "polska", "--d", "50", "--workers", "2", cwd=tmp_path).count("\n")
        == 1 + 66 * 3
    )
    server = Server(tmp_path / "served", program=[program], GEODIVERSE_START_METHOD=start_method)
    try:
        page.goto(f"{server.address}/?network=polska")
        expect(page.locator("#headline")).to_contain_text("km apart")
        expect(page.locator(".leaflet-land-pane canvas")).to_be_attached()
        page.goto(f"{server.address}/audit?mode=drawn")
        expect(page.locator("#headline")).to_contain_text("run together")
        page.goto(f"{server.address}/trade-off?network=polska&instances=1")
        expect(page.locator("#budget-sentence")).to_contain_text("The best use")
        with page.expect_download():
            page.get_by_role("button", name="Report").click()
        page.goto("about:blank")
    finally:
        server.stop()
