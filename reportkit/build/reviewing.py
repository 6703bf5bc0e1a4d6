"""Opening executed notebooks in JupyterLab."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from reportkit.build.kernels import kernel_environment
from reportkit.build.storage import json_bytes, write_whole


def open_in_jupyterlab(notebooks: Path, chapter_id: str | None, *, browser: bool) -> int:
    """Serve until stopped. Its kernel is this interpreter, whatever others the user has."""
    command = [sys.executable, "-m", "jupyterlab", "--ip=127.0.0.1", f"--notebook-dir={notebooks}"]
    if chapter_id:
        command.append(str(notebooks / f"{chapter_id}.ipynb"))
    if not browser:
        command.append("--no-browser")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    with tempfile.TemporaryDirectory(prefix="reportkit-") as home:
        kernel = {
            "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
            "display_name": "Python 3",
            "language": "python",
        }
        write_whole(Path(home, "kernels", "python3", "kernel.json"), json_bytes(kernel))
        environment = kernel_environment()
        paths = [home, environment.get("JUPYTER_PATH", "")]
        environment["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
        with subprocess.Popen(command, env=environment) as server:
            try:
                return server.wait()
            except KeyboardInterrupt:
                server.terminate()
                return 0
