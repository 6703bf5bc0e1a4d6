"""Runs the pandoc that pip installed, and another only where that one cannot run."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from reportkit.problems import BuildError

DISTRIBUTION = "pypandoc-binary"


class PandocError(BuildError):
    """Pandoc refused its input."""


def _bundled() -> str:
    # Calling the program directly saves pypandoc's three probing runs on each conversion.
    package = find_spec("pypandoc")
    folder = Path(package.origin).parent if package and package.origin else Path()
    return str(folder / "files" / ("pandoc.exe" if sys.platform == "win32" else "pandoc"))


def pandoc(source: str, *arguments: str) -> bytes:
    def run(program: str, *options: str) -> subprocess.CompletedProcess[bytes]:
        command = [program, *options]
        return subprocess.run(command, input=source.encode(), capture_output=True, check=False)

    try:
        done = run(_bundled(), "--wrap=none", *arguments)
    except OSError as error:  # such as an Intel program on Apple Silicon without Rosetta
        other = shutil.which("pandoc")
        # Earlier versions cannot write Typst's mathematics.
        if not other or b"typst" not in run(other, "--list-output-formats").stdout:
            raise BuildError(
                f"The pandoc of {DISTRIBUTION} cannot run here ({error.strerror}). Install pandoc "
                "3.2 or later from pandoc.org, or, on a Mac, Rosetta: "
                "softwareupdate --install-rosetta"
            ) from error
        done = run(other, "--wrap=none", *arguments)
    if done.returncode:
        raise PandocError(done.stderr.decode(errors="replace").strip())
    return done.stdout
