"""Start Geodiverse from a clone. On the first run this installs what it needs into .venv."""

import hashlib
import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent
REQUIREMENTS = ROOT / "requirements.txt"
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Written last, so an install that was interrupted is finished on the next run.
STAMP = ENVIRONMENT / "installed-requirements.sha256"


def has_requirements() -> bool:
    """Whether this Python has the pinned packages; those for some platforms only are skipped."""
    pins = re.findall(r"^([\w.-]+)==(\S+)$", REQUIREMENTS.read_text("utf-8"), re.MULTILINE)
    try:
        return all(metadata.version(name) == version for name, version in pins)
    except metadata.PackageNotFoundError:
        return False


def install() -> None:
    wanted = hashlib.sha256(REQUIREMENTS.read_bytes()).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text("utf-8") == wanted:
        return
    print(
        f"Geodiverse's packages are missing. Installing them into {ENVIRONMENT}; "
        "this happens once and takes a minute or two.",
        file=sys.stderr,
        flush=True,
    )
    for command in (
        [sys.executable, "-m", "venv", str(ENVIRONMENT)],
        [str(PYTHON), "-m", "pip", "install", "--quiet", "-r", str(REQUIREMENTS)],
    ):
        # Standard output is kept for results.
        if subprocess.call(command, stdout=sys.stderr):
            sys.exit(
                "The install failed, as shown above. Mend that and run the same command again."
            )
    STAMP.write_text(wanted, "utf-8")


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Geodiverse needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if Path(sys.prefix).resolve() == ENVIRONMENT.resolve():
        install()
    elif not has_requirements():
        install()
        command = [str(PYTHON), str(ROOT / "run.py"), *sys.argv[1:]]
        if os.name == "nt":
            sys.exit(subprocess.call(command))
        os.execv(PYTHON, command)

    from dashboard.commands.main import main as command_line

    command_line()


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
