"""run.py's set-up, on a copy whose only requirement is a wheel made here."""

import shutil
import subprocess
import sys
import zipfile

from tests.builders import ROOT


def test_an_interrupted_install_is_finished_and_the_arguments_arrive(tmp_path):
    clone = tmp_path / "a clone"
    (clone / "dashboard/commands").mkdir(parents=True)
    shutil.copy(ROOT / "run.py", clone)
    (clone / "dashboard/__init__.py").touch()
    (clone / "dashboard/commands/main.py").write_text(
        "import sys, tiny\ndef main(): print(sys.argv[1:])", "utf-8"
    )
    (clone / "requirements.txt").write_text("--no-index\n--find-links .\ntiny==1.0\n", "utf-8")

    def start():
        return subprocess.run(
            [sys.executable, "run.py", "plan", "two words"],
            cwd=clone,
            capture_output=True,
            text=True,
        )

    failed = start()
    assert failed.returncode == 1
    assert "run the same command again" in failed.stderr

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
    finished, again = start(), start()
    assert "packages are missing" in finished.stderr
    assert finished.stdout == again.stdout == "['plan', 'two words']\n"
    assert again.stderr == ""
