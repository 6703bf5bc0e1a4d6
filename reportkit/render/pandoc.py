"""Runs the pandoc that pip installed, never one that happens to be on the computer."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from reportkit.problems import BuildError

DISTRIBUTION = "pypandoc-binary"


class PandocError(BuildError):
    """Pandoc refused its input."""


def pandoc(source: str, *arguments: str) -> bytes:
    # Calling the program directly saves pypandoc's three probing runs on each conversion.
    package = find_spec("pypandoc")
    folder = Path(package.origin).parent if package and package.origin else Path()
    program = folder / "files" / ("pandoc.exe" if sys.platform == "win32" else "pandoc")
    if not program.is_file():
        raise BuildError(f"pandoc is missing. Install it with: pip install {DISTRIBUTION}")
    done = subprocess.run(
        [program, "--wrap=none", *arguments],
        input=source.encode(),
        capture_output=True,
        check=False,
    )
    if done.returncode:
        raise PandocError(done.stderr.decode(errors="replace").strip())
    return done.stdout
