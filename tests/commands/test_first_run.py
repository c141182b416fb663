"""run.py's set-up, on a copy whose only requirement is a wheel made here."""

import hashlib
import re
import shlex
import shutil
import subprocess
import sys
import venv
import zipfile

import pytest

from solver import InputError
from solver.compute.cluster import on_cluster
from tests.builders import ROOT


@pytest.fixture
def clone(tmp_path):
    clone = tmp_path / "a clone"
    (clone / "dashboard/commands").mkdir(parents=True)
    shutil.copy(ROOT / "run.py", clone)
    (clone / "dashboard/__init__.py").touch()
    (clone / "dashboard/commands/main.py").write_text(
        "import sys, tiny\ndef main(): print(sys.argv[1:])", "utf-8"
    )
    (clone / "requirements.txt").write_text("--no-index\n--find-links .\ntiny==1.0\n", "utf-8")
    return clone


def start(clone, python=sys.executable):
    command = [python, "run.py", "plan", "two words"]
    return subprocess.run(command, cwd=clone, capture_output=True, text=True)


def add_wheel(clone):
    with zipfile.ZipFile(clone / "tiny-1.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("tiny.py", "")
        wheel.writestr(
            "tiny-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: tiny\nVersion: 1.0\n"
        )
        wheel.writestr(
            "tiny-1.0.dist-info/WHEEL",
            "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        )
        wheel.writestr("tiny-1.0.dist-info/RECORD", "")


def test_an_interrupted_install_is_finished_and_the_arguments_arrive(clone):
    failed = start(clone)
    assert failed.returncode == 1
    assert "run the same command again" in failed.stderr

    add_wheel(clone)
    finished, again = start(clone), start(clone)
    assert "packages are missing" in finished.stderr
    assert finished.stdout == again.stdout == "['plan', 'two words']\n"
    assert again.stderr == ""


@pytest.mark.parametrize("change", ["upgraded", "upgraded and activated", "removed"])
def test_the_environment_of_another_python_is_rebuilt(clone, change):
    add_wheel(clone)
    environment = clone / ".venv"
    python, settings = environment / "bin/python", environment / "pyvenv.cfg"
    venv.create(environment, symlinks=True)
    stamp = hashlib.sha256((clone / "requirements.txt").read_bytes()).hexdigest()
    (environment / "installed-requirements.sha256").write_text(stamp, "utf-8")
    if change == "removed":
        python.unlink()
        python.symlink_to(clone / "gone")
    else:
        next(environment.glob("lib/python3*")).rename(environment / "lib/python3.9")
        older = re.sub(r"version = .*", "version = 3.9.1", settings.read_text("utf-8"))
        settings.write_text(older, "utf-8")
    finished = start(clone, python if "activated" in change else sys.executable)
    assert finished.stdout == "['plan', 'two words']\n", finished.stderr
    assert "has since changed" in finished.stderr
    assert start(clone).stderr == ""


def test_the_dask_hint_installs_into_the_python_that_runs(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.setattr(sys, "executable", "/a clone/.venv/bin/python")
    with pytest.raises(InputError) as refusal:
        next(on_cluster("unused", str, [1]))
    words = shlex.split(str(refusal.value).partition("with: ")[2])
    assert (sys.executable in words, words[-1]) == (True, "dask[distributed]")
