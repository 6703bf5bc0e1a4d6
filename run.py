"""Run reportkit from a checkout, in an environment that this script sets up in .venv.

python run.py build    build every report under params/ (any reportkit command works)
python run.py test     lint, check types and run the tests; more arguments go to pytest alone
python run.py lock     write requirements.txt again from pyproject.toml
"""

import compileall
import hashlib
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
REQUIREMENTS = ROOT / "requirements.txt"


def module(*arguments: str, cwd: Path | None = ROOT) -> int:
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [str(PYTHON), "-m", *arguments]
    return subprocess.call(command, cwd=cwd, env={**os.environ, "PYTHONPATH": paths})


def set_up() -> None:
    stamp = HOME / "installed.txt"
    wanted = hashlib.sha256(REQUIREMENTS.read_bytes() + sys.version.encode()).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == wanted:
        return
    print("Setting up .venv. This takes a few minutes, the first time only.", flush=True)
    venv.create(HOME, with_pip=True, clear=True, symlinks=os.name != "nt")
    if module("pip", "install", "--quiet", "--no-deps", "--no-compile", "-r", str(REQUIREMENTS)):
        sys.exit("pip could not install requirements.txt. Check the network and run this again.")
    # pip would compile on one core, and the libraries' own tests too.
    compileall.compile_dir(
        HOME, rx=re.compile(r"site-packages.*[\\/]tests[\\/]"), quiet=2, workers=0
    )
    stamp.write_text(wanted, encoding="utf-8")


def test(arguments: list[str]) -> int:
    if arguments:
        return module("pytest", *arguments)
    checks = [
        ("ruff", "check"),
        ("ruff", "format", "--check"),
        ("mypy",),
        ("pytest", "-n", "auto", "--dist=loadgroup"),
    ]
    return max([module(*check) for check in checks], key=abs)


def lock() -> int:
    """Exact versions for every platform, without the addresses that they came from."""
    options = ["--extra=test", "--universal", "--python-version=3.11", "--no-annotate", "--quiet"]
    options += ["--custom-compile-command=python run.py lock", "--output-file=requirements.txt"]
    return module("pip", "install", "--quiet", "uv") or module(
        "uv", "pip", "compile", "pyproject.toml", *options
    )


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("reportkit needs Python 3.11 or later.")
    if not arguments:
        sys.exit(__doc__)
    set_up()
    # As pip does for an installed package. Without bytecode every kernel starts slowly.
    compileall.compile_dir(ROOT / "reportkit", quiet=2)
    if arguments[0] == "test":
        return test(arguments[1:])
    if arguments[0] == "lock":
        return lock()
    # With no report named, the checkout's own are meant, wherever this is run from.
    return module("reportkit", *arguments, cwd=ROOT if arguments == ["build"] else None)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(1)
