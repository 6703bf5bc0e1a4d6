"""Opening executed notebooks in JupyterLab."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import quote

from reportkit.build.kernels import kernel_environment
from reportkit.build.storage import json_bytes, write_whole

# As in running.py, this spares seconds spent on a grammar that nothing here uses.
_START = (
    "import sys; sys.modules['rfc3987_syntax'] = None; "
    "from jupyterlab.labapp import main; sys.exit(main())"
)
# Print the address and little else, and ask the network for nothing.
_OPTIONS = (
    "--ip=127.0.0.1",
    "--ServerApp.log_level=ERROR",
    "--LabApp.log_level=ERROR",
    "--ServerApp.answer_yes=True",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
)


def open_in_jupyterlab(notebooks: Path, chapter_id: str | None, *, browser: bool) -> int:
    """Serve until stopped. Its kernel is this interpreter, whatever others the user has."""
    command = [sys.executable, "-P", "-c", _START, *_OPTIONS, f"--notebook-dir={notebooks}"]
    if chapter_id:
        command.append(f"--LabApp.default_url=/lab/tree/{quote(chapter_id)}.ipynb")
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
        # Otherwise the tabs of another report, or of the user's own work, would be reopened.
        environment["JUPYTERLAB_WORKSPACES_DIR"] = str(Path(home, "workspaces"))
        with subprocess.Popen(command, env=environment) as server:
            try:
                return server.wait()
            except KeyboardInterrupt:
                server.terminate()
                return 0
